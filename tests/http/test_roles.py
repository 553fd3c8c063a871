"""Every route with every role and with no token, and what one token can see of another's work."""

import contextlib
import json
from urllib.parse import quote

import pytest
from httpkit import graphs, spec
from httpkit.process import wait_for
from httpkit.tokens import ROLES, TOKENS, write_tokens

RANKS = ["anyone", "evaluate", "submit", "admin"]
# The least role for each route, and what it then gets. Stated here, so that no change to the server widens it unseen.
ROUTES = {
    "GET /healthz": ("anyone", 200),
    "GET /openapi.json": ("anyone", 200),
    "GET /graph.schema.json": ("anyone", 200),
    "GET /": ("anyone", 200),
    "GET /web/{file}": ("anyone", 200),
    "GET /v1/examples": ("anyone", 200),
    "GET /v1/examples/{name}": ("anyone", 200),
    "GET /v1/caller": ("evaluate", 200),
    "GET /v1/nodes": ("evaluate", 200),
    "POST /v1/evaluate": ("evaluate", 200),
    "GET /v1/graphs/{id}": ("evaluate", 200),
    "GET /v1/graphs/{id}/result.{format}": ("evaluate", 200),
    "POST /v1/graphs": ("submit", 200),
    "GET /v1/graphs": ("submit", 200),
    "GET /v1/graphs/{id}/document": ("submit", 200),
    "POST /v1/assets": ("submit", 200),
    "GET /v1/assets": ("submit", 200),
    "GET /v1/assets/{id}": ("submit", 200),
    "POST /v1/jobs": ("submit", 202),
    "GET /v1/jobs": ("submit", 200),
    "GET /v1/jobs/{id}": ("submit", 200),
    "GET /v1/jobs/{id}/events": ("submit", 200),
    "GET /v1/jobs/{id}/result": ("submit", 200),
    "GET /v1/jobs/{id}/profile": ("submit", 200),
    "POST /v1/jobs/{id}/cancel": ("submit", 200),
    "DELETE /v1/jobs/{id}": ("submit", 204),
    "POST /v1/batches": ("submit", 202),
    "GET /v1/batches": ("submit", 200),
    "GET /v1/batches/{id}": ("submit", 200),
    "GET /v1/batches/{id}/rows": ("submit", 200),
    "GET /v1/batches/{id}/finished": ("submit", 200),
    "GET /v1/batches/{id}/events": ("submit", 200),
    "GET /v1/batches/{id}/archive": ("submit", 200),
    "POST /v1/batches/{id}/cancel": ("submit", 200),
    "POST /v1/batches/{id}/retry": ("submit", 200),
    "DELETE /v1/batches/{id}": ("submit", 204),
    "GET /v1/status": ("submit", 200),
    "GET /metrics": ("submit", 200),
    "DELETE /v1/graphs/{id}": ("admin", 204),
    "DELETE /v1/assets/{id}": ("admin", 204),
}
OWNED = [route for route in ROUTES if "/v1/jobs/" in route or "/v1/batches/" in route]


def work_of(caller):
    """For each route: its method, a target among things that this caller made and that have finished, and a body."""
    graph = caller.upload(graphs.grid())
    bodies = {
        "evaluate": {"graph": graph},
        "graphs": graphs.grid(),
        "assets": graphs.TRIANGLE,
        "jobs": {"graph": graph},
        "batches": {"graph": graph, "sweep": {"Size": [1, 2]}},
    }
    ids = {
        kind: caller.post(f"/v1/{kind}", bodies[kind]).json["id"] for kind in ("graphs", "assets", "jobs", "batches")
    }
    for kind in ("jobs", "batches"):
        caller.get(f"/v1/{kind}/{ids[kind]}/events").expect(200)

    def call_for(route):
        method, path = route.split()
        kind = path.removeprefix("/v1/").partition("/")[0]
        target = path.format(id=ids.get(kind), format="glb", file="nodemill.js", name="knot")
        return method, target, bodies[kind] if method == "POST" and "{id}" not in path else None

    return call_for


def test_every_route_is_tried():
    assert sorted(ROUTES) == sorted(f"{method} {path}" for method, path in spec.OPERATIONS)


@pytest.mark.parametrize("name", [None, "stranger", "page", "ann", "ops"])
def test_each_role_gets_its_routes_and_no_others(guarded, name):
    call_for = work_of(guarded.holding(TOKENS["ann"]))
    caller = guarded.holding(TOKENS.get(name, "0123456789abcdef")) if name else guarded
    rank = RANKS.index(ROLES.get(name, "anyone"))
    refusal = 403 if name in ROLES else 401
    expected = {route: status if rank >= RANKS.index(role) else refusal for route, (role, status) in ROUTES.items()}
    assert {route: caller.call(*call_for(route)).status for route in ROUTES} == expected


def test_a_server_without_tokens_allows_everything(server):
    call_for = work_of(server)
    assert {route: server.call(*call_for(route)).status for route in ROUTES} == {
        route: status for route, (_, status) in ROUTES.items()
    }
    assert server.get("/v1/caller").json == {"name": None, "role": "admin"}


def test_only_a_get_may_have_its_token_in_the_url(guarded):
    call_for = work_of(guarded.holding(TOKENS["ann"]))
    for route, (_, status) in ROUTES.items():
        method, target, body = call_for(route)
        guarded.call(method, f"{target}?access_token={TOKENS['ops']}", body).expect(status if method == "GET" else 401)


def test_another_token_is_told_what_it_would_be_of_a_job_that_never_was(guarded):
    ann, bob = guarded.holding(TOKENS["ann"]), guarded.holding(TOKENS["bob"])
    call_for = work_of(ann)
    for route in OWNED:
        method, target, _ = call_for(route)
        hidden, absent = target.split("/")[3], "0" * 32
        problem = bob.call(method, target).problem(404, "not_found")
        expected = bob.call(method, target.replace(hidden, absent)).json
        assert problem == {**expected, "detail": expected["detail"].replace(absent, hidden)}
    for job in ann.get("/v1/jobs").json["jobs"]:
        bob.get(f"/v1/jobs/{job['id']}").problem(404, "not_found")


def test_lists_hold_a_token_s_own_work_and_an_admin_s_hold_all(guarded):
    ann, bob, ops = (guarded.holding(TOKENS[name]) for name in ("ann", "bob", "ops"))
    work_of(ann)
    own = bob.submit(graphs.grid())

    def owners(caller, query=""):
        return [job["owner"] for job in caller.get(f"/v1/jobs?{query}").expect(200).json["jobs"]]

    assert (owners(ann), owners(bob), owners(ops)) == (["ann"] * 3, ["bob"], ["bob"] + ["ann"] * 3)
    assert (owners(ops, "owner=bob"), owners(bob, "owner=bob"), owners(bob, "owner=ann")) == (["bob"], ["bob"], [])
    (batch,) = ops.get("/v1/batches").json["batches"]
    assert (owners(ann, f"batch={batch['id']}"), owners(bob, f"batch={batch['id']}")) == (["ann"] * 2, [])
    assert bob.get("/v1/batches").json["batches"] == []
    assert ops.job(own)["owner"] == "bob"


def test_an_idempotency_key_is_its_token_s_own(guarded):
    def submit(name):
        reply = guarded.holding(TOKENS[name]).post("/v1/jobs", graphs.grid(), {"Idempotency-Key": "first"})
        return reply.expect(202).json["id"]

    assert submit("ann") == submit("ann") != submit("bob")


def test_a_public_token_runs_no_graph_of_its_own(guarded):
    ann, page = guarded.holding(TOKENS["ann"]), guarded.holding(TOKENS["page"])
    stored = ann.upload(graphs.grid())
    page.post("/v1/evaluate", graphs.grid()).problem(403, "forbidden")
    assert page.post("/v1/evaluate", {"graph": graphs.grid()}).problem(403, "forbidden")["pointer"] == "/graph"

    host = ann.upload(graphs.document({}, 1, [{"name": "Make", "type": "closure"}], "int"))
    assert page.outputs(host, inputs={"Make": {"graph": stored}}) == {"Out": 1}
    smuggled = {"graph": graphs.grid()}
    assert ann.outputs(host, inputs={"Make": smuggled}) == {"Out": 1}
    page.post("/v1/evaluate", {"graph": host, "inputs": {"Make": smuggled}}).problem(403, "forbidden")
    page.get(f"/v1/graphs/{host}/result.json?Make={quote(json.dumps(smuggled))}").problem(403, "forbidden")


def test_a_public_token_may_have_limits_below_the_server_s(serve, tmp_path):
    server = serve("--token-file", write_tokens(tmp_path, page="seconds=0.5 memory_mb=8 body_mb=0.01"))
    ann, page = server.holding(TOKENS["ann"]), server.holding(TOKENS["page"])
    large = f"/v1/graphs/{ann.upload(graphs.grid())}/result.buffers?Side=600"
    ann.get(large).expect(200)
    assert "8 MB" in page.get(large).problem(422, "memory_limit")["detail"]
    slow = {"graph": ann.upload(graphs.endless(2000)), "inputs": {"Side": 120}, "limits": {"seconds": 100}}
    assert "0.5 seconds" in page.post("/v1/evaluate", slow).problem(422, "time_limit")["detail"]
    assert "body_mb" in page.post("/v1/evaluate", b" " * 11_000).problem(413, "body_too_large")["detail"]


def test_a_public_token_has_limits_unless_its_line_lifts_them(serve, tmp_path):
    def page_of(limits):
        server = serve("--token-file", write_tokens(tmp_path, page=limits))
        return server.holding(TOKENS["page"]), server.holding(TOKENS["ann"]).upload(graphs.grid())

    page, graph = page_of("")
    body = json.dumps({"graph": graph}).encode().ljust(5 * 2**20)
    assert "4 MB" in page.post("/v1/evaluate", body).problem(413, "body_too_large")["detail"]
    assert "1024 MB" in page.get(f"/v1/graphs/{graph}/result.glb?Side=10000").problem(422, "memory_limit")["detail"]
    page_of("body_mb=0")[0].post("/v1/evaluate", body).expect(200)


def test_a_public_token_cannot_take_the_room_for_the_bodies_of_others(serve, tmp_path):
    server = serve("--token-file", write_tokens(tmp_path), "--body-mb", 1)
    ann, page = server.holding(TOKENS["ann"]), server.holding(TOKENS["page"])
    body = json.dumps({"graph": ann.upload(graphs.grid())}).encode().ljust(2**20)
    with contextlib.ExitStack() as stack:
        for _ in range(8):
            stack.callback(page.send("POST", "/v1/evaluate", None, {"Content-Length": str(2**20)}).close)
        wait_for(lambda: ann.status()["open_requests"] == 9)
        page.post("/v1/evaluate", body).problem(429, "busy")
        ann.post("/v1/jobs", body).expect(202)
