"""Each fault gets a problem document from the server and exit 1 from eval, naming the same cause and place."""

import json
from dataclasses import dataclass

import pytest
from httpkit import graphs
from httpkit.graphs import document, link
from httpkit.process import nodemill

NODES = "/graph/groups/Main/nodes"


@dataclass
class Fault:
    request: dict | list | bytes
    code: str
    says: str
    pointer: str | None = None
    node: str | None = None
    status: int = 422


def with_node(**node):
    return {"graph": document({"it": node}, link("it"))}


def with_grid(**members):
    return {"graph": graphs.grid(), **members}


def with_input(kind, value, **entry):
    return {"graph": graphs.echo(kind, **entry), "inputs": {"In": value}}


def with_mesh(**arrays):
    return with_input("geometry", {"mesh": graphs.TRIANGLE["mesh"] | arrays})


LOOP = {"it": {"type": "SetPosition", "inputs": {"Geometry": link("it")}}}
MISMATCH = {"cube": {"type": "MeshCube"}, "it": {"type": "MeshGrid", "inputs": {"Size X": link("cube")}}}
SHORT = {"weight": {"domain": "POINT", "type": "FLOAT", "data": [1, 2]}}

# fmt: off
FAULTS = {
    "empty": Fault(b"", "invalid_json", "line 1", status=400),
    "broken json": Fault(b'{"graph":\n {"groups": ]', "invalid_json", "line 2", status=400),
    "deep json": Fault(b"[" * 100_000, "invalid_json", "json_depth", status=400),
    "not an object": Fault([], "invalid_document", "array"),
    "no graph": Fault({}, "invalid_document", "missing", "/graph"),
    "unknown key": Fault(with_grid(input={}), "invalid_document", "'inputs'?", "/input"),
    "unknown node": Fault(with_node(type="MeshGrd"), "unknown_node", "MeshGrid'?", f"{NODES}/it/type", "it"),
    "unknown socket": Fault(with_node(type="MeshGrid", inputs={"Sise X": 1}), "unknown_socket", "'Size X'?",
                            f"{NODES}/it/inputs/Sise X", "it"),
    "unknown mode": Fault(with_node(type="MeshCircle", fill_type="NGOON"), "unknown_mode", "'NGON'?",
                          f"{NODES}/it/fill_type", "it"),
    "unknown group": Fault(with_node(type="Group", group="Mian"), "unknown_group", "'Mian'", f"{NODES}/it/group", "it"),
    "cycle": Fault({"graph": document(LOOP, link("it"))}, "cycle", "", f"{NODES}/it/inputs/Geometry", "it"),
    "wrong link": Fault({"graph": document(MISMATCH, link("it"))}, "wrong_type", "geometry",
                        f"{NODES}/it/inputs/Size X", "it"),
    "unknown input": Fault(with_grid(inputs={"size": 1}), "unknown_input", "'Size'?", "/inputs/size"),
    "wrong input": Fault(with_grid(inputs={"Size": "big"}), "wrong_type", "", "/inputs/Size"),
    "fraction": Fault(with_grid(inputs={"Side": 2.5}), "wrong_type", "whole number", "/inputs/Side"),
    "inputs as a list": Fault(with_grid(inputs=[1]), "invalid_document", "object", "/inputs"),
    "too large": Fault(with_grid(inputs={"Size": 100.01}), "out_of_range", "at most 100", "/inputs/Size"),
    "too small": Fault(with_grid(inputs={"Side": 1}), "out_of_range", "at least 2", "/inputs/Side"),
    "not a number": Fault(with_grid(inputs={"Size": "nan"}), "out_of_range", "nan", "/inputs/Size"),
    "one component": Fault(with_input("vector", [0, 0, 2], max=1), "out_of_range", "at most 1", "/inputs/In"),
    "unknown item": Fault({"graph": graphs.menu(), "inputs": {"Amount": "Mani"}}, "unknown_mode", "'Many'?",
                          "/inputs/Amount"),
    "bad index": Fault(with_mesh(corner_verts=[0, 1, 3]), "invalid_geometry", "3", "/inputs/In/mesh/corner_verts/2"),
    "bad length": Fault(with_mesh(attributes=SHORT), "invalid_geometry", "2", "/inputs/In/mesh/attributes/weight/data"),
    "unknown asset": Fault(with_input("geometry", {"asset": "x"}), "not_found", "'x'", "/inputs/In/asset", status=404),
    "unknown format": Fault(with_grid(format="gbl"), "unknown_mode", "'glb'?", "/format"),
    "unknown up axis": Fault(with_grid(up="W"), "unknown_mode", "Y or Z", "/up"),
    "scale of zero": Fault(with_grid(scale=0), "out_of_range", "from 1e-9", "/scale"),
    "unknown gltf option": Fault(with_grid(gltf={"normal": "never"}), "invalid_document", "'normals'?", "/gltf/normal"),
    "no fps": Fault(with_grid(fps=0), "out_of_range", "fps", "/fps"),
    "negative limit": Fault(with_grid(limits={"seconds": -1}), "out_of_range", "seconds", "/limits/seconds"),
}
FAULTS_WHEN_RUN = {
    "memory": Fault(with_grid(inputs={"Side": 2000}, limits={"memory_mb": 8}), "memory_limit", "8 MB", node="grid"),
    "elements": Fault(with_grid(inputs={"Side": 100_000}), "limit_exceeded", "limit", node="grid"),
}
# fmt: on
ALL_FAULTS = FAULTS | FAULTS_WHEN_RUN


@pytest.mark.parametrize("name", ALL_FAULTS)
def test_the_server_names_the_fault_and_serves_the_next_request(server, name):
    fault = ALL_FAULTS[name]
    problem = server.post("/v1/evaluate", fault.request).problem(fault.status, fault.code)
    assert fault.says in problem["detail"]
    assert (problem.get("pointer"), problem.get("node")) == (fault.pointer, fault.node)
    assert problem.get("group") == (fault.node and "Main")

    submitted = server.post("/v1/jobs", fault.request)
    assert problem == (submitted.json if name in FAULTS else server.await_job(submitted.json["id"])["error"])
    assert graphs.width(server.outputs(graphs.grid())) == 2


@pytest.mark.parametrize("name", ALL_FAULTS)
def test_eval_names_the_fault_and_leaves_no_file(tmp_path, name):
    fault = ALL_FAULTS[name]
    done = nodemill("eval", "-", "-o", tmp_path / "out.glb", stdin=fault.request)
    assert done.returncode == 1
    for word in (fault.code, fault.says, fault.pointer or "", f"node '{fault.node}'" if fault.node else ""):
        assert word in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_pointer_leads_into_the_body_that_was_sent(server):
    for route in ("/v1/graphs", "/v1/evaluate"):
        problem = server.post(route, FAULTS["unknown node"].request["graph"]).problem(422, "unknown_node")
        assert problem["pointer"] == "/groups/Main/nodes/it/type"
    assert server.status()["store"]["graphs"] == 0


def test_a_request_in_place_of_a_graph_is_told_so(server):
    assert "is a request" in server.post("/v1/graphs", with_grid()).problem(422, "invalid_document")["detail"]


def test_an_unknown_graph(server):
    for route in ("/v1/evaluate", "/v1/jobs"):
        assert server.post(route, {"graph": "0" * 64}).problem(404, "not_found")["pointer"] == "/graph"


def test_a_request_can_lower_the_time_limit(server):
    request = {"graph": graphs.endless(), "limits": {"seconds": 0.05}}
    assert "0.05" in server.post("/v1/evaluate", request).problem(422, "time_limit")["detail"]
    assert "time_limit" in nodemill("eval", "-", "-o", "-", stdin=request).stderr


def test_a_request_cannot_raise_a_limit(serve):
    limits = {"seconds": 1000, "memory_mb": 1000}
    reply = serve("--seconds", 0.5).post("/v1/evaluate", {"graph": graphs.endless(), "limits": limits})
    assert "0.5" in reply.problem(422, "time_limit")["detail"]
    reply = serve("--memory-mb", 8).post("/v1/evaluate", with_grid(inputs={"Side": 2000}, limits=limits))
    assert "8 MB" in reply.problem(422, "memory_limit")["detail"]


def test_parsed_json_counts_against_the_memory_limit(serve):
    swelling = json.dumps(with_grid(inputs={"Size": [[]] * 500_000})).encode()
    assert len(swelling) < 8 * 2**20
    serve("--memory-mb", 8).post("/v1/evaluate", swelling).problem(422, "memory_limit")
