from casekit import *


def whole(low, high, seed=0):
    return node("RandomValue", data_type="INT", Min=low, Max=high, Seed=seed)


def measures():
    return node("InputTangent"), node("SplineParameter"), node("SplineLength")


def settings():
    return node("InputSplineCyclic"), node("InputSplineResolution"), node("InputCurveTilt")


def topology():
    return (
        node("CurveEndpointSelection"),
        node("CurveOfPoint"),
        node("PointsOfCurve"),
        node("OffsetPointInCurve", None, 1),
    )


def handles():
    return node("InputCurveHandlePositions"), node("CurveHandleTypeSelection", handle_type="FREE")


@cases(fields=[measures, settings, topology, handles], domain=["POINT", "CURVE"])
def on_curves(fields, domain):
    return store(sample_curves(), *fields(), domain=domain)


@case
def on_other_components():
    return store(sample_points(), *measures(), *settings(), *topology(), *handles())


@cases(domain=["POINT", "CURVE"])
def without_length(domain):
    spot = (1, 2, 3)
    return store(
        curves([[spot] * 3, [spot], [spot] * 2], cyclic=[False, False, True]), *measures(), *settings(), domain=domain
    )


@case
def endpoints_by_curve():
    return store(sample_curves(), node("CurveEndpointSelection", whole(-1, 3), whole(-1, 3, 1)))


@case
def indices_out_of_range():
    return store(
        sample_curves(),
        node("CurveOfPoint", whole(-3, 32)),
        node("OffsetPointInCurve", whole(-3, 32, 1), whole(-9, 9)),
        node("PointsOfCurve", whole(-2, 10), Sort_Index=whole(-9, 9)),
    )


@case
def points_by_weight():
    return store(sample_curves(), node("PointsOfCurve", whole(0, 8), whole(0, 3, 1), whole(-4, 4, 2)))


@cases(geometry=[sample_curves, sample_geometry, sample_points])
def curve_length(geometry):
    return table(node("CurveLength", geometry()))
