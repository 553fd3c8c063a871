from casekit import *


def sized(kind, numbers, **settings):
    """The node with these numbers at its first inputs, whatever their ranges."""
    return node(kind, *map(unbounded, numbers), **settings)


@cases(mode=modes("CurvePrimitiveQuadrilateral", "mode"))
def quadrilateral(mode):
    return node("CurvePrimitiveQuadrilateral", mode=mode)


@cases(mode=["PARALLELOGRAM", "TRAPEZOID", "KITE"], numbers={"uneven": (3.0, 5.0, 0.7), "negative": (-1.0, -2.0, -3.0)})
def quadrilateral_of(mode, numbers):
    return sized("CurvePrimitiveQuadrilateral", numbers, mode=mode)


@cases(connect=[False, True], invert=[False, True])
def arc(connect, invert):
    return node("CurveArc", 4, 2, 0.3, 1.2, connect, invert)


@case
def arc_out_of_range():
    return sized("CurveArc", (0, -2.0, 0.1, 9.0))


THREE_POINTS = {
    "tilted": [(1, 0, -1), (-1.9, -1, 1), (0, -1, 1.6)],
    "clockwise": [(-1, 0, 0), (0, 2, 0), (1, 0, 0)],
    "upright": [(1, 0, 0), (0, 0, 1), (-1, 0, 0)],
    "past_half": [(1, 0, 0), (-1, 0, 0), (0, 1, 0)],
    "in_line": [(1, 0, 0), (0, 0, 0), (3, 0, 0)],
    "repeated": [(1, 0, 0), (1, 0, 0), (0, 0, 0)],
}


def arc_through(three, resolution=4, invert=False):
    made = node("CurveArc", resolution, *three, 0.2, True, invert, mode="POINTS")
    return store(made, made, domain="CURVE")


@cases(three=THREE_POINTS)
def arc_of_points(three):
    return arc_through(three)


@cases(resolution=[2, 3])
def inverted_arc_of_points(resolution):
    return arc_through(THREE_POINTS["tilted"], resolution, invert=True)


@cases(reverse=[False, True])
def spiral(reverse):
    return node("CurveSpiral", 4, 1.3, 1, 2.5, 3, reverse)


@cases(numbers={"no_turn": (4, 0.0), "backwards": (4, -1.0), "short": (4, 0.1), "coarse": (-4, 2.5)})
def spiral_of(numbers):
    return sized("CurveSpiral", numbers)


@cases(numbers={"twisted": (4, 0.5, 2.0, 0.3), "out_of_range": (1, -1.0, 2.0, 0.0)})
def star(numbers):
    made = sized("CurveStar", numbers)
    return store(made, made)


@cases(mode=modes("CurvePrimitiveBezierSegment", "mode"), resolution=[-1, 5])
def bezier_segment(mode, resolution):
    return node("CurvePrimitiveBezierSegment", unbounded(resolution), End_Handle=(0.3, 0.4, 1), mode=mode)


@cases(resolution=[1, 5])
def quadratic_bezier(resolution):
    return node("CurveQuadraticBezier", unbounded(resolution), Middle=(0.5, 2, 1))
