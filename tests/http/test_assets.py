import hashlib
import json

from formatkit import pictures
from httpkit import graphs

POSITIONS = graphs.TRIANGLE["mesh"]["positions"]


def test_an_asset_is_named_by_its_bytes(server):
    content = json.dumps(graphs.TRIANGLE).encode()
    name = hashlib.blake2b(content, digest_size=32).hexdigest()
    summary = {"id": name, "bytes": len(content), "geometry": {"mesh": {"vertices": 3, "edges": 3, "faces": 1}}}
    assert server.post("/v1/assets", content).expect(201).json == summary
    assert server.post("/v1/assets", content).expect(200).json == summary
    assert server.get(f"/v1/assets/{name}").expect(200).body == content
    assert [asset["id"] for asset in server.get("/v1/assets").json["assets"]] == [name]


def test_a_result_comes_back_as_an_input(server):
    expected = server.outputs(graphs.grid(3))
    for kind in ("json", "buffers"):
        result = server.post("/v1/evaluate", {"graph": graphs.grid(3), "format": kind}).body
        asset = {"asset": server.upload(result, "assets")}
        assert server.outputs(graphs.echo("geometry"), inputs={"In": asset}) == expected


def test_a_named_asset_means_what_it_does_written_in_place(serve):
    server = serve("--plan-cache-mb", 0)
    wooden = {"mesh": {**graphs.TRIANGLE["mesh"], "materials": ["Oak"]}}
    identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    geometry = {**wooden, "instances": {"references": [wooden], "reference_index": [0], "transforms": identity}}
    named, in_place = (
        graphs.constant(asset, materials={"Oak": {"base_color": [0.5, 0.25, 0.125, 1]}})
        for asset in ({"asset": server.upload(geometry, "assets")}, graphs.inline_asset(geometry))
    )
    assert server.upload(named) == server.upload(in_place)
    first, second = (server.post("/v1/evaluate", {"graph": graph, "format": "gltf"}) for graph in (named, in_place))
    assert [look["pbrMetallicRoughness"]["baseColorFactor"] for look in first.json["materials"]] == [
        [0.5, 0.25, 0.125, 1]
    ]
    assert first.body == second.body


def test_an_asset_stays_while_a_stored_graph_needs_it(serve):
    server = serve("--plan-cache-mb", 0)
    asset = server.upload(graphs.TRIANGLE, "assets")
    graph = server.upload(graphs.constant({"asset": asset}))
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")
    assert server.outputs(graph)["Out"]["mesh"]["positions"] == POSITIONS
    server.delete(f"/v1/graphs/{graph}").expect(204)
    server.delete(f"/v1/assets/{asset}").expect(204)


def test_a_cached_plan_does_not_hide_that_its_asset_is_gone(server):
    asset = server.upload(graphs.TRIANGLE, "assets")
    graph = graphs.constant({"asset": asset})
    assert server.outputs(graph)["Out"]["mesh"]["positions"] == POSITIONS
    server.delete(f"/v1/assets/{asset}").expect(204)
    problem = server.post("/v1/evaluate", {"graph": graph}).problem(404, "not_found")
    assert problem["pointer"] == "/graph/groups/Main/outputs/0/value/asset"


def test_a_bad_asset_is_not_stored(server):
    broken = {"mesh": {**graphs.TRIANGLE["mesh"], "corner_verts": [0, 1, 3]}}
    assert server.post("/v1/assets", broken).problem(422, "invalid_geometry")["pointer"] == "/mesh/corner_verts/2"
    server.post("/v1/assets", b"").problem(400, "invalid_json")
    assert server.status()["store"]["assets"] == 0


def test_a_picture_is_described_and_is_an_input(server):
    described = server.post("/v1/assets", pictures.png([[[255, 0, 0]] * 2])).expect(201).json
    assert described["image"] == {"format": "PNG", "width": 2, "height": 1, "has_alpha": False}
    graph, red = server.upload(pictures.sampler()), {"asset": described["id"], "color_space": "Non-Color"}
    assert server.outputs(graph, inputs={"Picture": red}) == {"Color": [1, 0, 0, 1]}
    as_geometry = {"graph": graphs.echo("geometry"), "inputs": {"In": {"asset": described["id"]}}}
    assert "is a picture" in server.post("/v1/evaluate", as_geometry).problem(422, "wrong_type")["detail"]
    absent = {"graph": graph, "inputs": {"Picture": {"asset": "0" * 64}}}
    assert server.post("/v1/evaluate", absent).problem(404, "not_found")["pointer"] == "/inputs/Picture/asset"


def test_a_picture_with_options_is_held_and_named_like_any_asset(server):
    file = pictures.png([[[0, 255, 0]]])
    asset = server.upload(file, "assets")
    named, in_place = (
        pictures.sampler() | {"images": {"Leaf": entry}}
        for entry in ({"asset": asset, "alpha_mode": "NONE"}, pictures.image(file, alpha_mode="NONE"))
    )
    assert server.upload(named) == server.upload(in_place)
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")


def test_a_bad_picture_is_not_stored(server):
    server.post("/v1/assets", pictures.png([[[1, 2, 3]]])[:-20]).problem(422, "invalid_asset")
    assert (
        "PNG"
        in server.post("/v1/assets", b"GIF89a", {"Content-Type": "image/gif"}).problem(422, "invalid_asset")["detail"]
    )
    assert server.status()["store"]["assets"] == 0


def test_options_leave_a_stored_picture_as_it_is_and_a_restart_keeps_it(serve, tmp_path):
    server = serve("--data", tmp_path)
    asset = server.upload(pictures.png([[[13107] * 3]], depth=16), "assets")

    def greys():
        inputs = [{"Picture": {"asset": asset, "color_space": space}} for space in ("sRGB", "Non-Color", "sRGB")]
        return [round(server.outputs(pictures.sampler(), inputs=each)["Color"][0], 4) for each in inputs]

    assert greys() == [0.0331, 0.2, 0.0331]
    server.stop()
    server = serve("--data", tmp_path)
    assert greys() == [0.0331, 0.2, 0.0331]
