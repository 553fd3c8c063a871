"""A request reruns only what its changes reach, and gives the bytes and warnings of a fresh run."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from httpkit.functions import FOUNTAIN, function
from httpkit.graphs import TRIANGLE, document, endless, inline_asset, link
from httpkit.process import read_reply, wait_for
from httpkit.tangles import SQUARE, Tangle, wander

KEEP_ALL = ("--result-cache-least-ms", 0)  # so that no test depends on how long a node takes
SEEDS = range(*map(int, os.environ.get("TANGLE_SEEDS", "0-40").split("-")))


@pytest.fixture
def server(serve):
    return serve("--workers", 4, *KEEP_ALL)


def kept(server):
    return server.status()["result_cache"]


def result_of(server, request):
    """Without the check of each reply's form, which takes longer than these evaluations."""
    connection = server.send("POST", "/v1/evaluate", {"format": "buffers", **request})
    reply = read_reply(connection)
    connection.close()
    return reply.expect(200).body


def nodes_that_ran(server, graph, **members):
    """It also holds the result against a fresh one."""
    job = server.submit(graph, format="buffers", **members)
    assert server.await_job(job)["state"] == "succeeded"
    assert server.get(f"/v1/jobs/{job}/result").body == result_of(server, {"graph": graph, **members, "cache": False})
    return {line["node"] for line in server.get(f"/v1/jobs/{job}/profile").json["nodes"] if line["calls"]} - {"Out"}


def floats(*names):
    return [{"name": name, "type": "float", "default": 1} for name in names]


def meadow():
    """Scattered points, whose normals are an anonymous attribute that a late node reads."""
    nodes = {
        "ground": {"type": "MeshGrid", "inputs": [{"input": "Size"}, 2, 8, 8]},
        "scatter": {"type": "DistributePointsOnFaces", "inputs": {"Mesh": link("ground")}},
        "radius": {"type": "SetPointRadius", "inputs": {"Points": link("scatter"), "Radius": 0.5}},
        "rise": {"type": "VectorMath", "inputs": [link("scatter", "Normal"), {"input": "Height"}]},
        "lift": {"type": "SetPosition", "inputs": {"Geometry": link("radius"), "Offset": link("rise")}},
    }
    return document(nodes, link("lift"), floats("Size", "Height"))


def test_random_changes_give_the_same_bytes_with_the_cache_without_it_and_with_a_tiny_one(server, serve):
    plan = server.upload(Tangle(0).document()) and server.status()["plan_cache"]["bytes"]
    tiny = serve(*KEEP_ALL, "--result-cache-mb", 1.5 * plan / 2**20)
    for seed in SEEDS:
        graph = Tangle(seed).document()
        stored = server.upload(graph)
        tiny.upload(graph)
        for number, request in enumerate(wander(seed, 16)):
            request |= {"graph": stored, "format": "glb" if number % 4 == 3 else "buffers"}
            fresh = result_of(server, request | {"cache": False})
            assert result_of(server, request) == fresh, (seed, number)
            assert result_of(tiny, request) == fresh, (seed, number)
    assert kept(server)["hits"] > 2 * kept(server)["misses"]
    assert kept(tiny)["hits"] > len(SEEDS) < kept(tiny)["evictions"]
    assert kept(tiny)["bytes"] <= kept(tiny)["budget_bytes"]


def test_requests_side_by_side_share_values_and_get_their_own_bytes(server):
    requests = [
        each | {"graph": server.upload(Tangle(seed).document())} for seed in range(6) for each in wander(seed, 24)
    ]
    fresh = [result_of(server, request | {"cache": False}) for request in requests]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda request: result_of(server, request), requests)) == fresh
    assert kept(server)["hits"] > 0


def test_a_slider_reruns_only_what_lies_after_it(server):
    stored = server.upload(meadow())
    everything = nodes_that_ran(server, stored)
    assert {"ground", "scatter", "radius", "lift"} <= everything
    for height in (2, 3):
        assert nodes_that_ran(server, stored, inputs={"Height": height}) == {"rise", "lift"}
    assert nodes_that_ran(server, stored, inputs={"Height": 3}) == set()
    assert nodes_that_ran(server, stored, inputs={"Size": 2}) == everything
    assert nodes_that_ran(server, stored, inputs={"Height": 5}) == {"rise", "lift"}


def test_the_profile_marks_what_was_cached(server):
    stored = server.upload(meadow())
    server.outputs(stored)
    job = server.submit(stored, inputs={"Height": 2})
    server.await_job(job)
    lines = {line["node"]: line for line in server.get(f"/v1/jobs/{job}/profile").json["nodes"]}
    assert lines["scatter"] == {"group": "Main", "node": "scatter", "calls": 0, "ms": 0, "bytes": 0, "cached": True}
    assert "cached" not in lines["lift"]


def test_cache_false_reads_and_leaves_nothing(server):
    stored = server.upload(meadow())
    everything = nodes_that_ran(server, stored, cache=False)
    assert (kept(server)["traces"], kept(server)["misses"]) == (0, 0)
    assert nodes_that_ran(server, stored) == nodes_that_ran(server, stored, cache=False) == everything


def test_instances_of_one_geometry_stay_one_mesh(server):
    nodes = {
        "cube": {"type": "MeshCube"},
        "left": {"type": "GeometryToInstance", "inputs": [[link("cube")]]},
        "right": {"type": "GeometryToInstance", "inputs": [[link("cube")]]},
        "moved": {"type": "Transform", "inputs": {"Geometry": link("right"), "Translation": {"input": "Gap"}}},
        "both": {"type": "JoinGeometry", "inputs": [[link("left"), link("moved")]]},
    }
    stored = server.upload(document(nodes, link("both"), floats("Gap")))
    server.outputs(stored)
    assert nodes_that_ran(server, stored, inputs={"Gap": 2}) - {"moved", "both"} == set()
    gltf = json.loads(result_of(server, {"graph": stored, "inputs": {"Gap": 3}, "format": "gltf"}))
    assert len(gltf["meshes"]) == 1


def test_branches_come_from_different_runs(server):
    nodes = {name: {"type": "MeshIcoSphere", "inputs": [{"input": name}]} for name in "AB"}
    nodes["both"] = {"type": "JoinGeometry", "inputs": [[link("A"), link("B")]]}
    stored = server.upload(document(nodes, link("both"), floats("A", "B")))
    server.outputs(stored, inputs={"A": 1, "B": 2})
    server.outputs(stored, inputs={"A": 3, "B": 4})
    assert nodes_that_ran(server, stored, inputs={"A": 1, "B": 4}) == {"both"}


def test_branches_that_share_a_geometry_come_from_one_run(server):
    """Two runs that begin together each make their own ball."""
    nodes = {"ball": {"type": "MeshIcoSphere"}, "both": {"type": "JoinGeometry", "inputs": [[link("A"), link("B")]]}}
    for name in "AB":
        nodes[f"{name} points"] = {"type": "Points", "inputs": {"Position": {"input": name}}}
        nodes[name] = {
            "type": "InstanceOnPoints",
            "inputs": {"Points": link(f"{name} points"), "Instance": link("ball")},
        }
    graph = endless()
    group = graph["groups"]["Main"]
    group["nodes"] |= nodes
    group["inputs"] += floats("A", "B")
    group["outputs"][:0] = [{"name": "Both", "type": "geometry", "value": link("both")}]
    stored = server.upload(graph)
    jobs = [server.submit(stored, inputs={"A": a, "B": a + 1, "Side": 400}) for a in (1, 3)]
    for job in jobs:
        server.await_node(job, "move")
    for job in jobs:
        server.cancel(job)
        server.await_job(job)
    request = {"graph": stored, "inputs": {"A": 1, "B": 4, "Side": 2}, "format": "glb"}
    assert result_of(server, request) == result_of(server, request | {"cache": False})
    assert kept(server)["hits"] == 1


def test_a_node_that_is_asked_for_other_outputs_runs_again(server):
    """Get Bundle Item warns of a missing item only if nothing asks whether it exists."""
    nodes = {
        "bundle": {"type": "NodeCombineBundle", "bundle_items": [{"name": "some", "socket_type": "FLOAT"}]},
        "item": {"type": "NodeGetBundleItem", "inputs": {"Bundle": link("bundle"), "Path": {"input": "Path"}}},
        "exists": {"type": "Switch", "input_type": "FLOAT", "inputs": [{"input": "Ask"}, 0, link("item", "Exists")]},
        "sum": {"type": "Math", "inputs": [link("exists"), link("item", "Item")]},
    }
    inputs = [{"name": "Path", "type": "string", "default": "none"}, {"name": "Ask", "type": "bool"}]
    request = {"graph": server.upload(document(nodes, link("sum"), inputs, "float")), "format": "json"}
    results = [json.loads(result_of(server, request | {"inputs": {"Ask": asks}})) for asks in (True, False, True)]
    assert [len(result["warnings"]) for result in results] == [0, 1, 0]


def test_a_geometry_counts_as_unchanged_by_its_content(server):
    nodes = {
        "fine": {"type": "SubdivideMesh", "inputs": [{"input": "Shape"}]},
        "moved": {"type": "Transform", "inputs": {"Geometry": link("fine"), "Translation": {"input": "Gap"}}},
    }
    stored = server.upload(document(nodes, link("moved"), [{"name": "Shape", "type": "geometry"}, *floats("Gap")]))
    server.outputs(stored, inputs={"Shape": TRIANGLE})
    assert nodes_that_ran(server, stored, inputs={"Shape": TRIANGLE, "Gap": 2}) == {"moved"}
    assert nodes_that_ran(server, stored, inputs={"Shape": SQUARE, "Gap": 2}) == {"fine", "moved"}


def test_an_asset_in_place_does_not_stand_for_the_stored_one(server):
    """Two inputs that name one asset are one geometry, and two that spell it out are two."""
    nodes = {"both": {"type": "JoinGeometry", "inputs": [[{"input": "A"}, {"input": "B"}]]}}
    stored = server.upload(document(nodes, link("both"), [{"name": name, "type": "geometry"} for name in "AB"]))
    for shape, count in ((inline_asset(TRIANGLE), 2), ({"asset": server.upload(TRIANGLE, "assets")}, 1)):
        identity = [int(cell % 5 == 0) for cell in range(16)]
        placed = {"instances": {"references": [shape], "reference_index": [0], "transforms": identity}}
        outputs = server.outputs(stored, inputs={"A": placed, "B": placed})
        assert len(outputs["Out"]["instances"]["references"]) == count


def test_a_result_as_an_input_gives_the_geometry_that_it_lists_first(server):
    nodes = {"moved": {"type": "Transform", "inputs": {"Geometry": {"input": "Shape"}}}}
    stored = server.upload(document(nodes, link("moved"), [{"name": "Shape", "type": "geometry"}]))
    shapes = {"Triangle": TRIANGLE, "Square": SQUARE}
    for order in (list(shapes), list(reversed(shapes))):
        result = {"outputs": {"Notes": {"bundle": {}}} | {name: shapes[name] for name in order}}
        mesh = server.outputs(stored, inputs={"Shape": result})["Out"]["mesh"]
        assert mesh["corner_verts"] == shapes[order[0]]["mesh"]["corner_verts"]


def test_each_of_many_inputs_is_seen_to_change(server):
    names = [f"Size {number}" for number in range(70)]
    nodes = {f"cube {name}": {"type": "MeshCube", "inputs": [{"input": name}]} for name in names}
    nodes["all"] = {"type": "JoinGeometry", "inputs": [[link(name) for name in nodes]]}
    stored = server.upload(document(nodes, link("all"), floats(*names)))
    server.outputs(stored)
    for name in (names[0], names[30], names[62], names[63], names[69]):
        ran = nodes_that_ran(server, stored, inputs={name: 2})
        assert {f"cube {name}", "all"} <= ran
        assert len(ran) <= 3


def test_a_simulation_keeps_what_is_the_same_in_every_frame(server):
    nodes = {
        "floor": {"type": "MeshIcoSphere"},
        "enter": {"type": "SimulationInput", "paired_output": "leave"},
        "add": {"type": "JoinGeometry", "inputs": [[link("enter", "Heap"), link("floor")]]},
        "leave": {
            "type": "SimulationOutput",
            "state_items": [{"name": "Heap", "socket_type": "GEOMETRY"}],
            "inputs": {"Heap": link("add")},
        },
    }
    stored = server.upload(document(nodes, link("leave")))
    assert {"floor", "add"} <= nodes_that_ran(server, stored, frame=2)
    assert nodes_that_ran(server, stored, frame=3) & {"floor", "add"} == {"add"}


def simulated_points(cloud):
    """Each state is 1.6 MB. `cloud` makes it within the simulation, or hands on what was made before."""
    place = {"type": "VectorMath", "inputs": [{"input": "Place"}, link("size", "Point Count")]}
    nodes = {
        "before": {"type": "Points", "inputs": {"Count": {"input": "Count"}, "Position": {"input": "Place"}}},
        "enter": {"type": "SimulationInput", "paired_output": "leave", "inputs": {"Cloud": link("before")}},
        "size": {"type": "AttributeDomainSize", "component": "POINTCLOUD", "inputs": [link("enter", "Cloud")]},
        "place": place,
        "within": {"type": "Points", "inputs": {"Count": 100000, "Position": link("place")}},
        "leave": {
            "type": "SimulationOutput",
            "state_items": [{"name": "Cloud", "socket_type": "GEOMETRY"}],
            "inputs": {"Cloud": cloud},
        },
    }
    return document(nodes, link("leave"), floats("Place", "Count"))


def test_results_do_not_fill_the_room_for_checkpoints(serve):
    server = serve(*KEEP_ALL, "--result-cache-mb", 8, "--checkpoints-mb", 8)
    stored = server.upload(simulated_points(link("within")))
    for place in range(12):
        result_of(server, {"graph": stored, "inputs": {"Place": place}})
    checkpoints = server.status()["checkpoints"]
    assert checkpoints["bytes"] <= checkpoints["budget_bytes"]
    assert checkpoints["series"] > 2


def test_checkpoints_do_not_fill_the_room_for_results(serve):
    server = serve(*KEEP_ALL, "--result-cache-mb", 8)
    stored = server.upload(simulated_points(link("enter", "Cloud")))
    for place in range(12):
        result_of(server, {"graph": stored, "inputs": {"Place": place, "Count": 100000}})
    server.delete(f"/v1/graphs/{stored}").expect(204)
    assert kept(server)["bytes"] <= kept(server)["budget_bytes"] / 2


def test_a_function_counts_as_unchanged_by_its_literal(server):
    stored = server.upload(FOUNTAIN)
    for frame, rate in ((3, 100), (4, 100), (3, 100), (3, 50), (4, 100)):
        request = {"graph": stored, "frame": frame, "inputs": {"Emitters": [function("Stream", Rate=rate)]}}
        assert result_of(server, request) == result_of(server, request | {"cache": False})
    assert kept(server)["hits"] >= 2


def test_a_hit_repeats_the_warnings(server):
    nodes = {
        "ring": {"type": "MeshCircle", "inputs": {"Vertices": 2}},
        "moved": {"type": "Transform", "inputs": {"Geometry": link("ring"), "Translation": {"input": "Gap"}}},
    }
    request = {"graph": server.upload(document(nodes, link("moved"), floats("Gap"))), "format": "json"}
    first, second = (json.loads(result_of(server, request | {"inputs": {"Gap": gap}})) for gap in (1, 2))
    assert [warning["node"] for warning in first["warnings"]] == ["ring"]
    assert (second["warnings"], kept(server)["hits"]) == (first["warnings"], 1)


def test_a_lower_limit_is_not_passed_by_way_of_the_cache(server):
    stored = server.upload(endless(noises=1))
    request = {"graph": stored, "inputs": {"Side": 200}}
    result_of(server, request)
    server.post("/v1/evaluate", request | {"limits": {"memory_mb": 1}}).problem(422, "memory_limit")


def test_the_rows_of_a_batch_share_their_common_part(serve):
    server = serve("--workers", 1, *KEEP_ALL)
    sweep = {"Height": [1, 2, 3, 4], "Size": [1, 2, 3]}
    batch = server.post("/v1/batches", {"graph": meadow(), "sweep": sweep}).expect(202).json["id"]
    wait_for(lambda: server.get(f"/v1/batches/{batch}").json["succeeded"] == 12)
    assert (kept(server)["misses"], kept(server)["hits"]) == (3, 9)


def test_a_cancelled_run_leaves_what_it_had_finished(server):
    graph = endless()
    graph["groups"]["Main"]["inputs"] += floats("Detail")
    graph["groups"]["Main"]["nodes"]["move"]["inputs"]["Selection"] = {"input": "Detail"}
    stored = server.upload(graph)
    job = server.submit(stored, inputs={"Side": 400})
    server.await_node(job, "move")
    server.cancel(job)
    assert server.await_job(job)["state"] == "cancelled"
    assert "grid" not in nodes_that_ran(server, stored, inputs={"Side": 400, "Detail": 0})


def test_deleting_a_graph_or_an_asset_takes_what_was_made_of_it(server):
    for kind, body in (("graphs", meadow()), ("assets", TRIANGLE)):
        stored = server.upload(body, kind)
        server.outputs(meadow())
        assert kept(server)["traces"] == 1
        server.delete(f"/v1/{kind}/{stored}").expect(204)
        assert kept(server)["traces"] == 0


def test_equal_requests_in_flight_run_once_and_outlive_a_cancel_of_the_first(serve):
    server = serve("--workers", 4, "--threads", 1, "--result-cache-mb", 0)
    stored = server.upload(endless())
    leader = server.await_node(server.submit(stored), "move")["id"]
    waiter, heir = (server.await_node(server.submit(stored), "move")["id"] for _ in range(2))
    server.cancel(waiter)
    assert (server.await_job(waiter)["state"], server.job(leader)["state"]) == ("cancelled", "running")
    assert server.get(f"/v1/jobs/{waiter}/profile").json["nodes"] == []
    server.cancel(leader)
    reached = server.await_job(leader)["progress"]
    assert server.await_job(heir, lambda seen: seen["progress"] > reached + 1e-3)["state"] == "running"
    server.cancel(heir)


def test_equal_requests_in_flight_get_one_answer(serve):
    server = serve("--workers", 4, "--result-cache-mb", 0)
    request = {"graph": server.upload(endless(noises=4)), "inputs": {"Side": 60}}
    fresh = result_of(server, request | {"cache": False})
    with ThreadPoolExecutor(4) as pool:

        def have_met():
            assert set(pool.map(lambda _: result_of(server, request), range(4))) == {fresh}
            return kept(server)["shared"]

        wait_for(have_met)
