from casekit import *


@cases(domain=["FACE", "POINT"])
def domains(domain):
    return store(sample_mesh(), node("InputMeshFaceArea"), node("InputMeshFaceIsPlanar"), domain=domain)


@case
def thresholds():
    """Equally bent quads on both sides of the origin, one without area, and a triangle."""
    bent = [(0, 0, 0), (1, 0, 0.1), (1, 1, 0), (0, 1, 0.1)]
    positions = [(x, y, z + lift) for lift in (3, -3, 3, -3) for x, y, z in bent] + [(1, 1, 1)] * 4
    faces = [tuple(range(i, i + 4)) for i in range(0, 20, 4)] + [(0, 5, 10)]
    own = {"threshold": attribute("FACE", "FLOAT", [0.19, 0.19, 0.21, 0.21, 0, -1])}
    planar = node("InputMeshFaceIsPlanar", named("threshold"))
    return store(mesh(positions, faces, (), own), node("InputMeshFaceArea"), planar, domain="FACE")


@case
def without_faces_or_a_mesh():
    geometry = node("JoinGeometry", [node("MeshLine", 3), sample_points()])
    return store(geometry, node("InputMeshFaceArea"), node("InputMeshFaceIsPlanar"))
