from math import cos, sin

from casekit import *

AROUND = [((0.4 + i % 4) * cos(0.01 + i * 0.273), (0.4 + i % 4) * sin(0.01 + i * 0.273), 0) for i in range(24)]


@cases(normalize=[False, True], sides=[5, 4.5, 2.7])
def shapes(normalize, sides):
    roundness = column([0, 0.3, 0.6, 1, 0.85, 0.5] * 4)
    return table(node("RadialTiling", column(AROUND), sides, roundness, normalize=normalize))


@cases(normalize=[False, True])
def odd_values(normalize):
    places = column(
        [(0, 0, 0), (1, 0, 0), (-1, 0, 0), (0.3, 0.4, 7), (0.3, -0.4, 0), (-2, 1, 0), (1, 2, 0), (1, -3, 0)]
    )
    sides, roundness = column([5, 4, 4, 2, -3, 6, 6, 2]), column([0, 0.5, 0, 0, 0, -1, 2, 1])
    return table(node("RadialTiling", places, sides, roundness, normalize=normalize))


@case
def two_sides_at_the_centre():
    return table(node("RadialTiling", Sides=1.72))
