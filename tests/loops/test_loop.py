"""Loop, sentence by sentence as docs/loops.md describes it."""

import pytest

from documents import Graph, socket


def counter(step=1):
    """A body that adds to Value, and the sum."""
    body = Graph()
    return body, body("IntegerMath", body.input("Value", "int"), step)


def index(body, name="Index"):
    return socket(body("Iteration"), name)


def is_at(body, number, operation="EQUAL"):
    return body("Compare", index(body), number, data_type="INT", operation=operation)


def looped(mill, body, *names, **inputs):
    """The outputs of a Loop with these names. Iterations comes through a request, so nothing is folded."""
    g = Graph()
    times = g.input("Times", "int", default=inputs.pop("Iterations"))
    loop = g("Loop", group="Body", Iterations=times, **inputs)
    kinds = {output["name"]: output["type"] for output in body["outputs"]}
    main = g.group(**{name: (kinds[name], socket(loop, name)) for name in names})
    return tuple(mill.outputs({"main": "Main", "groups": {"Main": main, "Body": body}}).values())


def test_outputs_feed_inputs_by_name_and_all_at_once(mill):
    body = Graph()
    a, b, c = (body.input(name, "string") for name in "ABC")
    group = body.group(C=("string", a), A=("string", b), B=("string", c))
    assert looped(mill, group, "A", "B", "C", Iterations=2, A="a", B="b", C="c") == ("c", "a", "b")


def test_an_input_without_an_output_is_constant(mill):
    body = Graph()
    total = body("IntegerMath", body.input("Value", "int", default=1), body.input("Step", "int"))
    assert looped(mill, body.group(Value=("int", total)), "Value", Iterations=4, Step=7) == (29,)


def test_an_output_without_an_input_is_computed_in_the_last_iteration_only(mill):
    body, total = counter()
    ring = body("MeshCircle", Vertices=total)  # warns below three vertices
    g = Graph()
    loop = g("Loop", group="Body", Iterations=5)
    group = body.group(Value=("int", total), Ring=("geometry", ring))
    assert len(mill.value(g.document(socket(loop, "Ring"), Body=group))["mesh"]["positions"]) == 5 * 3


@pytest.mark.parametrize("how", [{"Iterations": 0}, {"Iterations": -3}, {"Iterations": 5, "mute": True}])
def test_no_iteration_passes_matched_inputs_and_gives_the_others_their_defaults(mill, how):
    body, total = counter()
    group = body.group(Value=("int", total), Last=("int", total, {"default": 9}), Zero=("int", total))
    assert looped(mill, group, "Value", "Last", "Zero", Value=4, **how) == (4, 9, 0)


@pytest.mark.parametrize("side", ["inputs", "outputs"])
def test_a_name_used_twice_warns_and_runs_no_iteration(mill, side):
    body, total = counter()
    group = body.group(Value=("int", total))
    group[side] += [{"name": "Twin", "type": "int", "identifier": identifier} for identifier in "ab"]
    g = Graph()
    value, (warning,) = mill.warned(g.document(g("Loop", 5, 4, group="Body"), "int", Body=group))
    assert (value, warning["group"], warning["node"]) == (4, "Main", "n0")
    assert f"two {side} named 'Twin'" in warning["message"]


def test_iteration_gives_index_and_count_as_single_values(mill):
    body = Graph()
    made = body("FillList", index(body, "Count"), index(body), data_type="INT")
    group = body.group(Seen=("int[]", body("JoinLists", body.input("Seen", "int[]"), made, data_type="INT")))
    assert looped(mill, group, "Seen", Iterations=2) == ([0, 0, 1, 1],)


def test_a_called_group_sees_the_innermost_loop(mill):
    called, inner, outer, g = Graph(), Graph(), Graph(), Graph()
    seen = inner("AppendToList", inner.input("Seen", "int[]"), inner("Group", group="Called"), data_type="INT")
    more = outer("Loop", outer("Group", group="Called"), outer.input("Seen", "int[]"), group="Inner")
    groups = {
        "Called": called.group(Index=("int", index(called))),
        "Inner": inner.group(Seen=("int[]", seen)),
        "Outer": outer.group(Seen=("int[]", more)),
    }
    assert mill.value(g.document(g("Loop", 4, group="Outer"), "int[]", **groups)) == [0, 0, 1, 0, 1, 2]


def test_a_function_sees_no_loop(mill):
    function, body, g = Graph(), Graph(), Graph()
    signature = {"outputs": [{"name": "Index", "type": "int"}]}
    called = body("EvaluateFunction", body("BindFunction", group="Function"), signature=signature)
    groups = {"Function": function.group(Index=("int", index(function))), "Body": body.group(Last=("int", called))}
    problem = mill.refusal(g.document(g("Loop", 2, group="Body"), "int", **groups), "misplaced_node")
    assert (problem["group"], problem["node"]) == ("Function", "n0")


@pytest.mark.parametrize(("stop", "iterations", "expected"), [(3, 10, (3, 2)), (0, 10, (0, -1)), (20, 10, (10, 9))])
def test_a_false_entry_ends_the_loop_before_its_iteration(mill, stop, iterations, expected):
    body, total = counter()
    body("LoopEntry", is_at(body, stop, "NOT_EQUAL"))
    group = body.group(Value=("int", total), Last=("int", index(body), {"default": -1}))
    assert looped(mill, group, "Value", "Last", Iterations=iterations) == expected


@pytest.mark.parametrize(("stop", "iterations", "expected"), [(3, 10, (4, 3)), (0, 10, (1, 0)), (20, 10, (10, 9))])
def test_a_break_makes_its_iteration_the_last(mill, stop, iterations, expected):
    body, total = counter()
    body("LoopBreak", is_at(body, stop))
    group = body.group(Value=("int", total), Last=("int", index(body)))
    assert looped(mill, group, "Value", "Last", Iterations=iterations) == expected


def test_an_iteration_that_does_not_happen_computes_nothing(mill):
    body = Graph()
    body("LoopEntry", is_at(body, 2, "LESS_THAN"))
    ring = body("MeshCircle", Vertices=body("IntegerMath", 4, index(body), operation="SUBTRACT"))
    g = Graph()
    document = g.document(g("Loop", 9, group="Body"), Body=body.group(Ring=("geometry", ring)))
    assert len(mill.value(document)["mesh"]["positions"]) == 3 * 3


def test_a_break_ends_only_its_own_loop(mill):
    (inner, total), outer, g = counter(), Graph(), Graph()
    inner("LoopBreak", is_at(inner, 2))
    more = outer("Loop", 100, outer.input("Value", "int"), group="Inner")
    groups = {"Inner": inner.group(Value=("int", total)), "Outer": outer.group(Value=("int", more))}
    assert mill.value(g.document(g("Loop", 5, group="Outer"), "int", **groups)) == 15


def test_a_muted_break_does_nothing(mill):
    body, total = counter()
    body("LoopBreak", True, mute=True)
    assert looped(mill, body.group(Value=("int", total)), "Value", Iterations=3) == (3,)


def test_the_groups_input_of_the_nodes_own_name(mill):
    body = Graph()
    group = body.group(Value=("int", body("IntegerMath", body.input("Value", "int"), body.input("Iterations", "int"))))
    g = Graph()
    loop = g("Loop", group="Body")
    g.nodes[loop["node"]]["inputs"] = {"Iterations": 3, "group.Iterations": 10}
    assert mill.value(g.document(loop, "int", Body=group)) == 30


def test_a_field_is_fed_back_as_a_field(mill):
    body, g = Graph(), Graph()
    doubled = body("Math", body.input("Value", "float"), 2, operation="MULTIPLY")
    listed = g("CaptureList", g("MeshLine", 3), g("Loop", 3, g("InputIndex"), group="Body"))
    assert mill.value(g.document(listed, "float[]", Body=body.group(Value=("float", doubled)))) == [0, 8, 16]


def test_what_is_fed_back_leaves_other_readers_of_its_start_alone(mill):
    body, g = Graph(), Graph()
    changed = body("SetListItem", body.input("List", "int[]"), index(body), 7, data_type="INT")
    start = g("RangeList", 3, data_type="INT")
    both = g("JoinLists", g("Loop", 2, start, group="Body"), start, data_type="INT")
    assert mill.value(g.document(both, "int[]", Body=body.group(List=("int[]", changed)))) == [7, 7, 2, 0, 1, 2]


def test_a_list_that_is_fed_back_changes_in_place(mill):
    body, g = Graph(), Graph()
    changed = body("SetListItem", body.input("List", "int[]"), index(body), 7, data_type="INT")
    loop = g("Loop", 3, g("FillList", 1_000_000, data_type="INT"), group="Body")
    document = g.document(
        g("SliceList", loop, 0, 4, data_type="INT"), "int[]", Body=body.group(List=("int[]", changed))
    )
    assert mill.value(document, limits={"memory_mb": 6}) == [7, 7, 7, 0]  # The list takes 4 MB.


def test_an_output_of_another_type_converts(mill):
    body = Graph()
    more = body("Math", body.input("Value", "int"), 1.5)
    assert looped(mill, body.group(Value=("float", more)), "Value", Iterations=3) == (3.5,)


@pytest.mark.parametrize("kind", ["string", "int[]"])
def test_an_output_that_cannot_convert_is_refused(mill, kind):
    body, g = Graph(), Graph()
    body.input("Value", "int")
    document = g.document(g("Loop", group="Body"), kind, Body=body.group(Value=(kind, None)))
    problem = mill.refusal(document, "wrong_type")
    assert (problem["group"], problem["node"]) == ("Main", "n0")
    assert "'Value'" in problem["detail"]


@pytest.mark.parametrize(("kind", "output"), [("Iteration", "int"), ("ElementGeometry", "geometry")])
def test_a_node_outside_its_loop_is_refused(mill, kind, output):
    called, g = Graph(), Graph()
    document = g.document(g("Group", group="Called"), output, Called=called.group(Out=(output, called(kind))))
    problem = mill.refusal(document, "misplaced_node")
    assert (problem["group"], problem["node"]) == ("Called", "n0")


def test_a_loop_has_no_element(mill):
    body, g = Graph(), Graph()
    document = g.document(g("Loop", group="Body"), Body=body.group(Out=("geometry", body("ElementGeometry"))))
    problem = mill.refusal(document, "misplaced_node")
    assert (problem["group"], problem["node"]) == ("Body", "n0")


@pytest.mark.parametrize("kind", ["Loop", "ListLoop", "GeometryLoop"])
def test_a_group_that_loops_over_itself_is_refused(mill, kind):
    body, g = Graph(), Graph()
    inner = body(kind, group="Body")
    group = body.group(Out=("geometry", body("ListGetItem", inner, socket_type="GEOMETRY")))
    problem = mill.refusal(g.document(g("Group", group="Body"), Body=group), "cycle")
    assert (problem["group"], problem["node"]) == ("Body", "n0")


@pytest.mark.parametrize("kind", ["RepeatInput", "RepeatOutput"])
def test_an_unpaired_zone_is_refused(mill, kind):
    g = Graph()
    problem = mill.refusal(g.document(g(kind), "geometry" if kind == "RepeatOutput" else "int"), "misplaced_node")
    assert (problem["group"], problem["node"]) == ("Main", "n0")


def test_a_link_that_leaves_a_zone_on_the_way_is_refused(mill):
    g, inside = Graph(), {}

    def body(start):
        inside.update(g("Transform", socket(start, 1)))
        return [inside]

    end = g.zone("Repeat", [2], body)
    problem = mill.refusal(g.document(joined := g("JoinGeometry", end, inside)), "misplaced_node")
    assert problem["group"] == "Main"
    assert problem["node"] in (inside["node"], joined["node"])
