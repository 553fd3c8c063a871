from casekit import *


def by_threes():
    return node("IntegerMath", node("InputIndex"), 3, operation="MODULO")


@case
def on_a_mesh():
    return node("MergePoints", sample_mesh(True), None, node("IntegerMath", node("InputIndex"), 7, operation="MODULO"))


@case
def every_component():
    return node("MergePoints", sample_geometry(), odd(), by_threes())


@case
def on_points():
    ids = node("SetID", sample_points(True), None, ramp(10))
    return node(
        "MergePoints", ids, node("Compare", node("InputIndex"), 2, data_type="INT", operation="NOT_EQUAL"), by_threes()
    )


@cases(ids={"index": lambda: None, "distinct": ramp, "one": lambda: unbounded(4)})
def order_of_points(ids):
    return node("MergePoints", sample_points(), odd(), ids())
