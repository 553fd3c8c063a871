import json
from types import SimpleNamespace

import bpy
import numpy as np
import pytest

from casekit import for_each, group, material, modifier, node, repeat, socket, wire
from nodemill_blender import ExportError, export_object
from nodemill_blender.document import float_array
from nodemill_blender.sockets import socket_keys


def passing():
    return group(lambda geometry=socket("Geometry"): geometry)


def main_group(obj):
    graph = export_object(obj)["graph"]
    return graph["groups"][graph["main"]]


def exported_nodes(host, build):
    """The nodes that `build` makes, as the exporter writes them."""

    def tree(geometry=socket("Geometry")):
        build()
        return geometry

    modifier(host, group(tree))
    return export_object(host)["graph"]["groups"]["tree"]["nodes"]


def test_floats_read_back_to_the_same_bits():
    bits = np.random.default_rng(1).integers(0, 0x7F800000, 20_000, dtype=np.uint32)
    values = np.append(bits, np.uint32([0x15AE43FD, 0x80000000])).view(np.float32)  # Rounds wrongly twice; and -0.
    assert np.array(json.loads(json.dumps(float_array(values))), np.float32).tobytes() == values.tobytes()
    assert json.dumps(float_array([0.1, 2, np.inf, np.nan])) == "[0.1, 2, null, null]"


def test_request_carries_the_scene_time(host):
    modifier(host, passing())
    scene = bpy.context.scene
    scene.frame_current, scene.render.fps, scene.render.fps_base = 12, 30, 1.001
    request = export_object(host)
    assert (request["frame"], request["fps"]) == (12, pytest.approx(29.97, abs=1e-3))


def test_modifier_values_become_inputs(host):
    size = socket("Float", 1, min_value=0.5, max_value=8, subtype="DISTANCE", description="Across")
    tree = group(lambda size=size, count=socket("Int"): node("MeshGrid", size, size, count))
    tree.interface.move_to_parent(tree.interface.items_tree["Count"], tree.interface.new_panel("Detail"), 0)
    modifier(host, tree, Size=3, Count=5)
    modifier(host, tree, Size=4).name = "Second"
    inputs = main_group(host)["inputs"]
    assert [entry["name"] for entry in inputs] == ["Geometry", "Size", "Count", "Size (Second)", "Count (Detail)"]
    hints = {"type": "float", "min": 0.5, "max": 8, "subtype": "DISTANCE", "description": "Across"}
    assert inputs[1] == {"name": "Size", "default": 3, **hints}
    assert inputs[2] == {"name": "Count", "type": "int", "default": 5, "panel": "Detail"}
    assert inputs[3]["default"] == 4


def test_only_what_differs_from_a_fresh_node_is_written(host):
    nodes = exported_nodes(host, lambda: [node("MeshGrid", Size_Y=2), node("RandomValue", data_type="INT")])
    assert nodes["Grid"] == {"type": "GeometryNodeMeshGrid", "inputs": {"Size Y": 2}}
    assert nodes["Random Value"] == {"type": "FunctionNodeRandomValue", "data_type": "INT"}


def test_items_that_share_a_label_go_by_position(host):
    def build():
        capture = node("CaptureAttribute", capture_items=[("FLOAT", "Geometry")])
        node("Math", wire(capture, {2: 5}).outputs[2])

    nodes = exported_nodes(host, build)
    assert nodes["Capture Attribute"]["inputs"][2] == 5
    assert nodes["Math"]["inputs"]["Value"] == {"node": "Capture Attribute", "socket": 2}


def test_sockets_get_distinct_keys_even_if_identifiers_repeat():
    pairs = [("Mesh", "Socket_0"), ("Switch", "Socket_0"), ("Size", "Socket_1"), ("Size", "Socket_1"), ("", "Socket_2")]
    keys = socket_keys([SimpleNamespace(name=name, identifier=identifier) for name, identifier in pairs])
    assert keys == ["Mesh", "Switch", "Socket_1", "Socket_1 2", "Socket_2"]


def test_zones_name_their_pair(host):
    nodes = exported_nodes(host, lambda: repeat(3, lambda _, value: value, Value=0.5))
    assert nodes["Repeat Input"] == {
        "type": "GeometryNodeRepeatInput",
        "paired_output": "Repeat Output",
        "inputs": {"Iterations": 3, "Value": 0.5},
    }
    assert nodes["Repeat Output"]["repeat_items"] == [{"name": "Value", "socket_type": "FLOAT"}]


def test_items_named_like_identifiers_go_by_position(host):
    def build():
        end = repeat(3, lambda _, *items: items, Item_7=1, Item_8=2)
        end.repeat_items.move(1, 0)

    assert exported_nodes(host, build)["Repeat Input"]["inputs"] == [3, 2, 1]


def test_blank_sockets_between_item_lists_take_no_position(host):
    def build():
        end = for_each(node("Points"), lambda index, element: {"Number": index, "Geometry": element}, main=["Number"])
        node("SetPosition", end.outputs[-2])

    source = exported_nodes(host, build)["Set Position"]["inputs"]["Geometry"]
    assert source == {"node": "For Each Geometry Element Output", "socket": 2}


def test_ramps_and_curves_are_written_out(host):
    def build():
        node("ValToRGB").color_ramp.elements.new(0.25).color = (1, 0, 0, 1)
        node("FloatCurve").mapping.curves[0].points.new(0.5, 0.125)

    nodes = exported_nodes(host, build)
    assert nodes["Color Ramp"]["color_ramp"]["elements"][1] == {"color": [1, 0, 0, 1], "alpha": 1, "position": 0.25}
    assert nodes["Float Curve"]["mapping"]["curves"][0]["points"][1]["location"] == [0.5, 0.125]


def test_a_call_may_clear_a_default_material(host):
    def build():
        paint = group(lambda look=socket("Material", material("Oak")): node("SetMaterial", Material=look))
        node(paint).inputs[0].default_value = None
        node(paint)

    nodes = exported_nodes(host, build)
    assert "default" not in export_object(host)["graph"]["groups"]["lambda"]["inputs"][0]
    assert [call.get("inputs") for call in nodes.values()] == [None, {"Look": "Oak"}]


def test_every_node_type_can_be_exported(host):
    def build():
        for name in dir(bpy.types):
            if "Node" in name:
                try:
                    node(name)
                except KeyError:  # Not a node, or not one for geometry.
                    continue

    nodes = exported_nodes(host, build)
    assert len({entry["type"] for entry in json.loads(json.dumps(nodes, allow_nan=False)).values()}) > 340


def test_driver_on_the_frame_follows_the_request(host):
    def build():
        node("Math").inputs[0].driver_add("default_value").driver.expression = "frame * 2"

    nodes = exported_nodes(host, build)
    assert nodes["Math"]["inputs"] == {"Value": {"node": "Driver"}}
    assert nodes["Driver"]["inputs"] == [{"node": "Driver frame", "socket": "Frame"}, 2]


def test_later_modifier_is_refused_by_name(host):
    modifier(host, passing())
    later = host.modifiers.new("Soften", "BEVEL")
    with pytest.raises(ExportError, match="Bevel Modifier 'Soften' of 'Host' comes after"):
        export_object(host)
    later.show_viewport = False
    assert list(main_group(host)["nodes"]) == ["lambda"]


def test_object_without_node_modifiers_is_refused(host):
    modifier(host, passing()).show_viewport = False
    with pytest.raises(ExportError, match="'Host' has no geometry nodes modifier"):
        export_object(host)


def test_group_without_geometry_is_refused(host):
    modifier(host, group(lambda: node("Value")))
    with pytest.raises(ExportError, match="first socket is a geometry"):
        export_object(host)


def test_group_from_a_missing_library_gives_nothing(host, tmp_path):
    library, own = tmp_path / "library.blend", tmp_path / "own.blend"
    bpy.data.libraries.write(str(library), {group(lambda size=socket("Float"): node("MeshCube", size))})
    with bpy.data.libraries.load(str(library), link=True) as (_, wanted):
        wanted.node_groups = ["lambda"]

    def tree():
        return node(wanted.node_groups[0], node("Value"))

    modifier(host, group(tree))
    bpy.ops.wm.save_as_mainfile(filepath=str(own))
    library.unlink()
    bpy.ops.wm.open_mainfile(filepath=str(own))
    nodes = export_object(bpy.data.objects["Host"])["graph"]["groups"]["tree"]["nodes"]
    assert nodes["Group"] == {"type": "Group", "mute": True, "internal_links": []}


def test_node_of_an_add_on_that_is_gone_keeps_its_place(host, tmp_path):
    class Foreign(bpy.types.GeometryNodeCustomGroup):
        bl_idname = bl_label = "Foreign"

    def build():
        node("Foreign").node_tree = passing()

    bpy.utils.register_class(Foreign)
    try:
        assert exported_nodes(host, build)["Foreign"] == {"type": "Group", "group": "lambda"}
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "own.blend"))
    finally:
        bpy.utils.unregister_class(Foreign)
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "own.blend"))
    nodes = export_object(bpy.data.objects["Host"])["graph"]["groups"]["tree"]["nodes"]
    assert nodes["Foreign"] == {"type": "NodeUndefined"}
