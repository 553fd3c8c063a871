from casekit import *


@case
def default():
    return node("SetID", sample_geometry())


@case
def selected():
    return node("SetID", sample_geometry(), odd(), ramp(-7, 20))


@case
def over_another_domain_and_type():
    return node("SetID", store(sample_mesh(), id=ramp(1, 10.5), domain="FACE"), odd())
