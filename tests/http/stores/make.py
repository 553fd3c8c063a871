"""Adds a store of the present version, which later releases must still open. Run it once for each new version:

NODEMILL=build/nodemill PYTHONPATH=tests/http build/venv/bin/python tests/http/stores/make.py VERSION
"""

import json
import sys
import tempfile
from pathlib import Path

from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import Server
from httpkit.tokens import TOKENS, write_tokens


def finish_some_work(ann):
    """An asset, a graph that needs it, a result that is a file, one with warnings, and a failure."""
    asset = ann.upload(graphs.TRIANGLE, "assets")
    graph = ann.upload(graphs.constant({"asset": asset}))
    request = json.dumps({"graph": graphs.grid(), "inputs": {"Side": 38}, "format": "buffers"})
    jobs = [
        ann.post("/v1/jobs", request.encode(), {"Idempotency-Key": "kept"}).expect(202).json["id"],
        ann.submit(graphs.warns(), format="json"),
        ann.submit(graphs.grid(), inputs={"Side": 2000}, limits={"memory_mb": 1}),
    ]
    for job in jobs:
        ann.await_job(job)
    paths = ["assets", f"assets/{asset}", f"graphs/{graph}", f"graphs/{graph}/document", f"jobs/{jobs[1]}/result"]
    return request, paths + [f"jobs/{job}{part}" for job in jobs for part in ("", "/profile")]


def leave_a_batch_unfinished(ann, ops):
    """The rows take turns with endless jobs, so that the last is still waiting when its graph is deleted."""

    def block():
        return ann.submit(graphs.endless(noises=15), priority=7)

    first = block()
    graph = ann.upload(graphs.grid())
    rows = [{"name": "done", "Size": 3}, {"Side": 2000}, {}, {"name": "waiting", "Size": 5}]
    batch = Batch.submit(ann, graph, format="json", priority=7, limits={"memory_mb": 1}, rows=rows)
    second = block()
    ann.cancel(first)
    batch.await_counts(succeeded=1)
    last = block()
    ann.cancel(second)
    batch.await_counts(failed=1)
    ann.await_node(last, "move")
    ann.cancel(batch.rows()[2]["job"])
    ops.delete(f"/v1/graphs/{graph}").expect(204)
    assert batch.view()["queued"] == 1
    return batch


def main():
    folder = Path(__file__).parent / sys.argv[1]
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        tokens = write_tokens(Path(scratch))
        server = Server("--data", folder, "--token-file", tokens, "--workers", 1, "--drain-seconds", 0)
    try:
        ann = server.holding(TOKENS["ann"])
        request, paths = finish_some_work(ann)
        batch = leave_a_batch_unfinished(ann, server.holding(TOKENS["ops"]))
        paths += ["graphs", f"batches/{batch.id}/rows?state=failed,cancelled"]
        replies = {f"/v1/{path}": ann.get(f"/v1/{path}").expect(200).json for path in paths}
        told = {"request": request, "cursor": batch.finished()["cursor"], "replies": replies}
        (folder / "told.json").write_text(json.dumps(told) + "\n")
    finally:
        server.stop()


if __name__ == "__main__":
    main()
