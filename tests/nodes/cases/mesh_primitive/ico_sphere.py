from casekit import *


@cases(level=[0, 1, 2, 3])
def levels(level):
    made = node("MeshIcoSphere", 1.3, unbounded(level))
    return store(made, uv=out(made, "UV Map"), domain="CORNER")


@case
def rows_of_more_than_three():
    return node("MeshIcoSphere", 1, 4)


@cases(radius=[0.0, -2.0], level=[1, 2])
def radii(radius, level):
    return node("MeshIcoSphere", unbounded(radius), level)
