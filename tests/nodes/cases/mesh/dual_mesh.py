from casekit import *

CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
POSITIONS = [*CORNERS, (0, 0, 0.25), (0, 0, 0.75)]
CUBE = [(0, 1, 3, 2), (2, 3, 7, 6), (6, 7, 5, 4), (4, 5, 1, 0), (2, 6, 4, 0), (7, 3, 1, 5)]
FACES = {
    "closed": CUBE,
    "open": CUBE[1:],
    "mixed_winding": [CUBE[1][::-1], *CUBE[2:5], CUBE[5][::-1]],
    "a_run_of_shared_edges": [(0, 9, 8, 1, 3, 2), *CUBE[1:3], (4, 5, 1, 8, 9, 0), *CUBE[4:]],
    "three_faces_on_an_edge": [*CUBE, (0, 1, 8)],
}


def numbered(geometry):
    for domain in ("POINT", "EDGE", "FACE", "CORNER"):
        geometry = store(geometry, domain=domain, **{domain.lower(): node("InputIndex")})
    return geometry


@cases(faces=FACES, keep=[False, True])
def shapes(faces, keep):
    return node("DualMesh", numbered(mesh(POSITIONS, faces)), keep)


@case
def runs_in_the_order_of_their_vertices():
    faces = [(7, 0, 6, 1), (1, 2, 3, 4, 7, 0), (0, 5, 7, 3, 2, 1), (1, 6, 0)]
    return node("DualMesh", numbered(mesh(CORNERS, faces)))


@case
def fans_that_meet_in_a_point():
    return node("DualMesh", mesh(CORNERS, [(0, 1, 2), (0, 4, 5)]), True)


@cases(keep=[False, True])
def attributes(keep):
    return node("DualMesh", sample_mesh(True, materials=True), keep)


@case
def no_faces():
    return node("DualMesh", mesh(CORNERS, edges=[(0, 1)]), True)


@case
def nested_instances():
    return node("DualMesh", sample_instances(), True)
