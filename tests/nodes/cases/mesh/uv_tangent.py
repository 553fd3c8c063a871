from casekit import *

METHODS = menu_items("UVTangent", "Method")
POSITIONS = [(0, 0, 0), (2, 0, 0), (0, 1, 0), (2, 2, 1), (4, 0, 0.5), (5, 2, 0), (3, 4, 0), (1, 3, 1)]
FACES = [(0, 1, 2), (2, 1, 3), (1, 4, 5, 3), (2, 3, 5, 6, 7)]
MAPS = {
    "whole": lambda face, x, y: (x + y * y / 8, y - x / 4),
    "cut": lambda face, x, y: (y + face, x * (1 + face)),
    "folded": lambda face, x, y: (abs(x - 2) + y / 4, y),
    "partly_flat": lambda face, x, y: (max(x + y, 2), max(y, 1) if x + y > 2 else 1),
    "none": lambda face, x, y: (0, 0),
}


def tangents(geometry, method, domain="CORNER"):
    return store(geometry, node("UVTangent", method, named("uv", "FLOAT_VECTOR")), domain=domain)


def mapped(uv_of, positions=POSITIONS, sharp=False):
    uvs = [uv_of(index, *POSITIONS[vert][:2]) for index, face in enumerate(FACES) for vert in face]
    own = {"uv": attribute("CORNER", "FLOAT2", uvs), "sharp_face": attribute("FACE", "BOOLEAN", [sharp] * len(FACES))}
    return mesh(positions, FACES, attributes=own)


@cases(method=METHODS, uv_of=MAPS)
def maps(method, uv_of):
    return tangents(mapped(uv_of), method)


@cases(method=METHODS)
def flat_shading(method):
    return tangents(mapped(MAPS["whole"], sharp=True), method)


@cases(method=METHODS)
def collapsed_edge(method):
    return tangents(mapped(MAPS["whole"], [*POSITIONS[:3], POSITIONS[1], *POSITIONS[4:]]), method)


@cases(domain=["POINT", "EDGE", "FACE"])
def domains(domain):
    return tangents(mapped(MAPS["whole"]), "Exact", domain)


@case
def without_faces():
    return tangents(node("JoinGeometry", [node("MeshLine", 2), node("Points", 1)]), "Exact", "POINT")
