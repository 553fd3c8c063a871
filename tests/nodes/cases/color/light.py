from casekit import *


@case
def gamma():
    return table(*(node("Gamma", column(COLORS), column(FLOATS, shift)) for shift in (2, 7)))


@case
def blackbody():
    kelvins = [-5, 0, 799, 800, 964, 965, 1100, 1300, 1700, 1901.5, 1902, 2700, 3315, 6364, 6500, 11999, 12000, 1e9]
    return table(node("Blackbody", float_column([*kelvins, float("inf"), float("nan")])))
