import math

from casekit import *

ABOVE = [(0.4, 0.5, 2), (2.6, 0.3, 2), (0.5, 1.4, 2), (5, 5, 2)]


def face_index():
    return node("FieldOnDomain", ramp(1, 1), domain="FACE")


@cases(data_type=modes("Raycast", "data_type"))
def types(data_type):
    values = node(
        "SampleIndex", table(v=column(AWKWARD[data_type][:4] * 3)), named("v", data_type), ramp(), data_type=data_type
    )
    rays = [
        node("Raycast", sample_mesh(), values, way, data_type=data_type)
        for way in menu_items("Raycast", "Interpolation")
    ]
    return store(points(ABOVE), *(out(ray, "Attribute") for ray in rays))


@case
def directions():
    return table(node("Raycast", node("MeshCube", (2, 3, 4)), face_index(), None, (0.1, 0.2, 0.3), column(VECTORS)))


@case
def lengths():
    return table(
        node("Raycast", node("MeshGrid"), 1, None, (0.1, 0.2, 2), None, column([0.0, -1.0, 1.99, 2.0, 2.01, math.nan]))
    )


@case
def odd_rays():
    origins = column([(0.1, 0.2, 0), (math.nan, 0, 1), (0, 0, 3e38), (-2, 0.1, 0)] + [(0.1, 0.2, 1)] * 4)
    ways = column([(0, 0, -1)] * 3 + [(1, 0, 0), (math.nan, 0, -1), (0, 0, -3e38), (0, 0, -1e30), (0, 0, -1e-20)])
    return table(node("Raycast", node("MeshGrid"), 1, None, *(node("VectorMath", v, v) for v in (origins, ways))))


@cases(offset=[0, 8], way={"down": (0, 0, -1), "slanted": (1, -1, -1)})
def through_edges_and_vertices(offset, way):
    """Far from the origin, Blender's boxes have no margin left, and rays along their upper sides miss."""
    grid = node("Transform", node("MeshGrid", 3, 3, 4, 4), Translation=(offset + 0.5, offset + 0.5, 0))
    origins = [(offset + x / 2 - way[0], offset + y / 2 - way[1], 1) for x in range(-2, 5) for y in range(-2, 5)]
    return store(points(origins), out(node("Raycast", grid, face_index(), None, None, way), "Attribute"))


@cases(target={"all": sample_geometry, "no_faces": lambda: mesh([(0, 0, 0)]), "nothing": lambda: None})
def targets(target):
    return store(points(ABOVE), node("Raycast", target(), ramp()))


@case
def from_a_list():
    return shown(out(node("Raycast", sample_mesh(), Source_Position=list_of(*ABOVE)), "Hit Distance"))
