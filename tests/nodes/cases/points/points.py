from casekit import *


@cases(count=[-1, 0, 3])
def single_values(count):
    return node("Points", unbounded(count), (1, 2, 3), unbounded(-0.5))


@case
def fields_of_the_index():
    return node("Points", 4, node("InputIndex"), node("InputID"))


@case
def fields_of_geometry_are_zero():
    return node("Points", 2, node("InputPosition"), node("InputRadius"))
