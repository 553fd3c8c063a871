from casekit import *


def grid(*values):
    made = node("MeshGrid", *map(unbounded, values))
    return store(made, uv=out(made, "UV Map"), domain="CORNER")


@case
def default():
    return node("MeshGrid")


@cases(verts=[(3, 4), (2, 2), (1, 3), (3, 1), (1, 1), (0, 2), (2, -1)])
def counts(verts):
    return grid(2.0, 0.7, *verts)


@cases(size=[0.0, -2.0])
def sizes(size):
    return grid(size, 1.0, 2, 3)
