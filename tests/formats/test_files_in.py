"""People's files as geometry: the forms that real tools write, and what is refused."""

import numpy as np
import pytest
import trimesh
from formatkit.files import OBJ, PLY, POSITIONS, STL, TRIANGLES, asset, big_endian_ply, binary_stl, glb, gltf
from formatkit.shapes import attribute, cube, flat, flat_shaded
from formatkit.solids import PRISM_MEASURES, SCENE_MEASURES, Y_UP, in_trimesh, measures, prism, scene
from numpy.testing import assert_allclose


def measured(mill, geometry):
    solid = in_trimesh(mill.write(mill.request(geometry), "ply"), "ply")
    assert solid.is_watertight
    return measures(solid)


def data_of(component):
    return {name: each["data"] for name, each in component["attributes"].items()}


SAME_MESH = {
    "obj": OBJ,
    "obj with a byte-order mark and CRLF": "\ufeff" + OBJ.replace("\n", "\r\n"),
    "obj in UTF-16 with old Mac line ends": OBJ.replace("\n", "\r").encode("utf-16"),
    "obj with negative indices and continued lines": OBJ.replace("f 1 3 4", "f -4 \\\n -2\\ \r\n-1 # last"),
    "obj with faces first and odd numbers": "g\nf 1 2 3\nf 1 3 4\nv 0 0 0 1\nv 1,0 0 0\nv 1 2E0 0\nv 0 +2 3.",
    "obj that numbers normals which it lacks": OBJ.replace("f 1 2 3", "f 1/1/1 2/2/2 3//3"),
    "stl": STL,
    "stl in capitals with normals that are no numbers": STL.replace("0 0 1", "-nan(ind) 1.#QNAN nan").upper(),
    "stl of two solids": STL.replace("endfacet\nfacet", "endfacet\nendsolid a\nsolid b\nfacet"),
    "binary stl": binary_stl(),
    "binary stl that begins with solid": binary_stl(b"solid part\n facet normal"),
    "binary stl that begins like JSON, padded": binary_stl(b'{"part": 1}') + bytes(100),
    "ply": PLY,
    "ply with a byte-order mark and CRLF": "\ufeff" + PLY.replace("\n", "\r\n"),
    "big-endian ply with extra properties": big_endian_ply(),
    "binary ply with CRLF in its header": big_endian_ply(line_end="\r\n"),
    "sparse and interleaved gltf": gltf(),
    "gltf as a fan": gltf({"meshes/0/primitives/0": {"attributes": {"POSITION": 0}, "mode": 6}}),
    "gltf without scenes": gltf({"scenes": []}),
    "untidy gltf": gltf({"nodes/0/name": "\0?"})
    .replace('"mesh"', '"mesh": 0, "mesh"')
    .replace("?", "ö")
    .encode("cp1252"),
    "gltf in UTF-16": gltf().encode("utf-16"),
    "glb": glb(),
}


@pytest.mark.parametrize("content", SAME_MESH.values(), ids=SAME_MESH)
def test_every_form_gives_the_same_mesh(mill, content):
    mesh = mill.geometry(asset(content, up="Z"))["mesh"]
    assert (mesh["positions"], mesh["corner_verts"], len(mesh["edges"])) == (flat(POSITIONS), flat(TRIANGLES), 10)


@pytest.mark.parametrize(
    ("kind", "options"),
    [("glb", {}), ("obj", {}), ("stl", {}), ("stl_ascii", {}), ("ply", {}), ("ply", {"encoding": "ascii"})],
)
def test_what_trimesh_writes_reads_right(mill, kind, options):
    solid = in_trimesh(mill.write(mill.request(scene()), "stl"), "stl")
    solid.apply_transform(Y_UP if kind in ("glb", "obj") else np.eye(4))
    assert_allclose(measured(mill, asset(solid.export(file_type=kind, **options))), SCENE_MEASURES, atol=1e-5)


def test_a_scene_from_trimesh_has_its_parts_in_place(mill):
    parts = trimesh.Scene()
    parts.add_geometry(
        trimesh.creation.box((1, 2, 3)), "a", transform=trimesh.transformations.translation_matrix((5, 0, 0))
    )
    parts.add_geometry(
        trimesh.creation.icosphere(1),
        "b",
        parent_node_name="a",
        transform=trimesh.transformations.compose_matrix((2, 1, 1), None, (1, 2, 3), (0, 9, 0)),
    )
    assert_allclose(measured(mill, asset(parts.export(file_type="glb"), up="Z")), measures(parts.to_mesh()), rtol=1e-5)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("glb", {}),
        ("glb", {"compression": "meshopt_lossless"}),
        ("gltf", {"instances": "nodes"}),
        ("obj", {}),
        ("stl", {}),
        ("ply", {}),
    ],
)
def test_a_result_reads_back_with_one_vertex_at_each_corner(mill, kind, options):
    file = asset(mill.write(mill.request(scene(), gltf=options), kind))
    assert len(mill.geometry(file)["mesh"]["positions"]) == 3 * 12 * 3
    assert_allclose(measured(mill, file), SCENE_MEASURES, atol=1e-5)


def test_a_quantised_result_reads_back_within_its_bits(mill):
    file = asset(mill.write(mill.request(prism(), gltf={"compression": "meshopt", "position_bits": 16}), "glb"))
    assert_allclose(measured(mill, file)[2:], PRISM_MEASURES[2:], atol=5 / 2**15)


def test_the_up_axis_is_the_formats_custom_unless_it_is_given(mill):
    assert mill.geometry(asset(OBJ))["mesh"]["positions"][-3:] == [0, -3, 2]
    assert mill.geometry(asset(PLY, up="Y", scale=0.5))["mesh"]["positions"][-3:] == [0, -1.5, 1]


@pytest.mark.parametrize("kind", ["glb", "obj"])
def test_uvs_materials_and_shading_survive_a_round_trip(mill, kind):
    attributes = {"UVMap": attribute("CORNER", "FLOAT2", np.arange(48) / 64), **flat_shaded(6)}
    attributes["material_index"] = attribute("FACE", "INT", [0, 0, 0, 1, 1, 1])
    attributes["sharp_face"]["data"][:2] = False, False
    original = cube(attributes, materials=["Chêne", "Iron"])
    again = asset(mill.write(mill.request(original), kind))
    for before, after in zip(mill.glb(original).primitives(), mill.glb(again).primitives(), strict=True):
        assert_allclose(after.corners, before.corners)
        for name in ("TEXCOORD_0", "NORMAL"):
            assert_allclose(after.attributes[name][after.elements], before.attributes[name][before.elements], atol=1e-3)
    assert mill.geometry(again)["mesh"]["materials"] == ["Chêne", "Iron"]


def test_a_gltf_material_keeps_its_look_unless_the_scene_has_one(mill):
    looks = [{"name": "Gold", "pbrMetallicRoughness": {"roughnessFactor": 0.25}}]
    file = asset(gltf({"materials": looks, "meshes/0/primitives/0/material": 0}))
    for listed, roughness in (("Oak", 0.25), ("Gold", 0.75)):
        written = mill.glb(file, scene={"materials": {listed: {"roughness": 0.75}}})
        assert written.json["materials"][0]["pbrMetallicRoughness"]["roughnessFactor"] == roughness


def test_a_gltf_material_with_the_name_of_an_earlier_one_is_numbered(mill):
    parts = [{"attributes": {"POSITION": 0}, "indices": 2, "material": index} for index in range(4)]
    file = gltf({"materials": [{"name": "Oak"}, {}, {"name": "Oak"}, {"name": "Ash"}], "meshes/0/primitives": parts})
    assert mill.geometry(asset(file))["mesh"]["materials"] == ["Oak", "Material.001", "Oak.002", "Ash"]


def test_gltf_is_read_with_its_morph_weights_in_its_bind_pose(mill):
    nodes = [{"mesh": 0, "skin": 0, "weights": [0.5], "scale": [7, 7, 7]}, {"translation": [10, 0, 0]}]
    changes = {"nodes": nodes, "skins": [{"joints": [1]}], "meshes/0/primitives/0/targets": [{"POSITION": 0}]}
    assert mill.geometry(asset(gltf(changes), up="Z"))["mesh"]["positions"][-3:] == [10, 3, 4.5]


def test_properties_and_colours_become_attributes(mill):
    assert data_of(mill.geometry(asset(big_endian_ply()))["mesh"])["rank"] == [2560, 2560, 2560, -6440]
    assert_allclose(data_of(mill.geometry(asset(glb()))["mesh"])["Color"], [1, 0, 0.2, 1] * 6)
    assert_allclose(
        data_of(mill.geometry(asset("v 0 0 0 255 0 128"))["mesh"])["Color"], [1, 0, 0.2158605, 1], rtol=1e-5
    )


@pytest.mark.parametrize(
    ("name", "codec", "options"), [("Größe €", "cp1252", {}), ("Дуб", "cp1251", {"encoding": "windows-1251"})]
)
def test_names_in_a_code_page(mill, name, codec, options):
    assert mill.geometry(asset(f"usemtl {name}\n{OBJ}".encode(codec), **options))["mesh"]["materials"] == [name]


def test_a_face_with_a_keyhole_keeps_its_area(mill):
    keyhole = "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 1 1 0\nv 1 2 0\nv 2 1 0\nf 1 2 3 4 1 5 6 7 5\n"
    assert in_trimesh(mill.write(mill.request(asset(keyhole)), "stl"), "stl").area == 15.5


SHEET = "Survey\r\n\r\nlabel;X (m);Y (m);Z (m);Größe\r\na;1,5;2;-3;7\r\nb;1.000;0,25;6;0\r\n;;;;\r\n"
TABLES = {
    "with units": "x,y,z,Größe,label\nmm,mm,mm,,\n1.5,2,-3,7,a\n1000,0.25,6,,b\n",
    "from a German sheet": SHEET.encode("cp1252"),
    "as Unicode text": 'Größe\tpos_z\tpos_y\tpos_x\n7\t\u22123\t2\t1.5\n0\t6\t.25\t"1,000.0"\n'.encode("utf-16"),
}


@pytest.mark.parametrize("content", TABLES.values(), ids=TABLES)
def test_a_table_gives_points(mill, content):
    points = mill.geometry(asset(content))["points"]
    assert (points["positions"], data_of(points)) == ([1.5, 2, -3, 1000, 0.25, 6], {"Größe": [7, 0]})


def test_thousands_do_not_make_a_column_one_of_floats(mill):
    columns = mill.geometry(asset("x;y;count;mass;large\n0,5;0;1.200;7,0;3.000.000.000\n"))["points"]["attributes"]
    assert {name: (each["type"], each["data"]) for name, each in columns.items()} == {
        "count": ("INT", [1200]),
        "mass": ("FLOAT", [7]),
        "large": ("FLOAT", [3e9]),
    }


def test_a_table_needs_no_header_and_no_z(mill):
    assert mill.geometry(asset("1 2 3\n4 5 6\n"))["points"]["positions"] == [1, 2, 3, 4, 5, 6]
    assert mill.geometry(asset("x;y\n1.234;2\n", decimal="comma"))["points"]["positions"] == [1234, 2, 0]


REFUSED = [
    (OBJ + "f 1 2 9\n# end\n", "Line 7: There is no vertex 9, since the file has 4"),
    (OBJ + "f 1 2 -5\n", "Line 7: The vertex -5 lies before the first"),
    (OBJ + "f 0 1 2\n", "Line 7: There is no vertex 0"),
    (OBJ + "f 1 2 99999999999\n", "Line 7: '99999999999' is not a corner"),
    (OBJ + "vt 0 0\nf 1/1 2/1 3/2\n", "Line 8: There is no texture coordinate 2"),
    (OBJ + "f 1//1 2//1 3", "Line 7: The file ends inside a face"),
    (OBJ.replace("1 2 0", "1 2"), "Line 3: The line ends where a number should be"),
    (OBJ.replace("1 2 0", "1 nan 0"), "Line 3: A coordinate is nan"),
    (OBJ + "curv 0 1 1 2 3 4\n", "Line 7: Free-form curves"),
    (STL.removesuffix("endsolid\n"), "Line 16: The file ends where 'endsolid' should be"),
    (STL.replace("vertex 1 0 0\n", ""), "Line 6: There is 'endloop' where 'vertex' should be"),
    (binary_stl(b"solid", 2**32 - 1), "Byte 80: As a binary STL, the file counts 4294967295 triangles"),
    (binary_stl(count=1), "counts 1 triangles, which take 134 bytes, but it has 184"),
    (big_endian_ply(2**31 - 1), "Line 4: 2147483647 of 'vertex' take at least"),
    (big_endian_ply()[:-1], f"Byte {len(big_endian_ply()) - 1}: The file ends before"),
    (PLY.replace("3 0 2 3", "3 0 2 4"), "Line 15: There is no vertex 4"),
    (PLY.replace("1 2 0\n", "1 2 0 5\n"), "Line 12: The line has more values"),
    (PLY + "3 1 2 3\n", "Line 16: The file goes on"),
    (PLY.replace("float y", "half y"), "Line 5: 'half' is not a type"),
    (glb()[:-4], "Byte 8: The GLB file should have"),
    (gltf({"extensionsRequired": ["KHR_draco_mesh_compression"]}), "needs the extension KHR_draco_mesh_compression"),
    (gltf({"asset/minVersion": "2.1"}), "needs version 2.1 of glTF"),
    (gltf({"buffers/0/uri": "data:;base64,AAAAéé"}), "at /buffers/0/uri: This is not base64"),
    (gltf({"buffers/0/uri": "part.bin"}), "at /buffers/0/uri: The buffer lies in another file, 'part.bin'"),
    (gltf({"accessors/0/count": 2**31 - 1}), "at /accessors/0: These 2147483647 elements end at byte"),
    (gltf({"accessors/0": {"type": "VEC3", "count": 10**9}}), "cannot hold 1000000000 elements"),
    (gltf({"accessors/1/count": 3}), "'COLOR_0' has 3 elements, but POSITION has 4"),
    (gltf({"accessors/2/byteOffset": 6}), "Index 1 is 64, but the primitive has 4 vertices"),
    (gltf({"nodes/0/children": [0]}), "among its own descendants"),
    ("x;y;z\n1.234;2;3\n", "Line 2, column 1: '1.234' is 1.234 with a decimal point and 1234 with a decimal comma"),
    ("x,y,z\n1,5,2,5,3,5\n", "Line 2 has '5' in column 4, but the table has 3"),
    ("x,y,z\n1,2,3\n4,5", "Line 3, column 3: The point lacks its z"),
    ("x,y,z\n1,two,3\n", "Line 2, column 2: 'two' is not a number"),
    ("a,b\n1,2\n", "needs a header with the columns x, y and z"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_bad_file_is_refused_with_its_place_and_cause(mill, content, cause):
    message = mill.refusal(mill.request(asset(content), limits={"memory_mb": 1}))
    assert cause in message
    assert "at /inputs/In/asset/base64\n" in message
