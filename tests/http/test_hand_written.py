"""What a document may leave out or get wrong when no exporter wrote it."""

import pytest
from httpkit.graphs import TRIANGLE, document, link

INPUTS = [
    {"name": "Seven", "type": "int", "default": 7},
    {"name": "Half", "type": "float", "default": 0.5},
    {"name": "On", "type": "bool", "default": True},
    {"name": "Grey", "type": "color", "default": [2, 2, 2, 1]},
    {"name": "Shape", "type": "geometry", "default": TRIANGLE},
    {"name": "Kind", "type": "menu"},
]
SEVEN, HALF, ON, GREY, SHAPE, KIND = ({"input": entry["name"]} for entry in INPUTS)
TWO_FLOATS = [{"name": "A", "data_type": "FLOAT"}, {"name": "B", "data_type": "FLOAT"}]


def graph(nodes, socket=None, kind="float", **groups):
    made = document(nodes, link("it", socket), INPUTS, kind, main="Main")
    made["groups"] |= groups
    return made


def pick(source, items="AB"):
    names = [{"name": name} for name in items]
    return {"type": "MenuSwitch", "data_type": "INT", "enum_items": names, "inputs": [source, 3, 4]}


def menu_group(source, **nodes):
    outputs = [{"name": "Out", "type": "int", "value": link("pick")}]
    return {"inputs": INPUTS, "nodes": {"pick": pick(source), **nodes}, "outputs": outputs}


# The input that each passes on is the one in Blender's internal_links.
MUTED = {
    "a literal": ({"type": "Math", "inputs": [3, 4]}, None, 3),
    "a default": ({"type": "Math"}, None, 0.5),
    "a link before a literal": ({"type": "Math", "inputs": [3, SEVEN]}, None, 7),
    "the same type before a link": ({"type": "HashValue", "data_type": "FLOAT", "inputs": [HALF, 9]}, None, 9),
    "a colour as a number": ({"type": "SeparateColor", "inputs": [GREY]}, "Green", 2),
    "switch": ({"type": "Switch", "inputs": [ON, 3, SEVEN]}, None, 3),
    "index switch": ({"type": "IndexSwitch", "data_type": "INT", "inputs": [SEVEN, 3, 4]}, None, 3),
    "menu switch": (pick("B"), None, 3),
    "menu switch's item": (pick("B"), "B", 0),
    "enable output": ({"type": "EnableOutput", "data_type": "BOOLEAN", "inputs": [ON, False]}, None, 0),
    "mix": ({"type": "Mix", "inputs": [HALF, 3, 4]}, None, 3),
    "noise": ({"type": "TexNoise", "inputs": {"Scale": SEVEN}}, None, 0),
    "voronoi": ({"type": "TexVoronoi", "inputs": {"Scale": SEVEN}}, None, 0),
    "image texture": ({"type": "ImageTexture", "inputs": {"Frame": SEVEN}}, "Alpha", 0),
    "radial tiling": ({"type": "RadialTiling", "inputs": {"Sides": SEVEN}}, "Segment ID", 0),
    "capture": ({"type": "CaptureAttribute", "capture_items": TWO_FLOATS, "inputs": {"A": SEVEN, "B": 4}}, "B", 4),
    "bake": ({"type": "Bake", "bake_items": TWO_FLOATS, "inputs": [SEVEN, 4]}, "B", 4),
    "evaluate closure": (
        {
            "type": "EvaluateClosure",
            "input_items": TWO_FLOATS,
            "output_items": TWO_FLOATS[::-1],
            "inputs": [None, 3, 4],
        },
        "B",
        4,
    ),
    "field to list": ({"type": "FieldToList", "list_items": TWO_FLOATS, "inputs": [2, SEVEN, 4]}, "A", 0),
    "unknown, by type": ({"type": "Odd", "inputs": {"A": SHAPE, "B": SEVEN, "C": HALF}}, "Any", 0.5),
    "unknown, by name": ({"type": "Odd", "inputs": {"B": ON, "Z": link("five"), "C": HALF}}, None, 0.5),
    "unknown, by position": ({"type": "Odd", "inputs": [3, link("five"), HALF]}, None, 5),
    "unknown, nothing suits": ({"type": "Odd", "inputs": [SHAPE]}, "Top", 0),
    "unknown mode": ({"type": "Math", "operation": "ODD", "inputs": [SEVEN, SEVEN]}, None, 7),
}


@pytest.mark.parametrize("name", MUTED)
def test_a_muted_node_passes_on(server, name):
    node, socket, expected = MUTED[name]
    nodes = {"it": node | {"mute": True}, "five": {"type": "Value", "value": 5}}
    assert server.outputs(graph(nodes, socket))["Out"] == pytest.approx(expected)


def test_a_muted_closure_to_list_gives_empty_lists(server):
    nodes = {"it": {"type": "ClosureToList", "list_items": TWO_FLOATS, "inputs": [7], "mute": True}}
    outputs = [{"name": "Out", "type": "float[]", "value": link("it")}]
    assert server.outputs({"groups": {"Main": {"nodes": nodes, "outputs": outputs}}})["Out"] == []


GEOMETRY = {
    "muted unknown nodes": {
        "before": {"type": "Odd", "mute": True, "inputs": {"Level": SEVEN, "Mesh": [SHAPE, SHAPE]}},
        "it": {"type": "Odd", "mute": True, "inputs": {"Level": SEVEN, "Mesh": link("before")}},
    },
    "a muted join": {"it": {"type": "JoinGeometry", "mute": True, "inputs": [TRIANGLE, SHAPE]}},
    "a join that starts with a literal": {"it": {"type": "JoinGeometry", "inputs": [{}, SHAPE]}},
}


@pytest.mark.parametrize("name", GEOMETRY)
def test_geometry_comes_through(server, name):
    mesh = server.outputs(graph(GEOMETRY[name], kind="geometry"))["Out"]["mesh"]
    assert mesh["positions"] == TRIANGLE["mesh"]["positions"]


def test_a_menu_without_a_default_starts_at_its_first_item(server):
    direct = graph({"it": pick(KIND)})
    assert server.outputs(direct)["Out"] == 3
    assert server.outputs(direct, inputs={"Kind": ""})["Out"] == 0
    assert server.post("/v1/graphs", direct).json["interface"]["inputs"][-1]["default"] == "A"
    call = {"it": {"type": "Group", "group": "Pick", "inputs": {"On": ON}}}
    assert server.outputs(graph(call, Pick=menu_group(KIND)))["Out"] == 3
    either = {"type": "Switch", "input_type": "MENU", "inputs": [ON, "B", KIND]}
    assert server.outputs(graph(call, Pick=menu_group(link("either"), either=either)))["Out"] == 3


def test_baked_menus_keep_their_own_items(server):
    items = [{"name": name, "socket_type": "MENU"} for name in ("First", "Second")]
    nodes = {
        "bake": {"type": "Bake", "bake_items": items, "inputs": ["A", "Y"]},
        "first": pick(link("bake", "First")),
        "second": pick(link("bake", "Second"), "XY"),
        "it": {"type": "Math", "inputs": [link("first"), link("second")]},
    }
    assert server.outputs(graph(nodes))["Out"] == 7


def curve(*points):
    return {"curves": [{"points": [{"location": point, "handle_type": "VECTOR"} for point in points]}]}


STOPS = [{"position": 1, "color": [0, 0, 0, 0.5]}, {"position": 0, "color": [0, 0, 0, 0.9], "alpha": 0}]
SPARSE = {
    "no mapping": ({"type": "FloatCurve", "inputs": [1, 0.25]}, None, 0.25),
    "no points": ({"type": "VectorCurve", "mapping": {"curves": [{}] * 3}, "inputs": [1, -0.5]}, None, -0.5),
    "one point": ({"type": "FloatCurve", "mapping": curve([0.2, 0.75]), "inputs": [1, 9]}, None, 0.75),
    "points in any order": (
        {"type": "FloatCurve", "mapping": curve([1, 0], [0, 0], [0.5, 1]), "inputs": [1, 0.875]},
        None,
        0.25,
    ),
    "no ramp": ({"type": "ValToRGB", "inputs": [0.25]}, "Color", 0.25),
    "stops in any order": ({"type": "ValToRGB", "color_ramp": {"elements": STOPS}}, "Alpha", 0.25),
    "a camera's defaults": ({"type": "CameraInfo", "inputs": [{"name": "Eye", "camera": {}}]}, "Focal Length", 50),
}


@pytest.mark.parametrize("name", SPARSE)
def test_ramps_curves_and_cameras_need_little(server, name):
    node, socket, expected = SPARSE[name]
    assert server.outputs(graph({"it": node}, socket))["Out"] == pytest.approx(expected, abs=1e-5)


def test_a_string_past_the_memory_limit_is_refused(server):
    padded = graph({"it": {"type": "ValueToString", "inputs": [1, 2**27]}}, kind="string")
    assert server.post("/v1/evaluate", {"graph": padded, "limits": {"memory_mb": 16}}).json["code"] == "memory_limit"


def with_entry(**entry):
    return document({}, None, [{"name": "In", "type": "int"} | entry])


def with_node(**node):
    return graph({"it": node})


CALLS_ITSELF = {"it": {"type": "Group", "group": "Pick", "inputs": {"Seven": link("it")}}}
BEHIND_MUTED = {"odd": {"type": "Odd"}, "it": {"type": "Odder", "mute": True, "inputs": [link("odd"), HALF]}}
REFUSED = {
    "a dead cycle": (graph({"it": {"type": "Math"}, "a": {"type": "Math", "inputs": [link("a")]}}), "cycle", "'a'"),
    "a cycle through an unread input": (graph(CALLS_ITSELF, Pick=menu_group(KIND)), "cycle", "'it'"),
    "an unknown node behind a muted one": (graph(BEHIND_MUTED), "unknown_node", "'Odd'"),
    "a loop over its own group": (with_node(type="Loop", group="Main"), "cycle", "'Main' calls itself"),
    "a list of lists": (with_entry(type="int[][]"), "wrong_type", "Unknown type 'int[][]'"),
    "an input's condition": (with_entry(condition=True), "invalid_document", "An input has no 'condition'"),
    "an input's value": (with_entry(value=3), "invalid_document", "'default'?"),
    "an input as a setting": (with_node(type="ResampleCurve", mode="LENGTH"), "unknown_mode", "'Mode', under 'inputs'"),
    "a socket of another mode": (with_node(type="VectorMath", inputs={"Scale": 2}), "unknown_socket", "settings"),
    "too few curves": (with_node(type="RGBCurve", mapping=curve([0, 0])), "invalid_document", "this node takes 4"),
    "a ramp without stops": (with_node(type="ValToRGB", color_ramp={"elements": []}), "invalid_document", "1 to 32"),
    "a misspelt ramp": (with_node(type="ValToRGB", color_ramp={"interpolation": "EASY"}), "unknown_mode", "'EASE'?"),
    "a misspelt link": (with_node(type="Math", inputs=[{"nod": "it"}]), "invalid_document", "'node'?"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_its_cause(server, name):
    refused, code, says = REFUSED[name]
    assert says in server.post("/v1/graphs", refused).problem(422, code)["detail"]
