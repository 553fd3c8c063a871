"""nodemill's own list nodes. Blender's have recorded cases, under tests/nodes."""

import pytest
from httpkit.graphs import TRIANGLE

from documents import Graph, items, socket

IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
# By data_type: the type, and three different values as results spell them.
SAMPLES = {
    "FLOAT": ("float", [0.5, -2, 7]),
    "INT": ("int", [1, -2, 3]),
    "BOOLEAN": ("bool", [True, False, True]),
    "VECTOR": ("vector", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
    "RGBA": ("color", [[1, 0, 0, 1], [0, 1, 0, 0.5], [0, 0, 1, 0]]),
    "ROTATION": ("rotation", [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]]),
    "MATRIX": ("matrix", [IDENTITY, [2] * 16, list(range(16))]),
    "STRING": ("string", ["a", "", "c"]),
    "MENU": ("menu", ["Few", "Many", "All"]),
    "MATERIAL": ("material", ["Oak", "Ash", "Elm"]),
    "GEOMETRY": ("geometry", [{"name": "A"}, {}, {"name": "C"}]),
}


@pytest.mark.parametrize("data_type", SAMPLES)
def test_every_node_takes_the_type_and_leaves_its_source_alone(mill, data_type):
    kind, (a, b, c) = SAMPLES[data_type]
    g = Graph()
    made = g("MakeList", Items=[a, b, c], data_type=data_type)
    results = {
        "made": (made, [a, b, c]),
        "filled": (g("FillList", 2, c, data_type=data_type), [c, c]),
        "set": (g("SetListItem", made, 1, c, data_type=data_type), [a, c, c]),
        "appended": (g("AppendToList", made, a, data_type=data_type), [a, b, c, a]),
        "first": (g("AppendToList", Value=b, data_type=data_type), [b]),
        "joined": (g("JoinLists", made, [b, a], data_type=data_type), [a, b, c, b, a]),
        "sliced": (g("SliceList", made, 1, data_type=data_type), [b, c]),
    }
    main = g.group(**{name: (f"{kind}[]", source) for name, (source, _) in results.items()})
    assert mill.outputs({"groups": {"Main": main}}) == {name: expected for name, (_, expected) in results.items()}


@pytest.mark.parametrize("data_type", ["INT", "STRING"])
def test_a_chain_of_sole_readers_gives_the_same_as_python(mill, data_type):
    kind, (a, b, c) = SAMPLES[data_type]
    g = Graph()
    chain = g("MakeList", a, b, c, data_type=data_type)
    chain = g("JoinLists", chain, chain, data_type=data_type)
    chain = g("AppendToList", g("SliceList", chain, 1, -1, data_type=data_type), a, data_type=data_type)
    chain = g("SetListItem", chain, 0, g("ListGetItem", chain, 1, socket_type=data_type), data_type=data_type)
    assert mill.value(g.document(chain, f"{kind}[]")) == [c, c, a, b, a]


def test_slices_are_pythons(mill):
    g, whole = Graph(), list(range(5))
    bounds = [-(2**31), -7, -2, 0, 2, 5, 9]
    pairs = [(start, end) for start in bounds for end in bounds]
    main = g.group(**{str(pair): ("int[]", g("SliceList", whole, *pair, data_type="INT")) for pair in pairs})
    assert mill.outputs({"groups": {"Main": main}}) == {str(pair): whole[slice(*pair)] for pair in pairs}


@pytest.mark.parametrize("index", [-1, 2])
def test_setting_outside_the_list_warns_and_changes_nothing(mill, index):
    g = Graph()
    value, (warning,) = mill.warned(g.document(g("SetListItem", [1, 2], index, 9), "float[]"))
    assert (value, warning["node"]) == ([1, 2], "n0")
    assert "outside the list" in warning["message"]


@pytest.mark.parametrize(
    ("data_type", "inputs", "expected"),
    [
        ("INT", {"Count": 4}, [0, 1, 2, 3]),
        ("INT", {"Count": 3, "Start": 2**30 + 1, "Step": -2}, [2**30 + 1, 2**30 - 1, 2**30 - 3]),
        ("FLOAT", {"Count": 3, "Start": 1, "Step": 0.25}, [1, 1.25, 1.5]),
        ("FLOAT", {"Count": -3}, []),
    ],
)
def test_a_range(mill, data_type, inputs, expected):
    g = Graph()
    assert mill.value(g.document(g("RangeList", data_type=data_type, **inputs), f"{data_type.lower()}[]")) == expected


def test_a_long_range_does_not_drift(mill):
    g = Graph()
    assert mill.value(g.document(g("ListGetItem", g("RangeList", 100_001, 0, 0.1), 100_000), "float")) == 10_000


@pytest.mark.parametrize(
    ("kind", "settings"),
    [("FillList", {"data_type": "STRING"}), ("RangeList", {}), ("FieldToList", {"list_items": items(A="FLOAT")})],
)
@pytest.mark.parametrize(("count", "code"), [(10**8, "memory_limit"), (2**31 - 1, "limit_exceeded")])
def test_a_list_is_bounded(mill, kind, settings, count, code):
    g = Graph()
    length = g("ListLength", g(kind, count, **settings), data_type=settings.get("data_type", "FLOAT"))
    assert mill.reply(g.document(length, "int"), limits={"memory_mb": 8}).problem(422, code)["node"] == "n0"


@pytest.mark.parametrize(("domain", "expected"), [("POINT", [0, 1, 0]), ("EDGE", [0.5, 0.5, 0]), ("CURVE", [])])
def test_a_field_is_listed_on_a_domain(mill, domain, expected):
    g = Graph()
    triangle = {"mesh": TRIANGLE["mesh"] | {"edges": [0, 1, 1, 2, 2, 0]}}
    captured = g("CaptureList", triangle, g("SeparateXYZ", g("InputPosition")), domain=domain)
    assert mill.value(g.document(captured, "float[]")) == expected


def test_changing_a_captured_list_leaves_the_geometry_alone(mill):
    g = Graph()
    line = g("MeshLine", 2)
    positions = g("CaptureList", line, g("InputPosition"), data_type="VECTOR")
    changed = g("SetListItem", positions, 0, [5, 5, 5], data_type="VECTOR")
    moved = g("SetPosition", Geometry=line, Offset=g("ListToField", changed, data_type="VECTOR"))
    assert mill.value(g.document(moved))["mesh"]["positions"] == [5, 5, 5, 0, 0, 2]


@pytest.mark.parametrize(
    ("members", "start", "repeat", "expected"),
    [([7, 8], 0, False, [7, 8, 0, 0]), ([7, 8, 9], -2, True, [8, 9, 7, 8]), ([], 0, True, [0, 0, 0, 0])],
)
def test_a_list_becomes_a_field(mill, members, start, repeat, expected):
    g = Graph()
    index = {"Index": g("IntegerMath", g("InputIndex"), start)} if start else {}
    field = g("ListToField", List=members, Repeat=repeat, data_type="INT", **index)
    assert mill.value(g.document(g("CaptureList", g("MeshLine", 4), field, data_type="INT"), "int[]")) == expected


@pytest.mark.parametrize("mesh", [{"mesh": TRIANGLE["mesh"] | {"edges": [1, 0, 1, 2, 2, 0]}}, {}])
def test_edges_are_listed_in_order(mill, mesh):
    g = Graph()
    ends = g("EdgeList", mesh)
    main = g.group(A=("int[]", socket(ends, "Vertex 1")), B=("int[]", socket(ends, "Vertex 2")))
    edges = mesh.get("mesh", {}).get("edges", [])
    assert mill.outputs({"groups": {"Main": main}}) == {"A": edges[::2], "B": edges[1::2]}


def test_a_link_converts_each_member(mill):
    g = Graph()
    assert mill.value(g.document(g("AppendToList", g("MakeList", 1.9, -2.5), 3, data_type="INT"), "bool[]")) == [
        True,
        False,
        True,
    ]


def test_a_single_value_where_a_list_is_needed_is_refused(mill):
    g = Graph()
    problem = mill.refusal(g.document(g("AppendToList", g("Math", 1, 2), 3), "float[]"), "wrong_type")
    assert (problem["node"], problem["detail"]) == ("n1", "'List' takes a list, but is not given one.")


def test_a_list_where_none_is_taken_gives_zero_and_a_warning(mill):
    g = Graph()
    value, (warning,) = mill.warned(g.document(g("FillList", 2, g("MakeList", 1, 2)), "float[]"))
    assert (value, warning["node"]) == ([0, 0], "n1")
    assert "is given a list" in warning["message"]


def test_the_catalogue_tells_which_sockets_carry_lists(mill):
    nodes = {node["type"]: node for node in mill.get("/v1/nodes").expect(200).json["nodes"]}

    def forms(kind, side):
        return [[form for form in ("list", "dynamic") if entry.get(form)] for entry in nodes[kind][side]]

    assert forms("SetListItem", "inputs") == [["list"], [], []]
    assert nodes["SetListItem"]["inputs"][0]["default"] == []
    assert forms("GeometryNodeListGetItem", "outputs") == forms("ShaderNodeMath", "outputs") == [["dynamic"]]
