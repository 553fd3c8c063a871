from casekit import *


def every_node():
    return [node(f"InputMesh{kind}") for kind in ("VertexNeighbors", "EdgeNeighbors", "FaceNeighbors", "EdgeVertices")]


@cases(domain=["POINT", "EDGE", "FACE", "CORNER"])
def domains(domain):
    """The counts of a vertex and the indices of an edge are zero on other domains; the rest interpolate."""
    return store(sample_mesh(), *every_node(), domain=domain)


@cases(domain=["EDGE", "FACE"])
def non_manifold(domain):
    """Three faces on one edge, of which two share a second."""
    positions = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (0, -1, 0)]
    return store(mesh(positions, [(0, 1, 2, 3), (2, 1, 0, 4), (0, 1, 5)]), *every_node(), domain=domain)


@case
def not_a_mesh():
    return table(*every_node())
