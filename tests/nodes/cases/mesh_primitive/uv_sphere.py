from casekit import *


@cases(counts=[(3, 2), (5, 4), (2, 4), (4, 1)], radius=[1.3, -1.0])
def sphere(counts, radius):
    made = node("MeshUVSphere", *map(unbounded, counts), unbounded(radius))
    return store(made, uv=out(made, "UV Map"), domain="CORNER")


@cases(then={"nothing": {}, "moved": {"Translation": (1, 2, 3)}, "turned": {"Rotation": (1, 2, 3)}}, radius=[1.3, -1.0])
def normals_are_the_true_spheres_until_it_turns(then, radius):
    return store(node("Transform", node("MeshUVSphere", 5, 4, unbounded(radius)), **then), normal=node("InputNormal"))
