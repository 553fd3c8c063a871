"""Requests, jobs and batches against the real server."""

import json
import math
import pickle
from typing import get_args

import numpy as np
import pytest
from clientkit import plain
from httpkit import clipper, graphs, spec
from httpkit.tokens import TOKENS, write_tokens

import nodemill
from nodemill import Client, GraphError, Material, Mesh, Result, ServerError, records

KNOT = spec.ROOT / "proto/examples/knot.json"


def width(result):
    return np.ptp(result.geometry.mesh.positions[:, 0])


def test_a_graph_is_a_document_a_request_a_file_an_id_or_an_upload(client, tmp_path):
    path = tmp_path / "grid.json"
    path.write_text(json.dumps(graphs.grid(3)), encoding="utf-16")
    stored = client.upload(path)
    assert [entry["name"] for entry in stored.interface["inputs"]] == ["Size", "Side"]
    for graph in (graphs.grid(3), {"graph": graphs.grid(3)}, path, str(path), stored, stored.id):
        assert (width(client.evaluate(graph)), width(client.evaluate(graph, {"Size": 5}))) == (3, 5)
    assert client.upload(stored.id).interface == stored.interface
    assert len({stored, client.upload(path)}) == 1


def test_or_an_export_of_tree_clipper(client, tmp_path):
    name = "groups_and_panels"
    path = tmp_path / "tree.txt"
    path.write_text(clipper.text(name), encoding="utf-16")
    for graph in (clipper.text(name), clipper.export(name), {"graph": clipper.text(name)}, path):
        for form in (graph, client.upload(graph)):
            assert client.evaluate(form, {"Size": 1}).geometry.mesh.positions[-1].tolist() == [1, 2, 5]


def test_a_request_keeps_its_members_until_they_are_replaced(client):
    timed = {"graph": graphs.clock(), "frame": 30, "fps": 10}
    sized = {"graph": graphs.grid(), "inputs": {"Size": 7}}
    for form in (dict, client.upload):
        assert (client.evaluate(form(timed))["Out"], client.evaluate(form(timed), frame=50)["Out"]) == (3, 5)
        result = client.evaluate(form(sized), {"Side": 3})
        assert (width(result), len(result.geometry.mesh.positions)) == (7, 9)
    assert sized["inputs"] == {"Size": 7}


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        ("float", np.float32(0.5), 0.5),
        ("float", math.inf, None),
        ("int", np.int64(7), 7),
        ("bool", np.True_, True),
        ("vector", np.arange(3), [0, 1, 2]),
        ("string", "Tür", "Tür"),
        ("material", Material("Oak", roughness=0.25), "Oak"),
        ("int[]", range(3), [0, 1, 2]),
        ("vector[]", np.eye(3)[:2], [[1, 0, 0], [0, 1, 0]]),
    ],
)
def test_python_values_are_inputs(client, kind, given, expected):
    assert plain(client.evaluate(graphs.echo(kind), {"In": given})) == {"Out": expected}


def test_a_value_that_no_graph_takes_is_named(client):
    with pytest.raises(TypeError, match="A set is not a value"):
        client.evaluate(graphs.echo("int"), {"In": {1}})


def test_export_gives_the_servers_bytes(client, shared_server):
    expected = shared_server.post("/v1/evaluate", KNOT.read_bytes()).expect(200).body
    assert client.export(KNOT) == expected
    assert width(Result.from_bytes(client.export(graphs.grid(3), format="json"))) == 3


def test_a_request_that_asks_for_a_profile_still_gives_its_result(client):
    result = client.evaluate({"graph": graphs.grid(3), "profile": True})
    assert (width(result), list(result), "Out" in result, "Other" in result) == (3, ["Out"], True, False)


@pytest.mark.parametrize(("token", "code"), [("fedcba9876543210", "unauthorized"), (TOKENS["ops"], "body_too_large")])
def test_a_refusal_is_heard_while_a_large_body_is_still_being_sent(serve, tmp_path, token, code):
    server = serve("--token-file", write_tokens(tmp_path), "--body-mb", 1)
    with pytest.raises(ServerError) as caught:
        Client(f"127.0.0.1:{server.port}", token=token).upload_geometry(Mesh(np.zeros((2_000_000, 3))))
    assert caught.value.code == code


def test_warnings_come_with_the_result(client):
    [warning] = client.evaluate(graphs.warns()).warnings
    assert (warning["group"], warning["node"]) == ("Main", "ring")


def test_a_refusal_carries_its_problem_document(client):
    with pytest.raises(ServerError, match=r"^The graph has no input 'Twist'\. Did you mean 'Twists'\?$") as caught:
        client.evaluate(KNOT, {"Twist": 2})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.status, error.code, error.problem["pointer"]) == (422, "unknown_input", "/inputs/Twist")
    with pytest.raises(ServerError, match=r"\(group 'Main', node 'odd'\)$"):
        client.evaluate(graphs.document({"odd": {"type": "Teapot"}}, graphs.link("odd")))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read: No such file"),
        (b"{", "line 1 column 2"),
        (b"[]", "neither a graph document nor a request"),
        (b'{"main": "T\xfcr"}', "not JSON in UTF-8"),
        (b'{"main": "A", "main": "B"}', "the key 'main' twice"),
        (b'{"frame": NaN}', "NaN is not a number"),
        (b'{"frame": 1e999}', "1e999 is not a number"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(client, tmp_path, content, cause):
    path = tmp_path / "graph.json"
    if content:
        path.write_bytes(content)
    with pytest.raises(GraphError, match=f"graph.json .*{cause}"):
        client.evaluate(path)


def test_what_the_server_has_lost_is_uploaded_again(client):
    asset = client.upload_geometry(Mesh([(0, 0, 0), (4.5, 0, 0)]))
    echo, holder = client.upload(graphs.echo("geometry")), client.upload(graphs.constant(asset))
    for use in (
        lambda: client.evaluate(echo, {"In": asset}),
        lambda: client.submit(echo, {"In": asset}).result(),
    ):
        client.delete(echo)
        assert width(use()) == 4.5
    for stored in (holder, asset):
        client.delete(stored)
    assert width(client.evaluate(holder)) == 4.5
    for stored in (holder, asset):
        client.delete(stored)
    assert width(client.evaluate(echo, {"In": asset})) == 4.5
    with pytest.raises(ServerError, match=holder.id[:8]):
        client.evaluate(holder.id)


def test_a_job_is_followed_to_its_result(client):
    job = client.submit(graphs.grid(), {"Size": 6}, priority=3)
    *_, last = job.follow()
    assert (last["state"], last["priority"], width(job.result())) == ("succeeded", 3, 6)
    assert [node["node"] for node in job.profile()["nodes"]] == ["grid"]
    assert client.job(job.id).status() == last
    assert job.id in [status["id"] for status in client.jobs("succeeded")]


def test_a_job_outlasts_a_wait_and_is_cancelled(client):
    job = client.submit(graphs.endless())
    with pytest.raises(TimeoutError, match=job.id):
        job.wait(0.05)
    job.cancel()
    assert job.wait()["state"] == "cancelled"
    with pytest.raises(ServerError) as caught:
        job.result()
    assert caught.value.code == "cancelled"


def test_a_failed_job_raises_its_problem(client):
    with pytest.raises(ServerError) as caught:
        client.submit(graphs.endless(), limits={"seconds": 0.01}).download()
    assert caught.value.code == "time_limit"


def test_a_key_names_one_job(client):
    first, again, other = (client.submit(graphs.grid(), key=key).id for key in ("order 7", "order 7", None))
    assert first == again != other
    with pytest.raises(ValueError, match="printable ASCII"):
        client.submit(graphs.grid(), key="Tür")


@pytest.mark.parametrize(
    "rows",
    [
        {"sweep": {"Size": np.array([1.5, 2, 3])}},
        {"rows": ({"Size": size} for size in (1.5, 2, 3))},
        {"csv": "Size;Side\n1,5;2\n2;2\n3;2\n".encode("utf-16")},
    ],
    ids=lambda rows: next(iter(rows)),
)
def test_a_batch_gives_each_row_as_it_ends(client, rows, monkeypatch):
    monkeypatch.setattr(nodemill.work, "_PAGE", 2)
    batch = client.submit_batch(graphs.grid(), format="buffers", **rows)
    widths = {row["row"]: width(Result.from_bytes(batch.download(row))) for row in batch.finished()}
    assert widths == {1: 1.5, 2: 2, 3: 3}
    assert (batch.wait()["succeeded"], [row["row"] for row in batch.rows()]) == (3, [1, 2, 3])
    batch.delete()
    with pytest.raises(ServerError, match="no batch"):
        batch.status()


def test_the_address_and_token_come_from_the_environment(serve, tmp_path, monkeypatch):
    (tokens := tmp_path / "tokens").write_text("pipeline submit 0123456789abcdef\n")
    monkeypatch.setenv("NODEMILL_URL", f"http://127.0.0.1:{serve('--token-file', tokens).port}/")
    monkeypatch.setenv("NODEMILL_TOKEN", "0123456789abcdef\n")
    assert Client().status()["version"] == spec.SPEC["info"]["version"]
    with pytest.raises(ServerError, match="token") as caught:
        Client(token="fedcba9876543210").status()
    assert caught.value.status == 401


@pytest.mark.parametrize(
    ("record", "schema"),
    [("Problem",) * 2, ("NodeWarning", "Warning"), ("JobStatus", "Job"), ("BatchStatus", "Batch"), ("Row",) * 2]
    + [("Parameter",) * 2],
)
def test_the_typed_records_promise_only_what_is_described(record, schema):
    typed, described = getattr(records, record), spec.SPEC["components"]["schemas"][schema]
    assert typed.__required_keys__ <= set(described["required"])
    assert typed.__annotations__.keys() <= described["properties"].keys()


def test_the_typed_choices_are_the_described_ones():
    schemas = spec.SPEC["components"]["schemas"]
    assert [*get_args(records.Format), *get_args(records.State)] == schemas["Format"]["enum"] + schemas["State"]["enum"]
