from casekit import *
from casekit.tables import AWKWARD

PLACES = {"FACTOR": [-0.5, 0, 0.13, 0.3, 0.5, 0.77, 0.9, 1, 1.5], "LENGTH": [-1, 0, 0.4, 1.1, 2, 0.7, 9, 17.5, 100]}


@cases(mode=PLACES.keys())
def each_curve(mode):
    made = node("SampleCurve", sample_curves(), ramp(), column(PLACES[mode], 2), node("InputIndex"), mode=mode)
    return table(made)


@cases(mode=PLACES.keys())
def all_curves(mode):
    return table(node("SampleCurve", sample_curves(), ramp(), column(PLACES[mode]), mode=mode, use_all_curves=True))


@cases(data_type=modes("SampleCurve", "data_type"))
def value(data_type):
    values = [v.to_quaternion() if data_type == "QUATERNION" else v for v in AWKWARD[data_type][:4]]
    lines = curves([[(0, 0, 0), (1, 0, 0)], [(0, 1, 0), (1, 1, 0)]], attributes={"v": ("POINT", data_type, values)})
    places = column([0.25, 0.75, 0.5, 0.5]), column([0, 1, -1, 2])
    return table(out(node("SampleCurve", lines, named("v", data_type), *places, data_type=data_type)))


@case
def one_curve_at_any_index():
    return table(node("SampleCurve", node("CurveArc"), None, 0.3, column([-1, 0, 5])))


@cases(geometry=[sample_curves, sample_points, sample_instances])
def single_value(geometry):
    return table(node("SampleCurve", geometry(), ramp(), 0.4, 3))


@cases(use_all=[False, True])
def without_length(use_all):
    spots = curves([[(1, 2, 3)] * 3, [(4, 5, 6)] * 2])
    return table(node("SampleCurve", spots, ramp(), column([0, 0.5, 1]), use_all_curves=use_all))


@cases(use_all=[False, True])
def not_a_number(use_all):
    huge = node("Math", 1e30, 1e30, operation="MULTIPLY")
    place = node("Math", huge, huge, operation="SUBTRACT")
    return table(node("SampleCurve", sample_curves(), ramp(), place, use_all_curves=use_all))
