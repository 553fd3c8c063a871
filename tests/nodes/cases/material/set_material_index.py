from casekit import *


@case
def selected():
    return node("SetMaterialIndex", sample_mesh(materials=True), odd(), 5)


@case
def everything_in_range():
    return node("SetMaterialIndex", sample_geometry(), Material_Index=ramp(30000, -5))
