"""The graphs in proto/examples, and the first command that `make run` prints."""

import io
import json
import os
import re
import subprocess

import numpy as np
import pytest
import trimesh
from httpkit.process import NODEMILL, PATIENCE, nodemill
from httpkit.spec import ROOT

EXAMPLES = ROOT / "proto/examples"


def outputs(server, name, **inputs):
    return server.outputs(json.loads((EXAMPLES / f"{name}.json").read_text()), inputs=inputs)


def geometry(server, name, **inputs):
    return outputs(server, name, **inputs)["Geometry"]


def points(flat, width=3):
    return np.reshape(flat, (-1, width))


def meshes(shape, material, placement=None):
    """The vertices that have a material, for each mesh or instance of one, in world space."""
    placement = np.eye(4) if placement is None else placement
    mesh = shape.get("mesh", {})
    if material in mesh.get("materials", ()):
        sizes = np.diff(mesh["face_offsets"])
        slots = mesh["attributes"].get("material_index", {"data": np.zeros_like(sizes)})["data"]
        used = np.array(mesh["corner_verts"])[np.repeat(slots, sizes) == mesh["materials"].index(material)]
        yield points(mesh["positions"])[np.unique(used)] @ placement[:3, :3] + placement[3, :3]
    if instances := shape.get("instances"):
        for index, transform in zip(instances["reference_index"], points(instances["transforms"], 16), strict=True):
            yield from meshes(instances["references"][index], material, transform.reshape(4, 4) @ placement)


def boxes(shape, *materials):
    corners = [[mesh.min(axis=0), mesh.max(axis=0)] for name in materials for mesh in meshes(shape, name)]
    return np.reshape(corners, (-1, 2, 3))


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


@pytest.mark.parametrize("name", ["shelf", "lamp", "valley", "stair", "tree", "city", "fountain", "name_plate"])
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


@pytest.mark.parametrize("name", ["Workshop", "Çağ Łoß & Æ\nffj 8%", ""])
def test_the_name_plate_downloads_as_one_watertight_solid_with_two_holes(server, name):
    graph = json.loads((EXAMPLES / "name_plate.json").read_text())
    reply = server.post("/v1/evaluate", {"graph": graph, "inputs": {"Name": name}, "format": "stl"}).expect(200)
    solid = trimesh.load(io.BytesIO(reply.body), file_type="stl")
    assert (solid.is_watertight, solid.is_winding_consistent, solid.euler_number) == (True, True, -2)
    assert solid.extents == pytest.approx([140, 45, 5 if name else 3])
    blank = 3 * (140 * 45 - (4 - np.pi) * 7**2 - 2 * np.pi * 2**2)
    assert solid.volume > 1.02 * blank if name else solid.volume == pytest.approx(blank, rel=1e-3)


def test_the_knot_winds_round_its_ring(server):
    mesh = geometry(server, "knot", Finish="Lacquer")["mesh"]
    x, y, z = points(mesh["positions"]).reshape(720, 24, 3).mean(axis=1).T
    np.testing.assert_allclose(np.hypot(np.hypot(x, y) - 1, z), 0.4, atol=1e-5)
    assert mesh["materials"][-1] == "Lacquer"


@pytest.mark.parametrize(("width", "columns", "books_fit"), [(4, 1, True), (2.4, 4, True), (0.8, 8, False)])
def test_the_shelf_has_its_size_and_no_board_door_or_book_cuts_another(server, width, columns, books_fit):
    shelf = outputs(server, "shelf", Width=width, Columns=columns, Stagger=1, **{"Back panel": False})
    boards, doors = boxes(shelf["Geometry"], "Oak"), boxes(shelf["Geometry"], "Lacquer")
    books = boxes(shelf["Geometry"], "Linen", "Brick", "Navy", "Ochre", "Sage")
    assert (len(boards), len(doors), len(books) > 0) == (5 + 4 * (columns + 1), shelf["Door count"], books_fit)
    extent = [boards[:, 0].min(axis=0), boards[:, 1].max(axis=0)]
    np.testing.assert_allclose(extent, [[-width / 2, -0.18, 0.14], [width / 2, 0.18, 1.7]], atol=1e-5)
    assert shelf["Board (m²)"] == pytest.approx(np.prod(boards[:, 1] - boards[:, 0], axis=1).sum() / 0.024, rel=1e-4)
    low, high = np.concatenate([boards, doors, books]).transpose(1, 0, 2)
    overlaps = (np.minimum(high, high[:, None]) - np.maximum(low, low[:, None]) > 1e-5).all(axis=2)
    assert (overlaps == np.eye(len(low))).all()


@pytest.mark.parametrize("clockwise", [False, True])
def test_the_stair_winds_the_way_asked_under_a_rail_that_reaches_the_floor(server, clockwise):
    stair = geometry(server, "stair", Height=3, Steps=15, Turn=5, Clockwise=clockwise)
    x, y, z = np.concatenate(list(meshes(stair, "Oak"))).T
    turned = np.arctan2(-y if clockwise else y, x) % (2 * np.pi)
    halfway = (abs(turned - 2.525) < 0.05) & (np.hypot(x, y) > 1)
    rise, rail = 0.2, 0.95
    assert z[halfway].max() == pytest.approx(1.5 + rise + rail, abs=0.04)
    assert z[halfway].min() == pytest.approx(8 * rise - 0.05, abs=1e-5)
    assert z.min() == pytest.approx(0, abs=1e-5)


def test_the_valley_loses_just_the_trees_on_its_open_bank(server):
    def trees(valley):
        return points(valley["instances"]["transforms"], 16)[2:, 12:15]  # After the soil and the water.

    wooded, cleared = (geometry(server, "valley", Resolution=48, **{"Open bank": bank}) for bank in (0, 1))
    land = points(wooded["mesh"]["positions"])
    from_water = np.linalg.norm(trees(wooded)[:, None] - land[land[:, 2] < 0.22], axis=2).min(axis=1)
    assert 0 < len(trees(cleared)) < len(trees(wooded))
    np.testing.assert_array_equal(trees(cleared), trees(wooded)[from_water >= 1])


def test_the_lamp_has_its_size_and_only_its_glass_is_stained(server):
    lamp = outputs(server, "lamp", Radius=0.3, Height=0.8)
    glass, bronze = (part["mesh"] for part in lamp["Geometry"]["instances"]["references"])
    assert ("Colour" in glass["attributes"], "Colour" in bronze["attributes"]) == (True, False)
    np.testing.assert_allclose(points(glass["positions"]).max(axis=0), [0.3, 0.3, 0.8], atol=0.01)
    sides = np.diff(glass["face_offsets"])[: lamp["Panes"]]
    assert {5, 6, 7} <= set(sides)
    assert len(glass["face_offsets"]) - 1 == lamp["Panes"] + sides.sum()  # A bevel on each side of a pane.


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
