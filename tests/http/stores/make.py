"""Adds a store of the present version, which later releases must still open. Run it once for each new version:

NODEMILL=build/nodemill PYTHONPATH=tests/http build/venv/bin/python tests/http/stores/make.py VERSION
"""

import json
import sys
from pathlib import Path

from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import Server


def fill(server, folder):
    server.upload(graphs.constant({"asset": server.upload(graphs.TRIANGLE, "assets")}))
    request = {"graph": graphs.grid(), "inputs": {"Side": 38}, "format": "buffers"}
    (folder / "job.json").write_text(json.dumps(request) + "\n")
    server.await_job(server.post("/v1/jobs", request, {"Idempotency-Key": "kept"}).expect(202).json["id"])

    # The rows take turns with endless jobs, so that the last is still waiting when its graph is deleted.
    first_blocker = server.submit(graphs.endless(noises=15))
    graph = server.upload(graphs.grid())
    rows = [{"name": "done", "Size": 3}, {"Side": 2000}, {}, {"name": "waiting", "Size": 5}]
    batch = Batch.submit(server, graph, format="json", limits={"memory_mb": 1}, rows=rows)
    turns = [server.submit(graphs.endless(noises=15))]
    server.cancel(first_blocker)
    batch.await_counts(succeeded=1)
    turns.append(server.submit(graphs.endless(noises=15)))
    server.cancel(turns[0])
    batch.await_counts(failed=1)
    server.cancel(batch.rows()[2]["job"])
    server.delete(f"/v1/graphs/{graph}").expect(204)
    assert batch.view()["queued"] == 1


def main():
    folder = Path(__file__).parent / sys.argv[1]
    folder.mkdir()
    server = Server("--data", folder, "--workers", 1, "--drain-seconds", 0)
    try:
        fill(server, folder)
    finally:
        server.stop()


if __name__ == "__main__":
    main()
