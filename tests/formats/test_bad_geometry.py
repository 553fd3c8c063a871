"""Whatever is wrong with geometry or with the glTF options is refused, with its place."""

import base64

import numpy as np
import pytest
from formatkit import buffers
from formatkit.shapes import attribute, in_a_row, instances, triangle

POINTS = [0, 0, 0, 1, 0, 0]
NURBS = {"curve_type": attribute("CURVE", "INT8", [3]), "knots_mode": attribute("CURVE", "INT8", [4])}


def with_attribute(domain, kind, values, name="a"):
    return triangle({name: attribute(domain, kind, values)})


def encoded(data):
    return {"asset": {"base64": base64.b64encode(data).decode()}}


def viewing(**view):
    return encoded(buffers.write({"points": {"positions": {"type": "float32", "offset": 0, "length": 3, **view}}}))


BAD = [
    ({"meshes": {}}, "/meshes", "Did you mean 'mesh'?"),
    ({"mesh": []}, "/mesh", "an array"),
    ({"name": 3}, "/name", "a string"),
    (triangle(verts=[]), "/mesh/verts", "verts"),
    ({"points": {"positions": [0, 0]}}, "/points/positions", "not a multiple of 3"),
    ({"points": {"positions": [[0, 0, 0]]}}, "/points/positions/0", "is flat"),
    ({"points": {"positions": [0, "1", 0]}}, "/points/positions/1", "found a string"),
    ({"points": {"positions": {"type": "float32", "offset": 0, "length": 0}}}, "/points/positions", "an array"),
    (triangle(corner_verts=[0, 1, 3]), "/mesh/corner_verts/2", "number of vertices is 3"),
    (triangle(corner_verts=[0, -1, 2]), "/mesh/corner_verts/1", "is -1"),
    (triangle(corner_verts=[0, 1.5, 2]), "/mesh/corner_verts/1", "whole number"),
    (triangle(corner_verts=[0, 2**32 + 1, 2]), "/mesh/corner_verts/1", "4294967297"),
    (triangle(corner_verts=[0, None, 2]), "/mesh/corner_verts/1", "found null"),
    (triangle(edges=[0, 1, 2]), "/mesh/edges", "not a multiple of 2"),
    (triangle(edges=[0, 1, 2, 9]), "/mesh/edges/3", "is 9"),
    (triangle(face_offsets=None), "/mesh/face_offsets", "needs 'face_offsets'"),
    (triangle(face_offsets=[0]), "/mesh/face_offsets/0", "number of corners, which is 3"),
    (triangle(face_offsets=[1, 4]), "/mesh/face_offsets/0", "start at 0"),
    (triangle(face_offsets=[0, 4]), "/mesh/face_offsets/1", "number of corners"),
    (triangle(face_offsets=[0, 2, 3]), "/mesh/face_offsets/1", "at least 3 corners"),
    (triangle(face_offsets=[0, 2**31 - 1, -(2**31) + 5]), "/mesh/face_offsets/2", "at least 3 corners"),
    (triangle(materials=["Oak", 3]), "/mesh/materials/1", "a string"),
    (with_attribute("POINT", "FLOAT", [1, 2]), "/mesh/attributes/a/data", "has 2 numbers and needs 3"),
    (with_attribute("EDGE", "FLOAT", [1, 2, 3]), "/mesh/attributes/a/data", "needs 0"),
    (with_attribute("CURVE", "FLOAT", []), "/mesh/attributes/a/domain", "'CURVE'"),
    (with_attribute("FACE", "FLAOT", [1], "a/b"), "/mesh/attributes/a~1b/type", "Did you mean 'FLOAT'?"),
    (with_attribute("FACE", "INT8", [128]), "/mesh/attributes/a/data/0", "-128 to 127"),
    (with_attribute("FACE", "BOOLEAN", [2]), "/mesh/attributes/a/data/0", "0 to 1"),
    (with_attribute("POINT", "BOOLEAN", [1] * 3, "sharp_face"), "/mesh/attributes/sharp_face", "FACE domain"),
    (with_attribute("FACE", "INT", [-1], "material_index"), "/mesh/attributes/material_index/data/0", "range"),
    (with_attribute("POINT", "FLOAT", [1] * 3, "position"), "/mesh/attributes/position", "cannot be named"),
    (with_attribute("POINT", "FLOAT", [1] * 3, ".a_b"), "/mesh/attributes/.a_b", "cannot be named"),
    ({"curves": {"positions": POINTS}}, "/curves/offsets", "needs 'offsets'"),
    ({"curves": {"positions": POINTS, "offsets": [0, 0, 2]}}, "/curves/offsets/1", "at least 1 point"),
    ({"curves": {"positions": POINTS, "offsets": [0, 3]}}, "/curves/offsets/1", "number of points"),
    (
        {"curves": {"positions": POINTS, "offsets": [0, 2], "custom_knots": [0, 1], "attributes": NURBS}},
        "/curves/custom_knots",
        "need 6",
    ),
    (instances([{}], in_a_row(2), [0, 1]), "/instances/reference_index/1", "number of references is 1"),
    (instances([{}], in_a_row(2), [0]), "/instances/transforms", "needs 16"),
    (instances([{}, triangle(edges=[0, 3])], in_a_row(1)), "/instances/references/1/mesh/edges/1", "is 3"),
    ({"outputs": {"Total": 3}}, "/outputs", "no geometry"),
    ({"asset": "abc"}, "/asset", "not_found"),
    ({"asset": 3}, "/asset", "an id or an object"),
    ({"asset": {"base64": "e30=!"}}, "/asset/base64", "not base64"),
    (encoded(b"{"), "/asset/base64", "line 1, column 1"),
    (encoded(b'{"mesh": {"edges": [0, 1]}}'), "/asset/base64", "at /mesh/edges/0"),
    (encoded(b'{"asset": "abc"}'), "/asset/base64", "other assets"),
    (encoded(b"NMBF\x02\0\0\0\x0e\0\0\0{}"), "/asset/base64", "version 2"),
    (viewing(), "/asset/base64", "past the end"),
    (viewing(offset=2**63 - 1), "/asset/base64", "past the end"),
    (viewing(length=3 * 2**61), "/asset/base64", "past the end"),
    (viewing(length=-3), "/asset/base64", "0 or more"),
    (viewing(type="float64"), "/asset/base64", "not 'float64'"),
    (encoded(buffers.write(triangle(corner_verts=np.array([0, np.nan, 2], "f4")))), "/asset/base64", "whole number"),
]


@pytest.mark.parametrize(("geometry", "pointer", "cause"), BAD, ids=[f"{row[1]} {row[2]}" for row in BAD])
def test_bad_geometry(mill, geometry, pointer, cause):
    message = mill.refusal(mill.request(geometry))
    assert f"at /inputs/In{pointer}\n" in message
    assert cause in message


@pytest.mark.parametrize(
    ("options", "pointer", "cause"),
    [
        ({"colours": True}, "/colours", "Did you mean 'colors'?"),
        ({"instances": "realise"}, "/instances", '"realize"'),
        ({"normals": False}, "/normals", '"never"'),
        ({"uv_maps": "UVMap"}, "/uv_maps", "array of attribute names"),
        ({"attributes": ["a", 1]}, "/attributes/1", "a string"),
        ({"attributes": ["a", "a"]}, "/attributes/1", "twice"),
        ({"attributes": [str(i) for i in range(65)]}, "/attributes/64", "limit is 64"),
    ],
)
def test_bad_gltf_options(mill, options, pointer, cause):
    message = mill.refusal(mill.request(gltf=options), "glb")
    assert f"at /gltf{pointer}\n" in message
    assert cause in message


def test_nesting_is_capped(mill):
    nest = triangle()
    for _ in range(100):
        nest = instances([nest], in_a_row(1))
    assert len(mill.glb(nest).placements()) == len(mill.glb(nest, instances="nodes").placements()) == 1
    assert "limit is 100 (instance_depth)" in mill.refusal(mill.request(instances([nest], in_a_row(1))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"", "line 1, column 0"),
        (b'{"graph": {},\n "graph": {}}', "duplicate"),
        (b'{"graph":\n [1, NaN]}', "line 2, column 8"),
        (b'{"graph": "caf\xe9"}', "UTF-8"),
        ("{}".encode("utf-16"), "UTF-16"),
        ("{}".encode("utf-16-be"), "UTF-16"),
        (b'["a\\u0000"]', "cannot hold the character \\u0000"),
        (b"[" * 100_000, "depth"),
    ],
    ids=range(8),
)
def test_bad_json(mill, text, cause):
    message = mill.refusal(text)
    assert "invalid_json" in message
    assert cause in message
