from casekit import *


@case
def default():
    return node("MeshCube")


@cases(verts=["222", "333", "432", "245", "132", "312", "321", "113", "131", "311", "111", "022"])
def counts(verts):
    cube = node("MeshCube", (2, -0.7, 6), *(unbounded(int(digit)) for digit in verts))
    return store(cube, uv=out(cube, "UV Map"), domain="CORNER")
