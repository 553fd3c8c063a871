"""Workers join, drain, die and freeze."""

import contextlib
import re
import signal
from pathlib import Path

import pytest
from httpkit import graphs
from httpkit.batches import QUICK, Batch
from httpkit.nats import await_member, members
from httpkit.process import NODEMILL, PATIENCE, Daemon, nodemill, read_reply, wait_for

URL = object()  # stands for that of the tests' own server


def await_running(server, job, worker):
    return server.await_job(job, lambda seen: (seen["state"], seen.get("worker")) == ("running", worker))


def test_status_and_metrics_show_each_member(cluster):
    server = cluster.front_end("--name", "front")
    busy = cluster.worker("busy")
    job = server.await_job(server.submit(graphs.grid()))
    await_running(server, server.submit(graphs.endless()), "busy")
    idle = cluster.worker("idle", "--workers", 3)
    expected = {"busy": (False, 1, 1, 1), "front": (True, 0, 0, 0), "idle": (False, 3, 0, 0)}
    keys = ("front_end", "workers", "busy", "finished")
    wait_for(lambda: {name: tuple(seen[key] for key in keys) for name, seen in members(server).items()} == expected)
    metrics = server.get("/metrics").body.decode()
    assert re.findall(r'member_workers_busy\{member="(\w+)".*\} (\d)', metrics) == [
        ("busy", "1"),
        ("front", "0"),
        ("idle", "0"),
    ]
    assert "\nnodemill_cluster_workers 4\n" in metrics
    assert busy.await_log(event="job")[0]["id"] == job["id"]
    idle.stop()
    wait_for(lambda: "idle" not in members(server))


def test_a_worker_takes_only_what_it_has_room_for(cluster):
    server = cluster.front_end()
    cluster.worker("first")
    jobs = [server.submit(graphs.endless(), priority=priority) for priority in (0, 0, 5)]
    wait_for(lambda: server.status()["jobs"]["running"] == 1)
    cluster.worker("second", "--workers", 2)
    running = [server.await_job(job, lambda seen: seen["state"] == "running") for job in jobs]
    assert sorted((job["worker"], job["crashes"]) for job in running) == [("first", 0), ("second", 0), ("second", 0)]


def test_priorities_hold_across_front_ends(cluster, nats):
    one, other = cluster.front_end(), cluster.front_end()
    jobs = [server.submit(graphs.grid(), priority=n) for server, n in [(one, -3), (other, 9), (other, 0), (one, 4)]]
    wait_for(lambda: len(nats.subjects(f"{cluster.name}_queue")) == 4)
    cluster.worker("w")
    ended = sorted((one.await_job(job) for job in jobs), key=lambda job: (job["started_at"], job["finished_at"]))
    assert [job["priority"] for job in ended] == [9, 4, 0, -3]


def test_a_batch_fills_a_worker_before_anything_of_a_lower_priority_starts(cluster, nats):
    server = cluster.front_end()
    lower = server.submit(graphs.endless())
    batch = Batch.submit(server, graphs.endless(), rows=[{}] * 3, priority=1)
    wait_for(lambda: len(nats.subjects(f"{cluster.name}_queue")) == 2)
    cluster.worker("w", "--workers", 3)
    wait_for(lambda: server.status()["jobs"]["running"] == 3)
    assert (batch.view()["running"], server.job(lower)["state"]) == (3, "queued")


def test_a_job_outlasts_its_lease_on_a_living_worker_and_moves_from_a_dead_one(hasty):
    server, first = hasty.front_end(), hasty.worker("first")
    job = server.submit(graphs.endless())
    started = await_running(server, job, "first")
    hasty.worker("second")
    later = server.get(f"/v1/jobs/{job}?wait=1.5").json
    assert (later["worker"], later["started_at"], later["crashes"]) == ("first", started["started_at"], 0)
    first.crash()
    assert await_running(server, job, "second")["crashes"] == 1


def test_a_job_that_keeps_killing_workers_runs_alone_and_fails_with_that_reason(hasty):
    server = hasty.front_end("--lease-seconds", 0.5)
    killer = server.submit(graphs.endless())
    for crashes in range(5):
        worker = hasty.worker(f"w{crashes}", "--workers", 2)
        assert await_running(server, killer, f"w{crashes}")["crashes"] >= crashes
        if crashes == 2:
            innocent = server.submit(graphs.grid())
            assert server.get(f"/v1/jobs/{innocent}?wait=0.3").json["state"] == "queued"
        worker.crash()
    hasty.worker("last")
    assert "died or froze 5 times" in server.get(f"/v1/jobs/{killer}/result?wait=100").problem(500, "crashed")["detail"]
    assert server.await_job(innocent)["state"] == "succeeded"


def test_a_frozen_worker_s_late_finish_changes_nothing(hasty):
    server, frozen = hasty.front_end(), hasty.worker("frozen")
    job = server.submit(graphs.endless(), limits={"seconds": 1})  # so on waking it fails at once, and tries to say so
    await_running(server, job, "frozen")
    frozen.process.send_signal(signal.SIGSTOP)
    other = hasty.worker("other")
    ended = server.await_job(job)
    assert (ended["worker"], ended["crashes"]) == ("other", 1)
    last_event = server.get(f"/v1/jobs/{job}/events").body
    other.stop()
    frozen.process.send_signal(signal.SIGCONT)
    assert server.await_job(server.submit(graphs.grid()))["worker"] == "frozen"
    frozen.stop()
    assert server.get(f"/v1/jobs/{job}/events").body == last_event


def test_a_cancel_holds_though_the_worker_dies_before_it_hears(hasty):
    server, worker = hasty.front_end(), hasty.worker("first", "--workers", 2)
    job, batch = server.submit(graphs.endless()), Batch.submit(server, graphs.endless(), rows=[{}, QUICK])
    wait_for(lambda: server.status()["jobs"]["running"] == 2)
    worker.crash()
    server.cancel(job)
    batch.act("cancel")
    hasty.worker("second")
    assert (server.await_job(job)["state"], batch.await_end()["cancelled"]) == ("cancelled", 2)


def test_a_draining_worker_takes_no_more_and_ends_with_its_job(cluster):
    server, worker = cluster.front_end(), cluster.worker("w", "--workers", 2, "--drain-seconds", 1000)
    running = server.submit(graphs.endless())
    await_running(server, running, "w")
    worker.process.terminate()
    await_member(server, "w", draining=True)
    waiting = server.submit(graphs.grid())
    server.cancel(running)
    assert worker.process.wait(PATIENCE) == 0
    assert (server.job(running)["state"], server.job(waiting)["state"]) == ("cancelled", "queued")


def test_work_that_outlasts_a_drain_moves_without_blame_or_waiting_for_its_lease(cluster):
    server, worker = cluster.front_end("--lease-seconds", 3600), cluster.worker("first")
    job = server.submit(graphs.endless())
    caller = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    await_member(server, "first", busy=2)
    cluster.worker("second")
    worker.stop()
    assert await_running(server, job, "second")["crashes"] == 0
    await_member(server, "second", busy=2)
    caller.close()


def call_through_five_workers(cluster, server, end):
    """Gives the caller's connection, once the call is free for the worker "w5"."""
    worker = cluster.worker("w0")
    await_member(server, "w0")
    caller = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    for n in range(5):
        await_member(server, f"w{n}", busy=1)
        heir = cluster.worker(f"w{n + 1}")
        await_member(server, f"w{n + 1}")
        end(worker)
        worker = heir
    return contextlib.closing(caller)


def test_a_call_that_keeps_killing_workers_fails_with_that_reason(cluster):
    with call_through_five_workers(cluster, cluster.front_end("--lease-seconds", 0.5), Daemon.crash) as caller:
        read_reply(caller).problem(500, "crashed")


def test_a_call_is_not_blamed_for_workers_that_leave(cluster):
    server = cluster.front_end("--lease-seconds", 3600)
    with call_through_five_workers(cluster, server, Daemon.stop):
        wait_for(lambda: (last := members(server)["w5"])["busy"] or last["finished"])
        assert members(server)["w5"]["finished"] == 0


def test_a_worker_takes_the_data_option_and_keeps_nothing_there(cluster, tmp_path):
    server = cluster.front_end("--data", tmp_path)
    cluster.worker("w", "--data", tmp_path)
    assert server.await_job(server.submit(graphs.grid()))["state"] == "succeeded"
    assert not any(tmp_path.iterdir())


@pytest.fixture
def later_release(tmp_path):
    """This program, calling itself by a higher version."""
    version = nodemill("--version").stdout.split()[1]
    program = tmp_path / "nodemill"
    program.write_bytes(Path(NODEMILL).read_bytes().replace(version + b"\0", b"9" + version[1:] + b"\0"))
    program.chmod(0o755)
    return program


def test_a_worker_too_old_for_a_job_leaves_it_to_others(cluster, later_release):
    old, new = cluster.front_end(), cluster.front_end(program=later_release)
    worker = cluster.worker("old")
    too_new = new.submit(graphs.grid(), priority=1)
    assert old.await_job(old.submit(graphs.grid()))["worker"] == "old"
    assert old.job(too_new)["state"] == "queued"
    cluster.worker("new", program=later_release)
    assert old.await_job(too_new)["worker"] == "new"
    worker.stop()
    assert old.await_job(old.submit(graphs.grid()))["worker"] == "new"


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["worker"], "needs --nats"),
        (["serve", "--workers", 0], "needs --nats"),
        (["worker", "--nats", URL, "--workers", 0], "would do nothing"),
        (["worker", "--nats", URL, "--cluster", "a.b"], "--cluster"),
        (["worker", "--nats", URL, "--name", 'a"b'], "--name"),
        (["worker", "--nats", URL, "--nats-key", "key"], "--nats-certificate"),
    ],
)
def test_wrong_usage_is_named(nats, arguments, says):
    done = nodemill(*(nats.url if argument is URL else argument for argument in arguments))
    assert (done.returncode, says in done.stderr) == (2, True)
