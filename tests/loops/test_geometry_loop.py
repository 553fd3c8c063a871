"""GeometryLoop, on geometry small enough to check by hand."""

import json
import subprocess

import pytest

from documents import Graph, socket
from test_recorded import NODEMILL


def translations(*offsets):
    return [number for x in offsets for number in (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1)]


def cloud(*xs):
    return {"points": {"positions": [number for x in xs for number in (x, 0, 0)]}}


# A triangle and a quad that share the edge (1, 2).
MESH = {
    "positions": [0, 0, 0, 1, 0, 0, 2, 1, 0, 3, 0, 0, 4, 1, 0],
    "edges": [0, 1, 1, 2, 2, 0, 1, 3, 3, 4, 4, 2],
    "face_offsets": [0, 3, 7],
    "corner_verts": [0, 1, 2, 1, 3, 4, 2],
}
CURVES = {"positions": [20, 0, 0, 21, 0, 0, 22, 0, 0], "offsets": [0, 1, 3]}
INSTANCES = {
    "references": [cloud(30), cloud(40, 41)],
    "reference_index": [1, 0, 1, 1],
    "transforms": translations(100, 200, 300, 400),
}
EVERYTHING = {"mesh": MESH, "curves": CURVES, "instances": INSTANCES, **cloud(10, 11)}


def attempt(document, *options):
    command = [NODEMILL, "eval", "-", "-o", "-", "--format", "json", *options]
    return subprocess.run(command, input=json.dumps(document), capture_output=True, text=True, timeout=120)


def evaluate(document):
    done = attempt(document)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["outputs"]["Result"]


def xs(component):
    return component["positions"][::3]


def values(component, name="value"):
    return component["attributes"][name]["data"]


def stored(node, geometry, value, domain="POINT"):
    return node("StoreNamedAttribute", domain=domain, Geometry=geometry, Name="value", Value=value)


def over(geometry, mode, body, **inputs):
    """The loop's result, where `body(node)` gives one geometry. An input is a function of the outer group."""
    inner, node = Graph(), Graph()
    group = inner.group(Out=("geometry", body(inner)))
    sources = {name: source(node) for name, source in inputs.items()}
    return evaluate(
        node.document(node("GeometryLoop", group="Body", mode=mode, Geometry=geometry, **sources), Body=group)
    )


def point_at(node, x):
    return node("Points", 1, node("CombineXYZ", x))


def index_is_not(index):
    return lambda node: node("Compare", node("InputIndex"), index, operation="NOT_EQUAL")


def element_as_instance(node):
    return node("GeometryToInstance", [node("RealizeInstances", node("ElementGeometry"))])


ELEMENTS = {
    "POINT": [("mesh", [x]) for x in range(5)]
    + [("points", [10]), ("points", [11])]
    + [("curves", [x]) for x in (20, 21, 22)],
    "EDGE": [("mesh", ends) for ends in ([0, 1], [1, 2], [2, 0], [1, 3], [3, 4], [4, 2])],
    "FACE": [("mesh", [0, 1, 2]), ("mesh", [1, 3, 4, 2])],
    "CURVE": [("curves", [20]), ("curves", [21, 22])],
    "INSTANCE": [("points", x) for x in ([140, 141], [230], [340, 341], [440, 441])],
}


@pytest.mark.parametrize("mode", ELEMENTS)
def test_each_element_comes_alone_and_in_order(mode):
    made = over(EVERYTHING, mode, element_as_instance)["instances"]
    alone = [made["references"][index] for index in made["reference_index"]]
    assert [(kind, xs(part)) for element in alone for kind, part in element.items()] == ELEMENTS[mode]


@pytest.mark.parametrize("varies", [False, True])
def test_a_field_of_strings_is_read_at_each_element(varies):
    def body(node):
        decimals = node("Iteration") if varies else 1
        text = node("EvaluateAtElement", node("ValueToString", node("InputIndex"), decimals), data_type="STRING")
        return point_at(node, node("StringLength", text))

    lengths = xs(over(cloud(*range(12)), "POINT", body, Selection=index_is_not(0))["points"])
    assert lengths == [len(f"{index:.{index - 1 if varies else 1}f}") for index in range(1, 12)]


def test_a_face_keeps_its_edges_and_corners():
    face = over({"mesh": MESH}, "FACE", lambda node: node("ElementGeometry"), Selection=index_is_not(0))["mesh"]
    assert (face["edges"], face["corner_verts"]) == ([0, 1, 1, 2, 2, 3, 3, 0], [0, 1, 2, 3])


def test_iteration_counts_the_selected_elements():
    def body(node):
        iteration = node("Iteration")
        return node("Points", 1, node("CombineXYZ", socket(iteration, "Index"), socket(iteration, "Count")))

    made = over({"mesh": MESH, **cloud(10, 11)}, "POINT", body, Selection=index_is_not(1))["points"]
    assert (xs(made), made["positions"][1::3]) == ([0, 1, 2, 3, 4], [5] * 5)


@pytest.mark.parametrize(("geometry", "selected"), [({}, True), (cloud(1), True), ({"mesh": MESH}, False)])
def test_no_element_gives_nothing(geometry, selected):
    assert over(geometry, "FACE", lambda node: node("MeshCube"), Selection=lambda _: selected) == {}


def x_of_position(node):
    return node("SeparateXYZ", node("InputPosition"))


def test_a_field_is_evaluated_at_the_element():
    def body(node):
        return point_at(node, node("EvaluateAtElement", x_of_position(node), data_type="FLOAT"))

    assert xs(over({"mesh": MESH}, "FACE", body)["points"]) == [1, 2.5]


def test_a_field_that_changes_with_the_iteration_is_evaluated_at_the_element():
    def body(node):
        scaled = node("Math", x_of_position(node), node("Iteration"), operation="MULTIPLY")
        return point_at(node, node("EvaluateAtElement", scaled, data_type="FLOAT"))

    assert xs(over({"mesh": MESH, **cloud(10)}, "POINT", body, Selection=index_is_not(2))["points"]) == [
        0,
        1,
        6,
        12,
        40,
    ]


def test_a_called_group_sees_the_element():
    inner, called, node = Graph(), Graph(), Graph()
    moved = called("SetPosition", Geometry=called("ElementGeometry"), Offset=called("Iteration"))
    groups = {
        "Called": called.group(Out=("geometry", moved)),
        "Body": inner.group(Out=("geometry", inner("Group", group="Called"))),
    }
    loop = node("GeometryLoop", cloud(10, 20, 30), group="Body", mode="POINT")
    assert xs(evaluate(node.document(loop, **groups))["points"]) == [10, 21, 32]


@pytest.mark.parametrize(("single", "expected"), [(True, [10, 10, 20, 20]), (False, [0, 5, 0, 5])])
def test_only_a_single_input_is_evaluated_outside(single, expected):
    def body(node):
        line = node("MeshLine", Count=2, Offset=[5, 0, 0])
        return stored(node, line, node.input("Amount", "float", single=single))

    assert values(over(cloud(10, 20), "POINT", body, Amount=x_of_position)["mesh"]) == expected


def test_attributes_of_the_element_reach_what_it_generates():
    source = cloud(10, 20)
    source["points"]["attributes"] = {"value": {"domain": "POINT", "type": "FLOAT", "data": [7, 8]}}
    assert values(over(source, "POINT", lambda node: node("MeshLine", 2))["mesh"]) == [7, 7, 8, 8]


@pytest.mark.parametrize(("output", "expected"), [("Line", [0, 1, 10, 11]), ("Dots", [0, 1, 2, 10, 11, 12])])
def test_other_outputs_are_captured_on_every_geometry(output, expected):
    inner, node = Graph(), Graph()
    field = inner("Math", inner("Iteration"), 10, inner("InputIndex"), operation="MULTIPLY_ADD")
    body = inner.group(
        Line=("geometry", inner("MeshLine", 2)), Tag=("float", field), Dots=("geometry", inner("Points", 3))
    )
    loop = node("GeometryLoop", cloud(1, 2), group="Body", mode="POINT")
    (made,) = evaluate(node.document(stored(node, socket(loop, output), socket(loop, "Tag")), Body=body)).values()
    assert values(made) == expected


@pytest.mark.parametrize(("entry", "expected"), [({}, [1, 2.5]), ({"domain": "FACE"}, [0, 1])])
def test_an_output_is_captured_on_its_domain(entry, expected):
    inner, node = Graph(), Graph()
    body = inner.group(Out=("geometry", {"mesh": MESH}), Tag=("float", inner("InputIndex"), entry))
    loop = node("GeometryLoop", cloud(1), group="Body", mode="POINT")
    made = evaluate(node.document(stored(node, loop, socket(loop, "Tag"), "FACE"), Body=body))
    assert values(made["mesh"]) == expected


def marked_with_the_iteration(node):
    return node("JoinGeometry", [node("ElementGeometry"), point_at(node, node("Iteration"))])


def instanced(made):
    return [xs(made["instances"]["references"][index]["points"]) for index in made["instances"]["reference_index"]]


def test_each_different_reference_is_replaced_once():
    made = over(EVERYTHING, "INSTANCE_REFERENCE", marked_with_the_iteration)
    assert instanced(made) == [[40, 41, 0], [30, 1], [40, 41, 0], [40, 41, 0]]
    assert len(made["instances"]["references"]) == 2
    assert made["instances"]["transforms"] == INSTANCES["transforms"]
    assert xs(made["mesh"]) == xs(MESH)


def test_an_unselected_instance_keeps_its_reference():
    made = over(EVERYTHING, "INSTANCE_REFERENCE", marked_with_the_iteration, Selection=index_is_not(0))
    assert instanced(made) == [[40, 41], [30, 0], [40, 41, 1], [40, 41, 1]]


def test_a_reference_reads_fields_at_its_first_instance():
    def body(node):
        return point_at(node, node.input("Place", "float", single=True))

    assert instanced(over(EVERYTHING, "INSTANCE_REFERENCE", body, Place=x_of_position)) == [[100], [200], [100], [100]]


def test_loops_nest_and_the_innermost_is_seen():
    corner, face, node = Graph(), Graph(), Graph()
    number = corner("Math", corner.input("Face", "int"), 10, corner("Iteration"), operation="MULTIPLY_ADD")
    corners = face(
        "GeometryLoop", group="Corner", mode="POINT", Geometry=face("ElementGeometry"), Face=face("Iteration")
    )
    groups = {
        "Corner": corner.group(Out=("geometry", point_at(corner, number))),
        "Face": face.group(Out=("geometry", corners)),
    }
    loop = node("GeometryLoop", {"mesh": MESH}, group="Face", mode="FACE")
    assert xs(evaluate(node.document(loop, **groups))["points"]) == [0, 1, 2, 10, 11, 12, 13]


@pytest.mark.parametrize("kind", ["ElementGeometry", "EvaluateAtElement"])
def test_element_nodes_are_refused_outside_their_loop(kind):
    node = Graph()
    misplaced = node(kind)
    done = attempt(node.document(misplaced, "geometry" if kind == "ElementGeometry" else "float"))
    assert done.returncode == 1
    assert "Main" in done.stderr
    assert misplaced["node"] in done.stderr


def outcome_at_any_thread_count(body):
    """Of a loop over 3,000 points."""
    inner, node = Graph(), Graph()
    group = inner.group(Out=("geometry", body(inner)))
    document = node.document(node("GeometryLoop", node("Points", 3000), group="Body", mode="POINT"), Body=group)
    first, *others = [attempt(document, "--threads", threads) for threads in "128"]
    for other in others:
        assert (other.returncode, other.stderr) == (first.returncode, first.stderr)
        assert other.stdout.encode() == first.stdout.encode()
    return first


def random_count(node, least):
    return node("RandomValue", data_type="INT", Min=least, Max=9, ID=node("Iteration"))


def test_same_bytes_at_any_thread_count():
    def body(node):
        circle = node("MeshCircle", random_count(node, 3), fill_type="NGON")
        extrude = node("ExtrudeMesh", Mesh=circle, Offset_Scale=node("Iteration"))
        return stored(node, extrude, socket(extrude, "Top"), "FACE")

    made = json.loads(outcome_at_any_thread_count(body).stdout)["outputs"]["Result"]["mesh"]
    assert sum(values(made)) == 3000


def from_iteration(node, first, before, after):
    return node("Switch", node("Compare", node("Iteration"), first - 0.5), before, after, input_type="INT")


def test_equal_warnings_are_one_that_names_the_first_iteration():
    done = outcome_at_any_thread_count(lambda node: node("MeshCircle", from_iteration(node, 1234, 3, 2)))
    (warning,) = json.loads(done.stdout)["warnings"]
    assert (warning["group"], warning["count"], warning["iteration"]) == ("Body", 3000 - 1234, [1234])


def test_the_error_is_that_of_the_first_iteration_to_fail():
    done = outcome_at_any_thread_count(lambda node: node("MeshLine", from_iteration(node, 1234, 2, 2**31 - 1)))
    assert done.returncode == 1
    assert "1234" in done.stderr
