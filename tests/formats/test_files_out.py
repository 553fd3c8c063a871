"""OBJ, STL and PLY as results, and the axes of every format, as trimesh reads them."""

import json

import numpy as np
import pytest
from formatkit.shapes import attribute, cube, flat_shaded, grid_arrays, mesh, triangle
from formatkit.solids import PRISM_MEASURES, SCENE_MEASURES, Y_UP, in_trimesh, measures, prism, scene
from numpy.testing import assert_allclose

CUSTOMS = {"glb": "Y", "gltf": "Y", "obj": "Y", "stl": "Z", "ply": "Z"}


@pytest.mark.parametrize(("kind", "up"), CUSTOMS.items())
def test_trimesh_finds_the_same_closed_shape(mill, kind, up):
    solid = in_trimesh(mill.write(mill.request(scene(), gltf={"instances": "nodes"}), kind), kind)
    solid.merge_vertices(merge_tex=True, merge_norm=True)
    if up == "Y":
        solid.apply_transform(Y_UP.T)
    assert solid.is_watertight
    assert_allclose(measures(solid), SCENE_MEASURES, atol=1e-5)


@pytest.mark.parametrize("up", "YZ")
@pytest.mark.parametrize("kind", ["glb", "obj", "stl", "ply"])
def test_the_up_axis_and_the_scale_can_be_given(mill, kind, up):
    outputs = [{"name": "Parts", "type": "geometry[]", "value": [prism()]}]
    solid = in_trimesh(mill.write(mill.request(outputs=outputs, up=up, scale=1000), kind), kind).apply_scale(0.001)
    assert_allclose(measures(solid.apply_transform(Y_UP.T) if up == "Y" else solid), PRISM_MEASURES, atol=1e-5)


def test_a_document_is_turned_too(mill):
    assert mill.geometry(triangle(), up="Y", scale=2)["mesh"]["positions"] == [0, 0, 0, 2, 0, 0, 0, 6, -4]


def test_obj_has_an_object_for_each_output_with_all_that_it_can_hold(mill):
    uvs = {"UVMap": attribute("CORNER", "FLOAT2", [0, 0, 1, 0, 0, 0])}
    sail = mesh([0, 0, 0, 1, 0, 0, 0, 1, 0], [(0, 1, 2)], uvs, materials=["Red\ncloth"])
    rest = mesh([0, 0, 0, 1, 0, 0, 0, 0, 3], [(0, 1, 2)], flat_shaded(1)) | {
        "curves": {
            "positions": [5, 0, 0, 6, 0, 0],
            "offsets": [0, 2],
            "attributes": {"curve_type": attribute("CURVE", "INT8", [1])},
        },
        "points": {"positions": [7, 8, None]},
    }
    outputs = [{"name": name, "type": "geometry", "value": value} for name, value in (("Sail", sail), ("Rest", rest))]
    assert mill.write(mill.request(outputs=outputs, up="Z"), "obj").decode().split("\n")[1:] == [
        *("o Sail", "v 0 0 0", "v 1 0 0", "v 0 1 0", "vt 0 0", "vt 1 0", "vn 0 0 1", "s 1", "usemtl Red_cloth"),
        *("f 1/1/1 2/2/1 3/1/1", "o Rest", "v 0 0 0", "v 1 0 0", "v 0 0 3", "v 5 0 0", "v 6 0 0", "v 7 8 0"),
        *("vn 0 -1 0", "s 1", "usemtl (null)", "f 4//2 5//2 6//2", "l 7 8", ""),
    ]


def test_a_long_obj_has_its_lines_in_order_and_names_a_material_only_where_it_changes(mill):
    positions, faces = grid_arrays(190, 190, roughness=0.1)
    slots = np.searchsorted([5, 1 << 14], np.arange(len(faces)), side="right")
    attributes = {"material_index": attribute("FACE", "INT", slots)}
    text = mill.write(mill.request(mesh(positions, faces, attributes, materials=["A", None, "B"]), up="Z"), "obj")
    lines = [line.split() for line in text.decode().splitlines()]
    assert np.array_equal(np.float32([line[1:] for line in lines if line[0] == "v"]), positions)
    drawn = [[word.split("/")[0] for word in line[1:]] for line in lines if line[0] in ("f", "usemtl")]
    corners = (faces + 1).astype(str).tolist()
    assert drawn == [["A"], *corners[:5], ["(null)"], *corners[5 : 1 << 14], ["B"], *corners[1 << 14 :]]


@pytest.mark.parametrize("kind", ["obj", "ply"])
def test_vertex_colours_are_srgb(mill, kind):
    paint = {"Paint": attribute("POINT", "FLOAT_COLOR", [(1, 0.2158605, 0, 1)] * 8), **flat_shaded(6)}
    solid = in_trimesh(mill.write(mill.request(cube(paint)), kind), kind)
    assert solid.visual.vertex_colors.tolist() == [[255, 128, 0, 255]] * 8


def test_stl_facets_face_outwards(mill):
    facets = np.frombuffer(mill.write(mill.request(cube()), "stl")[84:], "3f4, (3,3)f4, u2")
    assert_allclose((facets["f0"] * facets["f1"].mean(axis=1)).sum(axis=1), [1] * 12)


def test_stl_says_what_it_leaves_out(mill):
    process = mill.run(json.dumps(mill.request({"points": {"positions": [1, 2, 3]}})).encode(), "stl")
    assert (len(process.stdout), b"STL holds only faces" in process.stderr) == (84, True)
