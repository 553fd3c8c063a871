"""A large input for each node that takes or makes geometry or lists, and for each reader and writer.

Each is a function of a number of elements, and gives a request or the bytes of an upload.
"""

import json
import math
import re
import struct
import subprocess
import zlib
from functools import partial

import numpy as np
from formatkit import pictures
from httpkit import clipper, functions

import recording
from documents import Graph, items, socket
from test_recorded import NODEMILL, run


def anywhere(node):
    return node("RandomValue", data_type="FLOAT_VECTOR", Min=[-1, -1, -1], Max=[1, 1, 1])


def grid(node, count, size=2):
    return node("MeshGrid", size, size, math.isqrt(count), math.isqrt(count))


def strands(node, count):
    lines = node("InstanceOnPoints", Points=grid(node, count // 4), Instance=node("CurveArc", 4, Radius=0.0005))
    return node("RealizeInstances", lines)


SHAPES = {
    "grid": grid,
    "one face": lambda node, count: node("MeshCircle", count, fill_type="NGON"),
    "one vertex": lambda node, count: node("MeshCircle", count, fill_type="TRIANGLE_FAN"),
    "coincident": partial(grid, size=0),
    "curves": strands,
    "one curve": lambda node, count: node("CurvePrimitiveCircle", count),
    "one Bézier": lambda node, count: node("CurveSplineType", node("CurveArc", count // 8), spline_type="BEZIER"),
    "one NURBS": lambda node, count: node("CurveSplineType", node("CurveArc", count // 8), spline_type="NURBS"),
    "points": lambda node, count: node("Points", 2 * count, anywhere(node)),
    "instances": lambda node, count: node("InstanceOnPoints", Points=grid(node, count), Instance=node("Points", 1)),
}
MESHES = ["grid", "one face", "one vertex"]
CURVES = ["curves", "one curve", "one Bézier"]
ALL_KINDS = ["grid", "one face", "curves", "points", "instances"]
# The first that matches a type gives its shapes.
SHAPES_OF_TYPES = [
    ("ConvexHull|Merge|Nearest|Proximity|Raycast|Cluster|SampleUV", [*MESHES, "coincident", "points"]),
    ("Delete|SeparateGeometry|Duplicate|SortElements|SplitToInstances", [*ALL_KINDS, "one vertex", "one curve"]),
    ("InputNormal|BlurAttribute|FieldOnDomain", [*MESHES, *CURVES]),
    ("CurveLength|CurveToPoints|SplineType", [*CURVES, "one NURBS"]),
    ("^Points|SetPointRadius|InstanceOnPoints", ["points"]),
    ("^Mesh|Edge|Face|Corner|Vertex|Smooth|Material|UV|Triangulate|Subdivision|(?<!To)Mesh", MESHES),
    ("Curve|Spline|NURBS|Tangent", CURVES),
    ("Instance(?!$)", ["instances"]),
    ("Field|Index|Named|Attribute|ID$|List", ["grid"]),
    ("", ALL_KINDS),
]
DOMAINS = {"one face": "FACE", "curves": "CURVE", "one curve": "CURVE", "instances": "INSTANCE"}
FIELDS = (
    "Accumulate|Blur|Cluster|^Corners|^Edge|Of(Corner|Point|Curve|Nearest)|^Field(?!To)|^Offset|Selection$|^Spline|UVT"
    "|^InputMesh|^Input(Normal|Tangent|Shortest|InstanceBounds|CurveHandle)|FaceSet"
)
# The inputs of a primitive that say how large it is, which share the count between them.
PRIMITIVES = {
    "MeshGrid": ["Vertices X", "Vertices Y"],
    "MeshCube": ["Vertices X", "Vertices Y"],
    "MeshUVSphere": ["Segments", "Rings"],
    "MeshCone": ["Vertices"],
    "MeshCylinder": ["Side Segments"],
    "MeshCircle": ["Vertices"],
    "MeshLine": ["Count"],
    "Points": ["Count"],
    "CurveStar": ["Points"],
    **{name: ["Resolution"] for name in ("CurveArc", "CurveSpiral", "CurvePrimitiveCircle", "CurveQuadraticBezier")},
}
# What these make is small whatever they are given, is only handed on, or is read as an upload is.
BOUNDED = "Gizmo|Viewer|Bake|Switch|Info$|^Import|CurvePrimitive(Line|Quad|Bezier)|Bundle|Children|ElementGeometry"


def request_for(node, result, kind="geometry", **groups):
    """Only a number is written, so that the writers are measured apart."""
    count = node("AttributeDomainSize", result) if kind == "geometry" else result
    return {"graph": node.document(count, "int", **groups), "format": "json"}


def is_shown(entry, settings):
    def holds(condition):
        name, values = re.split("!?=", condition)
        return (settings.get(name) in values.split("|")) != ("!=" in condition)

    return "for_each" not in entry and any(all(map(holds, case.split())) for case in entry.get("when", "").split(";"))


def input_for(node, entry, shape, count, is_uneven):
    name = entry["identifier"]
    if entry.get("type") == "geometry":
        small = {"Instance": "Points", "Profile Curve": "CurvePrimitiveLine"}.get(name)
        return node(small) if small else SHAPES[shape](node, count)
    if is_uneven and entry.get("field") and re.search("Selection|End Vertex|Start Vertices|Boundary Edges", name):
        return node("RandomValue", data_type="BOOLEAN")
    if is_uneven and entry.get("field") and re.search("Group|Merge ID|Next Vertex", name):
        return node("RandomValue", data_type="INT", Max=count // 8)
    return node("RandomValue") if re.search("^(Value|Attribute|Weights?|Sort Weight)$", name) else None


def applied(description, shape, choice, is_uneven, count):
    """One node on one shape. Its fields are stored, or nothing would compute them."""
    node = Graph()
    settings = {entry["name"]: entry.get("default") for entry in description["settings"] if entry["type"] == "enum"}
    domains = next((entry["options"] for entry in description["settings"] if entry["name"] == "domain"), [])
    settings |= {"domain": DOMAINS[shape]} if DOMAINS.get(shape) in domains else {}
    settings |= {key: value for key, value in choice.items() if key[0].islower()}
    shown = [entry for entry in description["inputs"] if is_shown(entry, settings)]
    inputs = {entry["identifier"]: input_for(node, entry, shape, count, is_uneven) for entry in shown}
    inputs |= {"Attribute Names": "*"} if "Attribute Names" in inputs else {}
    inputs |= {key: value for key, value in choice.items() if key[0].isupper()}
    made = node(description["type"], **settings)
    node.nodes[made["node"]]["inputs"] = {key: value for key, value in inputs.items() if value is not None}
    outputs = [entry for entry in description["outputs"] if is_shown(entry, settings)]
    geometries = [socket(made, entry["identifier"]) for entry in outputs if entry.get("type") == "geometry"]
    if not geometries and any(entry.get("list") for entry in outputs):
        kind = "STRING" if "Names" in description["type"] else "FLOAT"
        return request_for(node, node("ListLength", made, data_type=kind), "int")
    takes_geometry = any(entry.get("type") == "geometry" for entry in shown)
    result = geometries[0] if geometries else SHAPES["points" if takes_geometry else shape](node, count)
    for entry in outputs if is_uneven or not geometries else ():
        if entry.get("type") in ("float", "int", "bool", "vector"):
            result = node("StoreNamedAttribute", Geometry=result, Name="a", Value=socket(made, entry["identifier"]))
    return request_for(node, result)


def choices(description):
    """Every other option of each setting and menu, but for data types."""
    for entry in description["settings"]:
        if entry["type"] == "enum" and not re.search("data_type|socket_type|component", entry["name"]):
            others = set(entry["options"]) - {entry["default"], "LAYER", "CURVE", "SPLINE", "INSTANCE"}
            yield from ({entry["name"]: option} for option in sorted(others))
    for entry in description["inputs"]:
        if entry.get("type") == "menu" and len(entry.get("items", ())) <= 5:
            yield from ({entry["identifier"]: item} for item in entry["items"] if item != entry["default"])
        elif entry["identifier"] in ("Individual", "Fill Caps", "Limit Radius"):
            yield {entry["identifier"]: not entry["default"]}


def primitive(name, count):
    node, sizes = Graph(), PRIMITIVES[name]
    side = round(count ** (1 / len(sizes))) // (32 if name == "MeshCylinder" else 1)
    return request_for(node, node(name, **dict.fromkeys(sizes, side)))


def of_geometry(build):
    return lambda count: request_for(node := Graph(), build(node, count))


def of_list(build, kind="FLOAT"):
    def request(count):
        node = Graph()
        values = node("FieldToList", 4 * count, node("RandomValue"), list_items=items(A="FLOAT"))
        return request_for(node, node("ListLength", build(node, values, 4 * count), data_type=kind), "int")

    return request


def boolean(solver, node, count):
    ball = node("MeshUVSphere", side := math.isqrt(count // 8), side)
    return node("MeshBoolean", ball, [node("Transform", Geometry=ball, Translation=[0.3, 0.2, 0.1])], solver=solver)


def ball_of_points(node, count):
    return node("Points", count // 4, node("VectorMath", anywhere(node), operation="NORMALIZE"))


def looped(kind, count):
    node, body = Graph(), Graph()
    group = body.group(Piece=("geometry", body("Points", 1, body("Iteration"))))
    inputs = {"Geometry": grid(node, count // 8)} if kind == "GeometryLoop" else {"Iterations": count // 8}
    made = node(kind, group="Body", **inputs)
    return request_for(node, node("JoinGeometry", [made]), Body=group)


def for_each(node, count):
    def body(start):
        return {"Generation_0": socket(start, "Element")}

    end = node.zone("ForeachGeometryElement", [grid(node, count // 8)], body, generation_items=items(G="GEOMETRY"))
    return socket(end, "Generation_0")


def stacked(count):
    node = Graph()
    flip = Graph()
    modifier = flip.group(Geometry=("geometry", flip("FlipFaces", flip.input("Geometry", "geometry"))))
    stack = node("ApplyStack", grid(node, count), node.input("Stack", "closure[]"))
    return request_for(node, stack, Flip=modifier) | {"inputs": {"Stack": [functions.function("Flip")] * 2}}


def text_of(node, count):
    words = node("FillList", data_type="STRING", Count=count // 4, Value="ab c")
    return node("StringJoin", " ", [words])


BY_HAND = {
    **{f"MeshBoolean, {name}": of_geometry(partial(boolean, name)) for name in ("EXACT", "MANIFOLD")},
    "ConvexHull, ball": of_geometry(lambda node, count: node("ConvexHull", ball_of_points(node, count))),
    "MeshIcoSphere": of_geometry(lambda node, count: node("MeshIcoSphere", 1, round(math.log(count, 4)) - 1)),
    "DistributePointsOnFaces, dense": of_geometry(
        lambda node, count: node("DistributePointsOnFaces", Mesh=grid(node, 4), Density=count / 2)
    ),
    "DistributePointsOnFaces, dense Poisson": of_geometry(
        lambda node, count: node(
            "DistributePointsOnFaces",
            Mesh=grid(node, 4),
            Density_Max=count / 4,
            Distance_Min=0.002,
            distribute_method="POISSON",
        )
    ),
    "DuplicateElements, many": of_geometry(
        lambda node, count: node("DuplicateElements", node("MeshCube"), True, count // 16, domain="FACE")
    ),
    "ResampleCurve, many": of_geometry(
        lambda node, count: node("ResampleCurve", Curve=node("CurveArc"), Count=4 * count)
    ),
    "SubdivideCurve, many": of_geometry(
        lambda node, count: node("SubdivideCurve", node("CurvePrimitiveBezierSegment"), 2 * count)
    ),
    "SubdivideMesh, deep": of_geometry(
        lambda node, count: node("SubdivideMesh", grid(node, 4), round(math.log(count, 4)))
    ),
    "SubdivisionSurface, deep": of_geometry(
        lambda node, count: node("SubdivisionSurface", node("MeshCube"), round(math.log(count, 4)) - 1)
    ),
    "StringToCurves": of_geometry(lambda node, count: node("StringToCurves", text_of(node, count))),
    "SplitString": of_list(lambda node, _, count: node("SplitString", text_of(node, count // 4), " "), "STRING"),
    "GeometryLoop": partial(looped, "GeometryLoop"),
    "ListLoop": partial(looped, "ListLoop"),
    "ForeachGeometryElementInput": of_geometry(for_each),
    "ApplyStack": stacked,
    "FieldToList": of_list(lambda node, values, count: values),
    "RangeList": of_list(lambda node, _, count: node("RangeList", count)),
    "FillList": of_list(lambda node, _, count: node("FillList", Count=count, Value=1)),
    "FillList, geometry": of_list(
        lambda node, _, count: node("FillList", data_type="GEOMETRY", Count=count, Value=node("Points")), "GEOMETRY"
    ),
    "AppendToList": of_list(lambda node, values, count: node("AppendToList", values, 1)),
    "JoinLists": of_list(lambda node, values, count: node("JoinLists", values, values)),
    "SliceList": of_list(lambda node, values, count: node("SliceList", values, 1)),
    "SetListItem": of_list(lambda node, values, count: node("JoinLists", node("SetListItem", values), values)),
    "SortList": of_list(lambda node, values, count: node("SortList", values, True, 0, values)),
    "FilterList": of_list(
        lambda node, values, count: node("FilterList", values, node("RandomValue", data_type="BOOLEAN"))
    ),
    "ListToField": of_list(
        lambda node, values, count: node("FieldToList", count, node("ListToField", values), list_items=items(A="FLOAT"))
    ),
    "ListGetItem": of_list(
        lambda node, values, count: node("ListGetItem", values, node("RangeList", count, data_type="INT"))
    ),
}


def writing(shape, options, count):
    node = Graph()
    return {"graph": node.document(SHAPES[shape](node, count // 2))} | options


def reading(shape, options, count):
    command = [NODEMILL, "eval", "-", "-o", "-", "--format", options["format"]]
    request = json.dumps(writing(shape, options, count // 2)).encode()
    return subprocess.run(command, input=request, capture_output=True, check=True).stdout


def plain_png(count):
    side = math.isqrt(8 * count)
    parts = [
        (b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)),
        (b"IDAT", zlib.compress(bytes(side * (side + 1)), 1)),
        (b"IEND", b""),
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body)) for name, body in parts
    )


def long_chain(count):
    node = Graph()
    value = node.input("A", "float")
    for _ in range(count // 20):
        value = node("Math", value, 1)
    return request_for(node, value, "int")


FORMATS = {name: {"format": name} for name in ("glb", "gltf", "json", "buffers", "obj", "stl", "ply")}
FORMATS["meshopt"] = {"format": "glb", "gltf": {"compression": "meshopt"}}
DOCUMENTS = {
    "read csv": lambda count: b"x,y,z\n" + b"1.5,2,3.25\n" * count,
    "read text in UTF-16": lambda count: ("v 1 2 3\n" * (count // 2)).encode("utf-16"),
    "read png": plain_png,
    "read jpeg": lambda count: pictures.grey_jpeg((side := math.isqrt(count // 8) * 8,) * 2, (side // 8) ** 2),
    "read float pixels": lambda count: pictures.float_pixels(np.zeros((math.isqrt(2 * count),) * 2 + (4,))),
    "read a graph": long_chain,
    "read Tree Clipper's text": lambda count: {
        "graph": clipper.pack(json.dumps(clipper.export(min(clipper.recorded()))).encode() + b" " * 16 * count)
    },
}


def scenarios():
    found = BY_HAND | {name: partial(primitive, name) for name in PRIMITIVES}
    for description in json.loads(run("nodes"))["nodes"]:
        name = recording.PREFIX.sub("", description["type"])
        takes_geometry = any(entry.get("type") == "geometry" for entry in description["inputs"])
        if name in found or name == "MeshBoolean" or re.search(BOUNDED, name):
            continue
        if not takes_geometry and not (description["type"].startswith("Geometry") and re.search(FIELDS, name)):
            makes_any = any(entry.get("type") == "geometry" or entry.get("list") for entry in description["outputs"])
            if makes_any and name not in ("MakeList", "ClosureToList", "ForeachGeometryElementOutput"):
                raise KeyError(f"{name} has no large input")
            continue
        shapes = next(shapes for pattern, shapes in SHAPES_OF_TYPES if re.search(pattern, name))
        found[f"{name}, {shapes[0]}, uneven"] = partial(applied, description, shapes[0], {}, True)
        for shape in shapes if takes_geometry else shapes[1:]:
            found[f"{name}, {shape}"] = partial(applied, description, shape, {}, name.endswith("eGeometry"))
        for choice in choices(description):
            found[f"{name}, {shapes[0]}, {next(iter(choice.values()))}"] = partial(
                applied, description, shapes[0], choice, True
            )
    for name, options in FORMATS.items():
        for shape in ALL_KINDS if name in ("glb", "json", "obj") else ["grid", "one face"]:
            found[f"write {name}, {shape}"] = partial(writing, shape, options)
        for shape in ("grid", "one face"):
            found[f"read {name}, {shape}"] = partial(reading, shape, options)
    return found | DOCUMENTS
