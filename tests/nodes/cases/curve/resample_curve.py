from casekit import *

MODES = menu_items("ResampleCurve", "Mode")


def odd_curves():
    return node("Math", node("InputIndex"), 2, operation="MODULO")


@cases(mode=MODES)
def every_curve(mode):
    return node("ResampleCurve", sample_curves(attributes=True), Mode=mode, Count=4, Length=0.9)


@cases(mode=MODES)
def some_curves(mode):
    return node("ResampleCurve", sample_curves(attributes=True), odd_curves(), mode, Count=3, Length=1.3)


@case
def no_curve_selected():
    return node("ResampleCurve", sample_curves(), False)


@case
def every_attribute_type():
    bent = curves([[(0, 0, 0), (1, 0, 0), (1, 2, 0)]], attributes=sample_attributes("all", POINT=3), materials=["Oak"])
    return node("ResampleCurve", bent, Count=5)


@case
def count_from_a_field():
    return node("ResampleCurve", sample_curves(), Count=node("Math", node("InputIndex"), 2, operation="SUBTRACT"))


@cases(keep=[False, True], cyclic=[False, True])
def length_from_a_field(keep, cyclic):
    spacings = [-1, 0, 0.3, 0.5, 1, 1.5, 3]
    own = {"spacing": attribute("CURVE", "FLOAT", spacings)}
    lines = curves([[(0, 0, 0), (1, 0, 0)]] * len(spacings), cyclic=cyclic, attributes=own)
    return node("ResampleCurve", lines, Mode="Length", Length=named("spacing"), keep_last_segment=keep)


@cases(cyclic=[False, True])
def segments_without_length(cyclic):
    a, b = (0, 0, 0), (1, 0, 0)
    own = {"value": attribute("POINT", "FLOAT", range(9))}
    return node("ResampleCurve", curves([[a, a, b, b, a, a], [b, b, b]], cyclic=cyclic, attributes=own), Count=5)


@case
def length_that_is_not_a_number():
    huge = node("Math", 1e30, 1e30, operation="MULTIPLY")
    lost = node("SetPosition", node("CurveArc", 4), odd(), node("Math", huge, huge, operation="SUBTRACT"))
    return node("ResampleCurve", store(lost, n=ramp()), Count=3)


@cases(geometry=[sample_instances, sample_points])
def other_components(geometry):
    return node("ResampleCurve", geometry(), Count=4)
