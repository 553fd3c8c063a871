from casekit import *

TRIPLES = {
    "clockwise": [(-1, 0, 0), (0, 1, 0), (1, 0, 0)],
    "slanted": [(1, 2, 3), (0, 1, 1), (4, 0, 2)],
    "on a line": [(1, 1, 1), (2, 1, 1), (4, 1, 1)],
    "doubling back": [(1, 1, 1), (2, 2, 2), (-4, -4, -4)],
    "repeated": [(1, 0, 0), (1, 0, 0), (2, 1, 0)],
}


@cases(resolution=[0, 7], radius=[1.3, -1.0])
def radius_mode(resolution, radius):
    return node("CurvePrimitiveCircle", unbounded(resolution), unbounded(radius))


@cases(triple=TRIPLES)
def points_mode(triple):
    return node("CurvePrimitiveCircle", 5, *triple, mode="POINTS")


@cases(triple=TRIPLES)
def centre(triple):
    return node("Points", 1, out(node("CurvePrimitiveCircle", 5, *triple, mode="POINTS"), "Center"))
