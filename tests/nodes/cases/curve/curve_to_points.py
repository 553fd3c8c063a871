from casekit import *


@cases(mode={"EVALUATED": ("EVALUATED",), "COUNT": ("COUNT", 2), "LENGTH": ("LENGTH", 1.7)})
def frames(mode):
    made = node("CurveToPoints", sample_curves(), *mode[1:], mode=mode[0])
    return store(made, made)


@case
def attributes():
    own = sample_attributes(True, POINT=3, CURVE=1)
    own |= {name: attribute("POINT", "FLOAT", [0.5, 1, 2]) for name in ("radius", "tilt")}
    own["material_index"] = attribute("CURVE", "INT", [1])
    bent = curves([[(0, 0, 0), (1, 0, 0), (1, 2, 1)]], "BEZIER", True, own, ["Oak", "Ash"])
    made = node("CurveToPoints", bent, 4)
    return store(made, made)


@case
def count_from_a_field():
    return node("CurveToPoints", sample_curves(), ramp(0.5, -1))


@case
def other_components():
    return node("CurveToPoints", sample_geometry(), 2)
