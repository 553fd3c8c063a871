"""Dispatch, the limits on bodies, and what the server says of itself."""

import json
import re

import pytest
from httpkit import graphs, spec
from httpkit.process import nodemill, read_reply
from openapi_spec_validator import validate


def test_serves_a_valid_openapi_document_of_its_own_version(server):
    served = server.get("/openapi.json").expect(200).json
    assert served == spec.SPEC
    assert served["info"]["version"] == server.status()["version"]
    validate(served)


def test_the_manual_names_every_route_code_and_option():
    manual = "".join((spec.ROOT / f"docs/{page}.md").read_text() for page in ("api", "limits"))
    codes = spec.SPEC["components"]["schemas"]["Problem"]["properties"]["code"]["enum"]
    options = re.findall(
        r"--[a-z-]+", (nodemill("serve", "--help").stdout + nodemill("eval", "--help").stdout).decode()
    )
    assert "--listen" in options
    words = [f"`{method} {path}`" for method, path in spec.OPERATIONS] + [f"`{code}`" for code in codes] + options
    assert [word for word in words if word not in manual] == []


def test_health(server):
    assert server.get("/healthz").expect(200).json == {"status": "ok"}


def test_the_catalogue_shows_declarations(server):
    catalogue = server.get("/v1/nodes").expect(200).json
    assert catalogue == json.loads(nodemill("nodes").stdout)
    nodes = {node["type"]: node for node in catalogue["nodes"]}
    vertices = {"identifier": "Vertices X", "label": "Vertices X", "type": "int", "default": 3}
    assert vertices in nodes["GeometryNodeMeshGrid"]["inputs"]
    dimensions = {"name": "noise_dimensions", "type": "enum", "default": "3D", "options": ["1D", "2D", "3D", "4D"]}
    assert dimensions in nodes["ShaderNodeTexNoise"]["settings"]
    assert nodes["GeometryNodeSetID"]["inputs"][2]["default_input"] == "INDEX"


def test_an_unknown_route_suggests_the_nearest(server):
    assert "'/v1/graphs'?" in server.get("/v1/graph").problem(404, "not_found")["detail"]


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [("GET", "/v1/evaluate", "POST"), ("PUT", "/v1/graphs", "POST, GET, HEAD"), ("POST", "/healthz", "GET, HEAD")],
)
def test_a_wrong_method_is_told_the_right_ones(server, method, path, allowed):
    reply = server.call(method, path, b"{}")
    reply.problem(405, "method_not_allowed")
    assert reply.headers["Allow"] == allowed


def test_every_route_refuses_an_unknown_id(server):
    for method, path in [operation for operation in spec.OPERATIONS if "{id}" in operation[1]]:
        problem = server.call(method, path.format(id="nobody", format="glb")).problem(404, "not_found")
        assert "id 'nobody'" in problem["detail"]


@pytest.mark.parametrize("name", ["%ff%fe", "x" * 5000, "%C3%A9" * 200])
def test_any_bytes_in_a_path_give_a_readable_problem(server, name):
    assert server.get(f"/v1/jobs/{name}").problem(404, "not_found")["detail"].startswith("There is no job")
    assert server.get(f"/{name}").problem(404, "not_found")["detail"].startswith("There is no route")


def test_no_route_takes_a_stray_byte_for_a_lack_of_memory(server):
    for method, path in [operation for operation in spec.OPERATIONS if "{id}" in operation[1]]:
        server.call(method, path.format(id="%ff", format="%ff")).problem(404, "not_found")


def test_head_gives_the_headers_of_get(server):
    target = f"/v1/graphs/{server.upload(graphs.grid())}/result.glb"
    head, get = server.call("HEAD", target).expect(200), server.get(target)
    assert (head.body, head.headers["ETag"]) == (b"", get.headers["ETag"])
    assert int(head.headers["Content-Length"]) == len(get.body)


def test_one_connection_serves_good_and_bad_requests_in_turn(server):
    connection = server.connect()
    connection.connect()
    socket = connection.sock
    good = json.dumps({"graph": graphs.grid()})
    for target, body, status in [("/v1/evaluate", "{", 400), ("/nowhere", good, 404), ("/v1/evaluate", good, 200)] * 2:
        connection.request("POST", target, body)
        read_reply(connection).expect(status)
        assert connection.sock is socket
    connection.close()


def in_chunks(body):
    return (body[start : start + 50_000] for start in range(0, len(body), 50_000))


@pytest.mark.parametrize("sent", [bytes, in_chunks])
def test_a_body_may_be_as_large_as_the_limit_and_no_larger(serve, sent):
    server = serve("--body-mb", 1)
    body = json.dumps({"graph": graphs.grid()}).encode()
    assert "1 MB" in server.post("/v1/evaluate", sent(body.ljust(2**20 + 1))).problem(413, "body_too_large")["detail"]
    server.post("/v1/evaluate", sent(body.ljust(20 * 2**20))).problem(413, "body_too_large")
    server.post("/v1/evaluate", sent(body.ljust(2**20))).expect(200)


def test_a_client_that_asks_first_is_refused_before_it_sends(serve):
    headers = {"Content-Length": str(2**21), "Expect": "100-continue"}
    serve("--body-mb", 1).post("/v1/evaluate", None, headers).problem(413, "body_too_large")


def test_bodies_that_are_held_at_once_are_bounded(serve):
    server = serve("--body-mb", 1, "--workers", 1)
    blocker = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    server.await_workers(busy=1)
    body = json.dumps({"graph": graphs.grid()}).encode().ljust(2**20)
    callers = [server.send("POST", "/v1/evaluate", body) for _ in range(7)]
    server.await_workers(busy=1, waiting=7)
    server.post("/v1/jobs", body).problem(429, "busy")
    blocker.close()
    for caller in callers:
        read_reply(caller).expect(200)
        caller.close()
    server.post("/v1/jobs", body).expect(202)


def test_the_viewers_page_names_only_files_that_the_server_has(server):
    page = server.get("/").expect(200)
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    files = re.findall(r'(?:href|src)="([^"]*)"', page.body.decode())
    kinds = [server.get(f"/{file}").expect(200).headers["Content-Type"].partition(";")[0] for file in files]
    assert kinds == ["image/svg+xml", "text/css", "text/javascript"]
    server.get("/", {"If-None-Match": page.headers["ETag"]}).expect(304)
    assert "nodemill-view.js" in server.get("/web/view.js").problem(404, "not_found")["detail"]
    assert b"three.js authors" in server.get("/web/licenses.txt").expect(200).body
