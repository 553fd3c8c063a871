from casekit import *


@cases(counts=[(3, 2), (5, 4), (2, 4), (4, 1)], radius=[1.3, -1.0])
def sphere(counts, radius):
    made = node("MeshUVSphere", *map(unbounded, counts), unbounded(radius))
    return store(made, uv=out(made, "UV Map"), domain="CORNER")
