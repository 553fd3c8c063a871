from casekit import *


@cases(domain=["POINT", "EDGE"])
def islands(domain):
    """They are numbered by their lowest vertices, whatever the order of the edges."""
    scattered = mesh([(i, 0, 0) for i in range(9)], [(8, 1, 6)], [(7, 5), (5, 3), (4, 0)])
    return store(scattered, node("InputMeshIsland"), domain=domain)


@cases(domain=["POINT", "FACE"])
def face_groups(domain):
    some = node("RandomValue", data_type="BOOLEAN", Probability=0.6)
    groups = [node("EdgesToFaceGroups", edges) for edges in (True, False, some)]
    return store(node("MeshGrid", 3, 3, 4, 4), *groups, domain=domain)


@cases(domain=["EDGE", "POINT"])
def boundaries(domain):
    found = node("MeshFaceSetBoundaries", odd())
    return store(sample_mesh(), found, one_group=node("MeshFaceSetBoundaries"), domain=domain)


@case
def three_faces_on_an_edge():
    positions = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, -1, 0)]
    fin = mesh(positions, [(0, 1, 2), (0, 1, 3), (0, 1, 4)])
    fin = store(fin, node("MeshFaceSetBoundaries", ramp(0.5)), domain="EDGE")
    return store(fin, node("EdgesToFaceGroups", False), domain="FACE")


@case
def without_faces_or_a_mesh():
    fields = node("InputMeshIsland"), node("EdgesToFaceGroups"), node("MeshFaceSetBoundaries", odd())
    return store(node("JoinGeometry", [node("MeshLine", 3), sample_points()]), *fields)
