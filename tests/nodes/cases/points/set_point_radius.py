from casekit import *


@case
def default():
    return node("SetPointRadius", sample_points())


@case
def selected():
    return node("SetPointRadius", sample_geometry(), odd(), ramp(0.5, -1))
