from casekit import *

SETTERS = [
    "SetCurveRadius",
    "SetCurveTilt",
    "SetSplineCyclic",
    "SetSplineResolution",
    "SetNURBSOrder",
    "SetNURBSWeight",
]


@cases(kind=SETTERS)
def some(kind):
    return node(kind, sample_curves(), odd(), ramp(-1, 4))


@case
def defaults_in_instances():
    made = sample_instances()
    for kind in SETTERS:
        made = node(kind, made)
    return made


@cases(kind=["SetNURBSOrder", "SetNURBSWeight", "CurveSetHandles", "SetCurveHandlePositions"])
def wrong_type_of_curve(kind):
    return node(kind, node("CurvePrimitiveLine"))


@case
def order_past_a_byte():
    return node("SetNURBSOrder", sample_curves(), True, unbounded(300))


@cases(mode=menu_items("SetCurveNormal", "Mode"))
def normal(mode):
    turned = node("VectorMath", node("InputNormal"), (0, 0, 1))
    return store(node("SetCurveNormal", sample_curves(), odd(), mode, turned), node("InputNormal"))


@cases(kind=["CurveSetHandles", "SetCurveHandlePositions"])
def bezier_without_handles(kind):
    line = node("CurvePrimitiveLine")
    return node(kind, node("StoreNamedAttribute", line, True, "curve_type", 2, data_type="INT8", domain="CURVE"))


@case
def order_without_curves():
    return node("SetNURBSOrder")


@case
def aligned_handle_of_a_lone_point():
    lone = curves([[(1, 2, 3)]], "BEZIER", attributes={"handle_type_right": attribute("POINT", "INT8", [3])})
    return node("SetCurveHandlePositions", lone, Offset=(0, 1, 0))
