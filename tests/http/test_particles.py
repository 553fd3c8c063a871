"""The particle system of proto/examples/fountain.json, against closed forms."""

import copy
import json
import os
import re
import subprocess

import numpy as np
import pytest
from httpkit.functions import FOUNTAIN, entry, function, given, group, math, out
from httpkit.graphs import TRIANGLE, link
from httpkit.process import PATIENCE, Server
from httpkit.spec import ROOT

G = 9.81
BARE = {"Forces": [], "Constraints": [], "Renderer": function("Dots"), "Show Constraints": False}
GRAVITY = [function("Gravity")]


@pytest.fixture(scope="module")
def server():
    running = Server()
    running.fountain = running.upload(FOUNTAIN)
    yield running
    running.stop()


def evaluate(server, seconds, inputs, fps=24):
    request = {"graph": server.fountain, "format": "json", "frame": 1 + round(seconds * fps), "fps": fps}
    reply = server.post("/v1/evaluate", request | {"inputs": inputs}).expect(200).json
    assert reply["warnings"] == []
    return reply["outputs"]["Geometry"]


def particles(server, seconds, fps=24, **inputs):
    """Arrays by the attribute's name; empty if there is no particle."""
    points = evaluate(server, seconds, BARE | inputs, fps).get("points")
    if not points:
        return {"id": np.array([]), "position": np.zeros((0, 3))}
    found = {name: np.array(attribute["data"]) for name, attribute in points["attributes"].items()}
    found["position"] = np.array(points["positions"])
    return {name: data.reshape(-1, 3) if name in ("position", "velocity") else data for name, data in found.items()}


def one(position=(0, 0, 0), velocity=(0, 0, 0)):
    return [function("Burst", Count=1, Position=position, Velocity=velocity, Scatter=0, Lifetime=0)]


def test_free_fall_converges_as_substeps_grow(server):
    for substeps in 1, 2, 4, 16, 64:
        fallen = particles(server, 1, Emitters=one(velocity=(1, 0, 0)), Forces=GRAVITY, Substeps=substeps)
        # Semi-implicit Euler falls too far by g * t * step / 2.
        error = G / (2 * 24 * substeps)
        np.testing.assert_allclose(fallen["position"], [[1, 0, -G / 2 - error]], atol=2e-4)
        np.testing.assert_allclose(fallen["velocity"], [[1, 0, -G]], atol=5e-4)


def test_a_frame_that_is_not_whole_shows_the_time_between(server):
    inputs = BARE | {"Emitters": one(velocity=(1, 0, 0))}
    points = server.outputs(server.fountain, inputs=inputs, frame=11.25, fps=10)["Geometry"]["points"]
    assert points["positions"] == pytest.approx([1.025, 0, 0])


def test_drag_and_gravity_give_a_terminal_velocity(server):
    forces = GRAVITY + [function("Drag", Strength=2, Wind=[3, 0, 0])]
    velocity = particles(server, 1, Emitters=one(), Forces=forces, Substeps=64)["velocity"]
    np.testing.assert_allclose(velocity, [np.array([3, 0, -G / 2]) * (1 - np.exp(-2))], rtol=1e-3)


def test_an_attractor_holds_a_circular_orbit(server):
    attractor = function("Attractor", Center=[0, 0, 1], Strength=2 * np.pi**2, Core=0)
    emitters = one((2, 0, 1), (0, np.pi, 0))  # A turn in four seconds.
    position = particles(server, 1, Emitters=emitters, Forces=[attractor], Substeps=64)["position"]
    np.testing.assert_allclose(position, [[0, 2, 1]], atol=5e-3)


def test_turbulence_is_the_noise_that_it_says(server):
    noise = {
        "type": "TexNoise",
        "noise_dimensions": "4D",
        "inputs": {"Vector": [0.3, 0.7, 0.1], "Scale": 2, "Detail": 0},
    }
    sample = {"groups": {"Main": group([], {"noise": noise}, out(link("noise", "Color"), "vector"))}}
    gust = 2 * np.array(server.outputs(sample)["Out"]) - 1
    forces = [function("Turbulence", Strength=12, Scale=2)]
    velocity = particles(server, 1 / 24, Emitters=one((0.3, 0.7, 0.1)), Forces=forces, Substeps=1)["velocity"]
    assert np.abs(gust).max() > 0.05
    np.testing.assert_allclose(velocity, [gust * 12 / 24], atol=1e-6)


def pulsed(seconds):
    return round(200 * (seconds + 0.8 * 0.7 / (2 * np.pi) * (1 - np.cos(2 * np.pi * seconds / 0.7))))


COUNTS = {
    "a steady stream": (function("Stream", Rate=37), {0: 0, 1: 37, 2: 74}),
    "a slow stream": (function("Stream", Rate=0.9), {0.5: 0, 1: 1, 2: 2}),
    "a pulsing stream": (function("Stream", Rate=200, Pulse=0.8, Period=0.7), {at: pulsed(at) for at in (0.5, 1, 2)}),
    "an interval": (function("Interval", Count=101, Start=0.6, Duration=1.2), {0.5: 0, 1: 34, 2: 101}),
    "an interval within a step": (function("Interval", Count=7, Start=0.51, Duration=0.01), {0.5: 0, 1: 7}),
    "a burst at the start": (function("Burst", Count=13), {0: 0, 0.5: 13, 2: 13}),
    "a burst between two steps": (function("Burst", Count=13, Start=0.5), {0.5: 0, 1: 13, 2: 13}),
}


@pytest.mark.parametrize("name", COUNTS)
def test_an_emitter_gives_exactly_its_count_at_any_number_of_substeps(server, name):
    emitter, counts = copy.deepcopy(COUNTS[name])
    emitter["bind"]["Lifetime"] = 0
    for fps, substeps in (24, 1), (24, 3), (30, 7), (10, 50):
        for seconds, count in counts.items():
            born = particles(server, seconds, fps, Emitters=[emitter], Substeps=substeps)
            assert list(born["id"]) == list(range(count)), (fps, substeps, seconds)


def test_particles_keep_their_id_grow_older_and_die(server):
    stream = [function("Stream", Rate=50, Lifetime=0.8)]
    early, late = (particles(server, seconds, Emitters=stream) for seconds in (1, 1.5))
    assert (list(early["id"]), list(late["id"])) == (list(range(10, 50)), list(range(35, 75)))
    np.testing.assert_allclose(late["age"], 1.5 - (late["id"] + 0.5) / 50, atol=1e-5)
    np.testing.assert_array_equal(early["velocity"][-15:], late["velocity"][:15])
    np.testing.assert_allclose(late["position"], [0, 0, 1.15] + late["velocity"] * late["age"][:, None], atol=1e-4)


@pytest.mark.parametrize(("height", "iterations"), [(0.3, 1), (0.3, 8), (1, 3)], ids=str)
def test_no_particle_ends_a_frame_inside_either_of_two_constraints(server, height, iterations):
    """They are drawn into the crease between a plane and a ball, which at a height of 1 only touch."""
    inputs = {
        "Emitters": [function("Burst", Count=200, Position=[1.5, 0, 1], Velocity=[-2, 0, 0], Scatter=3, Lifetime=0)],
        "Forces": GRAVITY + [function("Attractor", Center=[0, 0, 0], Strength=40)],
        "Constraints": [function("Plane"), function("Sphere", Center=[0, 0, height], Radius=1)],
        "Solver Iterations": iterations,
    }
    in_the_crease = 0
    for frame in range(1, 37):
        position = particles(server, frame / 24, **inputs)["position"]
        above, outside = position[:, 2], np.linalg.norm(position - [0, 0, height], axis=1) - 1
        assert len(position) == 200
        assert min(above.min(), outside.min()) > -1e-6  # What a float cannot tell from zero.
        in_the_crease += np.sum((above < 0.02) & (outside < 0.02))
    assert in_the_crease > 100


def test_a_particle_with_nowhere_to_go_is_crushed(server):
    planes = [function("Plane", Point=[0, 0, 1]), function("Plane", Normal=[0, 0, -1])]
    assert len(particles(server, 0.5, Emitters=one((0, 0, 0.5)), Constraints=planes)["id"]) == 0


def test_a_bounce_reverses_a_share_of_the_speed_and_friction_slows_the_slide(server):
    inputs = {
        "Emitters": one((0, 0, 1), (3, 0, -4)),
        "Constraints": [function("Plane")],
        "Bounce": 0.5,
        "Friction": 0.2,
    }
    np.testing.assert_allclose(particles(server, 0.5, **inputs)["velocity"], [[3 - 0.2 * 1.5 * 4, 0, 2]], atol=1e-3)


def test_no_emitters_give_an_empty_result(server):
    assert evaluate(server, 1, {"Emitters": []}) == {}


def test_droplets_are_an_instance_on_each_particle_and_constraints_are_shown(server):
    shown = evaluate(server, 0.5, {})
    dots = evaluate(server, 0.5, {"Renderer": function("Dots"), "Show Constraints": False})
    assert (set(shown), set(dots)) == ({"mesh", "instances"}, {"points"})
    places = np.reshape(shown["instances"]["transforms"], (-1, 16))[:, 12:15]
    np.testing.assert_array_equal(places.ravel(), dots["points"]["positions"])
    assert {"Pool", "Stone"} <= set(shown["mesh"]["materials"])


@pytest.mark.parametrize(("lowest", "expected"), [(-9, -5 + 6**2 / (2 * G)), (2, 2)])
def test_an_extension_sets_up_steps_and_cleans_up(server, lowest, expected):
    """The mark outlives the particle that made it."""
    thrown = [function("Burst", Count=1, Position=[0, 0, -5], Velocity=[0, 0, 6], Scatter=0, Lifetime=1)]
    inputs = {"Emitters": thrown, "Forces": GRAVITY, "Substeps": 32}
    marked = evaluate(server, 1.5, BARE | inputs | {"Extensions": [function("High-water mark", Lowest=lowest)]})
    assert set(marked) == {"mesh"}
    assert np.mean(marked["mesh"]["positions"][2::3]) == pytest.approx(expected, abs=5e-3)


def test_the_interface_offers_just_the_shipped_functions(server):
    inputs = server.get(f"/v1/graphs/{server.fountain}").json["interface"]["inputs"]
    assert {
        shown["name"]: [item["group"] for item in shown["functions"]] for shown in inputs if "contract" in shown
    } == {
        "Emitters": ["Burst", "Interval", "Stream"],
        "Forces": ["Attractor", "Drag", "Gravity", "Turbulence"],
        "Constraints": ["Plane", "Sphere"],
        "Renderer": ["Dots", "Droplets"],
        "Extensions": ["High-water mark", "extension"],
    }


def test_an_emitter_from_a_second_graph_leaves_the_particle_graph_as_it_is(server):
    nodes = {
        "x": math("MULTIPLY", given("Step"), given("Spacing")),
        "place": {"type": "CombineXYZ", "inputs": [link("x"), given("Time"), given("Delta Time")]},
        "point": {"type": "Points", "inputs": [1, link("place")]},
        "both": {"type": "JoinGeometry", "inputs": [link("point"), TRIANGLE]},
    }
    row = group([entry("Spacing")], nodes, out(link("both"), "geometry", "Points"), implements=["emitter"])
    emitter = {"graph": server.upload({"groups": {"Row": row}}), "group": "Row", "bind": {"Spacing": 2}}
    misses = server.status()["plan_cache"]["misses"]
    result = evaluate(server, 0.5, BARE | {"Emitters": [emitter], "Substeps": 2})
    steps = np.arange(24)
    assert set(result) == {"points"}
    np.testing.assert_allclose(
        np.reshape(result["points"]["positions"], (-1, 3)).T, [2 * steps, steps / 48, 24 * [1 / 48]], atol=1e-6
    )
    assert server.status()["plan_cache"]["misses"] == misses
    assert server.post("/v1/graphs", FOUNTAIN).expect(200).json["id"] == server.fountain


def test_the_manuals_last_command_plugs_in_a_readers_emitter(server, tmp_path):
    command = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/functions.md").read_text(), re.DOTALL)[-1]
    command = command.replace("127.0.0.1:8740", f"127.0.0.1:{server.port}")
    environment = os.environ | {"FOUNTAIN": server.fountain, "no_proxy": "*"}
    for text in command, command.replace('"format": "glb"', '"format": "json"'):
        subprocess.run(text, shell=True, check=True, cwd=tmp_path, env=environment, timeout=PATIENCE)
    rain = json.loads((tmp_path / "rain.glb").read_text())["outputs"]["Geometry"]
    assert len(rain["instances"]["reference_index"]) == 20 * 2 * 48
