"""Simulations resume from saved states, and give the bytes of a run from frame 1."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from httpkit.functions import FOUNTAIN, call, entry, function, given, graph, group, math, out
from httpkit.graphs import TRIANGLE, link

SMALL = {
    "Emitters": [function("Stream", Rate=100, Lifetime=1)],
    "Extensions": [function("High-water mark")],
    "Show Constraints": False,
}


def frame_of(server, stored, frame, inputs=SMALL, **members):
    request = {"graph": stored, "frame": frame, "inputs": inputs, "format": "buffers", **members}
    return server.post("/v1/evaluate", request).expect(200).body


def kept(server):
    return server.status()["checkpoints"]


def steps_of(server, *arguments, **members):
    before = kept(server)["steps"]
    frame_of(server, *arguments, **members)
    return kept(server)["steps"] - before


def summing(term, nodes=None, **keys):
    """Adds a term to its total in every frame."""
    nodes = (nodes or {}) | {
        "enter": {"type": "SimulationInput", "paired_output": "call"},
        "add": math("ADD", link("enter", "Total"), term),
        "call": {
            "type": "SimulationOutput",
            "state_items": [{"name": "Total", "socket_type": "FLOAT"}],
            "inputs": {"Total": link("add")},
        },
    }
    return graph(nodes, **keys)


def room_for_few_states(serve):
    """A series counts its plan too, whose size depends on the build."""
    server = serve()
    server.upload(FOUNTAIN)
    return server.status()["plan_cache"]["bytes"] / 2**20 + 0.05


@pytest.mark.parametrize(("room", "plans"), [(0, 64), ("tight", 64), (64, 64), (64, 0)])
def test_frames_in_any_order_are_the_bytes_of_a_run_from_frame_one(serve, room, plans):
    room = room_for_few_states(serve) if room == "tight" else room
    server = serve("--checkpoints-mb", room, "--plan-cache-mb", plans)
    stored = server.upload(FOUNTAIN)
    order = [1, 2, 3, 30, 31, 31, 30, 29, 7, 60, 45, 0, 61, 2.5, 60]
    fresh = {frame: frame_of(server, stored, frame, cache=False) for frame in set(order)}
    assert len(set(fresh.values())) >= len(fresh) - 2
    for frame in order:
        assert frame_of(server, stored, frame) == fresh[frame], frame
        assert kept(server)["bytes"] <= kept(server)["budget_bytes"]
    assert (kept(server)["hits"] > 0) == (room > 0)


def test_clients_that_play_and_scrub_at_once_get_the_same_bytes(serve):
    server = serve("--workers", 4)
    stored = server.upload(FOUNTAIN)
    fresh = {frame: frame_of(server, stored, frame, cache=False) for frame in range(2, 40, 4)}
    order = [*fresh, *reversed(fresh)] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda frame: frame_of(server, stored, frame), order)) == [fresh[frame] for frame in order]


def test_the_next_frame_costs_one_step_and_going_back_starts_nearby(server):
    stored = server.upload(FOUNTAIN)
    assert [steps_of(server, stored, frame) for frame in (200, 201, 202, 202, 205)] == [200, 1, 1, 1, 3]
    assert steps_of(server, stored, 180) <= 25
    assert steps_of(server, stored, 206, format="glb", limits={"seconds": 100}) == 1


def test_without_the_cache_no_state_is_read_or_written(server):
    stored = server.upload(FOUNTAIN)
    frame_of(server, stored, 5)
    before = kept(server)
    frame_of(server, stored, 9, cache=False)
    assert kept(server) == before


def test_a_graph_without_a_simulation_keeps_nothing(server):
    server.outputs(graph({"call": {"type": "InputSceneTime"}}), frame=50)
    assert (kept(server)["series"], kept(server)["misses"], kept(server)["steps"]) == (0, 0, 0)


def test_whatever_changes_the_states_starts_a_series_of_its_own(server):
    nodes = {
        "size": {"type": "AttributeDomainSize", "inputs": [given("Mesh")]},
        "value": call(given("F")),
        "term": math("MULTIPLY_ADD", link("size"), link("value"), link("enter", "Delta Time")),
    }
    inputs = [entry("Mesh", "geometry", default=TRIANGLE), entry("F", "closure", default=function("Line"))]
    stored = server.upload(summing(link("term"), nodes, inputs=inputs))

    def total(**members):
        return server.outputs(stored, **{"frame": 5, "fps": 4} | members)["Out"]

    assert total() == 5 * 3 * 5 + 1
    assert total(fps=2) == 5 * 3 * 5 + 2
    assert total(inputs={"F": function("Line", B=0)}) == 5 * 3 * 2 + 1
    for count in 1, 2:
        asset = server.upload({"mesh": {"positions": [0, 0, 0] * count}}, "assets")
        assert total(inputs={"Mesh": {"asset": asset}}) == 5 * count * 5 + 1
        other = server.upload({"groups": {"Constant": group([], {}, out(count))}})
        assert total(inputs={"F": {"graph": other}}) == 5 * 3 * count + 1
        text = f'{{"graph":"{other}"}}'
        by_url = server.get(f"/v1/graphs/{stored}/result.json?frame=5&fps=4&F={text}").expect(200)
        assert by_url.json["outputs"]["Out"] == 5 * 3 * count + 1


def test_warnings_are_those_of_a_run_from_frame_one(server):
    nodes = {
        "ring": {"type": "MeshCircle", "inputs": [link("enter", "Total")]},
        "size": {"type": "AttributeDomainSize", "inputs": [link("ring")]},
        "term": math("MULTIPLY_ADD", link("size"), 0, 1),
    }
    stored = server.upload(summing(link("term"), nodes))
    fresh = [frame_of(server, stored, frame, {}, format="json", cache=False) for frame in range(1, 6)]
    assert b"Vertices" in fresh[1]
    assert [frame_of(server, stored, frame, {}, format="json") for frame in range(1, 6)] == fresh


def test_saved_states_do_not_count_against_the_runs_memory_limit(server):
    heavy = {"Emitters": [function("Burst", Count=20000, Lifetime=0)], "Forces": [], "Constraints": [], "Substeps": 1}
    frame_of(server, server.upload(FOUNTAIN), 200, heavy | {"Renderer": function("Dots")}, limits={"memory_mb": 6})
    assert kept(server)["bytes"] > 6 << 20


def test_ten_thousand_frames_of_a_steady_stream_fit_in_the_memory_of_a_hundred(server):
    stored = server.upload(FOUNTAIN)
    steady = SMALL | {"Forces": [], "Constraints": [], "Substeps": 1}
    frame_of(server, stored, 100, steady, limits={"memory_mb": 1})
    early = kept(server)
    frame_of(server, stored, 10000, steady, limits={"memory_mb": 1})
    late = kept(server)
    assert (late["steps"], late["states"]) == (10000, 32)
    assert late["bytes"] < early["bytes"] * 32 / early["states"]


def test_a_long_simulation_reports_progress_and_can_be_cancelled(server):
    stored = server.upload(FOUNTAIN)
    job = server.submit(stored, frame=1_000_000, inputs=SMALL)
    first = server.await_job(job, lambda seen: seen["progress"] > 0)
    second = server.await_job(job, lambda seen: seen["progress"] > first["progress"])
    assert (second["state"], second["progress"] < 0.5) == ("running", True)
    server.cancel(job)
    assert server.await_job(job)["state"] == "cancelled"
