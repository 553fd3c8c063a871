"""Stores that releases have written keep opening. stores/make.py says what each holds."""

import contextlib
import json
import shutil
import sqlite3
from pathlib import Path

import pytest
from httpkit import graphs
from httpkit.batches import Batch
from httpkit.tokens import TOKENS, write_tokens

STORES = Path(__file__).parent / "stores"
VERSIONS = sorted(int(path.name) for path in STORES.iterdir() if path.name.isdigit())


@pytest.fixture(params=VERSIONS)
def old(request, serve, tmp_path):
    """A server on a copy of the store, and what its maker was told."""
    data = shutil.copytree(STORES / str(request.param), tmp_path / "old")
    server = serve("--data", data, "--token-file", write_tokens(tmp_path), "--kept-hours", 1e9, "--drain-seconds", 0)
    return server, json.loads((data / "told.json").read_text())


def schema(folder):
    with contextlib.closing(sqlite3.connect(folder / "store.db")) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        return version, sorted(database.execute("SELECT name, type, sql FROM sqlite_master"))


def test_an_old_store_ends_up_as_a_new_one_starts(old, serve, tmp_path):
    """So a released migration cannot be edited, and a new one needs its store here."""
    old[0].stop()
    serve("--data", tmp_path / "new").stop()
    assert schema(tmp_path / "old") == schema(tmp_path / "new")
    assert schema(tmp_path / "new")[0] == VERSIONS[-1]


def holds(now, then):
    """A later release may add members."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def test_an_old_store_gives_the_replies_that_it_gave(old):
    server, told = old
    ann = server.holding(TOKENS["ann"])
    for path, then in told["replies"].items():
        now = ann.get(path).expect(200).json
        assert holds(now, then), (path, now)
    again = ann.post("/v1/jobs", told["request"].encode(), {"Idempotency-Key": "kept"}).expect(202)
    assert again.headers["Idempotent-Replayed"] == "true"
    assert len(ann.get(f"/v1/jobs/{again.json['id']}/result").expect(200).body) == again.json["result"]["bytes"] > 2**16
    server.holding(TOKENS["bob"]).get(f"/v1/jobs/{again.json['id']}").problem(404, "not_found")


def test_the_work_of_an_old_store_goes_on_and_can_all_be_deleted(old, tmp_path):
    ops = old[0].holding(TOKENS["ops"])
    (asset,), (graph,), (view,) = (ops.get(f"/v1/{kind}").json[kind] for kind in ("assets", "graphs", "batches"))
    assert graphs.width(ops.outputs(graph["id"])) == 1
    ops.delete(f"/v1/assets/{asset['id']}").problem(409, "in_use")

    batch = Batch(ops, view["id"])
    assert {name: graphs.width(outputs) for name, outputs in batch.outputs().items()} == {"done": 3, "waiting": 5}
    assert [row["state"] for row in batch.rows()] == ["succeeded", "failed", "cancelled", "succeeded"]
    assert [row["name"] for row in batch.finished(old[1]["cursor"])["rows"]] == ["waiting"]
    assert ops.job(batch.rows()[3]["job"])["priority"] == 7

    batch.delete().expect(204)
    for job in ops.get("/v1/jobs").json["jobs"]:
        ops.cancel(job["id"])
        ops.await_job(job["id"])
        ops.delete(f"/v1/jobs/{job['id']}").expect(204)
    ops.delete(f"/v1/graphs/{graph['id']}").expect(204)
    ops.delete(f"/v1/assets/{asset['id']}").expect(204)
    status = ops.status()
    assert (status["store"]["bytes"], set(status["jobs"].values())) == (0, {0})
    ops.stop()
    with contextlib.closing(sqlite3.connect(tmp_path / "old/store.db")) as database:
        assert database.execute("SELECT count(*) FROM blobs").fetchone() == (0,)
    assert list((tmp_path / "old/blobs").iterdir()) == []
