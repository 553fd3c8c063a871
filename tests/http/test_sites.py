"""What pages of other sites can do. The headers here are those that browsers send."""

import pytest
from httpkit import graphs
from httpkit.process import nodemill
from httpkit.tokens import TOKENS, write_tokens

SHOP, OTHER = "https://shop.example", "https://other.example"
ALLOW_ORIGIN = "Access-Control-Allow-Origin"


def preflight(server, target, origin):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,content-type"}
    return server.call("OPTIONS", target, None, {"Origin": origin, **asked})


def words(reply, header):
    return {word.strip() for line in reply.headers.get_all(header, []) for word in line.split(",")}


@pytest.mark.parametrize("content_type", ["application/x-www-form-urlencoded", "text/plain", "application/json"])
def test_a_program_may_post_what_another_site_s_form_may_not(server, content_type):
    headers = {"Content-Type": content_type}
    for origin in [OTHER, "null", "http://127.0.0.1:1"]:
        refused = server.post("/v1/jobs", graphs.grid(), headers | {"Origin": origin})
        assert "--allow-origin" in refused.problem(403, "origin_not_allowed")["detail"]
        assert ALLOW_ORIGIN not in refused.headers
    assert server.get("/v1/jobs").json["jobs"] == []
    server.post("/v1/jobs", graphs.grid(), headers).expect(202)


def test_the_server_s_own_pages_may_call(server):
    server.post("/v1/evaluate", graphs.grid(), {"Origin": f"http://127.0.0.1:{server.port}"}).expect(200)
    behind_a_proxy = {"Origin": "https://nodes.example", "Sec-Fetch-Site": "same-origin"}
    server.post("/v1/evaluate", graphs.grid(), behind_a_proxy).expect(200)


def test_another_site_cannot_evaluate_through_a_src_attribute(serve):
    server = serve("--allow-origin", SHOP)
    target = f"/v1/graphs/{server.upload(graphs.grid())}/result.glb"
    for site in ("cross-site", "same-site"):
        for referer in [{}, {"Referer": f"{OTHER}/"}, {"Referer": f"{SHOP}.evil.example/"}]:
            server.get(target, {"Sec-Fetch-Site": site, **referer}).problem(403, "origin_not_allowed")
    assert server.status()["workers"]["finished"] == 0
    server.get(target, {"Sec-Fetch-Site": "cross-site", "Referer": f"{SHOP}/page?q"}).expect(200)
    server.get(target, {"Sec-Fetch-Site": "none"}).expect(200)
    server.get("/openapi.json", {"Sec-Fetch-Site": "cross-site"}).expect(200)


def test_a_name_that_could_be_rebound_is_refused_unless_listed(serve):
    server = serve("--allow-host", "nodes.example")
    for host in ["evil.example:8740", "127.0.0.1.evil.example", "localhost.evil.example", "nodes.example.evil", "tld."]:
        headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
        assert (
            "--allow-host" in server.post("/v1/jobs", graphs.grid(), headers).problem(403, "host_not_allowed")["detail"]
        )
        server.get("/v1/jobs", {"Host": host}).problem(403, "host_not_allowed")
    for host in ["localhost:8740", "app.localhost", "[::1]:8740", "127.0.0.2", "nodemill", "Nodes.Example:443"]:
        server.get("/v1/jobs", {"Host": host}).expect(200)


def test_with_tokens_any_name_and_any_embedding_will_do(guarded):
    headers = {"Host": "nodes.example", "Sec-Fetch-Site": "cross-site"}
    guarded.get(f"/v1/caller?access_token={TOKENS['page']}", headers).expect(200)
    guarded.holding(TOKENS["page"]).get("/v1/caller", {"Origin": OTHER}).problem(403, "origin_not_allowed")


def test_a_preflight_needs_no_token_and_lists_the_route_s_methods(serve, tmp_path):
    server = serve("--token-file", write_tokens(tmp_path), "--allow-origin", SHOP)
    reply = preflight(server, "/v1/graphs", SHOP).expect(204)
    assert reply.headers[ALLOW_ORIGIN] == SHOP
    assert words(reply, "Access-Control-Allow-Methods") == {"POST", "GET", "HEAD"}
    assert words(reply, "Access-Control-Allow-Headers") == {"authorization", "content-type"}
    assert int(reply.headers["Access-Control-Max-Age"]) > 0
    assert "Access-Control-Allow-Credentials" not in reply.headers
    assert ALLOW_ORIGIN not in preflight(server, "/v1/graphs", OTHER).expect(403).headers
    preflight(server, "/nowhere", SHOP).expect(404)


def test_an_allowed_page_can_read_results_refusals_and_events(serve, tmp_path):
    server = serve("--token-file", write_tokens(tmp_path), "--allow-origin", SHOP)
    ann, origin = server.holding(TOKENS["ann"]), {"Origin": SHOP}
    result = ann.post("/v1/evaluate", graphs.warns(), origin).expect(200)
    events = ann.get(f"/v1/jobs/{ann.submit(graphs.grid())}/events", origin).expect(200)
    for reply in [result, events, server.get("/v1/jobs", origin).expect(401), ann.post("/v1/jobs", b"{", origin)]:
        assert (reply.headers[ALLOW_ORIGIN], "Origin" in words(reply, "Vary")) == (SHOP, True)
    assert {"Server-Timing", "Nodemill-Warnings", "ETag"} <= words(result, "Access-Control-Expose-Headers")
    # A cache must not give this one to a page.
    assert "Origin" in words(ann.get("/v1/nodes"), "Vary")


def test_origins_are_read_as_people_write_them(serve):
    listed = ["--allow-origin", "HTTPS://Shop.example:443/, http://localhost:5173", "--allow-origin", "app://x"]
    server = serve(*listed, NODEMILL_ALLOW_ORIGIN=OTHER)
    for origin in [SHOP, "http://localhost:5173", "app://x"]:
        assert preflight(server, "/v1/jobs", origin).expect(204).headers[ALLOW_ORIGIN] == origin
    for origin in [OTHER, "http://shop.example", f"{SHOP}:8443", f"{SHOP}.evil.example", "http://localhost", "null"]:
        preflight(server, "/v1/jobs", origin).expect(403)
    assert preflight(serve(NODEMILL_ALLOW_ORIGIN="*"), "/v1/jobs", OTHER).headers[ALLOW_ORIGIN] == OTHER


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--allow-origin", "shop.example"),
        ("--allow-origin", f"{SHOP}/page"),
        ("--allow-origin", "https://*.example"),
        ("--allow-host", SHOP),
        ("--log", "loud"),
    ],
)
def test_a_value_that_could_never_match_is_refused(option, value):
    done = nodemill("serve", "--listen", "127.0.0.1:0", option, value)
    assert done.returncode != 0
    assert f"{option} is '{value}', but must be" in done.stderr
