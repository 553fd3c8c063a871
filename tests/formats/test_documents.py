"""The json and buffers formats, in and out."""

import base64
import json

import numpy as np
import pytest
from formatkit import buffers
from formatkit.shapes import attribute, cube, grid_arrays, in_a_row, instances, mesh, triangle

EVERY_TYPE = {
    "FLOAT": [0.1, -2.5e-20, 3e30],
    "INT": [-(2**31), 0, 2**31 - 1],
    "INT8": [-128, 0, 127],
    "BOOLEAN": [True, False, True],
    "INT16_2D": [-32768, 32767, 0, 1, 2, 3],
    "INT32_2D": [1, 2, 3, 4, 5, 2**30],
    "FLOAT2": [0.5, 1.5, 2.5, 3.5, 4.5, 5.5],
    "FLOAT_VECTOR": list(range(9)),
    "FLOAT4": list(range(12)),
    "FLOAT_COLOR": [2.5, -1, 0.25, 1] * 3,
    "BYTE_COLOR": [0, 1, 0, 1] * 3,
    "QUATERNION": [0.5, -0.5, 0.5, -0.5] * 3,
    "FLOAT4X4": list(range(48)),
}
EVERYTHING = {
    "name": 'A "name"\\\n\x01 é 木',
    "mesh": {
        "positions": [0, 0, 0, 1, 0, 0, 0, 2, 3],
        "edges": [2, 0, 0, 1, 1, 2],
        "face_offsets": [0, 3],
        "corner_verts": [0, 1, 2],
        "active_uv": "FLOAT2",
        "active_color": "BYTE_COLOR",
        "materials": ["Oak", None],
        "attributes": {kind: attribute("CORNER", kind, values) for kind, values in EVERY_TYPE.items()},
    },
    "points": {"positions": [1, 2, 3], "materials": [], "attributes": {"radius": attribute("POINT", "FLOAT", [2])}},
    "curves": {
        "positions": [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0],
        "offsets": [0, 4],
        "custom_knots": [0, 0, 0, 0, 1.5, 1.5, 1.5, 1.5],
        "materials": [],
        "attributes": {"curve_type": attribute("CURVE", "INT8", [3]), "knots_mode": attribute("CURVE", "INT8", [4])},
    },
    **instances([{}, instances([{"name": "Leaf"}], in_a_row(1))], in_a_row(2), [1, 0]),
}


def encoded(data):
    return {"asset": {"media_type": "application/octet-stream", "base64": base64.b64encode(data).decode()}}


def assert_same(got, want):
    if isinstance(got, np.ndarray):
        np.testing.assert_array_equal(got, np.array(want, got.dtype), strict=True)
    elif isinstance(want, dict):
        assert list(got) == list(want)
        for key in want:
            assert_same(got[key], want[key])
    elif isinstance(want, list):
        for pair in zip(got, want, strict=True):
            assert_same(*pair)
    else:
        assert got == want


def test_every_member_and_type_comes_back(mill):
    assert mill.geometry(EVERYTHING) == EVERYTHING


def test_buffers_hold_the_json_document(mill):
    result = buffers.read(mill.write(mill.request(EVERYTHING), "buffers"))
    assert_same(result, mill.result(EVERYTHING))
    stored = {
        name: each["data"].dtype.name for name, each in result["outputs"]["Geometry"]["mesh"]["attributes"].items()
    }
    assert [stored[name] for name in ("INT", "INT8", "BOOLEAN", "INT16_2D", "BYTE_COLOR")] == [
        "int32",
        "int8",
        "uint8",
        "int16",
        "float32",
    ]


@pytest.mark.parametrize("kind", ["json", "buffers"])
def test_a_result_is_accepted_as_an_asset(mill, kind):
    assert mill.geometry(encoded(mill.write(mill.request(EVERYTHING), kind))) == EVERYTHING


def test_a_result_is_accepted_in_place(mill):
    assert mill.geometry({"outputs": {"Total": 3, "Shape": EVERYTHING}, "warnings": []}) == EVERYTHING


def test_buffers_from_elsewhere_may_be_unaligned_and_of_other_types(mill):
    arrays = {
        "face_offsets": np.array([0, 3], "i1"),
        "corner_verts": np.array([0, 1, 2], "u1"),
        "positions": np.array([0, 0, 0, 1, 0, 0, 0, 2, 3], "f4"),
    }
    assert mill.geometry(encoded(buffers.write({"mesh": arrays}))) == mill.geometry(triangle())


def test_equal_arrays_lie_in_the_block_once(mill):
    sheet = mesh(*grid_arrays(30, 30))
    once, thrice = (mill.write(mill.request(instances([sheet] * n, in_a_row(1))), "buffers") for n in (1, 3))
    assert len(thrice) - len(once) < 1000 < len(once) / 10


def test_floats_read_back_to_the_same_bits(mill):
    values = np.random.default_rng(0).integers(0, 2**32, 150_000, "u4").view("f4")
    values = np.where(np.isfinite(values), values, np.float32(-0.0))
    written = mill.geometry(encoded(buffers.write({"points": {"positions": values}})))
    assert np.array(written["points"]["positions"], "f8").astype("f4").tobytes() == values.tobytes()
    again = buffers.read(mill.write(mill.request(written), "buffers"))
    assert again["outputs"]["Geometry"]["points"]["positions"].tobytes() == values.tobytes()


def test_every_byte_colour_survives(mill):
    levels = np.arange(256) / 255
    linear = np.where(levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    colors = np.stack([linear, linear, linear, levels], axis=1)
    cloud = {"points": {"positions": [0] * 768, "attributes": {"c": attribute("POINT", "BYTE_COLOR", colors)}}}
    written = mill.geometry(cloud)
    np.testing.assert_allclose(written["points"]["attributes"]["c"]["data"], colors.ravel(), atol=1e-6)
    assert mill.geometry(written) == written


def test_what_is_not_finite_is_null(mill):
    assert mill.geometry({"points": {"positions": [None, 1e300, 1]}})["points"]["positions"] == [None, None, 1]


def test_booleans_may_be_numbers_and_integers_may_have_a_point(mill):
    written = mill.geometry(triangle({"b": attribute("POINT", "BOOLEAN", [0, 1, 0])}, corner_verts=[0.0, 1.0, 2.0]))
    assert json.dumps(written["mesh"]["attributes"]["b"]["data"]) == "[false, true, false]"
    assert json.dumps(written["mesh"]["corner_verts"]) == "[0, 1, 2]"


def test_missing_edges_are_derived_after_the_given_ones(mill):
    written = mill.geometry(cube({"w": attribute("EDGE", "FLOAT", [5, 6])}, edges=[1, 0, 0, 7]))["mesh"]
    edges = np.reshape(written["edges"], (-1, 2))
    assert edges[:2].tolist() == [[1, 0], [0, 7]]
    assert len({frozenset(edge) for edge in edges.tolist()}) == len(edges) == 13
    assert written["attributes"]["w"]["data"] == [5, 6] + [0] * 11


def test_degenerate_faces_and_repeated_edges_are_kept(mill):
    given = mesh(np.eye(3), [(0, 0, 1), (0, 1, 2), (0, 1, 2)], edges=[0, 1, 1, 0, 0, 0, 1, 2, 2, 0])["mesh"]
    assert mill.geometry({"mesh": given})["mesh"] == {**given, "materials": []}
    assert len(mill.glb({"mesh": given}).primitives()[0].elements) == 3


@pytest.mark.parametrize("empty", [{}, {"mesh": None}, {"mesh": {}, "curves": {}, "points": {}, "instances": {}}])
def test_empty_components_are_left_out(mill, empty):
    assert mill.result(empty) == {"outputs": {"Geometry": {}}, "warnings": []}


def test_anonymous_attributes_are_not_written(mill):
    nodes = {
        "keep": {
            "type": "CaptureAttribute",
            "capture_items": [{"name": "H", "data_type": "FLOAT"}],
            "inputs": {"Geometry": {"input": "In"}, "H": 2},
        },
        "move": {
            "type": "SetPosition",
            "inputs": {"Geometry": {"node": "keep"}, "Offset": {"node": "keep", "socket": "H"}},
        },
    }
    outputs = [{"name": name, "type": "geometry", "value": {"node": name}} for name in nodes]
    written = mill.result(triangle(), nodes=nodes, outputs=outputs)["outputs"]
    assert written["move"]["mesh"]["positions"][:3] == [2, 2, 2]
    assert [each["mesh"]["attributes"] for each in written.values()] == [{}, {}]


@pytest.mark.parametrize("kind", ["json", "buffers", "glb"])
def test_outputs_of_every_type_in_the_interfaces_order(mill, kind):
    values = {
        "vector": [1, 2.5, 3],
        "float": 0.1,
        "int": -7,
        "bool": True,
        "color": [0.25, 0.5, 0.75, 1],
        "rotation": [0, 1, 0, 0],
        "matrix": list(range(16)),
        "string": "tab\t木",
        "material": "Oak",
        "object": "Leg",
        "collection": "Parts",
        "image": None,
    }
    members = {
        "outputs": [{"name": name, "type": name, "value": value} for name, value in values.items()],
        "scene": {"objects": {"Leg": {}}, "collections": {"Parts": {}}},
    }
    if kind == "glb":
        written = mill.glb(**members).json["extras"]
    else:
        written = (json.loads if kind == "json" else buffers.read)(mill.write(mill.request(**members), kind))
    assert list(written["outputs"].items()) == list(values.items())


def test_warnings_name_their_node(mill):
    members = {
        "nodes": {"say": {"type": "Warning", "warning_type": "INFO", "inputs": {"Show": True, "Message": "Too tall"}}},
        "outputs": [{"name": "Shown", "type": "bool", "value": {"node": "say"}}],
    }
    expected = [{"group": "Main", "node": "say", "message": "Too tall", "severity": "info", "count": 1}]
    assert mill.result(**members)["warnings"] == expected
    assert mill.glb(**members).json["extras"]["warnings"] == expected


@pytest.mark.parametrize("kind", ["json", "buffers", "glb", "gltf"])
def test_bytes_do_not_depend_on_threads(mill, kind):
    positions, faces = grid_arrays(150, 150, roughness=1)
    chance = np.random.default_rng(2)
    attributes = {
        "sharp_face": attribute("FACE", "BOOLEAN", chance.random(len(faces)) < 0.2),
        "material_index": attribute("FACE", "INT", chance.integers(0, 2, len(faces))),
    }
    request = mill.request(instances([mesh(positions, faces, attributes, materials=["A", "B"])], in_a_row(5000)))
    assert len({mill.write(request, kind, threads) for threads in (1, 2, 8)}) == 1
