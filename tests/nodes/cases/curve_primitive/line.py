from casekit import *


@case
def points_mode():
    return node("CurvePrimitiveLine", (1, 2, 3), (-0.4, 0, 0.7))


@cases(direction={"slanted": (0, 3, 4), "none": (0, 0, 0)}, length=[2, -1])
def direction_mode(direction, length):
    return node("CurvePrimitiveLine", (1, 2, 3), direction, length, mode="DIRECTION")
