"""The time and memory of each node."""

import email
import json

import pytest
from httpkit import graphs, spec
from httpkit.graphs import link


def parts_of(reply):
    message = email.message_from_bytes(f"Content-Type: {reply.headers['Content-Type']}\r\n\r\n".encode() + reply.plain)
    assert message.defects == []
    return {part.get_param("name", header="Content-Disposition"): part for part in message.get_payload()}


def by_node(profile):
    spec.check_schema(profile, "Profile")
    times = [line["ms"] for line in profile["nodes"]]
    assert times == sorted(times, reverse=True)
    return {line["node"]: line for line in profile["nodes"]}


def profile_of(server, graph, **members):
    return server.get(f"/v1/jobs/{server.submit(graph, **members)}/profile?wait=100").expect(200).json


def assert_time_counts_once(profile):
    """On one thread, laps cannot overlap, whatever the load. Each is rounded to a microsecond."""
    assert sum(line["ms"] for line in profile["nodes"]) <= profile["eval_ms"] * 1.00001 + 0.001 * len(profile["nodes"])


@pytest.mark.parametrize("form", ["glb", "buffers", "json"])
def test_a_caller_gets_the_profile_beside_the_same_result(server, form):
    request = {"graph": graphs.grid(), "inputs": {"Side": 100}, "format": form, "cache": False}
    plain = server.post("/v1/evaluate", request).expect(200)
    reply = server.post("/v1/evaluate", {**request, "profile": True}, {"Accept-Encoding": "gzip"}).expect(200)
    parts = parts_of(reply)
    assert parts["result"].get_payload(decode=True) == plain.body
    assert (parts["result"]["Content-Type"], parts["result"].get_filename()) == (
        plain.headers["Content-Type"],
        f"result.{form}",
    )
    assert by_node(json.loads(parts["profile"].get_payload()))["grid"]["calls"] == 1
    assert "eval;dur=" in reply.headers["Server-Timing"]


def test_a_profile_has_the_warnings_and_any_names(server):
    name = 'a "ring"\r\n--\\ é'
    graph = graphs.document({name: {"type": "MeshCircle", "inputs": {"Vertices": 2}}}, link(name))
    profile = profile_of(server, graph)
    assert list(by_node(profile)) == [warning["node"] for warning in profile["warnings"]] == [name]


def test_memory_goes_to_the_node_that_took_it(server):
    graph = graphs.grid()
    group = graph["groups"]["Main"]
    group["nodes"]["box"] = {"type": "BoundBox", "inputs": {"Geometry": link("grid")}}
    group["outputs"][0]["value"] = link("box")
    profile = profile_of(server, graph, inputs={"Side": 500})
    nodes, positions = by_node(profile), 500 * 500 * 12
    assert nodes["box"]["bytes"] < positions < nodes["grid"]["bytes"] <= profile["peak_bytes"] < 20 * positions


def test_a_run_that_timed_out_shows_where(serve):
    server = serve("--threads", 1)
    members = {"inputs": {"Side": 150}, "limits": {"seconds": 0.5}}
    problem = server.post("/v1/evaluate", {"graph": graphs.endless(2000), "profile": True, **members})
    for profile in [problem.problem(422, "time_limit")["profile"], profile_of(server, graphs.endless(2000), **members)]:
        assert next(iter(by_node(profile))) == "move"
        assert by_node(profile)["grid"]["calls"] == 1
        assert_time_counts_once(profile)


def test_a_job_that_ran_out_of_memory_or_was_cancelled_has_one_too(serve):
    server = serve("--workers", 1)
    assert "grid" in by_node(profile_of(server, graphs.grid(), inputs={"Side": 2000}, limits={"memory_mb": 1}))
    running, queued = server.submit(graphs.endless()), server.submit(graphs.grid())
    server.await_node(running, "move")
    server.cancel(queued)
    server.cancel(running)
    assert {"grid", "move"} <= set(by_node(server.get(f"/v1/jobs/{running}/profile?wait=100").json))
    assert server.get(f"/v1/jobs/{queued}/profile").expect(200).json["nodes"] == []
