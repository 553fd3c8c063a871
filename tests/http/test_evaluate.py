"""Evaluations that a client waits for."""

import json
import re
import struct
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from httpkit import graphs
from httpkit.process import nodemill, read_reply, wait_for


@pytest.mark.parametrize(
    ("kind", "media_type"),
    [
        ("glb", "model/gltf-binary"),
        ("gltf", "model/gltf+json"),
        ("json", "application/json"),
        ("buffers", "application/vnd.nodemill.buffers"),
        ("obj", "model/obj"),
        ("stl", "model/stl"),
        ("ply", "application/x-ply"),
    ],
)
def test_every_way_of_asking_gives_the_same_bytes(server, kind, media_type):
    members = {"inputs": {"Size": 4, "Side": 90}, "format": kind}
    expected = nodemill("eval", "-", "-o", "-", stdin={"graph": graphs.grid(), **members}).stdout
    stored = server.upload(graphs.grid())
    job = server.await_job(server.submit(stored, **members))["id"]
    for reply in (
        server.post("/v1/evaluate", {"graph": graphs.grid(), **members}),
        server.post("/v1/evaluate", {"graph": stored, "cache": False, **members}),
        server.get(f"/v1/graphs/{stored}/result.{kind}?Size=4&Side=90"),
        server.get(f"/v1/jobs/{job}/result"),
    ):
        assert reply.expect(200).headers["Content-Type"] == media_type
        assert reply.body == expected
        assert re.fullmatch(r"eval;dur=[\d.]+, write;dur=[\d.]+", reply.headers["Server-Timing"])


def test_the_default_format_is_glb(server):
    body = server.post("/v1/evaluate", {"graph": graphs.grid()}).expect(200).body
    assert struct.unpack_from("<4sII", body) == (b"glTF", 2, len(body))


def test_a_number_may_have_more_digits_than_an_integer_holds(server):
    assert server.outputs(graphs.echo("float"), inputs={"In": 10**20})["Out"] == 1e20
    assert graphs.width(server.outputs(graphs.grid() | {"$schema": 10**20}, inputs={"Side": 3})) == 2
    server.post("/v1/evaluate", {"graph": graphs.echo("int"), "inputs": {"In": 10**20}}).problem(422, "out_of_range")


def test_frame_and_fps(server):
    assert server.outputs(graphs.clock(), frame=48) == {"Out": 2}
    assert server.outputs(graphs.clock(), frame=15, fps=10) == {"Out": 1.5}
    by_url = server.get(f"/v1/graphs/{server.upload(graphs.clock())}/result.json?frame=15&fps=10")
    assert by_url.json["outputs"] == {"Out": 1.5}


@pytest.mark.parametrize("value", [0.1, 100])
def test_a_bound_is_itself_in_range(server, value):
    assert graphs.width(server.outputs(graphs.grid(), inputs={"Size": value})) == pytest.approx(value)


def test_a_menu_is_set_by_its_item(server):
    assert server.outputs(graphs.menu(), inputs={"Amount": "Many"}) == {"Out": 50}


@pytest.mark.parametrize(
    ("kind", "name", "text", "value"),
    [
        ("float", "Leaf size", "-1.5e1", -15),
        ("float", "frame", "2e7", 2e7),
        ("bool", "On", "true", True),
        ("vector", "At", "1,2,3", [1, 2, 3]),
        ("vector", "At", "[1, 2, 3]", [1, 2, 3]),
        ("string", "Tïtle", "12", "12"),
        ("string", "Title", 'a & "b", é', 'a & "b", é'),
    ],
)
def test_a_value_is_typed_the_same_in_a_url_and_on_the_command_line(server, kind, name, text, value):
    graph = graphs.echo(kind, name)
    by_url = server.get(f"/v1/graphs/{server.upload(graph)}/result.json?{urlencode({name: text})}").expect(200)
    assert by_url.json["outputs"] == {"Out": value}
    assert (
        nodemill("eval", "-", "-o", "-", "--format=json", "--set", f"{name}={text}", stdin=graph).stdout == by_url.body
    )


def test_gltf_options_by_url(server):
    target = f"/v1/graphs/{server.upload(graphs.grid())}/result.gltf?"
    assert b"NORMAL" in server.get(target).expect(200).body
    assert b"NORMAL" not in server.get(target + urlencode({"gltf": '{"normals": "never"}'})).expect(200).body


@pytest.mark.parametrize(
    ("tail", "status", "code"),
    [
        ("glb?Sise=1", 422, "unknown_input"),
        ("glb?Size=1000", 422, "out_of_range"),
        ("glb?Size=big", 422, "wrong_type"),
        ("glb?Size=1&Size=2", 400, "invalid_query"),
        ("glb?Size=%ff", 400, "invalid_query"),
        ("fbx", 422, "unknown_mode"),
        ("%ff", 422, "unknown_mode"),
        pytest.param("%C3%A9" * 200, 422, "unknown_mode", id="cut within a letter"),
    ],
)
def test_a_bad_url_is_refused(server, tail, status, code):
    reply = server.get(f"/v1/graphs/{server.upload(graphs.grid())}/result.{tail}")
    reply.problem(status, code)
    assert "ETag" not in reply.headers


def test_a_star_matches_only_a_url_that_has_a_result(server):
    target = f"/v1/graphs/{server.upload(graphs.grid())}/result.glb"
    assert server.get(f"{target}?Size=4", {"If-None-Match": "*"}).expect(304).headers["ETag"]
    server.get(f"{target}?Sise=4", {"If-None-Match": "*"}).problem(422, "unknown_input")


def test_a_current_copy_costs_no_evaluation(server):
    target = f"/v1/graphs/{server.upload(graphs.grid())}/result"
    tag = server.get(f"{target}.glb?Size=4&Side=3").headers["ETag"]
    known = {"If-None-Match": f'"other", W/{tag}'}
    assert server.get(f"{target}.glb?Side=3&Size=4", known).expect(304).headers["ETag"] == tag
    assert server.status()["workers"]["finished"] == 1
    for other in (".glb?Size=5&Side=3", ".json?Size=4&Side=3"):
        assert server.get(target + other, known).expect(200).headers["ETag"] != tag


def test_a_binary_result_has_its_warnings_in_headers(server):
    (warning,) = server.post("/v1/evaluate", {"graph": graphs.warns(), "format": "json"}).json["warnings"]
    assert (warning["group"], warning["node"]) == ("Main", "ring")
    headers = server.post("/v1/evaluate", {"graph": graphs.warns()}).expect(200).headers
    assert headers["Nodemill-Warning-Count"] == "1"
    assert [shown["message"] for shown in json.loads(headers["Nodemill-Warnings"])] == [warning["message"]]


def test_many_warnings_are_counted_and_cut_short(server):
    graph = graphs.grid()
    graph["groups"]["Main"]["nodes"] |= {f"w{i}": {"type": "Warning", "inputs": {"Message": "é\n"}} for i in range(100)}
    headers = server.post("/v1/evaluate", {"graph": graph}).expect(200).headers
    assert headers["Nodemill-Warning-Count"] == "100"
    assert len(headers["Nodemill-Warnings"]) <= 2049
    assert {shown["message"] for shown in json.loads(headers["Nodemill-Warnings"])} == {"é\n"}


def test_a_large_result_arrives_whole(server):
    request = {"graph": graphs.grid(), "inputs": {"Side": 1300}, "format": "buffers"}
    body = server.post("/v1/evaluate", request).expect(200).body
    assert len(body) > 50e6
    assert hash(body) == hash(nodemill("eval", "-", "-o", "-", stdin=request).stdout)


def test_a_result_of_more_pieces_than_one_system_call_takes(server):
    graph = graphs.grid()
    group = graph["groups"]["Main"]
    group["nodes"] = {str(size): {"type": "MeshGrid", "inputs": [size, 1, 47, 47]} for size in range(1, 1001)}
    group["outputs"] = [{"name": name, "type": "geometry", "value": graphs.link(name)} for name in group["nodes"]]
    request = {"graph": graph, "format": "buffers"}
    body = server.post("/v1/evaluate", request).expect(200).body
    assert hash(body) == hash(nodemill("eval", "-", "-o", "-", stdin=request).stdout)


def test_concurrent_callers_each_get_their_own_result(server):
    graph = server.upload(graphs.grid())
    with ThreadPoolExecutor(8) as threads:
        widths = threads.map(lambda size: graphs.width(server.outputs(graph, inputs={"Size": size})), range(1, 101))
        assert list(widths) == list(range(1, 101))


def test_hanging_up_cancels_running_and_waiting_work(serve):
    server = serve("--workers", 1)
    running = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    server.await_workers(busy=1)
    waiting = server.send("GET", f"/v1/graphs/{server.upload(graphs.endless())}/result.glb")
    server.await_workers(busy=1, waiting=1)
    waiting.close()
    server.await_workers(busy=1)
    running.close()
    server.await_workers(busy=0)
    assert graphs.width(server.outputs(graphs.grid())) == 2


def test_hanging_up_in_mid_transfer_leaves_nothing_open(server):
    upload = server.send("POST", "/v1/evaluate", b"{", {"Content-Length": "1000"})
    download = server.send(
        "POST", "/v1/evaluate", {"graph": graphs.grid(), "inputs": {"Side": 1000}, "format": "buffers"}
    )
    response = download.getresponse()
    assert len(response.read(10)) == 10
    wait_for(lambda: server.status()["open_requests"] == 3)
    for opened in (upload, response, download):
        opened.close()
    wait_for(lambda: server.status()["open_requests"] == 1)


def test_a_full_queue_asks_callers_to_come_back(serve):
    server = serve("--workers", 1, "--queue", 1)
    server.submit(graphs.endless())
    blocker = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    server.await_workers(busy=2)
    waiting = server.send("POST", "/v1/evaluate", {"graph": graphs.grid()})
    server.await_workers(busy=2, waiting=1)
    server.submit(graphs.grid())
    for route in ("/v1/evaluate", "/v1/jobs"):
        refused = server.post(route, {"graph": graphs.grid()})
        refused.problem(429, "busy")
        assert refused.headers["Retry-After"] == "1"
    blocker.close()
    read_reply(waiting).expect(200)
    waiting.close()


def test_a_range_binds_only_the_components_that_are_given(server):
    graph = server.upload(graphs.echo("vector", min=1))
    assert server.get(f"/v1/graphs/{graph}/result.json?In=2,3").expect(200).json["outputs"] == {"Out": [2, 3, 0]}
    assert server.get(f"/v1/graphs/{graph}/result.json?In=2,3,0").expect(422).json["code"] == "out_of_range"
