from casekit import *

TRIANGLE = [(0, 0, 0), (1, 0.25, 0), (0.5, 1, 0.5)]
SIZES = {"POINT": 3, "EDGE": 3, "FACE": 1, "CORNER": 3}


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def triangle(materials=(), **attributes):
    return mesh(TRIANGLE, [(0, 1, 2)], (), attributes, materials)


def slot(index):
    return attribute("FACE", "INT", [index])


@case
def nothing():
    return node("JoinGeometry")


@case
def one_of_each_kind():
    return join(sample_mesh(materials=True), sample_curves(), sample_points(), sample_instances())


@cases(sample=[sample_mesh, sample_curves, sample_points, sample_instances])
def with_and_without_attributes(sample):
    return join(sample(), sample(attributes=True))


@case
def domains_are_promoted():
    def side(pick):
        pairs = [(a, b) for a in SIZES for b in SIZES if a < b]
        return {"-".join(p): attribute(p[pick], "FLOAT", [4, 1, 7][: SIZES[p[pick]]]) for p in pairs}

    return join(triangle(**side(0)), triangle(**side(1)))


@case
def types_are_promoted():
    values = {
        "BOOLEAN": True,
        "INT8": -3,
        "INT": 300,
        "FLOAT": 0.75,
        "INT16_2D": (2, -5),
        "INT32_2D": (70, 1),
        "FLOAT2": (0.5, 0.25),
        "FLOAT_VECTOR": (0.25, 0.5, 1),
        "FLOAT4": (1, 0.5, 0.25, 0.75),
        "BYTE_COLOR": (1, 0, 1, 1),
        "QUATERNION": (0.8, 0.6, 0, 0),
        "FLOAT_COLOR": (0.5, 0.25, 0, 1),
        "FLOAT4X4": matrix((1, 2, 3)),
    }
    neighbours = list(zip(values, list(values)[1:], strict=False))
    sides = [{"-".join(p): attribute("POINT", p[i], [values[p[i]]]) for p in neighbours} for i in (0, 1)]
    return join(*(points([(0, 0, 0)], own) for own in [*sides, {}]))


@case
def missing_builtins_get_their_defaults():
    own = {
        "radius": attribute("POINT", "FLOAT", [2, 3, 4]),
        "nurbs_weight": attribute("POINT", "FLOAT", [2, 3, 4]),
        "custom_normal": attribute("POINT", "FLOAT_VECTOR", TRIANGLE),
        "resolution": attribute("CURVE", "INT", [3]),
        "nurbs_order": attribute("CURVE", "INT8", [3]),
    }
    splines = [curves([TRIANGLE], "NURBS", attributes=own), curves([TRIANGLE], "BEZIER")]
    return join(*splines, curves([TRIANGLE], "CATMULL_ROM"), sample_points(), points(TRIANGLE))


@case
def ids_are_kept():
    return join(triangle(id=attribute("POINT", "INT", [7, 8, 9])), triangle(), triangle(id=slot(5)))


@cases(
    meshes={
        "merged": lambda: [triangle(["A", "B"], material_index=slot(1)), triangle(), triangle(["B", None, "C"])],
        "none": lambda: [triangle(material_index=slot(2)), triangle()],
        "same": lambda: [triangle(["A", "B"]), triangle(["A", "B"])],
        "out_of_range": lambda: [triangle(["A"]), triangle(["B", "C"], material_index=slot(7))],
        "repeated": lambda: [triangle(["B", None, "B"], material_index=slot(2)), triangle(["B"])],
    }
)
def materials(meshes):
    return join(*meshes())


@case
def curves_and_points_keep_the_first_materials():
    return join(*(make(name) for name in "AB" for make in (
        lambda name: curves([TRIANGLE], materials=[name]),
        lambda name: points(TRIANGLE, materials=[name]),
    )))  # fmt: skip


@case
def empty_components_add_nothing():
    return join(node("DeleteGeometry", triangle(["A"], gone=slot(1))), triangle(["B", "B"]))


NORMALS = {
    "smooth": {},
    "flat": {"sharp_face": attribute("FACE", "BOOLEAN", [True])},
    "packed": {"custom_normal": attribute("CORNER", "INT16_2D", [(1000, 2000), (0, 0), (-5000, 300)])},
    "point": {"custom_normal": attribute("POINT", "FLOAT_VECTOR", [(0, 0.6, 1.6), (1, 0, 0), (0, 1, 0)])},
    "face": {"custom_normal": attribute("FACE", "FLOAT_VECTOR", [(0, 0.6, 0.8)])},
}


@cases(first=["packed", "point", "face"], second=["smooth", "flat", "face"])
def custom_normals(first, second):
    return join(triangle(**NORMALS[first]), triangle(**NORMALS[second]))
