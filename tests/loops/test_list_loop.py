"""ListLoop, sentence by sentence as docs/loops.md describes it."""

import pytest
from test_list_nodes import SAMPLES
from test_loop import index, is_at

from documents import Graph, items, socket


def document(body, kinds, **inputs):
    """Gives the outputs of a ListLoop, by position."""
    g = Graph()
    loop = g("ListLoop", group="Body", **inputs)
    main = g.group(**{str(position): (kind, socket(loop, position)) for position, kind in enumerate(kinds)})
    return {"main": "Main", "groups": {"Main": main, "Body": body}}


def looped(mill, body, *kinds, **inputs):
    result = mill.reply(document(body, kinds, **inputs)).expect(200).json
    assert result["warnings"] == []
    return list(result["outputs"].values())


@pytest.mark.parametrize("data_type", SAMPLES)
def test_lists_of_any_type_are_iterated_and_generated(mill, data_type):
    kind, members = SAMPLES[data_type]
    body = Graph()
    group = body.group(Out=(kind, body.input("In", kind, iterator=True), {"condition": is_at(body, 0, "NOT_EQUAL")}))
    assert looped(mill, group, f"{kind}[]", In=members) == [members[1:]]


def test_closures_and_bundles_are_generated_and_iterated(mill):
    function, maker, caller, g = Graph(), Graph(), Graph(), Graph()
    bound = maker("BindFunction", group="Function", X=index(maker))
    bundled = maker("CombineBundle", index(maker), bundle_items=items(Y="INT"))
    signature = {"outputs": [{"name": "Tens", "type": "int"}]}
    tens = caller("EvaluateFunction", caller.input("F", "closure", iterator=True), signature=signature)
    ones = caller("SeparateBundle", caller.input("B", "bundle", iterator=True), bundle_items=items(Y="INT"))
    groups = {
        "Function": function.group(
            Tens=("int", function("Math", function.input("X", "int"), 10, operation="MULTIPLY"))
        ),
        "Maker": maker.group(F=("closure", bound), B=("bundle", bundled)),
        "Caller": caller.group(Sum=("int", caller("IntegerMath", tens, ones))),
    }
    made = g("ListLoop", 3, group="Maker")
    assert mill.value(g.document(g("ListLoop", made, socket(made, "B"), group="Caller"), "int[]", **groups)) == [
        0,
        11,
        22,
    ]


@pytest.mark.parametrize(
    ("a", "b", "count"), [([1, 2, 3], [4, 5], 2), ([1], [4, 5], 1), ([1, 2], [], 0), ([1], None, 0)]
)
def test_the_shortest_iterator_sets_the_count_and_is_returned_whole(mill, a, b, count):
    body = Graph()
    body.input("A", "int", iterator=True, output=True)
    body.input("B", "int", iterator=True)
    group = body.group(Counts=("int", index(body, "Count")))
    assert looped(mill, group, "int[]", "int[]", A=a, B=b) == [a, [count] * count]


@pytest.mark.parametrize(("iterations", "expected"), [(3, [0, 1, 2]), (0, []), (-2, [])])
def test_without_an_iterator_it_has_iterations(mill, iterations, expected):
    body = Graph()
    assert looped(mill, body.group(Out=("int", index(body))), "int[]", Iterations=iterations) == [expected]


@pytest.mark.parametrize("name", ["Iterations", "Hidden"])
def test_a_document_cannot_give_what_the_node_does_not_have(mill, name):
    body = Graph()
    body.input("Hidden", "int", exposed=False)
    group = body.group(Out=("int", body.input("In", "int", iterator=True)))
    assert name in mill.refusal(document(group, ["int[]"], **{name: 1}), "unknown_socket")["detail"]


def test_a_parameter_is_constant_and_a_hidden_one_has_its_default(mill):
    body = Graph()
    hidden = body.input("Hidden", "int", default=7, exposed=False, output=True)
    total = body("IntegerMath", hidden, body.input("Given", "int", default=1, output=True))
    assert looped(mill, body.group(Out=("int", total)), "int[]", "int", "int", Iterations=2, Given=30) == [
        [37, 37],
        7,
        30,
    ]


@pytest.mark.parametrize("copy", [False, True])
def test_each_iteration_has_its_own_parameter(mill, copy):
    body = Graph()
    changed = body("SetListItem", body.input("List", "int[]", copy=copy, output=True), index(body), 9, data_type="INT")
    group = body.group(Out=("int", changed, {"many": True}))
    assert looped(mill, group, "int[]", "int[]", Iterations=2, List=[1, 2]) == [[9, 2, 1, 9], [1, 2]]


def test_each_generator_has_its_own_condition(mill):
    body = Graph()
    group = body.group(
        Always=("int", index(body)),
        Never=("int", index(body), {"condition": False}),
        Some=("int", index(body), {"condition": index(body)}),
        Many=(
            "int",
            body("RangeList", index(body), data_type="INT"),
            {"many": True, "condition": is_at(body, 2, "NOT_EQUAL")},
        ),
        Literal=("string", ["a", "b"], {"many": True, "condition": is_at(body, 1)}),
    )
    expected = [[0, 1, 2, 3], [], [1, 2, 3], [0, 0, 1, 2], ["a", "b"]]
    assert looped(mill, group, *["int[]"] * 4, "string[]", Iterations=4) == expected


def test_a_value_whose_condition_fails_is_not_computed(mill):
    body = Graph()
    ring = body("MeshCircle", Vertices=index(body))  # warns below three vertices
    group = body.group(Rings=("geometry", ring, {"condition": is_at(body, 3, "GREATER_EQUAL")}))
    (rings,) = looped(mill, group, "geometry[]", Iterations=5)
    assert [len(each["mesh"]["positions"]) // 3 for each in rings] == [3, 4]


def test_reassignments_take_effect_together_and_after_the_generators(mill):
    body = Graph()
    a, b = body.input("A", "int", output=True), body.input("B", "int", output=True)
    body("Reassign", b, parameter="A")
    body("Reassign", body("IntegerMath", a, b), parameter="B")
    assert looped(mill, body.group(Out=("int", a)), "int[]", "int", "int", Iterations=6, B=1) == [
        [0, 1, 1, 2, 3, 5],
        8,
        13,
    ]


def test_a_parameter_may_be_reassigned_by_several_nodes(mill):
    body = Graph()
    value = body.input("Value", "int")
    body("Reassign", 10, is_at(body, 0), parameter="Value")
    body("Reassign", 2.9, is_at(body, 2), parameter="Value")
    body("Reassign", 99, parameter="Value", mute=True)
    assert looped(mill, body.group(Out=("int", value)), "int[]", Iterations=5) == [[0, 10, 10, 2, 2]]


@pytest.mark.parametrize(("first", "second", "count"), [(2, 4, 2), (4, 1, 1), (0, 9, 0), (9, 9, 5)])
def test_any_break_ends_the_loop_and_its_iteration_appends_and_reassigns_nothing(mill, first, second, count):
    body = Graph()
    body("Reassign", body("IntegerMath", body.input("Count", "int", output=True), 1), parameter="Count")
    for stop in (first, second):
        body("BreakCondition", is_at(body, stop, "NOT_EQUAL"))
    assert looped(mill, body.group(Out=("int", index(body))), "int[]", "int", Iterations=5) == [[*range(count)], count]


def test_the_body_of_a_breaking_iteration_runs(mill):
    body = Graph()
    body("Warning", is_at(body, 2), "seen")
    body("BreakCondition", is_at(body, 2, "NOT_EQUAL"))
    result = mill.reply(document(body.group(Out=("int", index(body))), ["int[]"], Iterations=5)).expect(200).json
    assert (result["outputs"]["0"], [warning["iteration"] for warning in result["warnings"]]) == ([0, 1], [[2]])


@pytest.mark.parametrize(("mute", "generated"), [(False, [True]), (True, [])])
def test_outputs_are_iterators_then_generators_then_parameters(mill, mute, generated):
    body = Graph()
    body.input("Parameter", "string", output=True)
    body.input("Iterator", "int", iterator=True, output=True)
    group = body.group(Generator=("bool", True))
    outputs = looped(mill, group, "int[]", "bool[]", "string", Parameter="p", Iterator=[5], mute=mute)
    assert outputs == [[5], generated, "p"]


@pytest.mark.parametrize(("name", "words"), [("Totl", "Did you mean 'Total'?"), ("Member", "iterator")])
def test_reassigning_what_is_no_parameter_is_refused(mill, name, words):
    body = Graph()
    body.input("Total", "int", output=True)
    body("Reassign", body.input("Member", "int", iterator=True), parameter=name)
    problem = mill.refusal(document(body.group(), ["int"]), "unknown_socket")
    assert (problem["group"], problem["node"]) == ("Body", "n0")
    assert words in problem["detail"]


def test_a_generator_of_many_needs_a_list(mill):
    body = Graph()
    group = body.group(Out=("int", index(body), {"many": True}))
    assert "'Out' takes a list" in mill.refusal(document(group, ["int[]"]), "wrong_type")["detail"]


def test_loops_of_every_kind_nest_in_each_other_and_in_groups(mill):
    squares, summing, per_point, called, rows, g = (Graph() for _ in range(6))
    square = squares("IntegerMath", index(squares), index(squares), operation="MULTIPLY")
    listed = summing("ListLoop", summing("IntegerMath", index(summing), 1), group="Squares")
    last = summing("ListGetItem", listed, index(summing), socket_type="INT")
    total = summing("IntegerMath", summing.input("Sum", "int"), last)
    element, sum_here = per_point("ElementGeometry"), per_point("Loop", index(per_point), group="Summing")
    each = called("GeometryLoop", called("MeshLine", index(called)), group="Per point")
    captured = called("CaptureList", each, socket(each, "Sum"), data_type="INT")
    groups = {
        "Squares": squares.group(Squares=("int", square)),
        "Summing": summing.group(Sum=("int", total)),
        "Per point": per_point.group(Points=("geometry", element), Sum=("int", sum_here)),
        "Called": called.group(Sums=("int[]", captured)),
        "Rows": rows.group(Out=("int", rows("Group", group="Called"), {"many": True})),
    }
    expected = [sum(i * i for i in range(point)) for row in range(6) for point in range(row)]
    assert mill.value(g.document(g("ListLoop", 6, group="Rows"), "int[]", **groups)) == expected
