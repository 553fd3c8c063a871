"""Measures batches on a server of its own, with its store under build/. Run it with `make bench`."""

import contextlib
import json
import tempfile
import time
import zipfile

from httpkit import graphs, spec
from httpkit.batches import Batch
from httpkit.process import Server, encode, read_reply

ROWS, ROUNDS = 100_000, 5


@contextlib.contextmanager
def durable_server():
    """Not in the temporary folder, which may be in memory."""
    with tempfile.TemporaryDirectory(dir=spec.ROOT / "build") as folder:
        server = Server("--data", folder)
        try:
            yield server
        finally:
            server.stop()


def size_of(row):
    """Each row's result is unlike any other's, so none is stored for free."""
    return round(1 + row / 10_000, 4)


def acceptance(server, target, body):
    started = time.perf_counter()
    reply = server.post(target, body).expect(202)
    seconds = time.perf_counter() - started
    batch = Batch(server, reply.json["id"])
    assert batch.act("cancel")["total"] == ROWS
    batch.await_end()
    batch.delete().expect(204)
    return f"{seconds:.2f} s (target: 2 s)"


def accept_each_form(server):
    graph = server.upload(graphs.grid())
    rows = [{"name": f"row {row}", "inputs": {"Size": size_of(row), "Side": 2 + row % 5}} for row in range(ROWS)]
    table = "name,Size,Side\n" + "".join("{name},{inputs[Size]},{inputs[Side]}\n".format(**row) for row in rows)
    sweep = {"Size": {"from": 1, "to": 100, "count": ROWS // 5}, "Side": {"from": 2, "to": 6}}
    for form, target, body in [
        ("a sweep", "/v1/batches", encode({"graph": graph, "sweep": sweep})),
        ("JSON", "/v1/batches", encode({"graph": graph, "rows": rows})),
        ("CSV", f"/v1/batches?graph={graph}", table.encode()),
    ]:
        print(f"{ROWS:,} rows accepted, as {form}:", acceptance(server, target, body))


def run_jobs(server):
    """One batch, with the server's status read throughout."""
    sweep = {"Size": {"from": size_of(0), "to": size_of(ROWS - 1), "count": ROWS}}
    started = time.perf_counter()
    batch = Batch.submit(server, graphs.grid(), sweep=sweep)
    connection, resident, waits, done = server.connect(), {}, [], 0
    while done < ROWS:
        time.sleep(0.01)
        asked = time.perf_counter()
        connection.request("GET", "/v1/status")
        status = read_reply(connection).json
        waits.append(time.perf_counter() - asked)
        done = status["jobs"]["succeeded"]
        assert status["jobs"]["failed"] == 0
        resident[max(done - 1, 0) * ROUNDS // ROWS] = f"{status['memory']['resident_bytes'] / 2**20:.0f}"
    seconds = time.perf_counter() - started
    connection.close()
    print(f"durable jobs in a batch: {ROWS / seconds:,.0f} a second (target: 1,000)")
    print(f"resident memory after each {ROWS // ROUNDS:,} jobs:", ", ".join(resident.values()), "MB")
    print(f"status meanwhile: {1000 * sorted(waits)[len(waits) * 99 // 100]:.1f} ms at the 99th percentile")
    return batch


def download(batch):
    with tempfile.TemporaryFile() as file:
        started = time.perf_counter()
        file.write(batch.get("/archive").expect(200).body)
        seconds = time.perf_counter() - started
        with zipfile.ZipFile(file) as archive:
            assert archive.testzip() is None
            assert [row["file"] for row in json.loads(archive.read("manifest.json"))["rows"]] == archive.namelist()[:-1]
    print(f"archive of {ROWS:,} results: {seconds:.1f} s")


def main():
    with durable_server() as server:
        accept_each_form(server)
    with durable_server() as server:
        download(run_jobs(server))


if __name__ == "__main__":
    main()
