"""What a glTF mesh holds: shape, normals, materials and attributes."""

import itertools

import numpy as np
import pytest
from formatkit.gltf import LINES, POINTS, TRIANGLES, Gltf
from formatkit.shapes import (
    CUBE_FACES,
    CUBE_POSITIONS,
    TRIANGLE_POSITIONS,
    attribute,
    cube,
    flat,
    flat_shaded,
    grid_arrays,
    mesh,
    triangle,
)
from numpy.testing import assert_allclose, assert_array_equal


def area_vectors(primitive):
    a, b, c = primitive.corners.transpose(1, 0, 2)
    return np.cross(b - a, c - a) / 2


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def index_type(gltf):
    index = gltf.json["meshes"][0]["primitives"][0].get("indices")
    return index and gltf.accessor(index).dtype.name


def test_y_is_up(mill):
    gltf = mill.glb(triangle())
    assert gltf.accessor(0).tolist() == [[0, 0, 0], [1, 0, 0], [0, 3, -2]]
    assert_array_equal(gltf.primitive().corners, [TRIANGLE_POSITIONS])


def test_gltf_is_the_glb_with_its_buffer_embedded(mill):
    request = mill.request(mesh(*grid_arrays(90, 91, roughness=1)))
    text, binary = Gltf(mill.write(request, "gltf")), Gltf(mill.write(request, "glb"))
    del text.json["buffers"][0]["uri"]
    assert (text.json, text.buffer) == (binary.json, binary.buffer)


@pytest.mark.parametrize("kind", ["glb", "gltf"])
def test_an_empty_result_is_a_file_with_an_empty_scene(mill, kind):
    gltf = Gltf(mill.write(mill.request({}), kind))
    assert gltf.json.keys() == {"asset", "extras", "scene", "scenes"}
    assert gltf.placements() == []


def test_each_geometry_output_is_a_named_root(mill):
    values = {"Box": cube(), "Nothing": {}, "Sail": triangle(), "Box again": cube()}
    gltf = mill.glb(outputs=[{"name": name, "type": "geometry", "value": value} for name, value in values.items()])
    roots = [gltf.json["nodes"][index] for index in gltf.json["scenes"][0]["nodes"]]
    assert roots == [{"name": "Box", "mesh": 0}, {"name": "Sail", "mesh": 1}, {"name": "Box again", "mesh": 0}]


def test_a_flat_cube_has_its_faces_normals(mill):
    box = mill.glb(cube(flat_shaded(6))).primitive()
    assert len(box.attributes["POSITION"]) == 24
    assert_array_equal(box.at_corners("NORMAL"), unit(area_vectors(box))[:, None].repeat(3, axis=1))
    assert (box.corners[:, 0] * area_vectors(box)).sum() / 3 == 8


def test_a_smooth_cube_keeps_its_vertices(mill):
    box = mill.glb(cube()).primitive()
    assert_array_equal(box.attributes["POSITION"], CUBE_POSITIONS)
    assert_allclose(box.attributes["NORMAL"], unit(CUBE_POSITIONS), atol=1e-6)


def test_sharp_edges_split_only_their_own_vertices(mill):
    box = mill.glb(
        cube({"sharp_edge": attribute("EDGE", "BOOLEAN", [1] * 4)}, edges=[1, 5, 5, 7, 7, 3, 3, 1])
    ).primitive()
    assert len(box.attributes["POSITION"]) == 12
    corners, normals = box.corners, box.at_corners("NORMAL")
    lid = (corners[..., 2] == 1).all(axis=1)
    rim = ~lid[:, None] & (corners[..., 2] == 1)
    assert_allclose(normals[lid].reshape(-1, 3), [[0, 0, 1]] * 6, atol=1e-6)
    assert_allclose(normals[rim], unit(corners[rim] * [1, 1, 0]), atol=1e-6)


@pytest.mark.parametrize(("domain", "count"), [("POINT", 3), ("FACE", 1), ("CORNER", 3)])
def test_custom_normals_are_kept_and_made_unit(mill, domain, count):
    custom = {"custom_normal": attribute(domain, "FLOAT_VECTOR", [0, 3, 4] * count), **flat_shaded(1)}
    normals = mill.glb(triangle(custom), normals="unless_flat").primitive().attributes["NORMAL"]
    assert_allclose(normals, [[0, 0.6, 0.8]] * 3, atol=1e-6)


def test_normals_without_a_direction_point_up(mill):
    custom = {"custom_normal": attribute("POINT", "FLOAT_VECTOR", [0, 0, 0, None, 1, 0, 0, 1e-40, 0])}
    assert mill.glb(triangle(custom)).primitive().attributes["NORMAL"].tolist() == [[0, 0, 1], [0, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize(
    ("normals", "flat_faces", "written"),
    [("unless_flat", True, False), ("unless_flat", False, True), ("never", False, False)],
)
def test_normals_can_be_left_to_the_viewer(mill, normals, flat_faces, written):
    box = mill.glb(cube(flat_shaded(6) if flat_faces else {}), normals=normals).primitive()
    assert ("NORMAL" in box.attributes, len(box.attributes["POSITION"])) == (written, 8)


def test_numbers_that_are_not_finite_become_zero_with_a_warning(mill):
    odd = {"h": attribute("POINT", "FLOAT", [None, 1e300, 2]), "UVMap": attribute("CORNER", "FLOAT2", [None] * 6)}
    gltf = mill.glb(mesh([None, 1, 2, 1e300, 3e38, 3e38, 0, 1, 0], [(0, 1, 2)], odd), attributes=True)
    assert_array_equal(gltf.primitive().corners, np.float32([[[0, 1, 2], [0, 3e38, 3e38], [0, 1, 0]]]))
    assert flat(gltf.primitive().attributes["_H"]) == [0, 0, 2]
    assert gltf.warnings() == ["glTF holds only finite numbers, so some were written as 0."]


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        ([(0, 0), (2, 1), (4, 0), (2, 3)], 4),
        ([(3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3), (0, 0), (3, 0)], 7),
    ],
)
def test_concave_faces_are_covered_exactly(mill, outline, area):
    face = mill.glb(mesh([(x, y, 0) for x, y in outline], [range(len(outline))])).primitive()
    areas = area_vectors(face)[:, 2]
    assert (areas.min() >= 0, areas.sum()) == (True, area)


@pytest.mark.parametrize(("columns", "rows", "kind"), [(255, 257, "uint16"), (256, 256, "uint32")])
def test_a_level_flat_shaded_grid_is_not_split_and_indices_are_as_short_as_fits(mill, columns, rows, kind):
    positions, faces = grid_arrays(columns, rows)
    gltf = mill.glb(mesh(positions, faces, flat_shaded(len(faces))))
    assert (len(gltf.primitive().attributes["POSITION"]), index_type(gltf)) == (columns * rows, kind)
    assert area_vectors(gltf.primitive()).sum(axis=0).tolist() == [0, 0, len(faces)]


@pytest.mark.parametrize("materials", [1, 3])
@pytest.mark.parametrize("sides", [3, 4])
def test_a_rough_flat_shaded_grid(mill, sides, materials):
    positions, faces = grid_arrays(140, 140, roughness=0.1)
    faces = faces if sides == 4 else faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    slots = np.arange(len(faces)) % materials
    attributes = {**flat_shaded(len(faces)), "material_index": attribute("FACE", "INT", slots)}
    primitives = mill.glb(mesh(positions, faces, attributes, materials=["A", "B", "C"])).primitives()
    assert len(primitives) == materials
    for slot, primitive in enumerate(primitives):
        corners = positions[faces[slots == slot]].astype("f8")
        normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]))
        assert_array_equal(primitive.corners, corners[:, [0, 1, 2, 0, 2, 3][: 3 * (sides - 2)]].reshape(-1, 3, 3))
        assert_allclose(
            primitive.at_corners("NORMAL").reshape(-1, 3), normals.repeat(3 * (sides - 2), axis=0), atol=1e-4
        )


def assorted_faces(count):
    """Separate faces of 3 to 7 corners, many of them concave. Some have no area, or numbers that glTF cannot hold."""
    rng = np.random.default_rng(2)
    sizes = rng.integers(3, 8, count)
    faces = np.split(rng.permutation(sizes.sum()), np.cumsum(sizes)[:-1])
    positions = rng.normal(size=(sizes.sum(), 3)).astype("f4").astype(object)
    for face, value in zip(faces[::97], itertools.cycle([0.0, -0.0, 1e-12, 1e15, 3e38, 1e300, None])):
        positions[face if value == 0 else face[0]] = value
    return positions, faces


@pytest.mark.parametrize("threads", [1, 2])
def test_a_faceted_mesh_is_drawn_the_same_with_one_material_as_with_two(mill, threads):
    positions, faces = assorted_faces(5000)
    slots = [0] * (len(faces) - 1) + [1]
    attributes = {
        **flat_shaded(len(faces)),
        "material_index": attribute("FACE", "INT", slots),
        "of_face": attribute("FACE", "FLOAT", range(len(faces))),
        "of_point": attribute("POINT", "FLOAT", range(len(positions))),
        "UVMap": attribute("CORNER", "FLOAT2", range(2 * len(positions))),
    }
    one, two = (
        Gltf(mill.write(mill.request(geometry, gltf={"attributes": True}), "glb", threads))
        for geometry in (mesh(positions, faces, attributes, materials=names) for names in (["A"], ["A", "B"]))
    )
    assert one.warnings() == two.warnings() != []
    assert one.primitive().attributes.keys() == {"POSITION", "NORMAL", "TEXCOORD_0", "_OF_FACE", "_OF_POINT"}
    for semantic in one.primitive().attributes:
        parts = [primitive.at_corners(semantic) for primitive in two.primitives()]
        assert_array_equal(one.primitive().at_corners(semantic), np.concatenate(parts))


def test_a_primitive_for_each_material_in_use(mill):
    slots = {"material_index": attribute("FACE", "INT", [0, 2, 3, 3, 4, 99])}
    gltf = mill.glb(cube(slots, materials=["Oak", "Unused", None, "Oak", "Iron"]))
    assert [material["name"] for material in gltf.json["materials"]] == ["Oak", "Iron"]
    faces = {each.material: sorted(unit(area_vectors(each))[::2].tolist()) for each in gltf.primitives()}
    assert faces == {"Oak": [[-1, 0, 0], [0, -1, 0], [0, 1, 0]], None: [[1, 0, 0]], "Iron": [[0, 0, -1], [0, 0, 1]]}


def test_the_look_of_materials(mill):
    looks = {
        "Glass": {"base_color": [0.25, 0.5, 2, 0.5], "metallic": 0.75, "roughness": 0.125, "alpha_mode": "BLEND"},
        "Lamp": {"emission": [8, 4, 0], "double_sided": False},
        "Ember": {"emission": [0.5, 0, 0]},
    }
    slots = {"material_index": attribute("FACE", "INT", [0, 1, 2] * 2)}
    gltf = mill.glb(cube(slots, materials=list(looks)), scene={"materials": looks})
    glass, lamp, ember = gltf.json["materials"]
    assert glass == {
        "name": "Glass",
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.25, 0.5, 1, 0.5],
            "metallicFactor": 0.75,
            "roughnessFactor": 0.125,
        },
        "alphaMode": "BLEND",
        "doubleSided": True,
    }
    assert (lamp["emissiveFactor"], "doubleSided" in lamp, "alphaMode" in lamp) == ([1, 0.5, 0], False, False)
    assert lamp["extensions"] == {"KHR_materials_emissive_strength": {"emissiveStrength": 8}}
    assert (ember["emissiveFactor"], "extensions" in ember) == ([0.5, 0, 0], False)
    assert (gltf.json["extensionsUsed"], "extensionsRequired" in gltf.json) == (list(lamp["extensions"]), False)


PAINTED = {
    "Bake": attribute("CORNER", "FLOAT2", [0.5, 0.25] * 3),
    "Main": attribute("CORNER", "FLOAT2", [0, 0, 1, 0, 0, 1]),
    "Dirt": attribute("FACE", "FLOAT_COLOR", [2, -1, 0.5, 1]),
    "Paint": attribute("POINT", "BYTE_COLOR", [1, 0, 0, 1] * 3),
    "Leaf size": attribute("POINT", "INT", [1, 2, 3]),
    ".hidden": attribute("POINT", "FLOAT", [1, 2, 3]),
    **flat_shaded(1),
}


def first_corner(mill, stored=PAINTED, **options):
    face = mill.glb(triangle(stored, active_uv="Main", active_color="Paint"), normals="never", **options).primitive()
    return {
        semantic: face.at_corners(semantic)[0, 0].tolist() for semantic in face.attributes if semantic != "POSITION"
    }


def test_every_uv_map_and_colour_is_written_with_the_active_ones_first(mill):
    assert first_corner(mill) == {
        "TEXCOORD_0": [0, 1],
        "TEXCOORD_1": [0.5, 0.75],
        "COLOR_0": [1, 0, 0, 1],
        "COLOR_1": [1, 0, 0.5, 1],
    }


def test_the_caller_chooses_uv_maps_and_colours(mill):
    assert first_corner(mill, uv_maps=["Bake"], colors=False) == {"TEXCOORD_0": [0.5, 0.75]}
    assert first_corner(mill, uv_maps=[], colors=["Absent", "Dirt", "Gone"]) == {
        "COLOR_0": [1, 1, 1, 1],
        "COLOR_1": [1, 0, 0.5, 1],
    }


def test_a_name_that_nothing_has_gives_a_warning(mill):
    gltf = mill.glb(triangle(PAINTED), colors=["Dirt", "Drit"])
    assert gltf.warnings() == ["The glTF option 'colors' names an attribute that the result lacks: 'Drit'."]


def test_a_vector_named_uvmap_is_a_uv_map(mill):
    stored = {"UVMap": attribute("POINT", "FLOAT_VECTOR", [0.25, 0.25, 9] * 3)}
    assert first_corner(mill, stored) == {"TEXCOORD_0": [0.25, 0.75]}


def test_other_attributes_on_request(mill):
    rest = first_corner(mill, attributes=True, uv_maps=["Main"], colors=["Paint"])
    assert {semantic: value for semantic, value in rest.items() if semantic.startswith("_")} == {
        "_BAKE": [0.5, 0.25],
        "_DIRT": [2, -1, 0.5, 1],
        "_LEAF_SIZE": [1],
    }
    assert first_corner(mill, attributes=["sharp_face"], uv_maps=False, colors=False) == {"_SHARP_FACE": [1]}


def test_attributes_of_every_type_and_domain_become_floats_with_distinct_names(mill):
    stored = {
        "a b": attribute("EDGE", "FLOAT", [7] * 3),
        "A-B": attribute("FACE", "INT16_2D", [-3, 4]),
        "_a_b": attribute("FACE", "INT32_2D", [5, 6]),
        "高さ": attribute("FACE", "INT8", [-8]),
        "turn": attribute("FACE", "QUATERNION", [0, 1, 0, 0]),
        "frame": attribute("FACE", "FLOAT4X4", range(16)),
    }
    face = mill.glb(triangle(stored, edges=[0, 1, 1, 2, 2, 0]), attributes=True).primitive()
    assert {semantic: values[0].tolist() for semantic, values in face.attributes.items() if semantic[0] == "_"} == {
        "_A_B": [-3, 4],
        "_A_B_2": [5, 6],
        "_A_B_3": [7],
        "_高さ": [-8],
        "_TURN": [0, 1, 0, 0],
        "_FRAME": list(range(16)),
    }


def test_uv_seams_split_only_what_they_must(mill):
    uvs = CUBE_POSITIONS[np.ravel(CUBE_FACES), :2].astype("f4")
    uvs[-4:] += 5
    box = mill.glb(cube({"UVMap": attribute("CORNER", "FLOAT2", uvs)})).primitive()
    assert len(box.attributes["POSITION"]) == 12
    shift = box.at_corners("TEXCOORD_0")[..., 0] - box.corners[..., 0]
    assert shift.tolist() == [[0] * 3] * 10 + [[5] * 3] * 2


def test_loose_edges_are_lines_and_loose_vertices_points(mill):
    positions = [(9, 9, 9), *TRIANGLE_POSITIONS, (5, 5, 5)]
    tint = {"Tint": attribute("POINT", "FLOAT_COLOR", [(i / 4, 0, 0, 1) for i in range(5)])}
    faces, lines, points = mill.glb(
        mesh(positions, [(1, 2, 3)], tint, edges=[1, 2, 4, 2], materials=["Oak"])
    ).primitives()
    assert [(each.mode, each.material) for each in (faces, lines, points)] == [
        (TRIANGLES, "Oak"),
        (LINES, "Oak"),
        (POINTS, "Oak"),
    ]
    assert_array_equal(faces.corners, [TRIANGLE_POSITIONS])
    assert (lines.corners.tolist(), points.corners.tolist()) == ([[[5, 5, 5], [1, 0, 0]]], [[[9, 9, 9]]])
    assert lines.at_corners("COLOR_0")[0, :, 0].tolist() == [1, 0.5]


def test_point_clouds_are_points(mill):
    cloud = {"positions": [1, 2, 3, 4, 5, 6], "attributes": {"radius": attribute("POINT", "FLOAT", [0.5, 2])}}
    points = mill.glb({"points": cloud}, attributes=True).primitive()
    assert (points.mode, flat(points.corners), flat(points.attributes["_RADIUS"])) == (
        POINTS,
        [1, 2, 3, 4, 5, 6],
        [0.5, 2],
    )


def test_curves_are_lines_by_material(mill):
    attributes = {
        "curve_type": attribute("CURVE", "INT8", [1] * 4),
        "cyclic": attribute("CURVE", "BOOLEAN", [1, 1, 0, 1]),
        "material_index": attribute("CURVE", "INT", [0, 1, 0, 0]),
        "rank": attribute("CURVE", "INT", [10, 20, 30, 40]),
    }
    positions = flat([(x, 0, 0) for x in range(9)])
    curves = {"positions": positions, "offsets": [0, 3, 5, 8, 9], "materials": ["A", "B"], "attributes": attributes}
    primitives = mill.glb({"curves": curves}, attributes=["rank"]).primitives()
    assert [(each.material, each.corners[..., 0].tolist(), flat(each.attributes["_RANK"])) for each in primitives] == [
        ("A", [[0, 1], [1, 2], [2, 0], [5, 6], [6, 7]], [10, 10, 10, 30, 30, 30]),
        ("A", [[8]], [40]),
        ("B", [[3, 4]], [20, 20]),
    ]


def test_curves_and_their_attributes_are_evaluated(mill):
    attributes = {
        "curve_type": attribute("CURVE", "INT8", [2]),
        "resolution": attribute("CURVE", "INT", [2]),
        "handle_left": attribute("POINT", "FLOAT_VECTOR", [0, -4, 0, 2, 4, 0]),
        "handle_right": attribute("POINT", "FLOAT_VECTOR", [0, 4, 0, 2, -4, 0]),
        "radius": attribute("POINT", "FLOAT", [1, 3]),
    }
    arch = {"positions": [0, 0, 0, 2, 0, 0], "offsets": [0, 2], "attributes": attributes}
    line = mill.glb({"curves": arch}, attributes=True).primitive()
    assert line.attributes.keys() == {"POSITION", "_RADIUS"}
    assert_allclose(line.attributes["POSITION"], [(0, 0, 0), (1, 3, 0), (2, 0, 0)], atol=1e-6)
    assert flat(line.attributes["_RADIUS"]) == [1, 2, 3]
