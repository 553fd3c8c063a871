import math

from casekit import *

NGON_METHODS = menu_items("Triangulate", "N-gon Method")
QUADS = [
    [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)],
    [(0, 0, 0), (2, 0, 0), (3, 1, 0.5), (1, 1, 0)],
    [(1, 0, 0), (3, 0, 0), (2, 1, 0), (0, 1, 0.25)],
    [(0, 0, 0), (4, 1, 0), (0, 2, 0), (3, 1, 0)],
    [(3, 1, 0), (0, 0, 0), (4, 1, 0), (0, 2, 0)],
    [(0, 0, 0), (1, 1, 0), (1, 0, 0), (0, 1, 0)],
    [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0)],
]
TURNED_SQUARE = [
    (-1.9706005, -1.0567563), (-1.9420182, -2.0563476), (-0.9424267, -2.0277653), (0.057164785, -1.9991828),
    (0.028582392, -0.9995914), (0, 0), (-0.9995914, -0.028582392), (-1.9991828, -0.057164785),
]  # fmt: skip
NGONS = {
    "regular": [(math.cos(math.tau * i / 16), math.sin(math.tau * i / 16), 0) for i in range(16)],
    "straight_sides": [(x, y, 0) for x, y in [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (1, 2), (0, 2), (0, 1)]],
    "repeated_vertices": [
        (x, y, 0) for x, y in [(1, 0), (1, 1), (2, 1), (2, 0), (2, -1), *[(2, 0)] * 4, (1, 0), (0, 0), (0, 0)]
    ],
    "ties_after_rounding": [(x, y, 0) for x, y in TURNED_SQUARE],
    "crossing": [(0, 0, 0), (3, 2, 0.5), (0.25, 2.25, 0), (2, -0.5, 0), (1.5, 3, 1), (-1, 1, 0)],
}


def apart(*faces, **options):
    corners = iter(range(sum(map(len, faces))))
    return mesh([p for face in faces for p in face], [[next(corners) for _ in face] for face in faces], **options)


@cases(selection=[None, "face_bool", "missing"])
def attributes(selection):
    cut = node("Triangulate", sample_mesh(True, materials=True), selection and named(selection, "BOOLEAN"))
    return store(cut, corner_edges=node("InputIndex"), domain="EDGE")


@cases(method=menu_items("Triangulate", "Quad Method"))
def quads(method):
    return node("Triangulate", apart(*QUADS), Quad_Method=method)


@cases(face=NGONS, method=NGON_METHODS)
def ngon(face, method):
    return wire(node("Triangulate", apart(face)), {"N-gon Method": method})


@cases(others=[2, 3])
def ngons_are_seen_along_custom_normals_unless_they_are_few(others):
    tilted = {"custom_normal": attribute("FACE", "FLOAT_VECTOR", [(0.96, 0, 0.28)] * (1 + others))}
    return node("Triangulate", apart(NGONS["regular"], *[QUADS[0][:3]] * others, attributes=tilted))


@case
def repeated_triangles_and_edges():
    faces = [(0, 1, 2, 3), (2, 1, 0), (0, 3, 2, 4), (1, 2, 4), (4, 2, 1)]
    numbered = {"face": attribute("FACE", "INT", range(5))}
    return node("Triangulate", mesh([*QUADS[0], (2, 2, 2)], faces, attributes=numbered), Quad_Method="Fixed")


@case
def ties_between_diagonals_after_subdividing():
    turned = node(
        "Transform", node("MeshGrid", Vertices_X=2, Vertices_Y=2), Translation=(0.1, 0.2, 0.3), Rotation=(1, 2, 3)
    )
    return node("Triangulate", node("SubdivideMesh", turned, 2))


@cases(rows=[25, 26])
def order_of_new_edges_from_1000_faces_on(rows):
    cut = node("Triangulate", node("MeshGrid", Vertices_X=21, Vertices_Y=rows), Quad_Method="Fixed")
    edges = column([1100, 1101, 1102, 1300, 1400])
    return table(node("SampleIndex", cut, node("InputPosition"), edges, data_type="FLOAT_VECTOR", domain="EDGE"))


@case
def a_single_value_covers_new_edges():
    return node("Triangulate", node("StoreNamedAttribute", sample_mesh(), Name="constant", Value=3.5, domain="EDGE"))


@case
def nested_instances():
    return node("Triangulate", node("JoinGeometry", [sample_points(), node("GeometryToInstance", sample_mesh())]))
