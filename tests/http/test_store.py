"""What lies under --data: across restarts, crashes and a full disk."""

import contextlib
import os
import resource
import shutil
import socket
import sqlite3
import subprocess
import time
from pathlib import Path

import pytest
from httpkit import graphs
from httpkit.batches import QUICK, SLOW, Batch
from httpkit.crashes import survive_kills
from httpkit.process import PATIENCE, nodemill, read_reply, wait_for

LARGE = {"Side": 100}  # a row whose result is a file


@pytest.fixture
def data(tmp_path):
    return tmp_path / "made" / "on demand"


@pytest.fixture
def start(serve, data):
    return lambda *options: serve("--data", data, "--drain-seconds", 0, *options)


def blobs(data):
    return sorted(path.name for path in (data / "blobs").iterdir())


def refusal(data):
    done = nodemill("serve", "--listen", "127.0.0.1:0", "--data", data)
    assert (done.returncode, done.stdout) == (1, b"")
    assert str(data) in done.stderr
    return done.stderr


def function(value):
    """A graph whose group Main, as a function, gives this."""
    return graphs.document({}, value, kind="geometry")


def caller(default=None):
    """Calls its input F."""
    call = {
        "type": "EvaluateClosure",
        "output_items": [{"name": "Out", "socket_type": "GEOMETRY"}],
        "inputs": [{"input": "F"}],
    }
    return graphs.document(
        {"call": call}, graphs.link("call", "Out"), [{"name": "F", "type": "closure", "default": default}]
    )


def test_all_that_was_acknowledged_survives_a_crash(start):
    server = start()
    asset = server.upload(graphs.TRIANGLE, "assets")
    graph, deleted = server.upload(graphs.constant({"asset": asset})), server.upload(graphs.grid(7))
    server.delete(f"/v1/graphs/{deleted}").expect(204)
    jobs = [
        server.submit(graph, format="json"),
        server.submit(graphs.grid(), inputs=LARGE),
        server.submit(graphs.warns()),
        server.submit(graphs.grid(), inputs={"Side": 2000}, limits={"memory_mb": 1}),
        server.cancel(server.submit(graphs.endless()))["id"],
    ]
    for job in jobs:
        server.await_job(job)
    paths = ["graphs", "assets", "jobs", f"graphs/{graph}", f"graphs/{graph}/document", f"graphs/{graph}/result.json"]
    paths += [f"assets/{asset}", *(f"jobs/{job}/{part}" for job in jobs for part in ("result", "profile", "events"))]

    def everything(server):
        status = server.status()
        return [server.get(f"/v1/{path}").body for path in paths], status["jobs"], status["store"]["bytes"]

    before = everything(server)
    assert server.status()["store"]["durable"] is True
    server.crash()
    server = start()
    assert everything(server) == before
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")


def test_a_batch_survives_kills_at_random_moments(data):
    """If the server outruns the test, so that no kill interrupts a job, it is tried with more."""
    assert any(survive_kills(data / str(jobs), jobs, kills=6, seed=1) > 0 for jobs in (80, 300, 1000))


def test_what_a_waiting_job_needs_outlasts_its_deletion_and_a_crash(start):
    server = start("--workers", 1)
    blocker = server.submit(graphs.endless())
    asset = server.upload(graphs.TRIANGLE, "assets")
    inner, given = server.upload(function({"asset": asset})), server.upload(function(graphs.TRIANGLE))
    outer = server.upload(caller({"graph": inner, "group": "Main"}))
    batch = Batch.submit(server, outer, format="json", rows=[{}, {"F": {"graph": given, "group": "Main"}}])
    for graph in (inner, outer, given):
        server.delete(f"/v1/graphs/{graph}").expect(204)
    server.crash()

    server = start("--workers", 1)
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")
    server.post("/v1/jobs", {"graph": outer}).problem(404, "not_found")
    assert server.get("/v1/graphs").json["graphs"] == []
    server.cancel(blocker)
    assert [graphs.width(outputs) for outputs in batch.on(server).outputs().values()] == [1, 1]
    server.delete(f"/v1/assets/{asset}").expect(204)
    assert server.status()["store"]["bytes"] == 0


def test_a_stored_graph_keeps_the_deleted_one_that_it_names(start):
    server = start()
    inner = server.upload(function(graphs.TRIANGLE))
    outer = server.upload(caller({"graph": inner, "group": "Main"}))
    server.delete(f"/v1/graphs/{inner}").expect(204)
    server.crash()
    server = start()
    assert graphs.width(server.outputs(outer)) == 1
    server.post("/v1/graphs", function(graphs.TRIANGLE)).expect(201)
    server.delete(f"/v1/graphs/{outer}").expect(204)
    server.crash()
    assert [graph["id"] for graph in start().get("/v1/graphs").json["graphs"]] == [inner]


def test_a_job_that_runs_in_every_crash_runs_alone_and_then_fails(start):
    server = start("--workers", 2)
    batch = Batch.submit(server, graphs.endless(), rows=[SLOW, SLOW, QUICK])
    guilty, bystander, _ = (row["job"] for row in batch.rows())
    event_ids = []
    for crashes in range(5):
        batch.await_counts(running=2 if crashes < 2 else 1)
        assert server.await_node(guilty, "move")["crashes"] == crashes
        assert server.job(bystander)["state"] == ("running" if crashes < 2 else "queued")
        events = batch.events()
        event_ids.append(next(events)[0])
        events.close()
        server.crash()
        server = start("--workers", 2)
        batch = batch.on(server)
    assert event_ids == sorted(set(event_ids))

    assert "died 5 times in a row" in server.await_job(guilty)["error"]["detail"]
    server.get(f"/v1/jobs/{guilty}/result").problem(500, "crashed")
    assert server.await_node(bystander, "move")["crashes"] == 2
    server.cancel(bystander)
    assert [batch.await_end()[state] for state in ("succeeded", "failed", "cancelled")] == [1, 1, 1]
    batch.act("retry")
    assert server.await_node(guilty, "move")["crashes"] == 0


def test_a_cancel_that_was_answered_holds_though_the_job_never_stopped(start, data):
    server = start()
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    server.crash()
    with contextlib.closing(sqlite3.connect(data / "store.db")) as database, database:
        database.execute("UPDATE jobs SET cancel_requested = 1")
    ended = start().await_job(job)
    assert (ended["state"], ended["started_at"]) == ("cancelled", None)


def is_listening(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) == 0


def test_a_signal_lets_running_work_end_and_starts_no_more(serve, data):
    # The work ends by its time limit. On a machine so slow that this comes before the signal, it is tried with more.
    for seconds in (0.5, 5, 50):
        server = serve("--data", data, "--workers", 1, "--drain-seconds", PATIENCE)
        brief, began = {"graph": graphs.endless(), "limits": {"seconds": seconds}}, time.monotonic()
        running, queued = server.submit(**brief), server.submit(graphs.grid())
        waiting = server.send("POST", "/v1/evaluate", brief)
        events = server.events(running)
        wait_for(lambda s=server: (workers := s.status()["workers"])["busy"] + workers["finished"] >= 2)
        server.process.terminate()
        wait_for(lambda s=server: not is_listening(s))
        came_in_time = time.monotonic() - began < seconds
        with contextlib.closing(waiting):
            reply, last = read_reply(waiting), list(events)[-1]
        assert server.process.wait(PATIENCE) == 0
        if came_in_time:
            break
    reply.problem(422, "time_limit")
    assert last["error"]["code"] == "time_limit"

    server = serve("--data", data)
    assert (server.job(running), server.await_job(queued)["crashes"]) == (last, 0)
    assert server.await_log(event="job", id=queued, state="succeeded")


def test_a_job_that_outlasts_the_drain_runs_again_without_blame(start):
    server = start("--drain-seconds", 0.1)
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    server.stop()
    assert start().await_node(job, "move")["crashes"] == 0


def test_equal_results_share_a_file_that_goes_with_the_last_of_them(start, data):
    server = start()
    first, second = (server.await_job(server.submit(graphs.grid(), inputs=LARGE))["id"] for _ in range(2))
    (name,) = blobs(data)
    server.delete(f"/v1/jobs/{first}").expect(204)
    assert server.get(f"/v1/jobs/{second}/result").body == (data / "blobs" / name).read_bytes()
    server.delete(f"/v1/jobs/{second}").expect(204)
    assert blobs(data) == []
    server.delete(f"/v1/jobs/{server.submit(graphs.endless())}").problem(409, "in_use")


def test_a_batch_counts_as_one_and_is_safe_until_it_is_over(start, data):
    server = start("--kept-jobs", 2, "--results-mb", 1, "--workers", 2)
    graph = graphs.endless()
    graph["groups"]["Main"]["outputs"].append({"name": "Ballast", "type": "string", "value": "x" * 2**18})
    batch = Batch.submit(server, graph, format="json", rows=[SLOW] + [QUICK] * 5)
    batch.await_counts(succeeded=5)
    assert server.status()["batches"] == {"unfinished": 1, "finished": 0}
    jobs = [server.await_job(server.submit(graphs.grid()))["id"] for _ in range(3)]
    assert [server.get(f"/v1/jobs/{job}").status for job in jobs] == [404, 200, 200]
    assert sum(map(len, batch.results().values())) > 2**20

    batch.act("cancel")
    batch.await_end()
    assert [server.get(f"/v1/jobs/{job}").status for job in jobs] == [404, 404, 404]
    server.await_job(server.submit(graphs.grid()))
    batch.get().problem(404, "not_found")
    assert blobs(data) == []


@pytest.mark.parametrize("ballast", ["request", "rows", "errors"])
def test_what_lies_beside_results_counts_against_their_room(start, ballast):
    server = start("--results-mb", 1)
    if ballast == "request":
        graph = graphs.document({}, 1, [{"name": "Note", "type": "string"}], "int")
        path = "/v1/jobs/" + server.submit(graph, inputs={"Note": "x" * 2**20})
    elif ballast == "rows":
        batch = Batch.submit(server, graphs.endless(), sweep={"Size": {"from": 1, "to": 2, "count": 8000}})
        batch.act("cancel")
        path = f"/v1/batches/{batch.id}"
    else:
        path = f"/v1/batches/{failing_batch(server, rows=400).id}"
    server.get(f"{path}?wait={PATIENCE}").expect(200)
    assert server.status()["jobs"]["result_bytes"] < 2**12
    server.await_job(server.submit(graphs.grid()))
    server.get(path).problem(404, "not_found")


def failing_batch(server, rows):
    """Each row keeps about 3 KB: a profile with long names, and an error."""
    graph = graphs.grid()
    group = graph["groups"]["Main"]
    group["nodes"] = {"g" * 3000: group["nodes"]["grid"]}
    group["outputs"][0]["value"] = graphs.link("g" * 3000)
    return Batch.submit(server, graph, limits={"memory_mb": 1}, rows=[{"Side": 2000}] * rows)


def test_a_retry_gives_back_the_room_of_what_it_clears(start):
    server = start("--results-mb", 1)
    batch = failing_batch(server, rows=100)
    for _ in range(4):
        batch.await_end()
        batch.act("retry")
    assert batch.await_end()["failed"] == 100
    server.await_job(server.submit(graphs.grid()))
    batch.get().expect(200)


def test_age_takes_even_the_latest_but_nothing_unfinished(start):
    server = start("--kept-hours", 0.0001)
    running, done = server.submit(graphs.endless()), server.submit(graphs.grid())
    wait_for(lambda: server.get(f"/v1/jobs/{done}").status == 404)
    assert server.job(running)["state"] == "running"


def test_evaluating_changes_nothing_on_disk(start, data):
    server = start()
    graph = server.upload(graphs.grid())

    def files():
        return {path: path.read_bytes() for path in data.rglob("*") if path.is_file() and path.name != "store.db-shm"}

    before = files()
    for asked in (graph, graphs.grid(3)):
        server.outputs(asked, inputs=LARGE)
    assert files() == before


def test_what_a_crash_left_is_removed_and_nothing_else(start, data):
    server = start()
    server.await_job(server.submit(graphs.grid(), inputs=LARGE))
    server.crash()
    kept = [*blobs(data), "notes.txt"]
    for name in ("0" * 64, "0" * 32 + ".part", "notes.txt"):
        (data / "blobs" / name).touch()
    start()
    wait_for(lambda: blobs(data) == kept)


def test_a_damaged_result_is_named_and_never_sent(start, data):
    server = start()
    job = server.await_job(server.submit(graphs.grid(), inputs=LARGE))["id"]
    (name,) = blobs(data)
    os.truncate(data / "blobs" / name, 10)
    assert name in server.get(f"/v1/jobs/{job}/result").problem(503, "store_unavailable")["detail"]
    again = server.await_job(server.submit(graphs.grid(), inputs=LARGE))
    for mended in (again["id"], job):
        assert len(server.get(f"/v1/jobs/{mended}/result").expect(200).body) == again["result"]["bytes"]


def test_a_read_that_fails_is_never_taken_for_a_short_list(start, data):
    server = start()
    batch = Batch.submit(server, graphs.grid(), rows=[{}, {}])
    batch.await_end()
    job = batch.rows()[0]["job"]

    def rename(table, old, new):
        with contextlib.closing(sqlite3.connect(data / "store.db", timeout=PATIENCE)) as database:
            database.execute(f"ALTER TABLE {table} RENAME COLUMN {old} TO {new}")

    paths = [f"batches/{batch.id}/{part}" for part in ("rows", "finished", "archive")]
    for table, column, failing in [
        ("jobs", "changes", ["jobs", f"jobs/{job}", *paths]),
        ("jobs", "profile", [f"jobs/{job}/profile"]),
        ("orders", "request_id", ["batches", f"batches/{batch.id}"]),
    ]:
        rename(table, column, "hidden")
        for path in failing:
            server.get(f"/v1/{path}").problem(503, "store_unavailable")
        rename(table, "hidden", column)
        for path in failing:
            server.get(f"/v1/{path}").expect(200)


def test_without_data_the_store_is_temporary_and_abandoned_ones_are_removed(serve, tmp_path):
    living, killed = serve(TMPDIR=str(tmp_path)), serve(TMPDIR=str(tmp_path))
    killed.crash()
    for folder in tmp_path.iterdir():
        os.utime(folder, (0, 0))
    serve(TMPDIR=str(tmp_path)).stop()
    assert len(list(tmp_path.iterdir())) == 1
    assert living.await_job(living.submit(graphs.grid(), inputs=LARGE))["state"] == "succeeded"
    assert living.status()["store"]["durable"] is False
    living.stop()
    assert list(tmp_path.iterdir()) == []


def test_a_backup_of_a_running_server_restores(serve, start, data, tmp_path):
    server = start("--workers", 1)
    batch = Batch.submit(server, graphs.endless(), format="json", rows=[{"Side": 40}, QUICK, SLOW])
    batch.await_counts(succeeded=2)
    with contextlib.closing(sqlite3.connect(data / "store.db")) as database:
        (tmp_path / "backup").mkdir()
        database.execute("VACUUM INTO ?", [str(tmp_path / "backup/store.db")])
    shutil.copytree(data / "blobs", tmp_path / "backup/blobs")
    restored = batch.on(serve("--data", tmp_path / "backup", "--drain-seconds", 0))
    restored.await_counts(succeeded=2, running=1)
    assert len(blobs(data)) == 1
    assert restored.results() == batch.results()


def test_a_second_server_is_refused(start, data):
    server = start()
    assert "Another server is using it" in refusal(data)
    server.upload(graphs.grid())


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        ("PRAGMA user_version = 999", "version 999, from a newer nodemill"),
        ("PRAGMA application_id = 1", "other program"),
    ],
)
def test_a_store_that_cannot_be_read_is_refused_and_left_alone(start, data, damage, says):
    start().stop()
    with contextlib.closing(sqlite3.connect(data / "store.db")) as database:
        database.execute(damage)
    before = (data / "store.db").read_bytes()
    assert says in refusal(data)
    assert (data / "store.db").read_bytes() == before


def test_a_folder_that_is_no_store_is_refused(start, data):
    start().stop()
    (data / "store.db").write_text("not a database, and long enough to have had a header")
    assert "not a database" in refusal(data)
    assert "Not a directory" in refusal(data / "store.db")
    (data / "store.db").unlink()
    assert "store.db is missing" in refusal(data)


def check_a_disk_that_fills(server, fill, make_room):
    graph = server.upload(graphs.endless())
    done = server.await_job(server.submit(graph, inputs=QUICK))["id"]
    blocker = server.submit(graph, limits={"seconds": 1})
    batch = Batch.submit(server, graphs.grid(), format="json", sweep={"Size": [1, 2], "Side": [2, 100]})
    fill()
    for route, body in [
        ("graphs", graphs.warns()),
        ("jobs", {"graph": graph}),
        ("batches", {"graph": graph, "rows": [{}]}),
    ]:
        refused = server.post(f"/v1/{route}", body)
        refused.problem(503, "store_unavailable")
        assert refused.headers["Retry-After"]
    wait_for(lambda: server.get("/healthz").status == 503)
    server.await_workers(busy=0)
    server.get(f"/v1/jobs/{done}/result").expect(200)
    assert graphs.width(server.outputs(graphs.grid())) == 2

    make_room()
    assert [graphs.width(outputs) for outputs in batch.outputs().values()] == [1, 1, 2, 2]
    assert server.job(blocker)["error"]["code"] == "time_limit"
    wait_for(lambda: server.get("/healthz").status == 200)
    assert server.await_job(server.submit(graph, inputs=QUICK))["state"] == "succeeded"
    assert len(server.get("/v1/jobs").json["jobs"]) == 7


def test_writes_that_fail_lose_nothing(start):
    server = start("--workers", 1)

    def limit_files_to(size):
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    check_a_disk_that_fills(server, lambda: limit_files_to(0), lambda: limit_files_to(resource.RLIM_INFINITY))


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 16 MB at tmp_path, for commands that follow the launcher; and a path that leads there."""
    script = 'mount -t tmpfs -o size=16m small "$0" && echo mounted && cat'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this machine lets no test mount a file system")
        launcher = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        yield launcher, Path(f"/proc/{holder.pid}/root{tmp_path}")


def fill_up(path, leaving=0):
    disk = os.statvfs(path.parent)
    with contextlib.suppress(OSError):  # A server may take some of the room meanwhile.
        path.write_bytes(bytes(disk.f_bavail * disk.f_frsize - leaving))


def test_a_full_disk_loses_nothing(serve, small_disk, tmp_path):
    launcher, root = small_disk
    server = serve("--data", tmp_path, "--workers", 1, launcher=launcher)
    check_a_disk_that_fills(server, lambda: fill_up(root / "filler"), (root / "filler").unlink)


def test_a_result_too_large_for_the_disk_holds_up_no_other_job(serve, small_disk, tmp_path):
    server = serve("--data", tmp_path, "--workers", 1, launcher=small_disk[0])
    large, small = (server.submit(graphs.grid(), inputs={"Side": side}, format="buffers") for side in (600, 2))
    error = server.await_job(large)["error"]
    assert (error["code"], "more than the store's disk has room for" in error["detail"]) == ("limit_exceeded", True)
    assert server.await_job(small)["state"] == "succeeded"
    server.get("/healthz").expect(200)


def test_a_server_starts_on_a_nearly_full_disk_and_a_deletion_makes_room(serve, small_disk, tmp_path):
    launcher, root = small_disk
    server = serve("--data", tmp_path, launcher=launcher)
    job = server.await_job(server.submit(graphs.grid(), inputs={"Side": 250}))["id"]
    server.crash()
    fill_up(root / "filler", leaving=2**19)
    server = serve("--data", tmp_path, launcher=launcher)
    assert "disk is full" in server.post("/v1/graphs", graphs.grid()).problem(503, "store_unavailable")["detail"]
    server.delete(f"/v1/jobs/{job}").expect(204)
    server.post("/v1/graphs", graphs.grid()).expect(201)
