"""Contracts: when they are checked, what they give a group, and how an interface shows them."""

from contextlib import closing

import pytest
from httpkit.functions import bind, call, entry, function, given, graph, group, host, math, out, refusal, x
from httpkit.graphs import link
from httpkit.process import read_reply

CURVE = group([entry("X"), entry("Gain", default=5, optional=True)], {}, out(given("X")), template=True)
AMPLIFY = group(
    [entry("Bias")],
    {"y": math("MULTIPLY_ADD", given("X"), given("Gain"), given("Bias"))},
    out(link("y")),
    implements=["curve"],
)
MISFIT = group([entry("Gain", "string")])
GROUPS = {"curve": CURVE, "Amplify": AMPLIFY, "Misfit": MISFIT}
ADVICE = "Add the input 'X' (float). Change the input 'Gain' from string to float. Add the output 'Out' (float)."


def sockets(entries):
    return {socket["name"]: socket["type"] for socket in entries}


def test_the_catalogue_lists_the_five_built_in_contracts(server):
    contracts = server.get("/v1/nodes").json["contracts"]
    assert {item["name"]: (sockets(item["inputs"]), sockets(item["outputs"])) for item in contracts} == {
        "modifier": ({"Geometry": "geometry"}, {"Geometry": "geometry"}),
        "emitter": ({"Time": "float", "Delta Time": "float", "Step": "int"}, {"Points": "geometry"}),
        "force": ({"Time": "float", "Velocity": "vector"}, {"Force": "vector"}),
        "constraint": ({"Time": "float"}, {"Distance": "float", "Gradient": "vector"}),
        "renderer": ({"Points": "geometry"}, {"Geometry": "geometry"}),
    }
    assert all(socket["optional"] for item in contracts for socket in item["inputs"])


def test_a_template_is_its_contracts_default_implementation(server):
    assert server.outputs(host(GROUPS, contract="curve"))["Out"] == 10
    assert server.outputs(host(GROUPS, contract="curve"), inputs={"F": None})["Out"] == 10
    inner = group([entry("F", "closure", contract="curve")], {"call": call(given("F"), x(7))}, out(link("call")))
    assert (
        server.outputs(graph({"call": {"type": "Group", "group": "Inner"}}, groups=GROUPS | {"Inner": inner}))["Out"]
        == 7
    )


def test_implementing_gives_a_group_the_contracts_inputs_with_their_defaults(server):
    assert server.outputs(host(GROUPS, contract="curve"), inputs={"F": function("Amplify", Bias=1)})["Out"] == 51


def test_an_inherited_default_may_name_the_group_that_inherits_it(server):
    step = group([entry("X"), entry("Next", "closure", default=function("Last"), optional=True)], template=True)
    first = group([], {"call": call(given("Next"), x(given("X")))}, out(link("call")), implements=["step"])
    last = group([], {"y": math("ADD", given("X"), 1)}, out(link("y")), implements=["step"])
    assert server.outputs(host({"step": step, "First": first, "Last": last}, default=function("First")))["Out"] == 11


def test_a_function_meets_a_contract_by_its_sockets_alone(server):
    assert server.outputs(host(GROUPS, contract="curve"), inputs={"F": function("Square")})["Out"] == 100


CHECKED = group([entry("F", "closure", contract="curve")], {"call": call(given("F"), x(1))}, out(link("call")))


def through_checked(source, nodes=None, **keys):
    nodes = (nodes or {}) | {"call": {"type": "Group", "group": "Checked", "inputs": [source]}}
    return graph(nodes, groups=GROUPS | {"Checked": CHECKED}, **keys)


KNOWN_AT_UPLOAD = {
    "a default": host(GROUPS, contract="curve", default=function("Misfit")),
    "a literal": through_checked(function("Misfit")),
    "a constant binding": through_checked(link("bind"), {"bind": bind("Misfit")}),
    "a binding of an input": through_checked(
        link("bind"), {"bind": bind("Misfit", Gain=given("Text"))}, inputs=[entry("Text", "string")]
    ),
    "a value bound in a literal": host(
        GROUPS | {"Checked": CHECKED}, default=function("Checked", F=function("Misfit"))
    ),
    "a value bound by a node": graph(
        {"bind": bind("Checked", F=function("Misfit")), "call": call(link("bind"))},
        groups=GROUPS | {"Checked": CHECKED},
    ),
}


@pytest.mark.parametrize("name", KNOWN_AT_UPLOAD)
def test_a_contract_is_checked_at_upload_where_the_function_is_known(server, name):
    assert ADVICE in server.post("/v1/graphs", KNOWN_AT_UPLOAD[name]).problem(422, "function_mismatch")["detail"]


def test_a_contract_is_checked_at_submission_for_each_function_of_a_request(server):
    listing = graph({}, out(1), inputs=[entry("All", "closure[]", contract="curve")], groups=GROUPS)
    reply = server.post("/v1/jobs", {"graph": listing, "inputs": {"All": [function("Square"), function("Misfit")]}})
    problem = reply.problem(422, "function_mismatch")
    assert (problem["pointer"], ADVICE in problem["detail"]) == ("/inputs/All/1", True)


def test_a_contract_is_checked_when_the_function_arrives_if_it_is_not_known_before(server):
    pick = {"type": "Switch", "input_type": "CLOSURE", "inputs": [given("Bad"), function("Square"), function("Misfit")]}
    stored = server.upload(through_checked(link("pick"), {"pick": pick}, inputs=[entry("Bad", "bool")]))
    assert server.outputs(stored)["Out"] == 1
    assert ADVICE in refusal(server, stored, "function_mismatch", inputs={"Bad": True})["detail"]


def with_group(**keys):
    return host(GROUPS | {"Odd": group(**keys)})


REFUSED = {
    "outputs that are missing": (
        with_group(implements=["constraint"]),
        "function_mismatch",
        "Add the output 'Distance' (float). Add the output 'Gradient' (vector).",
    ),
    "a list for a single value": (
        with_group(implements=["force"], outputs=[entry("Force", "vector[]")]),
        "function_mismatch",
        "from vector[] to vector",
    ),
    "an unknown contract": (host(contract="emiter"), "unknown_group", "Did you mean 'emitter'?"),
    "a group that is no template": (host(contract="Line"), "unknown_group", '"template": true'),
    "a contract on a number": (with_group(inputs=[entry("N", contract="force")]), "wrong_type", "Only a closure"),
    "a contract on an output": (
        with_group(outputs=[entry("F", "closure", contract="force")]),
        "invalid_document",
        "inputs",
    ),
    "an optional input of a plain group": (
        with_group(inputs=[entry("N", optional=True)]),
        "invalid_document",
        "template",
    ),
    "a template of a built-in name": (host({"force": group(template=True)}), "invalid_document", "built in"),
    "a template of a template": (with_group(template=True, implements=["curve"]), "invalid_document", "only built-in"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_wrong_declaration_is_refused(server, name):
    document, code, says = REFUSED[name]
    assert says in server.post("/v1/graphs", document).problem(422, code)["detail"]


def test_the_interface_offers_the_groups_that_fit_with_their_own_inputs(server):
    items = [{"name": "Few"}, {"name": "Many"}]
    pick = {"pick": {"type": "MenuSwitch", "data_type": "INT", "enum_items": items, "inputs": [given("Amount"), 3, 50]}}
    groups = GROUPS | {"Pick": group([entry("X"), entry("Amount", "menu")], pick, out(link("pick")))}
    default = function("Line", A=4)
    interface = server.post("/v1/graphs", host(groups, contract="curve", default=default)).json["interface"]
    [shown] = interface["inputs"]
    assert (shown["type"], shown["contract"], shown["default"]) == ("closure", "curve", default)
    offered = {item["group"]: item for item in shown["functions"]}
    assert [(name, item["implements"], list(sockets(item["inputs"]))) for name, item in offered.items()] == [
        ("Amplify", True, ["Bias"]),
        ("curve", True, []),
        ("Apply", False, ["F"]),
        ("Line", False, ["A", "B"]),
        ("Pick", False, ["Amount"]),
        ("Square", False, []),
    ]
    assert offered["Line"]["inputs"][0] == {"name": "A", "type": "float", "default": 2, "min": -100, "max": 100}
    assert offered["Pick"]["inputs"] == [{"name": "Amount", "type": "menu", "default": "Few", "items": ["Few", "Many"]}]
    [template] = interface["contracts"]
    assert (template["name"], [socket["optional"] for socket in template["inputs"]]) == ("curve", [False, True])


def test_an_interface_stays_small_though_every_group_fits_every_input(server):
    crowd = graph(
        {}, out(1), inputs=[entry(f"F{i}", "closure") for i in range(500)], groups={f"G{i}": {} for i in range(500)}
    )
    with closing(server.send("POST", "/v1/graphs", crowd)) as connection:  # Too large to hold against the schema.
        reply = read_reply(connection).expect(201)
    first, *_, last = reply.json["interface"]["inputs"]
    assert (len(first["functions"]), last["functions"], last["functions_cut_short"]) == (503, [], True)
