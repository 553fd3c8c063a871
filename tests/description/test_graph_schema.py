"""The graph document's JSON Schema, held against the examples and against the server's own reader."""

import copy
import json
import re
from pathlib import Path

import jsonschema_rs
from httpkit import graphs, spec
from httpkit.process import read_reply

import recording

SCHEMA = json.loads((spec.ROOT / "proto/graph.schema.json").read_text())
EVERYTHING = json.loads(Path(__file__).with_name("everything.json").read_text())
VALIDATOR = jsonschema_rs.validator_for(SCHEMA)
REMOVED = object()
# Nonsense that does the server no harm, and that an editor should still mark.
NEVER_READ = {
    "groups/Main/nodes/call/inputs/X/odd",
    "groups/Main/nodes/join/inputs/Geometry/0/socket",
    "groups/Main/nodes/odd/type",
    "groups/Main/nodes/off/type",
}


def places(value, path=()):
    """Each part of a document, with its path."""
    yield path, value
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, member in members:
        yield from places(member, (*path, key))


def changed(document, path, value):
    parent = document = copy.deepcopy(document)
    for key in path[:-1]:
        parent = parent[key]
    if value is REMOVED:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return document


def test_it_is_served_with_the_node_types_to_complete(server):
    served = server.get("/graph.schema.json").expect(200).json
    jsonschema_rs.meta.validate(served)
    names = served["$defs"]["Node"]["properties"]["type"].pop("examples")
    assert served == SCHEMA
    assert {"MeshGrid", "Loop"} < set(names)
    assert len(names) == len(server.get("/v1/nodes").json["nodes"])
    assert SCHEMA["properties"].keys() == spec.SPEC["components"]["schemas"]["GraphDocument"]["properties"].keys()


def test_the_examples_fit_it():
    paths = sorted((spec.ROOT / "proto/examples").rglob("*.json"))
    assert len(paths) >= 3
    for path in paths:
        document = json.loads(path.read_text())
        assert [str(error) for error in VALIDATOR.iter_errors(document.get("graph", document))] == [], path


def test_what_blender_exports_fits_it():
    files = recording.files()
    assert files
    for path in files:
        for name, line in recording.lines(path).items():
            assert VALIDATOR.is_valid(recording.unpack(line)["request"]["graph"]), f"{path}: {name}"


def test_naming_it_changes_no_graph(server):
    named = {"$schema": "../graph.schema.json", **graphs.grid()}
    assert server.upload(named) == server.upload(graphs.grid())
    assert server.post("/v1/evaluate", named).expect(200).body == server.post("/v1/evaluate", graphs.grid()).body


def test_the_sample_has_every_key_of_the_schema_and_is_accepted(server):
    described = {key for path, part in places(SCHEMA) if path[-1:] == ("properties",) for key in part}
    assert described - {path[-1] for path, _ in places(EVERYTHING) if path} == set()
    VALIDATOR.validate(EVERYTHING)
    assert server.outputs(EVERYTHING) == {"Geometry": {}, "Total": 1, "Y": 1, "N": 0}


def test_the_server_has_each_type(server):
    inputs = [{"name": kind, "type": kind} for kind in SCHEMA["$defs"]["Type"]["enum"]]
    server.upload(graphs.document({}, 0, inputs, "int"))


def is_beyond_a_schema(document, problem):
    """The fault is a name that nothing has, or lies in a literal object, whose meaning its socket's type decides."""
    parts = {"/graph/" + "/".join(map(str, path)): part for path, part in places(document)}
    source = re.match(r".*?/(default|value|condition|nodes/\w+/inputs/\w+)", problem["pointer"])
    is_literal = source and not (isinstance(part := parts[source[0]], dict) and {"node", "input"} & part.keys())
    return is_literal or problem["detail"].startswith(("The graph's scene has no", "This is not base64"))


def test_it_agrees_with_the_server_on_every_small_change(server):
    only_the_server_accepts, only_the_schema_accepts, both_refuse = set(), [], 0
    connection = server.connect()
    for path, part in places(EVERYTHING):
        changes = [(path, value) for value in (REMOVED, None, True, 1.5, "odd", [], {}) if path]
        for where, value in changes + [((*path, "odd"), 1)] * isinstance(part, dict):
            document = changed(EVERYTHING, where, value)
            connection.request("POST", "/v1/evaluate", json.dumps({"graph": document}))
            reply = read_reply(connection)
            assert reply.status in (200, 404, 422)
            if not VALIDATOR.is_valid(document):
                both_refuse += reply.status != 200
                only_the_server_accepts |= {"/".join(map(str, where))} if reply.status == 200 else set()
            elif reply.status == 422 and reply.json["code"] == "invalid_document":
                only_the_schema_accepts += [] if is_beyond_a_schema(document, reply.json) else [(where, reply.json)]
    connection.close()
    assert (only_the_server_accepts, only_the_schema_accepts) == (NEVER_READ, [])
    assert both_refuse > 1000
