from casekit import *


def partly_sharp():
    return store(
        store(sample_mesh(), sharp_face=node("BooleanMath", odd(), True), domain="FACE"),
        sharp_edge=node("BooleanMath", odd(), True),
        domain="EDGE",
    )


@cases(domain=["FACE", "EDGE"], selection=[False, True, odd], smooth=[False, True])
def set_smooth(domain, selection, smooth):
    return node("SetShadeSmooth", partly_sharp(), odd() if selection is odd else selection, smooth, domain=domain)


@case
def everything():
    return node("SetShadeSmooth", sample_geometry(), Shade_Smooth=odd())


@cases(domain=["POINT", "EDGE", "FACE", "CORNER"])
def is_smooth(domain):
    return store(partly_sharp(), face=node("InputShadeSmooth"), edge=node("InputEdgeSmooth"), domain=domain)


@case
def smooth_without_attributes():
    return table(face=node("InputShadeSmooth"), edge=node("InputEdgeSmooth"))
