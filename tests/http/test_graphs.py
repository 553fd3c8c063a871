"""Stored graphs: ids, interfaces, lists and the plan cache."""

import json

import pytest
from httpkit import graphs


def test_a_graph_is_stored_until_it_is_deleted(server):
    created = server.post("/v1/graphs", graphs.grid()).expect(201)
    place = created.headers["Location"]
    assert place == f"/v1/graphs/{created.json['id']}"
    assert server.post("/v1/graphs", graphs.grid()).expect(200).json == created.json
    assert server.get(place).expect(200).json == created.json
    assert server.get(f"{place}/document").expect(200).json == graphs.grid()
    assert [(graph["id"], graph["name"]) for graph in server.get("/v1/graphs").json["graphs"]] == [
        (created.json["id"], "Main")
    ]

    server.delete(place).expect(204)
    server.get(place).problem(404, "not_found")
    server.post("/v1/evaluate", {"graph": created.json["id"]}).problem(404, "not_found")
    assert server.status()["store"]["bytes"] == server.status()["plan_cache"]["bytes"] == 0


def test_ids_never_change_between_releases(server):
    assert server.upload(graphs.grid()) == "e3c19ebe716d67649a324c58906ac96998e25d7a1d7e0bc6bd0fc151d1d98352"


def test_spelling_does_not_change_an_id(server):
    text = json.dumps(graphs.grid())
    spellings = [
        json.dumps(graphs.grid(), sort_keys=True, indent=3),
        json.dumps(graphs.grid(2.0)),
        text.replace('"MeshGrid"', '"GeometryNodeMeshGrid"'),
        text.replace("Size", r"\u0053ize").replace("100", "1e2"),
        "\ufeff" + text,
    ]
    assert {server.upload(spelling.encode()) for spelling in spellings} == {server.upload(text.encode())}


def test_meaning_does_change_an_id(server):
    different = [
        *(graphs.echo("float", default=value) for value in (0, -0.0, 1, 1.0000001)),
        *(graphs.echo("string", default=value) for value in ("MeshGrid", "GeometryNodeMeshGrid")),
        *(graphs.echo("vector", default=value) for value in ([1, 2, 3], [3, 2, 1])),
        graphs.constant({"outputs": {"A": {}, "B": graphs.TRIANGLE}}),
        graphs.constant({"outputs": {"B": graphs.TRIANGLE, "A": {}}}),
    ]
    assert len({server.upload(graph) for graph in different}) == len(different)


def reversed_keys(value):
    if isinstance(value, dict):
        return {key: reversed_keys(value[key]) for key in reversed(value)}
    return [reversed_keys(item) for item in value] if isinstance(value, list) else value


def test_documents_of_one_id_give_the_same_bytes(serve):
    server = serve("--plan-cache-mb", 0)
    attributes = {name: {"domain": "POINT", "type": "FLOAT", "data": [1, 2, 3]} for name in "ab"}
    nodes = {name: {"type": "MeshCircle", "inputs": {"Vertices": 2}} for name in "ab"}
    nodes |= {name: {"type": "Warning", "inputs": {"Message": name}} for name in "cd"}
    parts = [graphs.link("a"), graphs.link("b"), {"input": "In"}]
    nodes["join"] = {"type": "JoinGeometry", "inputs": {"Geometry": parts}}
    mesh = {
        "name": "In",
        "type": "geometry",
        "default": {"mesh": {**graphs.TRIANGLE["mesh"], "attributes": attributes}},
    }
    graph = graphs.document(nodes, graphs.link("join"), [mesh])
    assert server.upload(graph) == server.upload(reversed_keys(graph))
    first, second = (
        server.post("/v1/evaluate", {"graph": spelling, "format": "json"}).expect(200)
        for spelling in (graph, reversed_keys(graph))
    )
    assert len(first.json["warnings"]) == 4
    assert first.body == second.body


def test_the_interface_has_what_a_form_needs(server):
    size = {"name": "Size", "type": "float", "default": 0.3, "min": 0.1, "max": 2.5}
    size |= {"subtype": "DISTANCE", "description": "How wide", "panel": "Shape"}
    plain = [
        size,
        {"name": "Count", "type": "int", "default": 7, "min": -3},
        {"name": "On", "type": "bool", "default": True},
        {"name": "Tint", "type": "color", "default": [1, 0.5, 0.2, 1]},
        {"name": "Title", "type": "string", "default": "é"},
        {"name": "Look", "type": "material", "default": "Oak"},
        {"name": "Where", "type": "vector", "default_input": "POSITION"},
    ]
    graph = graphs.menu()
    graph["groups"]["Main"]["inputs"] += [*plain, {"name": "Base", "type": "geometry", "default": graphs.TRIANGLE}]
    assert server.post("/v1/graphs", graph).expect(201).json["interface"] == {
        "name": "Main",
        "inputs": [
            {"name": "Amount", "type": "menu", "default": "Few", "items": ["Few", "Many"]},
            *plain,
            {"name": "Base", "type": "geometry", "default_summary": {"mesh": {"vertices": 3, "edges": 3, "faces": 1}}},
        ],
        "outputs": [{"name": "Out", "type": "int"}],
    }


def test_pages_do_not_move_when_graphs_come_and_go(server):
    ids = [server.upload(graphs.grid(size)) for size in range(1, 6)]
    first = server.get("/v1/graphs?limit=2").json
    server.upload(graphs.grid(6))
    server.delete(f"/v1/graphs/{ids[2]}").expect(204)
    second = server.get(f"/v1/graphs?limit=2&cursor={first['next']}").json
    assert [graph["id"] for graph in first["graphs"] + second["graphs"]] == [ids[4], ids[3], ids[1], ids[0]]
    assert second["next"] is None


@pytest.mark.parametrize(
    "query",
    ["limit=0", "limit=1001", "limit=x", "cursor=-1", "cursor=01", f"cursor={10**18}", "limt=1", "limit=1&limit=2"],
)
def test_a_bad_page_is_refused(server, query):
    server.get(f"/v1/graphs?{query}").problem(400, "invalid_query")


def test_an_inline_graph_is_compiled_once(server):
    for size in (1, 2, 3):
        assert graphs.width(server.outputs(graphs.grid(), inputs={"Size": size})) == size
    cache = server.status()["plan_cache"]
    assert (cache["plans"], cache["misses"], cache["hits"]) == (1, 1, 2)
    assert server.get("/v1/graphs").json["graphs"] == []


def test_the_least_recently_used_plan_is_evicted_and_compiled_again(serve):
    scale = serve()
    scale.upload(graphs.grid())
    server = serve("--plan-cache-mb", 2.5 * scale.status()["plan_cache"]["bytes"] / 2**20)

    def compiles(graph, size):
        before = server.status()["plan_cache"]["misses"]
        assert graphs.width(server.outputs(graph)) == size
        return server.status()["plan_cache"]["misses"] > before

    one, two = server.upload(graphs.grid(1)), server.upload(graphs.grid(2))
    assert not compiles(one, 1)
    server.upload(graphs.grid(3))
    assert not compiles(one, 1)
    assert compiles(two, 2)
    cache = server.status()["plan_cache"]
    assert (cache["plans"], cache["evictions"]) == (2, 2)
    assert cache["bytes"] <= cache["budget_bytes"]


def test_a_full_store_refuses_and_forgets_nothing(serve):
    server = serve("--store-mb", 1)
    first, second = (json.dumps(graphs.grid(size)).encode().ljust(600_000) for size in (1, 2))
    kept = server.upload(first)
    assert "--store-mb" in server.post("/v1/graphs", second).problem(422, "limit_exceeded")["detail"]
    assert graphs.width(server.outputs(kept)) == 1
    server.delete(f"/v1/graphs/{kept}").expect(204)
    server.post("/v1/graphs", second).expect(201)


def test_the_interface_tells_whether_the_frame_matters(server):
    unread = graphs.grid()
    unread["groups"]["Main"]["nodes"]["time"] = {"type": "InputSceneTime"}
    interfaces = [server.post("/v1/graphs", graph).json["interface"] for graph in [graphs.clock(), unread]]
    assert [interface.get("reads_time") for interface in interfaces] == [True, None]


def test_the_id_follows_which_geometry_of_a_result_comes_first(server):
    line = {"mesh": {"positions": [0, 0, 0, 5, 0, 0], "edges": [0, 1]}}
    outputs = [("A", graphs.TRIANGLE), ("B", line)]
    for ordered, wanted in ((outputs, 1), (outputs[::-1], 5)):
        result = {"outputs": {"Options": {"bundle": {}}, **dict(ordered)}, "warnings": []}
        assert graphs.width(server.outputs(server.upload(graphs.constant(result)))) == wanted
