from casekit import *


@cases(domain=["POINT", "EDGE", "FACE"])
def domains(domain):
    return store(sample_mesh(), node("InputMeshEdgeAngle"), domain=domain)


@case
def folds():
    """Convex, concave, flat, folded back, and three faces on an edge."""
    profile = [(0, 0), (1, 1), (2, 0), (3, 0.5), (4, 1), (3.1, 0.6), (3, 2), (2, 2)]
    positions = [(x, y, z) for x, z in profile for y in (0, 1)]
    faces = [(i, i + 2, i + 3, i + 1) for i in range(0, 12, 2)] + [(10, 14, 15, 11)]
    return store(mesh(positions, faces), node("InputMeshEdgeAngle"), domain="EDGE")


@case
def not_a_mesh():
    return table(node("InputMeshEdgeAngle"))


@case
def twisted_faces():
    """The sign follows the triangle along the edge, not the middle of its face."""
    positions = [(x, y, (x * 7 + y * y * 3 + x * y) % 5 / 3) for y in range(4) for x in range(4)]
    faces = [(i, i + 1, i + 5, i + 4) for i in range(11) if i % 4 < 3]
    return store(mesh(positions, faces), node("InputMeshEdgeAngle"), domain="EDGE")
