"""The graphs in proto/examples, and the first command that `make run` prints."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
from httpkit.process import NODEMILL, PATIENCE, nodemill
from httpkit.spec import ROOT

EXAMPLES = ROOT / "proto/examples"


def geometry(server, name, **inputs):
    return server.outputs(json.loads((EXAMPLES / f"{name}.json").read_text()), inputs=inputs)["Geometry"]


def points(flat, width=3):
    return np.reshape(flat, (-1, width))


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.json")), ids=lambda path: path.stem)
def test_an_example_is_described_and_fills_every_output_without_a_warning(server, path):
    stored = server.post("/v1/graphs", path.read_bytes()).expect(201).json
    assert (stored["warnings"], "description" in stored["interface"]) == ([], True)
    reply = server.post("/v1/evaluate", path.read_bytes()).expect(200)
    assert (reply.body[:4], reply.headers["Nodemill-Warning-Count"]) == (b"glTF", "0")
    gltf = json.loads(reply.body[20 : 20 + int.from_bytes(reply.body[12:16], "little")])
    drawn = {gltf["nodes"][root]["name"] for root in gltf["scenes"][0].get("nodes", ())}
    stated = {name for name, value in gltf["extras"]["outputs"].items() if value}
    assert drawn | stated == {output["name"] for output in stored["interface"]["outputs"]}


@pytest.mark.parametrize("name", ["shelf", "valley", "stair", "tree", "city", "fountain"])
def test_a_showpiece_draws_something_at_either_end_of_each_control(server, name):
    graph = json.loads((EXAMPLES / f"{name}.json").read_text())
    advice = {key for key, node in graph["groups"][graph["main"]]["nodes"].items() if node["type"] == "Warning"}
    stored = server.post("/v1/graphs", graph).expect(201).json
    for entry in stored["interface"]["inputs"]:
        ends = [entry[end] for end in ("min", "max") if end in entry]
        for value in entry.get("items") or ([not entry["default"]] if entry["type"] == "bool" else ends):
            request = {"graph": stored["id"], "inputs": {entry["name"]: value}, "frame": 2}
            body = server.post("/v1/evaluate", request).expect(200).body
            gltf = json.loads(body[20 : 20 + int.from_bytes(body[12:16], "little")])
            assert gltf["meshes"], request
            assert {warning["node"] for warning in gltf["extras"]["warnings"]} <= advice, request


def test_every_example_is_built_in_and_listed_with_the_id_that_it_uploads_to(server):
    files = {"-".join(path.relative_to(EXAMPLES).with_suffix("").parts): path for path in EXAMPLES.rglob("*.json")}
    listed = server.get("/v1/examples").expect(200).json["examples"]
    assert sorted(example["name"] for example in listed) == sorted(files)
    for example in listed:
        document = server.get(f"/v1/examples/{example['name']}").expect(200).body
        assert document == files[example["name"]].read_bytes()
        stored = server.post("/v1/graphs", document).expect(201).json
        assert (example["id"], example["title"]) == (stored["id"], stored["interface"]["name"])
        assert example.get("description") == stored["interface"].get("description")
    assert "no example 'knots'" in server.get("/v1/examples/knots").problem(404, "not_found")["detail"]


def test_the_island_lies_within_its_sea_and_its_trees_stand_on_the_grass(server):
    island = geometry(server, "island", Size=20, Height=4)
    mesh = island["mesh"]
    assert np.hypot(*points(mesh["positions"]).T[:2]).max() == pytest.approx(10)
    assert {"Water", "Sand", "Grass", "Rock"} <= set(mesh["materials"])
    slots = np.repeat(mesh["attributes"]["material_index"]["data"], np.diff(mesh["face_offsets"]))
    grass = points(mesh["positions"])[mesh["corner_verts"]][slots == mesh["materials"].index("Grass"), 2]
    trees = points(island["instances"]["transforms"], 16)[:, 14]
    assert len(trees) > 1000
    assert grass.min() <= trees.min() < trees.max() <= grass.max()


def test_the_sunflower_follows_its_formula(server):
    places = points(geometry(server, "sunflower", Seeds=100, Petals=13)["instances"]["transforms"], 16)[:, 12:14]
    numbers = np.arange(113)
    expected = 0.018 * np.sqrt(numbers) * np.exp(1j * numbers * np.pi * (3 - np.sqrt(5)))
    np.testing.assert_allclose(places @ [1, 1j], expected, atol=1e-4)


def test_the_knot_winds_round_its_ring(server):
    mesh = geometry(server, "knot", Finish="Lacquer")["mesh"]
    x, y, z = points(mesh["positions"]).reshape(720, 24, 3).mean(axis=1).T
    np.testing.assert_allclose(np.hypot(np.hypot(x, y) - 1, z), 0.4, atol=1e-5)
    assert mesh["materials"][-1] == "Lacquer"


def test_the_curl_line_of_make_run_gets_the_island(tmp_path):
    environment = os.environ | {"NODEMILL_LISTEN": "127.0.0.1:0", "no_proxy": "*"}
    command = ["tools/run-server", NODEMILL]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            curl = next(line for line in server.stdout if re.match(r"\s*curl ", line))
            subprocess.run(curl, shell=True, check=True, cwd=tmp_path, env=environment, timeout=PATIENCE)
        finally:
            server.terminate()
    assert server.returncode == 0
    assert (tmp_path / "island.glb").read_bytes() == nodemill("eval", EXAMPLES / "island.json", "-o", "-").stdout
