"""The trees that record_exports.py exports. The positions of each one's mesh tell whether all of it came through."""

import bpy

from casekit import *


def marks(*positions):
    """A vertex at each position, in order."""
    return node("JoinGeometry", [node("MeshLine", 1, Start_Location=position) for position in positions])


def number(value):
    return node("CombineXYZ", value)


def link_of(source):
    return out(source).links[-1]


@case
def shifted_sockets():
    """Nodes whose sockets stand elsewhere in Blender 5.1 than in 5.2."""
    line = node("MeshLine", 4)
    random = node("RandomValue", data_type="FLOAT_VECTOR", Min=(1, 2, 3), Max=(4, 5, 6), Seed=7)
    capture = node("CaptureAttribute", line, capture_items=[("VECTOR", "Spot"), ("FLOAT", "Selection")], Spot=random)
    wire(capture, {-1: 0.25})
    odd_index = node("Compare", node("InputIndex"), 1, data_type="INT", operation="NOT_EQUAL")
    offset = node("VectorMath", out(capture, "Spot"), operation="SCALE", Scale=out(capture, -1))
    found = node("FindInString", "a-b-c", "-")
    parsed = node("StringToValue", node("ValueToString", 41, data_type="INT"), data_type="INT")
    mixed = node("Mix", 0.25, (4, 0, 0), (0, 8, 0), data_type="VECTOR")
    moved = node("SetPosition", capture, odd_index, Offset=offset)
    return node("JoinGeometry", [moved, marks(number(found), number(parsed), mixed)])


@case
def groups_and_panels():
    def shift(value=socket("Vector", default_input="POSITION"), way=socket("Menu", "Up")):
        step = node("MenuSwitch", way, data_type="VECTOR", enum_items=["Up", "Aside"], Up=(0, 0, 5), Aside=(5, 0, 0))
        return node("VectorMath", value, step)

    inner = group(shift)
    line = node("MeshLine", 2)
    interface = line.id_data.interface
    for title, default in (("Top", 0.3), ("Legs", 2)):
        size = interface.new_socket("Size", socket_type="NodeSocketFloat", parent=interface.new_panel(title))
        size.default_value, size.min_value, size.subtype, size.description = default, 0.1, "DISTANCE", "How large."
    sizes = node("GroupInput")
    moved = node("SetPosition", line, Position=node(inner, None, "Aside"))
    return node("JoinGeometry", [moved, marks(node(inner, node("CombineXYZ", out(sizes, 0), out(sizes, 1))))])


@case
def zones_and_items():
    total = repeat(4, lambda iteration, so_far: node("Math", so_far, iteration), Total=0.5)
    copies = for_each(
        node("MeshLine", 3), lambda index, _, spot: marks(spot, number(index)), Spot=node("InputPosition")
    )
    doubled = call(closure(lambda size="FLOAT": node("Math", size, 2, operation="MULTIPLY")), Size=4.0)
    picked = node("IndexSwitch", 1, 10, 20, data_type="FLOAT")
    return node("JoinGeometry", [out(copies, "Generated"), marks(number(total), number(doubled), number(picked))])


@case
def ramps_and_mappings():
    stops = [(0.1, (1, 0, 0, 1)), (0.4, (0, 2, 0, 1)), (0.9, (0, 0, 3, 1))]
    shape = [(0, 0.2), (0.3, 0.9), (1, 0.1)]
    bent = drawn(node("FloatCurve", Value=node("Value", value=0.45)), [shape], handles="VECTOR")
    return marks(color_ramp(0.6, stops, interpolation="EASE"), number(bent))


@case
def muting_and_reroutes():
    skipped = node("VectorMath", (1, 2, 3), (10, 10, 10), mute=True)
    cut = node("CombineXYZ", source := node("Value", value=9), 1)
    cut.inputs[0].default_value = 4
    link_of(source).is_muted = True
    silenced = node("CombineXYZ", node("Reroute", node("Reroute", source := node("Value", value=9))), 2)
    silenced.inputs[0].default_value = 4
    link_of(source).is_muted = True
    dangling = node("CombineXYZ", node("Reroute"), 3)
    dangling.inputs[0].default_value = 4
    rerouted = node("Reroute", node("Reroute", marks(skipped, cut, silenced, dangling)))
    unbuilt = node("GreasePencilToCurves", rerouted, mute=True)
    node("GridToMesh").parent = node("Frame")
    joined = node("JoinGeometry", [marks((7, 0, 0)), left_out := marks((8, 0, 0)), unbuilt, marks((9, 0, 0))])
    link_of(left_out).is_muted = True
    return joined


@case
def what_muted_nodes_pass():
    source = node("Value", value=9)
    cut_first = node("Math", source, node("Value", value=20), mute=True)
    cut_first.inputs[0].default_value = 4
    link_of(source).is_muted = True
    by_name = call(None, {"A": "FLOAT", "B": "INT", "C": "FLOAT"}, B=2.5, A=1.0)
    by_name.mute = True
    implicit = node(group(lambda spot=socket("Vector", default_input="POSITION"): spot), mute=True)
    doubled = node("SetPosition", node("MeshLine", 2), Offset=implicit)
    passed = node("CombineXYZ", *[out(by_name, name) for name in "ABC"])
    return node("JoinGeometry", [doubled, marks(number(cut_first), passed)])


@case
def externals():
    leg = place(mesh([(1, 2, 3)]), name="Leg")
    parts = collection("Parts", [place(mesh([(4, 5, 6)]), name="Knob")])
    inner = group(lambda: out(node("ObjectInfo", leg), "Geometry"))
    outer = group(lambda: node(inner))
    named_twice = out(node("ObjectInfo", node("InputObject", object=leg)), "Geometry")
    node("Switch", True, bpy.data.images.get("Grain") or bpy.data.images.new("Grain", 1, 1), input_type="IMAGE")
    node("StringToCurves", "In the font of a new node")
    without_font = node("StringToCurves", "Nothing")
    without_font.inputs["Font"].default_value = None
    outlines = node("CurveToMesh", node("RealizeInstances", without_font))
    knobs = node("RealizeInstances", node("CollectionInfo", parts))
    joined = node("JoinGeometry", [node(outer), named_twice, knobs, outlines])
    return node("SetMaterial", joined, Material=material("Oak"))
