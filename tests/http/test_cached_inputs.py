"""Each kind of input outlives its request in the result cache, and is told from another of its kind."""

import random

import pytest
from formatkit.pictures import GREY, png
from httpkit.functions import call, entry, given, graph, out
from httpkit.graphs import TRIANGLE, document, in_place, inline_asset, link
from httpkit.spec import ROOT
from httpkit.tangles import SQUARE


def painted_ring(corners):
    """A function whose mesh has a material of its own graph's, and which warns with too few corners."""
    nodes = {
        "ring": {"type": "MeshCircle", "fill_type": "NGON", "inputs": {"Vertices": corners}},
        "paint": {"type": "SetMaterial", "inputs": {"Geometry": link("ring"), "Material": "Ink"}},
    }
    return document(nodes, link("paint"), materials={"Ink": {"roughness": 1 / corners}})


def stage():
    """A branch for each input."""
    cube = link("cube")
    sides = [{"name": "Low"}, {"name": "High"}]
    nodes = {
        "cube": {"type": "MeshCube"},
        "texel": {"type": "GeometryNodeImageTexture", "inputs": {"Image": given("image")}},
        "height": {"type": "ListGetItem", "socket_type": "FLOAT", "inputs": [given("float[]"), 1]},
        "shape": {"type": "ListGetItem", "socket_type": "GEOMETRY", "inputs": [given("geometry[]"), 0]},
        "side": {"type": "MenuSwitch", "data_type": "FLOAT", "enum_items": sides, "inputs": [given("menu"), 1, 2]},
    }
    branches = {
        "object": {"type": "ObjectInfo", "inputs": {"Object": given("object"), "As Instance": True}},
        "collection": {"type": "CollectionInfo", "inputs": {"Collection": given("collection")}},
        "material": {"type": "SetMaterial", "inputs": {"Geometry": cube, "Material": given("material")}},
        "image": {"type": "SetPosition", "inputs": {"Geometry": cube, "Offset": link("texel")}},
        "font": {"type": "StringToCurves", "inputs": {"String": "a", "Font": given("font")}},
        "closure": call(given("closure"), gives=[("Out", "geometry")]),
        "float[]": {"type": "MeshCube", "inputs": [link("height")]},
        "geometry[]": {"type": "SubdivideMesh", "inputs": [link("shape")]},
        "menu": {"type": "MeshCube", "inputs": [link("side")]},
    }
    parts = [link(name, "Geometry" if name == "object" else None) for name in branches]
    nodes |= branches | {"all": {"type": "JoinGeometry", "inputs": [parts]}}
    inputs = [entry(kind, kind) for kind in branches]
    return graph(nodes, out(link("all"), "geometry"), inputs=inputs, objects={"Leg": {"geometry": SQUARE}})


@pytest.mark.parametrize("plans", [0, 64])
def test_random_changes_and_deletions_give_the_bytes_of_a_fresh_run(serve, plans):
    server = serve("--result-cache-least-ms", 0, "--plan-cache-mb", plans)
    stored, shape, ring = server.upload(stage()), server.upload(TRIANGLE, "assets"), server.upload(painted_ring(5))
    shapes = [{"asset": shape}, inline_asset(TRIANGLE), inline_asset(SQUARE)]
    choices = {
        "object": [*shapes, "Leg", {"name": "Leg", "geometry": TRIANGLE}],
        "collection": [*shapes, {"name": "Legs", "objects": ["Leg"]}],
        "material": ["Oak", {"name": "Oak", "metallic": 1}, {"name": "Oak", "metallic": 0.5}],
        "image": [in_place(png([[level]], GREY)) | {"name": "Map"} for level in (50, 200)],
        "font": [None, in_place((ROOT / "tests/nodes/fonts/sample.ttf").read_bytes())],
        "closure": [{"graph": each} for each in (ring, painted_ring(2), painted_ring(4))],
        "float[]": [[1, 2], [1, 3]],
        "geometry[]": [[each] for each in shapes],
        "menu": ["Low", "High"],
    }
    chance = random.Random(1)
    inputs = {name: values[0] for name, values in choices.items()}
    for number in range(60):
        name = chance.choice(list(choices))
        inputs[name] = chance.choice(choices[name])
        if number % 20 == 9:
            server.delete(f"/v1/graphs/{ring}").expect(204)
            server.upload(painted_ring(5))
        if number % 20 == 19:
            server.delete(f"/v1/assets/{shape}").expect(204)
            server.upload(TRIANGLE, "assets")
        request = {"graph": stored, "inputs": inputs, "format": chance.choice(["buffers", "glb"])}
        cached, fresh = (server.post("/v1/evaluate", request | {"cache": uses}).expect(200) for uses in (True, False))
        assert cached.body == fresh.body, (number, name)
    assert plans == 0 or server.status()["result_cache"]["hits"] > 40
