"""Tree Clipper's exports, against what Blender computed from the same trees."""

import codecs
import json
import textwrap

import pytest
from httpkit import clipper
from httpkit.process import Server, nodemill
from httpkit.tokens import TOKENS

VERSIONS = ["5.1", "5.2"]
PANELS = "groups_and_panels"
KNOB = {"name": "Knob", "geometry": {"mesh": {"positions": [4, 5, 6]}}}
SCENE = {
    "Leg": {"name": "Leg", "geometry": {"mesh": {"positions": [1, 2, 3]}}},
    "Parts": {"name": "Parts", "objects": [KNOB]},
}


@pytest.fixture(scope="module")
def server():
    shared = Server("--workers", 2)
    yield shared
    shared.stop()


def blenders(name, version="5.2"):
    return pytest.approx(clipper.recorded(version)[name]["positions"], abs=1e-5)


def positions(outputs):
    return outputs["Geometry"]["mesh"]["positions"]


def items(owner, key):
    return owner[key]["data"]["items"]


def main_tree(export):
    return export["node_trees"][-1]["data"]


def find(export, name):
    return next(node["data"] for node in items(main_tree(export), "nodes") if node["data"]["name"] == name)


def refusal(server, graph, code):
    return server.post("/v1/evaluate", {"graph": graph}).problem(422, code)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("name", clipper.recorded())
def test_it_gives_what_blender_computes(server, name, version):
    inputs = SCENE if name == "externals" else {}
    stored = server.upload(clipper.text(name, version).encode())
    for graph in (stored, clipper.text(name, version), clipper.export(name, version)):
        assert positions(server.outputs(graph, inputs=inputs)) == blenders(name, version)


def test_every_form_is_stored_as_the_same_graph_document(server):
    text = clipper.text(PANELS)
    mailed = "\r\n".join(["", *textwrap.wrap(text, 76), ""]).encode()
    stored = server.upload(clipper.export(PANELS))
    wide = [f"\ufeff{text}\r\n".encode(encoding) for encoding in ("utf-16-le", "utf-16-be")]
    all_floats = json.loads(json.dumps(clipper.export(PANELS)), parse_int=float)
    for form in (text.encode(), json.dumps(text).encode(), codecs.BOM_UTF8 + mailed, *wide, all_floats):
        assert server.upload(form) == stored
    assert server.upload(server.get(f"/v1/graphs/{stored}/document").json) == stored


def test_inputs_keep_their_hints_and_get_names_of_their_own(server):
    stored = server.upload(clipper.export(PANELS))
    hints = {"type": "float", "min": 0.1, "subtype": "DISTANCE", "description": "How large."}
    assert server.get(f"/v1/graphs/{stored}/document").json["groups"]["Case"]["inputs"] == [
        {"name": "Size", "default": 0.3, "panel": "Top", **hints},
        {"name": "Size (Legs)", "default": 2, "panel": "Legs", **hints},
    ]
    assert positions(server.outputs(stored, inputs={"Size": 0.1, "Size (Legs)": 7}))[-3:] == [0.1, 7, 5]


def test_what_it_only_names_becomes_one_input_each(server):
    stored = server.get(f"/v1/graphs/{server.upload(clipper.export('externals'))}").json
    found = {entry["name"]: entry["type"] for entry in stored["interface"]["inputs"]}
    assert found == {"Leg": "object", "Parts": "collection", "Grain": "image", "Bfont Regular": "font"}
    assert positions(server.outputs(stored["id"], inputs={"Parts": SCENE["Parts"]})) == [4, 5, 6]
    nodes = server.get(f"/v1/graphs/{stored['id']}/document").json["groups"]["Case"]["nodes"]
    assert nodes["Set Material"]["inputs"]["Material"] == "Oak"


def test_an_asset_stands_for_an_object_or_a_collection(server):
    inputs = {"Leg": SCENE["Leg"], "Parts": KNOB}
    inputs = {name: {"asset": server.upload(entry["geometry"], "assets")} for name, entry in inputs.items()}
    assert positions(server.outputs(clipper.text("externals"), inputs=inputs)) == blenders("externals")


def test_eval_reads_a_file_for_an_object_or_a_collection(tmp_path):
    (tmp_path / "leg.obj").write_text("v 1 2 3\n")
    (tmp_path / "knob.json").write_text(json.dumps(KNOB["geometry"]))
    files = ["--set", f"Leg=@{tmp_path}/leg.obj,up=Z", "--set", f"Parts=@{tmp_path}/knob.json"]
    done = nodemill("eval", "-", "-o", "-", "--format", "json", *files, stdin=clipper.text("externals").encode())
    assert positions(json.loads(done.stdout)["outputs"]) == blenders("externals")


def test_externals_without_names_stay_apart(server):
    export = clipper.export("externals")
    for external in export["external"].values():
        external["description"] = None
    inputs = server.get(f"/v1/graphs/{server.upload(export)}").json["interface"]["inputs"]
    assert {entry["name"] for entry in inputs} == {"object", "object 2", "collection", "image", "font"}


@pytest.mark.parametrize("form", [clipper.text, clipper.export])
def test_jobs_batches_and_functions_take_it(server, form):
    body = form(PANELS).encode() if form is clipper.text else form(PANELS)
    glb = server.post("/v1/evaluate", body).expect(200).body
    job = server.post("/v1/jobs", body).expect(202).json["id"]
    batch = server.post("/v1/batches", {"graph": form(PANELS), "sweep": {"Size": [0.3]}}).expect(202).json["id"]
    for each in (job, server.get(f"/v1/jobs?batch={batch}").json["jobs"][0]["id"]):
        assert server.await_job(each)["state"] == "succeeded"
        assert server.get(f"/v1/jobs/{each}/result").body == glb

    outputs = [{"name": "Geometry", "type": "geometry"}]
    call = {"type": "EvaluateFunction", "signature": {"outputs": outputs}, "inputs": [{"input": "Make"}]}
    make = {"name": "Make", "type": "closure", "default": {"graph": form("zones_and_items")}}
    caller = {"inputs": [make], "nodes": {"call": call}, "outputs": [outputs[0] | {"value": {"node": "call"}}]}
    caller = {"groups": {"Caller": caller}}
    assert positions(server.outputs(caller)) == blenders("zones_and_items")
    given = {"Make": {"graph": form("ramps_and_mappings")}}
    assert positions(server.outputs(caller, inputs=given)) == blenders("ramps_and_mappings")


@pytest.mark.parametrize(
    "body", [clipper.text(PANELS).encode(), clipper.export(PANELS), {"graph": clipper.text(PANELS)}]
)
def test_eval_and_check_take_it(body):
    done = nodemill("eval", "-", "-o", "-", "--format", "json", stdin=body)
    assert positions(json.loads(done.stdout)["outputs"]) == blenders(PANELS)
    checked = nodemill("check", "-", stdin=body)
    assert (checked.returncode, checked.stderr) == (0, "")


def test_its_text_is_no_id_to_a_token_for_stored_graphs(guarded):
    page = guarded.holding(TOKENS["page"])
    page.post("/v1/evaluate", {"graph": clipper.text(PANELS)}).problem(403, "forbidden")
    page.post("/v1/evaluate", clipper.text(PANELS).encode()).problem(403, "forbidden")


@pytest.mark.parametrize(("made", "claimed"), [VERSIONS, VERSIONS[::-1]])
def test_the_sockets_of_one_version_are_not_taken_for_the_others(made, claimed):
    export = clipper.export("shifted_sockets", made) | {"blender_version": f"{claimed}.0"}
    checked = nodemill("check", "-", stdin=export)
    assert checked.returncode == 1
    for node in ("Capture Attribute", "Find in String", "String to Value", "Value to String"):
        assert f"this {node} node are not those of Blender {claimed}" in checked.stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda sockets: sockets.insert(0, sockets.pop(1)), "its input 1 is 'Selection' (bool), where 'Geometry'"),
        (lambda sockets: sockets[3]["data"].update(name="Shift"), "is 'Shift' (vector), where 'Offset' (vector)"),
        (lambda sockets: sockets[3]["data"].update(type="VALUE"), "is 'Offset' (float), where 'Offset' (vector)"),
        (lambda sockets: sockets.pop(), "it lacks the input 'Offset'"),
        (lambda sockets: sockets.append(sockets[3] | {"id": -1}), "its input 'Offset' is one too many"),
    ],
)
def test_other_sockets_are_refused_by_node_unless_it_is_muted(server, change, cause):
    export = clipper.export(PANELS)
    change(items(find(export, "Set Position"), "inputs"))
    problem = refusal(server, export, "unknown_node")
    assert (problem["group"], problem["node"]) == ("Case", "Set Position")
    assert cause in problem["detail"]
    find(export, "Set Position")["mute"] = True
    assert positions(server.outputs(export))[:6] == [0, 0, 0, 0, 0, 1]


def test_an_unknown_node_is_refused_once_it_matters(server):
    export = clipper.export("muting_and_reroutes")
    find(export, "Grease Pencil to Curves").update(mute=False, bl_idname="GeometryNodeFromTheFuture")
    problem = refusal(server, export, "unknown_node")
    assert (problem["node"], "GeometryNodeFromTheFuture" in problem["detail"]) == ("Grease Pencil to Curves", True)


def ring_of_reroutes(export):
    reroute = find(export, "Reroute")
    for link in items(main_tree(export), "links"):
        if link["data"]["to_socket"] == reroute["single_input"]:
            link["data"]["from_socket"] = reroute["single_output"]


@pytest.mark.parametrize(
    ("name", "damage", "code", "cause"),
    [
        (PANELS, lambda e: e.update(blender_version="5.0.1"), "invalid_document", "from Blender 5.0.1"),
        (PANELS, lambda e: e.update(blender_version="5.10.0"), "invalid_document", "from Blender 5.10.0"),
        (PANELS, lambda e: e.update(node_trees=[]), "invalid_document", "holds no node tree"),
        (PANELS, lambda e: e["node_trees"].pop(0), "unknown_node", "does not hold the group"),
        (PANELS, lambda e: main_tree(e).update(bl_idname="ShaderNodeTree"), "invalid_document", "is a ShaderNodeTree"),
        (PANELS, lambda e: main_tree(e).pop("links"), "invalid_document", "'links' is missing"),
        (PANELS, lambda e: items(main_tree(e), "nodes").pop(0), "unknown_socket", "no output in its tree"),
        (PANELS, lambda e: find(e, "Group").update(name="Mesh Line"), "invalid_document", "Two nodes are named"),
        (PANELS, lambda e: find(e, "Group").update(name="n" * 257), "limit_exceeded", "'name' has 257 bytes"),
        (PANELS, lambda e: items(find(e, "Group"), "inputs").extend([0] * 4096), "limit_exceeded", "4098 inputs"),
        ("externals", lambda e: e.update(external={}), "invalid_document", "not listed in 'external'"),
        ("muting_and_reroutes", ring_of_reroutes, "cycle", "This reroute"),
    ],
)
def test_a_damaged_export_is_refused_with_the_cause(server, name, damage, code, cause):
    export = clipper.export(name)
    damage(export)
    assert cause in refusal(server, export, code)["detail"]


def test_damaged_text_is_refused_with_the_cause(server):
    text = clipper.text(PANELS)
    middle = len(clipper.PREFIX) + 400
    for damaged in (clipper.PREFIX, text[:middle], text[: middle + 1], text[:middle] + text[middle + 4 :], text + text):
        problem = refusal(server, damaged, "invalid_document")
        assert ("cut short or damaged" in problem["detail"], problem["pointer"]) == (True, "/graph")
    problem = server.post("/v1/graphs", clipper.pack(b"{oops").encode()).problem(400, "invalid_json")
    assert "inside this Tree Clipper text" in problem["detail"]
    assert "'blender_version' is missing" in refusal(server, clipper.pack(text.encode()), "invalid_document")["detail"]


def test_what_the_text_unpacks_to_is_bounded(server):
    assert "limit is 64 MB" in refusal(server, clipper.pack(bytes((64 << 20) + 1)), "limit_exceeded")["detail"]
