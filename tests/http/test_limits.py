"""One table gives the options, their variables, the manual, /v1/status and the words of each refusal."""

import re

import pytest
from httpkit import bombs, graphs, spec
from httpkit.bombs import Bomb, built, bystander
from httpkit.process import nodemill, wait_for
from httpkit.tokens import TOKENS

TABLES = nodemill("limits").stdout.decode()
OF_REQUESTS, OF_SERVERS, FIXED = (re.findall(r"^\| `(\w+)`", part, re.M) for part in TABLES.split("\n## "))


def option(limit):
    return f"--{limit.replace('_', '-')}"


def grid(side, **members):
    return {"graph": graphs.grid(), "inputs": {"Side": side}, "cache": False, **members}


# For each limit of a request: a value for it, and a request that passes that but not the default.
PASSING = {
    "seconds": (0.05, lambda: {"graph": graphs.endless()}),
    "memory_mb": (2, lambda: grid(500)),
    "iterations": (9, built(lambda g: bombs.nested_loops(g, 10), "float")),
    "elements": (15, lambda: grid(3)),
    "list_items": (7, built(lambda g: bombs.doubling_list(g, 3), "int")),
    "string_mb": (1, built(lambda g: bombs.doubling_string(g, 21), "int")),
    "picture_megapixels": (1, lambda: bombs.inflating_picture(1025)),
    "result_mb": (1, lambda: grid(200)),
    "inflated_mb": (1, bombs.inflating_text),
    "json_depth": (4, lambda: grid(2)),
    "nodes": (100, lambda: bombs.doubling_groups(6)),
    "group_depth": (3, lambda: bombs.doubling_groups(3, 1)),
    "instance_depth": (2, built(lambda g: bombs.forks(g, 3))),
    "call_depth": (5, lambda: bombs.calls_itself(1)),
}


def test_the_manual_has_the_table():
    assert (spec.ROOT / "docs/limits.md").read_text().endswith(f"\n{TABLES}"), "run make reference"


def test_status_has_every_limit_as_its_variable_sets_it(serve):
    values = {limit: 40 + number for number, limit in enumerate(OF_REQUESTS + OF_SERVERS)}
    limits = serve(**{f"NODEMILL_{limit.upper()}": str(value) for limit, value in values.items()}).status()["limits"]
    assert list(limits) == OF_REQUESTS + OF_SERVERS + FIXED
    assert values.items() <= limits.items()


@pytest.mark.parametrize("limit", OF_REQUESTS)
def test_a_refusal_names_the_limit_and_its_option(serve, limit):
    value, request = PASSING[limit][0], PASSING[limit][1]()
    reply = serve(option(limit), value).post("/v1/evaluate", request)
    Bomb(request, limit).check(reply)
    ending = re.search(rf"The limit is {value}\b[^(]*\({limit}\); {option(limit)} raises it\.", reply.json["detail"])
    assert ending
    done = nodemill("eval", "-", "-o", "-", option(limit), value, stdin=request)
    assert (done.returncode, done.stdout) == (1, b"")
    assert ending[0] in done.stderr


@pytest.mark.parametrize("limit", ["iterations", "elements", "list_items", "group_depth", "instance_depth"])
def test_work_may_reach_a_limit(limit):
    value, request = PASSING[limit]
    assert nodemill("eval", "-", "-o", "-", option(limit), value + 1, stdin=request()).returncode == 0


def test_the_deepest_calls_that_an_option_allows_fit_the_stack():
    done = nodemill("eval", "-", "-o", "-", "--call-depth", 1000, stdin=bombs.calls_itself(1))
    assert (done.returncode, "1000 (call_depth); it cannot be raised" in done.stderr) == (1, True)


def test_check_takes_the_same_options():
    request = bombs.doubling_groups(6)
    assert nodemill("check", "-", stdin=request).returncode == 0
    assert "--nodes raises it" in nodemill("check", "-", "--nodes", 100, stdin=request).stderr


def test_a_refusal_says_who_set_the_limit(guarded):
    def detail(name, request):
        return guarded.holding(TOKENS[name]).post("/v1/evaluate", request).problem(422, "memory_limit")["detail"]

    stored = guarded.holding(TOKENS["ann"]).upload(graphs.grid())
    assert "the request's own 'limits' set it" in detail("ann", grid(500, limits={"memory_mb": 2}))
    assert "--token-file raises it" in detail("page", grid(10_000, graph=stored))


def test_parsed_json_is_charged_while_the_graph_runs(serve):
    server = serve("--memory-mb", 20)
    server.post("/v1/evaluate", grid(400, format="buffers")).expect(200)
    padded = grid(2, format="buffers")
    padded["graph"]["groups"]["Main"]["inputs"].append({"name": "Unread", "type": "float[]"})
    padded["inputs"]["Unread"] = [0] * 180_000
    server.post("/v1/evaluate", padded).expect(200)
    padded["inputs"]["Side"] = 400
    assert server.post("/v1/evaluate", padded).problem(422, "memory_limit")["node"] == "grid"
    assert "node 'grid'" in nodemill("eval", "-", "-o", "-", "--memory-mb", 20, stdin=padded).stderr


def test_status_tells_when_open_files_bound_the_connections(serve):
    assert serve(launcher=["prlimit", "--nofile=200"]).status()["limits"]["connections"] == 160


def hoard(megabytes):
    """Holds about this much for minutes."""
    return {"graph": graphs.endless(), "inputs": {"Side": int((megabytes * 2**20 / 92) ** 0.5)}, "cache": False}


def test_work_that_could_never_fit_is_refused_at_once(serve):
    server = serve("--server-memory-mb", 64)
    with bystander(server):
        Bomb(None, "server_memory_mb").check(server.post("/v1/evaluate", grid(1500)))


def test_the_largest_work_stops_when_the_server_runs_short(serve):
    server = serve("--server-memory-mb", 128, "--workers", 2)
    with bystander(server):
        large = server.submit(**hoard(90))
        server.await_node(large, "move")
        server.post("/v1/evaluate", grid(950, format="buffers")).expect(200)
        Bomb(None, "server_memory_mb").check_problem(server.await_job(large)["error"])
    wait_for(lambda: server.status()["memory"]["counted_bytes"] < 2 << 20)


def test_caches_give_way_to_work(serve):
    server = serve("--server-memory-mb", 64)
    for size in range(1, 6):
        graph = graphs.echo("string", default=str(size) * (4 << 20))
        server.post("/v1/evaluate", {"graph": graph, "inputs": {"In": ""}, "cache": False}).expect(200)
    assert server.status()["memory"]["counted_bytes"] > 20 << 20
    server.post("/v1/evaluate", grid(800, format="buffers")).expect(200)
    assert server.status()["plan_cache"]["evictions"] > 0
