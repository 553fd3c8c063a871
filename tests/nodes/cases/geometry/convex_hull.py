from casekit import *

ANY_ORDER = True
CORNERS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
CLOUDS = {
    "one_place": [(1, 2, 3)] * 3,
    "line": [(1, 1, 1), (0, 0, 0), (3, 3, 3), (2, 2, 2)],
    "flat": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 0), (0.5, 0, 0)],
    "flat_and_tilted": [(0, 0, 0), (1, 0, 0.3), (1, 1, 0.7), (0, 1, 0.4)],
    "tetrahedron": [*CORNERS, (0.1, 0.1, 0.1), CORNERS[1]],
    "tiny": [[value * 1e-9 for value in corner] for corner in CORNERS],
}
SHAPES = {
    "box_with_cuts": lambda: node("MeshCube", (1, 2, 3), 4, 4, 4),
    "turned_box": lambda: node("Transform", node("MeshCube", None, 4, 4, 4), Rotation=(0.3, 0.4, 0.5)),
    "cylinder": lambda: node("MeshCylinder", 12),
    "sphere": lambda: node("MeshUVSphere", 8, 6),
    "curves": sample_curves,
}


@cases(cloud=CLOUDS)
def clouds(cloud):
    return node("ConvexHull", points(cloud))


@cases(shape=SHAPES)
def shapes(shape):
    return node("ConvexHull", shape())


@case
def every_component_counts():
    return node("ConvexHull", sample_geometry())


@case
def inside_instances():
    return node("ConvexHull", sample_instances())


@cases(materials={"none": [], "two": ["Oak", "Ash"]})
def materials_and_blank_attributes(materials):
    own = {
        "weight": attribute("POINT", "FLOAT", [1, 2, 3, 4]),
        "tint": attribute("POINT", "FLOAT_COLOR", [(0, 1, 0, 1)] * 4),
    }
    return node("ConvexHull", mesh(CORNERS, attributes=own, materials=materials))


@case
def empty():
    return node("ConvexHull")


@case
def corners_too_slight_to_count():
    return table(node("AttributeDomainSize", node("ConvexHull", node("MeshCylinder", 3000))))
