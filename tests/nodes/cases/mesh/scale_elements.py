from casekit import *

DOMAINS = modes("ScaleElements", "domain")


@cases(domain=DOMAINS, mode=menu_items("ScaleElements", "Scale Mode"))
def fields(domain, mode):
    """Elements that share only a vertex move as one too."""
    axis = node("RandomValue", data_type="FLOAT_VECTOR")
    some = node("BooleanMath", odd(), operation="NOT")
    return node("ScaleElements", sample_mesh(), some, ramp(0.3, -0.5), None, mode, axis, domain=domain)


@cases(axis={"x": None, "zero": (0, 0, 0), "tiny": (1e-20, 0, 1e-20), "slanted": (1, 2, 3)})
def axes(axis):
    return node("ScaleElements", sample_mesh(), True, 2.5, node("CombineXYZ", 1, 2, 3), "Single Axis", axis)


@case
def in_instances():
    return node("ScaleElements", sample_geometry(), Scale=0.5)


@case
def no_faces():
    return node("ScaleElements", node("MeshLine", 3), Scale=2)
