"""The recorded cases are too small to be split between threads. These graphs are large enough."""

import hashlib
import itertools
import json
import struct

import pytest

from documents import Graph, socket
from test_recorded import run, vector_widths


def terrain(node, side):
    noise = node("TexNoise", Scale=0.7, Detail=4.5, Distortion=0.3)
    return node("SetPosition", Geometry=node("MeshGrid", 10, 10, side, side), Offset=socket(noise, "Color"))


def some(node, share):
    return node("RandomValue", data_type="BOOLEAN", Probability=share)


def fields(node):
    cells = node("TexVoronoi", feature="SMOOTH_F1", Detail=1)
    wave = node("Math", node("Math", cells, 40, operation="MULTIPLY"), operation="SINE")
    area = node("FieldOnDomain", wave, domain="FACE")
    mesh = terrain(node, 201)
    mean = node("AttributeStatistic", Geometry=mesh, Attribute=area)
    offset = node("VectorMath", node("InputNormal"), node("Math", area, mean), operation="SCALE")
    moved = node("SetPosition", Geometry=mesh, Selection=some(node, 0.7), Offset=offset)
    return node("SetShadeSmooth", moved, some(node, 0.5))


def scatter(node):
    points = node(
        "DistributePointsOnFaces",
        distribute_method="POISSON",
        Mesh=terrain(node, 150),
        Distance_Min=0.04,
        Density_Max=400,
    )
    size = node("RandomValue", data_type="FLOAT_VECTOR")
    return node(
        "InstanceOnPoints", Points=points, Instance=node("MeshCone"), Rotation=socket(points, "Rotation"), Scale=size
    )


def realized(node):
    turned = node("RandomValue", data_type="FLOAT_VECTOR")
    balls = node("InstanceOnPoints", Points=terrain(node, 45), Instance=node("MeshIcoSphere", 0.1, 2), Rotation=turned)
    return node("JoinGeometry", [node("RealizeInstances", balls), node("MeshUVSphere", 256, 128)])


def tubes(node):
    lines = node("InstanceOnPoints", Points=terrain(node, 60), Instance=node("CurvePrimitiveLine"))
    curves = node("ResampleCurve", Curve=node("RealizeInstances", lines), Count=6)
    bent = node("SetPosition", Geometry=curves, Offset=socket(node("TexNoise"), "Color"))
    return node("CurveToMesh", bent, node("CurvePrimitiveCircle", 4, 0.01), 1, True)


def edits(node):
    towers = node("ExtrudeMesh", Mesh=terrain(node, 150), Selection=some(node, 0.5), Offset_Scale=node("RandomValue"))
    holed = node("DeleteGeometry", node("FlipFaces", towers, some(node, 0.1)), some(node, 0.1), domain="FACE")
    welded = node("MergeByDistance", Geometry=holed, Distance=0.04)
    return node("JoinGeometry", [welded, node("MeshToPoints", welded, mode="FACES")])


def strands(node):
    lines = node("InstanceOnPoints", Points=terrain(node, 50), Instance=node("CurveArc", 6))
    kinds = node("CurveSplineType", node("RealizeInstances", lines), some(node, 0.5), spline_type="BEZIER")
    cut = node(
        "TrimCurve", node("SubdivideCurve", node("ReverseCurve", kinds, some(node, 0.3))), True, node("RandomValue")
    )
    sample = node("SampleCurve", Curves=kinds, Factor=node("SplineParameter"), Curve_Index=node("CurveOfPoint"))
    rounded = node("FilletCurve", node("SetPosition", Geometry=cut, Offset=socket(sample, "Normal")), 0.1, True)
    return node("JoinGeometry", [rounded, node("CurveToPoints", rounded)])


def searches(node):
    """From a grid to a grid, so that many answers are ties."""
    target, group = node("MeshGrid", 10, 10, 61, 61), some(node, 0.5)
    face = node("FieldOnDomain", node("InputIndex"), domain="FACE")
    found = [
        node("SampleNearest", target, domain="EDGE"),
        node("SampleNearestSurface", target, face, group, Sample_Group_ID=group),
        socket(node("Raycast", target, face), "Attribute"),
        node("SampleUVSurface", target, face, node("InputPosition"), node("InputPosition")),
        node("IndexOfNearest", Group_ID=group),
        node("BlurAttribute", node("AccumulateField", node("RandomValue"), group), 3),
    ]
    mesh = node("MeshGrid", 10, 10, 121, 121)
    for index, value in enumerate(found):
        mesh = node("StoreNamedAttribute", Geometry=mesh, Name=f"_{index}", Value=value)
    return mesh


def scattered_searches(node):
    """In random order, which wide vectors walk apart and narrow ones together. One UV map is piled up."""
    target, here = terrain(node, 25), node("InputPosition")
    piled = node("VectorMath", here, [0.37, 0.41, 1], operation="MODULO")
    found = [
        node("SampleNearest", target, domain="POINT"),
        node("SampleNearest", target, domain="EDGE"),
        node("SampleNearestSurface", target, node("InputIndex")),
        socket(node("Raycast", Target_Geometry=target), "Hit Distance"),
        node("SampleUVSurface", target, node("InputIndex"), here, here),
        node("SampleUVSurface", target, node("InputIndex"), piled, piled),
    ]
    points = node("Points", 15000, node("RandomValue", data_type="FLOAT_VECTOR", Min=[-5, -5, 0], Max=[5, 5, 2]))
    for index, value in enumerate(found):
        points = node("StoreNamedAttribute", Geometry=points, Name=f"_{index}", Value=value)
    return node("JoinGeometry", [points, terrain(node, 110)])


def smoothed(node):
    return node("SubdivisionSurface", Mesh=node("MeshUVSphere", 24, 12), Level=3, Limit_Surface=False)


def elements(node):
    holed = node("DeleteGeometry", terrain(node, 190), some(node, 0.1), domain="FACE")
    weight = node("EdgesOfVertex", Weights=node("RandomValue"), Sort_Index=node("InputMeshVertexNeighbors"))
    ordered = node(
        "SortElements", holed, True, socket(node("InputMeshFaceNeighbors"), "Face Count"), weight, domain="FACE"
    )
    scaled = node("ScaleElements", ordered, some(node, 0.2), node("InputMeshFaceArea"))
    copies = node("DuplicateElements", node("SetID", scaled), some(node, 0.3), 2, domain="FACE")
    return node("JoinGeometry", [copies, node("MeshToCurve", scaled, some(node, 0.5))])


GRAPHS = [fields, scatter, realized, tubes, strands, edits, searches, scattered_searches, smoothed, elements]


@pytest.mark.parametrize("extension", ["buffers", "glb"])
@pytest.mark.parametrize("build", GRAPHS)
def test_same_bytes(build, extension, tmp_path):
    graph = Graph()
    request, result = tmp_path / "graph.json", tmp_path / f"result.{extension}"
    request.write_text(json.dumps(graph.document(build(graph))))
    digests = {}
    widths = vector_widths()
    for threads, width in zip(["1", "2", "8"], itertools.cycle(reversed(widths))):
        run("eval", request, "-o", result, "--threads", threads, NODEMILL_SIMD=width)
        digests[threads, width] = hashlib.sha256(result.read_bytes()).hexdigest()
    assert result.stat().st_size > 500_000
    assert len(set(digests.values())) == 1, digests


@pytest.mark.parametrize(
    "hashed",
    [
        lambda node, value: node("HashValue", data_type="FLOAT", Value=value),
        lambda node, value: node("HashValue", data_type="VECTOR", Value=value),
        lambda node, value: node("TexWhiteNoise", noise_dimensions="1D", W=value),
        lambda node, value: node("TexWhiteNoise", Vector=value),
    ],
)
def test_nans_of_either_sign_hash_alike_at_any_width(hashed, tmp_path):
    node = Graph()
    negative = node("Math", node("Math", node("InputIndex"), "inf"), "inf", operation="SUBTRACT")
    positive = node("Math", negative, operation="ABSOLUTE")
    points = node("Points", 20)
    for name, value in {"a": negative, "b": positive, "sum": node("Math", negative, positive), "one": 1}.items():
        points = node("StoreNamedAttribute", Geometry=points, Name=name, Value=hashed(node, value))
    request, result = tmp_path / "graph.json", tmp_path / "result.json"
    request.write_text(json.dumps(node.document(points)))
    of_nans = set()
    for width in vector_widths():
        run("eval", request, "-o", result, NODEMILL_SIMD=width)
        stored = json.loads(result.read_text())["outputs"]["Result"]["points"]["attributes"]
        of_nans |= {value for name in ("a", "b", "sum") for value in stored[name]["data"]}
        assert stored["one"]["data"][0] not in of_nans
    assert len(of_nans) == 1


def test_a_nan_has_the_same_bits_at_any_width(tmp_path):
    """Infinity less infinity is a negative NaN on x86, and a sum of two NaNs keeps whichever operand came first."""
    node = Graph()
    negative = node("Math", node("Math", node("InputIndex"), "inf"), "inf", operation="SUBTRACT")
    mixed = node("VectorMath", negative, node("Math", negative, operation="ABSOLUTE"), operation="REFLECT")
    points = node("Points", 100, negative)
    points = node("StoreNamedAttribute", data_type="FLOAT_VECTOR", Geometry=points, Name="mixed", Value=mixed)
    request, result = tmp_path / "graph.json", tmp_path / "result.buffers"
    request.write_text(json.dumps(node.document(points)))
    for width in vector_widths():
        run("eval", request, "-o", result, NODEMILL_SIMD=width)
        data = result.read_bytes()
        block = data[int.from_bytes(data[8:12], "little") :]
        words = [word for (word,) in struct.iter_unpack("<I", block) if word & 0x7FFFFFFF > 0x7F800000]
        assert words == [0x7FC00000] * 300, width  # both arrays, which are now equal and so written once
