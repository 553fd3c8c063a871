from math import nan

from casekit import *

FACTORS = [1.0, 1.0, 0.5, 1.0, 1.0, 0.0, 1.0, 0.25, 1.0, -1.0, 1.0, 2.0]
STARTS = {"AlignRotationToVector": ROTATIONS, "AlignEulerToVector": [tuple(angles) for angles in ROTATIONS]}


def every_axis(kind, *inputs):
    pivots = modes(kind, "pivot_axis")
    return table(**{f"{a} {p}": node(kind, *inputs, axis=a, pivot_axis=p) for a in "XYZ" for p in pivots})


@cases(kind=list(STARTS))
def fields(kind):
    return every_axis(kind, column(STARTS[kind], 5), column(FACTORS), column(VECTORS))


@cases(kind=list(STARTS))
def along_and_against_the_axes(kind):
    return every_axis(kind, None, None, column([(1, 0, 0), (-1, 0, 0), (0, 2, 0), (0, -2, 0), (0, 0, -1), (0, 0, 0)]))


@cases(kind=list(STARTS))
def not_a_number(kind):
    return table(node(kind, column(STARTS[kind][7:9]), None, column([(nan, 0, 0), (nan, 1, 0)])))
