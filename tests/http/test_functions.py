"""Binding functions, calling them, and passing them around within a graph."""

import numpy as np
import pytest
from httpkit.functions import bind, bind_more, call, entry, function, given, graph, group, math, out, refusal, x
from httpkit.graphs import TRIANGLE, link


def result(server, *arguments, **keys):
    reply = server.post("/v1/evaluate", {"graph": graph(*arguments, **keys), "format": "json"}).expect(200).json
    assert reply["warnings"] == []
    return reply["outputs"]["Out"]


def test_an_input_is_what_the_call_gives_or_else_the_bound_value_or_else_the_default(server):
    line = {"bind": bind("Line", X=7, A=100)}
    assert result(server, line | {"call": call(link("bind"), x(5))}) == 503
    assert result(server, line | {"call": call(link("bind"))}) == 703
    assert result(server, {"bind": bind("Line"), "call": call(link("bind"))}) == 5


def test_a_call_picks_sockets_by_name_and_converts_them(server):
    picks = call(link("bind"), entry("B", "bool", value=True), entry("A", "int", value=4), gives=[("Slope", "vector")])
    assert result(server, {"bind": bind("Line"), "call": picks}, out(link("call"), "vector")) == [4, 4, 4]


def test_binding_more_leaves_the_first_function_as_it_was(server):
    nodes = {
        "bind": bind("Line", A=10, B=1),
        "more": bind_more(link("bind"), {"B": given("N")}),
        "first": call(link("bind"), x(2)),
        "second": call(link("more"), x(2)),
        "call": math("MULTIPLY_ADD", link("first"), 1000, link("second")),
    }
    assert result(server, nodes, inputs=[entry("N", "int", default=7)]) == 21027


@pytest.mark.parametrize(
    ("kind", "literal"),
    [
        ("int", 2**31 - 1),
        ("bool", True),
        ("vector", [1, 2, 3]),
        ("color", [0.5, 0.25, 0, 1]),
        ("rotation", [0, 1, 0, 0]),
        ("matrix", list(range(16))),
        ("string", "inf"),
        ("material", "Oak"),
        ("float[]", [1, 2, 3]),
        ("vector[]", [[1, 2, 3]]),
    ],
)
def test_a_literal_that_is_bound_later_is_read_as_the_type_that_the_function_has(server, kind, literal):
    echo = group([entry("In", kind)], {}, out(given("In"), kind))
    nodes = {"more": bind_more(given("F"), {"In": literal}), "call": call(link("more"), gives=[("Out", kind)])}
    inputs = [entry("F", "closure", default=function("Echo"))]
    assert result(server, nodes, out(link("call"), kind), inputs=inputs, groups={"Echo": echo}) == literal


def test_geometry_and_functions_can_be_bound_later_too(server):
    nodes = {"more": bind_more(function("Apply"), {"F": function("Square"), "X": 6}), "call": call(link("more"))}
    assert result(server, nodes) == 36
    echo = {"Echo": group([entry("In", "geometry")], {}, out(given("In"), "geometry"))}
    nodes = {
        "more": bind_more(function("Echo"), {"In": TRIANGLE}),
        "call": call(link("more"), gives=[("Out", "geometry")]),
    }
    mesh = result(server, nodes, out(link("call"), "geometry"), groups=echo)["mesh"]
    assert mesh["positions"] == TRIANGLE["mesh"]["positions"]


PICK = group(
    [entry("Amount", "menu")],
    {
        "pick": {
            "type": "MenuSwitch",
            "data_type": "INT",
            "enum_items": [{"name": "Few"}, {"name": "Many"}],
            "inputs": [given("Amount"), 3, 50],
        }
    },
    out(link("pick")),
)
MENU_BINDINGS = {
    "with its group": lambda item: {"bind": bind("Pick", Amount=item), "call": call(link("bind"))},
    "later": lambda item: {"bind": bind_more(function("Pick"), {"Amount": item}), "call": call(link("bind"))},
    "in a literal": lambda item: {"call": call(function("Pick", Amount=item))},
}


@pytest.mark.parametrize("way", MENU_BINDINGS)
def test_a_menu_is_bound_by_the_name_of_an_item(server, way):
    assert result(server, MENU_BINDINGS[way]("Many"), groups={"Pick": PICK}) == 50
    misspelt = graph(MENU_BINDINGS[way]("Mani"), groups={"Pick": PICK})
    assert "Did you mean 'Many'?" in refusal(server, misspelt, "unknown_mode")["detail"]


def test_an_unbound_menu_is_its_first_item(server):
    assert result(server, {"call": call(function("Pick"))}, groups={"Pick": PICK}) == 3


def test_an_input_named_function_is_reached_through_the_group_prefix(server):
    clash = {"Clash": group([entry("Function")], {}, out(given("Function")))}
    for binding in (bind("Clash", **{"group.Function": 4}), bind_more(function("Clash"), {"group.Function": 4})):
        assert result(server, {"bind": binding, "call": call(link("bind"))}, groups=clash) == 4


def test_fields_are_bound_passed_in_and_passed_out(server):
    nodes = {
        "index": {"type": "InputIndex"},
        "bind": bind("Line", A=link("index")),
        "more": bind_more(link("bind"), {"B": link("index")}),
        "call": call(link("more"), x(link("index"))),
        "points": {"type": "Points", "inputs": [4, link("call")]},
    }
    points = result(server, nodes, out(link("points"), "geometry"))["points"]
    assert points["positions"][::3] == [0, 2, 6, 12]


def switch(condition, *cases):
    return {"type": "Switch", "input_type": "CLOSURE", "inputs": [condition, *cases]}


PASS = group([entry("F", "closure")], {}, out(given("F"), "closure", "F"))
ITEM = [{"name": "F", "socket_type": "CLOSURE"}]
ROUTES = {
    "a group": {"way": {"type": "Group", "group": "Pass", "inputs": [link("bind")]}},
    "a function": {"way": call(function("Pass"), entry("F", "closure", value=link("bind")), gives=[("F", "closure")])},
    "a switch": {"way": switch(given("N"), function("Square"), link("bind"))},
    "a loop": {"way": {"type": "Loop", "group": "Pass", "inputs": {"Iterations": given("N"), "F": link("bind")}}},
    "a list": {
        "list": {"type": "MakeList", "data_type": "CLOSURE", "inputs": [function("Square"), link("bind")]},
        "way": {"type": "ListGetItem", "socket_type": "CLOSURE", "inputs": [link("list"), 1]},
    },
    "a bundle": {
        "bundle": {"type": "CombineBundle", "bundle_items": ITEM, "inputs": [link("bind")]},
        "way": {"type": "SeparateBundle", "bundle_items": ITEM, "inputs": [link("bundle")]},
    },
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_function_travels_through(server, route):
    nodes = {"bind": bind("Line", A=given("N")), **ROUTES[route], "call": call(link("way"), x(10))}
    assert result(server, nodes, inputs=[entry("N", "int", default=4)], groups={"Pass": PASS}) == 43


def test_a_loop_can_wrap_a_function_in_another_each_time(server):
    then_double = group(
        [entry("F", "closure"), entry("X")],
        {"call": call(given("F"), x(given("X"))), "double": math("MULTIPLY", link("call"), 2)},
        out(link("double")),
    )
    wrap = group([entry("F", "closure")], {"bind": bind("Then", F=given("F"))}, out(link("bind"), "closure", "F"))
    loop = {"type": "Loop", "group": "Wrap", "inputs": {"Iterations": 5, "F": function("Square")}}
    nodes = {"loop": loop, "call": call(link("loop"), x(3))}
    assert result(server, nodes, groups={"Then": then_double, "Wrap": wrap}) == 9 * 2**5


def closure_zone():
    """A * X + the group's input N, which it captures."""
    sockets = {
        "input_items": [{"name": "X", "socket_type": "FLOAT"}, {"name": "A", "socket_type": "FLOAT"}],
        "output_items": [{"name": "Out", "socket_type": "FLOAT"}],
    }
    return {
        "enter": {"type": "ClosureInput", "paired_output": "zone"},
        "line": math("MULTIPLY_ADD", link("enter", "X"), link("enter", "A"), given("N")),
        "zone": {"type": "ClosureOutput", **sockets, "inputs": [link("line")]},
    }


def test_a_closure_zone_is_bound_and_called_like_any_function(server):
    nodes = closure_zone() | {"more": bind_more(link("zone"), {"A": 3}), "call": call(link("more"), x(10))}
    assert result(server, nodes, inputs=[entry("N", default=4)]) == 34


def test_evaluate_closure_calls_a_group_and_overlooks_sockets_that_it_lacks(server):
    def items(*names):
        return [{"name": name, "socket_type": "FLOAT"} for name in names]

    lenient = {"type": "EvaluateClosure", "input_items": items("Y", "X"), "output_items": items("Out", "Absent")}
    nodes = {"call": lenient | {"inputs": [function("Line", A=5), 1, 10]}}
    outputs = server.outputs(graph(nodes, out(link("call")), out(link("call", "Absent"), name="Absent")))
    assert outputs == {"Out": 53, "Absent": 0}


def modifier(name, **inputs):
    nodes = {"move": {"type": "Transform", "inputs": {"Geometry": given(name), **inputs}}}
    return group([entry("By", "vector"), entry(name, "geometry")], nodes, out(1), out(link("move"), "geometry", name))


def test_a_stack_runs_its_modifiers_in_order_whatever_their_geometry_is_named(server):
    groups = {"Shift": modifier("Mesh", Translation=given("By")), "Grow": modifier("Shape", Scale=given("By"))}
    nodes = {"stack": {"type": "ApplyStack", "inputs": {"Geometry": TRIANGLE, "Functions": given("Stack")}}}
    stack = graph(nodes, out(link("stack"), "geometry"), inputs=[entry("Stack", "closure[]")], groups=groups)
    shift, grow = function("Shift", By=1), function("Grow", By=10)
    start = np.array(TRIANGLE["mesh"]["positions"])
    for functions, expected in ([], start), ([shift, grow], 10 * start + 10), ([grow, shift, shift], 10 * start + 2):
        assert server.outputs(stack, inputs={"Stack": functions})["Out"]["mesh"]["positions"] == list(expected)
    problem = refusal(server, stack, "function_mismatch", inputs={"Stack": [shift, function("Square")]})
    assert "'Square', bound at /inputs/Stack/1" in problem["detail"]
    assert "Add the output 'Geometry' (geometry)" in problem["detail"]


def triangular():
    """N + (N - 1) + ... + 1, by a function that calls itself: N + 1 calls deep."""
    nodes = {
        "less": math("SUBTRACT", given("X"), 1),
        "rest": call(function("Sum"), x(link("less"))),
        "sum": math("ADD", given("X"), link("rest")),
        "stop": {"type": "Switch", "inputs": [given("X"), 0, link("sum")]},
    }
    total = group([entry("X")], nodes, out(link("stop")))
    return graph({"call": call(function("Sum"), x(given("N")))}, inputs=[entry("N")], groups={"Sum": total})


DEEPEST = 256


def test_recursion_goes_to_the_stated_depth_and_no_further(server):
    assert server.outputs(triangular(), inputs={"N": DEEPEST - 1})["Out"] == DEEPEST * (DEEPEST - 1) / 2
    for depth in DEEPEST, 1e30:
        assert str(DEEPEST) in refusal(server, triangular(), "limit_exceeded", inputs={"N": depth})["detail"]


def test_an_optional_input_that_the_function_lacks_is_skipped(server):
    assert result(server, {"call": call(function("Square"), x(3), entry("Y", optional=True, value=1))}) == 9


MISFITS = {
    "no such input": (call(link("bind"), entry("Y", value=1)), "'Y'"),
    "no such output": (call(link("bind"), gives=[("Total", "float")]), "'Total'"),
    "an input that does not convert": (call(link("bind"), entry("X", "string", value="a")), "'X'"),
    "an output that does not convert": (call(link("bind"), gives=[("Out", "geometry")]), "'Out'"),
    "no such input to bind": (bind_more(link("bind"), {"Y": 1}), "'Y'"),
    "a literal that cannot be bound": (bind_more(link("bind"), {"X": "ten"}), "'X'"),
    "a link that cannot be bound": (bind_more(link("bind"), {"X": link("bind")}), "'X'"),
}


@pytest.mark.parametrize("misfit", MISFITS)
def test_a_misfit_names_the_socket_the_call_the_group_and_where_it_was_bound(server, misfit):
    node, socket = MISFITS[misfit]
    binds = node["type"] == "BindFunction"
    kind = "float" if binds else node["signature"]["outputs"][0]["type"]
    nodes = {"bind": bind("Line"), "misfit": node} | ({"call": call(link("misfit"))} if binds else {})
    problem = refusal(server, graph(nodes, out(link("call" if binds else "misfit"), kind)), "function_mismatch")
    assert (problem["group"], problem["node"]) == ("Main", "misfit")
    assert socket in problem["detail"]
    assert "'Line', bound at the node 'bind' in 'Main'" in problem["detail"]


INDEX = {"index": {"type": "InputIndex"}}
ON_POINTS = {"points": {"type": "Points", "inputs": [2, link("call")]}}
REFUSED = {
    "a function as a field": ({"call": bind("Line")} | ON_POINTS, "wrong_type", "closure"),
    "a function as an attribute": (
        {
            "bind": bind("Line"),
            "points": {"type": "StoreNamedAttribute", "inputs": {"Name": "f", "Value": link("bind")}},
        },
        "wrong_type",
        "closure",
    ),
    "an attribute of functions": (
        {"points": {"type": "StoreNamedAttribute", "data_type": "CLOSURE"}},
        "unknown_mode",
        "no option 'CLOSURE'",
    ),
    "a field as a function": (INDEX | {"call": call(link("index"))} | ON_POINTS, "wrong_type", "closure"),
    "nothing to bind to": ({"points": {"type": "BindFunction", "inputs": {"X": 1}}}, "invalid_document", "'group'"),
    "an unknown group": ({"points": bind("Lime")}, "unknown_group", "Did you mean 'Line'?"),
    "an unknown input": ({"bind": bind("Line", Z=1), "call": call(link("bind"))} | ON_POINTS, "unknown_socket", "'Z'"),
    "a function seeing a loop": (
        {"bind": bind("Counts"), "call": call(link("bind"))} | ON_POINTS,
        "misplaced_node",
        "Iteration",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_at_upload(server, name):
    nodes, code, says = REFUSED[name]
    counts = group([], {"iteration": {"type": "Iteration"}}, out(link("iteration")))
    refused = graph(nodes, out(link("points"), "geometry"), groups={"Counts": counts})
    assert says in server.post("/v1/graphs", refused).problem(422, code)["detail"]
