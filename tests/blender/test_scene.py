import json

import bpy
import pytest

import nodemill_blender
from casekit import collection, group, material, mesh, modifier, node, place, sample_instances, sample_mesh, socket
from nodemill_blender import export_object


def entering(obj):
    if obj.name not in bpy.context.scene.objects:
        bpy.context.scene.collection.objects.link(obj)
    modifier(obj, group(lambda geometry=socket("Geometry"): node("Transform", geometry, Translation=(0, 0, 9))))
    graph = export_object(obj)["graph"]
    return graph["groups"][graph["main"]]["inputs"][0]["default"]


def legacy_curve():
    data = bpy.data.curves.new("Path", "CURVE")
    data.splines.new("BEZIER").bezier_points.add(1)
    data.splines[0].bezier_points[1].co = (1, 2, 0)
    return bpy.data.objects.new("Path", data)


def test_nothing_that_the_modifiers_computed_is_held(host):
    modifier(
        host, group(lambda: node("JoinGeometry", [node("MeshCube"), node("ObjectInfo", host).outputs["Geometry"]]))
    )
    assert "positions" not in json.dumps(export_object(host))


def test_mesh_enters_with_groups_and_active_layers():
    obj = mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)])
    obj.vertex_groups.new(name="Weight").add([1], 0.5, "REPLACE")
    obj.data.uv_layers.new(name="First")
    obj.data.uv_layers.new(name="Second").active_render = True
    obj.data.color_attributes.new("Paint", "BYTE_COLOR", "CORNER")
    obj.data.color_attributes.default_color_name = "Paint"
    entered = entering(obj)["mesh"]
    assert entered["positions"] == [0, 0, 0, 1, 0, 0, 0, 1, 0]
    assert sorted(entered["attributes"]) == ["First", "Paint", "Second", "Weight"]
    assert entered["attributes"]["Weight"] == {"domain": "POINT", "type": "FLOAT", "data": [0, 0.5, 0]}
    assert (entered["active_uv"], entered["active_color"]) == ("Second", "Paint")


def test_edit_mode_is_kept_and_its_edits_are_exported(host):
    bpy.context.view_layer.objects.active = host
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.primitive_cube_add()
    assert len(entering(host)["mesh"]["positions"]) == 8 * 3
    assert host.mode == "EDIT"


def test_instances_keep_their_domain(host):
    modifier(host, group(lambda: node("ObjectInfo", place(sample_instances(True), name="Many")).outputs["Geometry"]))
    attributes = export_object(host)["graph"]["objects"]["Many"]["geometry"]["instances"]["attributes"]
    assert {attribute["domain"] for attribute in attributes.values()} == {"INSTANCE"}


def test_hidden_object_is_exported():
    obj = sample_mesh()
    obj.hide_viewport = True
    assert len(entering(obj)["mesh"]["positions"]) == 36


def test_legacy_curve_enters_as_curves():
    entered = entering(legacy_curve())["curves"]
    assert entered["positions"] == [0, 0, 0, 1, 2, 0]
    assert entered["attributes"]["curve_type"]["data"] == [2]


def test_text_enters_as_its_letters():
    text = bpy.data.curves.new("Text", "FONT")
    text.body = "L"
    assert entering(bpy.data.objects.new("Text", text))["mesh"]["face_offsets"][-1] >= 6


def test_objects_and_collections_that_are_read(host):
    part = place(mesh([(1, 0, 0)]), (0, 0, 2), name="Part")
    part.modifiers.new("Mirror", "MIRROR")
    parts = collection("Parts", [part], [collection("More", [place(None, name="Marker")])], (1, 0, 0))
    modifier(host, group(lambda: node("CollectionInfo", parts)))
    graph = export_object(host)["graph"]
    assert graph["collections"] == {
        "More": {"objects": ["Marker"]},
        "Parts": {"objects": ["Part"], "children": ["More"], "instance_offset": [1, 0, 0]},
    }
    assert graph["objects"]["Part"]["transform"][12:] == [0, 0, 2, 1]
    assert graph["objects"]["Part"]["geometry"]["mesh"]["positions"] == [1, 0, 0, -1, 0, 0]
    assert graph["objects"]["Marker"] == {}
    assert graph["self"] == "Host"


@pytest.mark.parametrize("principled", [True, False])
def test_material(host, principled):
    look = material("Look")
    look.diffuse_color, look.metallic, look.roughness, look.use_backface_culling = (0, 0, 1, 1), 0.75, 0.125, True
    shader = look.node_tree.nodes["Principled BSDF"]
    values = {"Base Color": (1, 0, 0, 1), "Alpha": 0.5, "Emission Color": (0, 0.5, 0, 1), "Emission Strength": 4}
    for name, value in values.items():
        shader.inputs[name].default_value = value
    if principled:
        expected = {"base_color": [1, 0, 0, 0.5], "metallic": 0, "roughness": 0.5, "emission": [0, 2, 0]}
    else:
        look.node_tree.nodes.remove(shader)
        expected = {"base_color": [0, 0, 1, 1], "metallic": 0.75, "roughness": 0.125, "emission": [0, 0, 0]}
    modifier(host, group(lambda: node("SetMaterial", Material=look)))
    expected |= {"alpha_mode": "BLEND" if principled else "OPAQUE", "double_sided": False}
    assert export_object(host)["graph"]["materials"] == {"Look": expected}


def test_the_file_is_left_as_it_was(host):
    def text_and_object(look=socket("Material")):
        node("InputCollection", collection=collection("Parts"))
        node("StringToCurves").inputs["Font"].default_value = None
        return node("ObjectInfo", legacy_curve()).outputs["Geometry"]

    def census():
        return {block: block.users for block in bpy.data.all_ids}, list(bpy.context.scene.objects), list(host.modifiers)

    modifier(host, group(text_and_object), Look=material("Oak"))
    host.keyframe_insert("location")
    bpy.data.batch_remove(list(bpy.data.fonts))
    before = census()
    export_object(host)
    assert census() == before


def test_export_operator(host, tmp_path):
    bpy.context.view_layer.objects.active = host
    path = tmp_path / "request.json"
    nodemill_blender.register()
    try:
        with pytest.raises(RuntimeError, match="has no geometry nodes modifier"):
            bpy.ops.export_scene.nodemill(filepath=str(path))
        assert not path.exists()
        modifier(host, group(lambda: node("MeshCube")))
        assert bpy.ops.export_scene.nodemill(filepath=str(path)) == {"FINISHED"}
        assert json.loads(path.read_text()) == export_object(host)
    finally:
        nodemill_blender.unregister()
