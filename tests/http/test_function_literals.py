"""Functions as defaults and in requests, from the same graph or another."""

import json
import re
from urllib.parse import quote

import pytest
from httpkit.functions import SQUARE, call, entry, function, given, graph, group, host, math, out, refusal, x
from httpkit.graphs import TRIANGLE, endless, link
from httpkit.process import Server, nodemill
from httpkit.spec import ROOT

LIBRARY = {
    "main": "Cube",
    "groups": {"Cube": group([entry("X")], {"cube": math("POWER", given("X"), 3)}, out(link("cube"))), "Line": SQUARE},
}
UNSTORED = "0" * 64


def test_a_request_passes_another_function_and_nothing_is_compiled_again(server):
    stored = server.upload(host(default=function("Line", A=4)))
    misses = server.status()["plan_cache"]["misses"]
    assert server.outputs(stored)["Out"] == 43
    assert server.outputs(stored, inputs={"F": {"group": "Square"}})["Out"] == 100
    assert server.outputs(stored, inputs={"F": function("Apply", F=function("Line", B=0.5))})["Out"] == 20.5
    assert server.status()["plan_cache"]["misses"] == misses


def test_a_list_of_functions_is_a_default_or_comes_from_the_request(server):
    each = group([entry("F", "closure", iterator=True)], {"call": call(given("F"), x(10))}, out(link("call")))
    nodes = {"each": {"type": "ListLoop", "group": "Each", "inputs": {"F": given("All")}}}
    inputs = [entry("All", "closure[]", default=[function("Square")])]
    listing = graph(nodes, out(link("each"), "float[]"), inputs=inputs, groups={"Each": each})
    assert server.outputs(listing)["Out"] == [100]
    assert server.outputs(listing, inputs={"All": [function("Line"), {"graph": LIBRARY}]})["Out"] == [23, 1000]


def test_defaults_may_name_each_others_groups(server):
    def takes(other):
        return group([entry("Next", "closure", default=function(other)), entry("X")], {}, out(given("X")))

    assert server.outputs(host({"A": takes("B"), "B": takes("A")}, default=function("A")))["Out"] == 10


@pytest.mark.parametrize("room", [0, 64])
def test_a_function_comes_from_another_stored_graph_or_from_a_document(serve, room):
    server = serve("--plan-cache-mb", room)
    stored, library = server.upload(host()), server.upload(LIBRARY)
    for other in library, LIBRARY:
        assert server.outputs(stored, inputs={"F": {"graph": other, "group": "Line"}})["Out"] == 100
        assert server.outputs(stored, inputs={"F": {"graph": other}})["Out"] == 1000
        assert server.outputs(stored, inputs={"F": function("Apply", F={"graph": other})})["Out"] == 1000


def test_a_graph_keeps_the_function_that_it_takes_from_a_deleted_one(serve):
    server = serve("--plan-cache-mb", 0)
    library = server.upload(LIBRARY)
    stored = server.upload(host(default={"graph": library}))
    server.delete(f"/v1/graphs/{library}").expect(204)
    assert server.outputs(stored)["Out"] == 1000
    refusal(server, host(), "not_found", 404, inputs={"F": {"graph": library}})


def test_a_queued_job_keeps_a_deleted_graph_across_a_restart(serve, tmp_path):
    first = Server("--data", tmp_path, "--workers", 1, "--drain-seconds", 0)
    try:
        library, blocker = first.upload(LIBRARY), first.submit(endless())
        first.await_node(blocker, "move")
        job = first.submit(host(), inputs={"F": function("Apply", F={"graph": library})}, format="json")
        first.delete(f"/v1/graphs/{library}").expect(204)
    finally:
        first.stop()
    second = serve("--data", tmp_path, "--workers", 2)
    second.cancel(blocker)
    assert second.await_job(job)["state"] == "succeeded"
    assert second.get(f"/v1/jobs/{job}/result").json["outputs"]["Out"] == 1000


def test_a_batch_sweeps_over_functions(server):
    sweep = {"F": [function("Line"), {"graph": server.upload(LIBRARY)}]}
    batch = server.post("/v1/batches", {"graph": host(), "format": "json", "sweep": sweep}).expect(202).json["id"]
    server.get(f"/v1/batches/{batch}?wait=60").expect(200)
    jobs = server.get(f"/v1/jobs?batch={batch}").json["jobs"]
    assert {server.get(f"/v1/jobs/{job['id']}/result").json["outputs"]["Out"] for job in jobs} == {23, 1000}


def test_a_plan_counts_the_graphs_that_it_keeps_once_each(server):
    heavy = server.upload({"groups": {"Heavy": group([entry("All", "float[]", default=[0] * 100_000)])}})
    alone = server.status()["plan_cache"]["bytes"]
    server.upload(graph({}, out(1), inputs=[entry("All", "closure[]", default=[{"graph": heavy}] * 10)]))
    assert server.status()["plan_cache"]["bytes"] // alone == 2


def test_literals_nested_as_deep_as_json_allows_are_refused_by_a_limit(server):
    def nested(opening, closing, depth):
        literal = opening * depth + '{"group": "Square"}' + closing * depth
        return f'{{"graph": {json.dumps(host())}, "inputs": {{"F": {literal}}}}}'.encode()

    bound = nested('{"group": "Apply", "bind": {"F": ', "}}", 1000)
    within = nested(
        '{"graph": {"groups": {"Square": {"inputs": [{"name": "F", "type": "closure", "default": ', "}]}}}}", 300
    )
    for request in bound, within:
        server.post("/v1/evaluate", request).problem(422, "limit_exceeded")


def test_a_cached_plan_does_not_stand_in_for_a_deleted_graph(server):
    library = server.upload(LIBRARY)
    assert server.outputs(host(default={"graph": library}))["Out"] == 1000
    server.delete(f"/v1/graphs/{library}").expect(204)
    refusal(server, host(default={"graph": library}), "not_found", 404)


def test_an_asset_that_another_graph_reads_is_kept_for_it(server):
    asset = server.upload(TRIANGLE, "assets")
    size = {"size": {"type": "AttributeDomainSize", "inputs": [{"asset": asset}]}}
    library = server.upload({"groups": {"Count": group([entry("X")], size, out(link("size")))}})
    stored = server.upload(host(default={"graph": library}))
    server.delete(f"/v1/graphs/{library}").expect(204)
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")
    assert server.outputs(stored)["Out"] == 3


def test_graphs_take_functions_from_each_other_only_so_deep(server):
    stored = server.upload(LIBRARY)

    def relay(other):
        return graph({"call": call({"graph": other}, x(given("X")))}, inputs=[entry("X", default=2)])

    for _ in range(8):
        stored = server.upload(relay(stored))
    assert server.outputs(stored)["Out"] == 8
    server.post("/v1/graphs", relay(stored)).problem(422, "limit_exceeded")


def test_a_function_is_text_in_a_url_and_on_the_command_line(server):
    text = json.dumps(function("Apply", F={"graph": LIBRARY}))
    reply = server.get(f"/v1/graphs/{server.upload(host())}/result.json?F={quote(text)}").expect(200)
    assert reply.json["outputs"]["Out"] == 1000
    assert nodemill("eval", "-", "-o", "-", "--format", "json", "--set", f"F={text}", stdin=host()).stdout == reply.body
    missing = nodemill("eval", "-", "-o", "-", "--set", f"F={json.dumps({'graph': UNSTORED})}", stdin=host())
    assert (missing.returncode, "Only a server has stored graphs" in missing.stderr) == (1, True)


def test_a_warning_in_another_graph_names_its_node():
    warns = {
        "groups": {
            "Warns": group(
                [entry("X")],
                {
                    "ring": {"type": "MeshCircle", "inputs": [2]},
                    "size": {"type": "AttributeDomainSize", "inputs": [link("ring")]},
                },
                out(link("size")),
            )
        }
    }
    done = nodemill(
        "eval", "-", "-o", "-", stdin={"graph": host(), "format": "json", "inputs": {"F": {"graph": warns}}}
    )
    assert "in node 'ring' of group 'Warns'" in done.stderr


def test_a_misfit_from_a_request_is_named_by_its_place_there(server):
    problem = refusal(server, host(), "function_mismatch", inputs={"F": function("Apply", F=function("Main"))})
    assert (problem["group"], problem["node"]) == ("Apply", "call")
    assert "'Main', bound at /inputs/F/bind/F" in problem["detail"]


BROKEN = group([entry("X")], {"odd": {"type": "Oddity"}}, out(link("odd")))
WRONG = {
    "a name alone": ("Line", "wrong_type", ""),
    "an unknown key": ({"group": "Line", "bound": {}}, "invalid_document", "/bound"),
    "no group": ({"bind": {}}, "invalid_document", "/group"),
    "an unknown group": (function("Lime"), "unknown_group", "/group"),
    "an unknown input": (function("Line", Z=1), "function_mismatch", "/bind/Z"),
    "a value of another type": (function("Line", A="steep"), "wrong_type", "/bind/A"),
    "a value out of range": (function("Apply", F=function("Line", A=101)), "out_of_range", "/bind/F/bind/A"),
    "a group that does not compile": (function("Broken"), "unknown_node", ""),
    "a graph that is a number": ({"graph": 7}, "invalid_document", "/graph"),
    "a graph that is not stored": ({"graph": UNSTORED}, "not_found", "/graph"),
    "a graph with a fault": ({"graph": {"groups": {"A": 1}}}, "invalid_document", "/graph/groups/A"),
    "a group that the other graph lacks": ({"graph": LIBRARY, "group": "Square"}, "unknown_group", "/group"),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_function_is_refused_at_submission(server, name):
    literal, code, pointer = WRONG[name]
    reply = server.post("/v1/jobs", {"graph": host({"Broken": BROKEN}), "inputs": {"F": literal}})
    assert reply.problem(404 if code == "not_found" else 422, code)["pointer"] == "/inputs/F" + pointer


def test_a_default_that_does_not_compile_is_refused_at_upload(server):
    server.post("/v1/graphs", host({"Broken": BROKEN}, default=function("Broken"))).problem(422, "unknown_node")


def test_the_manuals_examples_give_what_it_says(server):
    blocks = re.findall(r"```json\n(.*?)```", (ROOT / "docs/functions.md").read_text(), re.DOTALL)
    sample, _, zone = map(json.loads, blocks)
    assert server.outputs(sample) == {"Y": 30}
    assert server.outputs(sample, inputs={"Curve": function("Line", Slope=-1)}) == {"Y": -10}
    assert server.outputs(graph(zone, out(link("leave"))), frame=11, fps=4) == {"Out": 2.5}
