"""NATS is away, lacks JetStream, is full, or loses things."""

import base64
import json
import shutil
import signal
import subprocess
import time

import pytest
from httpkit import graphs
from httpkit.batches import Batch
from httpkit.nats import Cluster, await_health, replicated
from httpkit.process import NODEMILL, PATIENCE, nodemill, wait_for


def assert_refuses(server, cause):
    for route, body in [("/v1/jobs", {"graph": graphs.grid()}), ("/v1/graphs", graphs.grid(7))]:
        reply = server.post(route, body)
        assert cause in reply.problem(503, "store_unavailable")["detail"]
        assert reply.headers["Retry-After"] == "1"
    assert cause in server.get("/healthz").problem(503, "unhealthy")["detail"]


def test_members_may_start_first_and_a_server_without_jetstream_is_named(own_nats, exposed):
    server, worker = exposed.front_end(), exposed.worker("w")
    assert_refuses(server, f"127.0.0.1:{own_nats.port} cannot be reached")
    server.get(f"/v1/jobs/{'0' * 32}").problem(503, "store_unavailable")
    assert "cannot be reached" in worker.await_log(event="store_unavailable")[0]["detail"]

    own_nats.configure(jetstream=None)
    own_nats.start()
    await_health(server, "has no JetStream")
    assert_refuses(server, "nats-server -js")

    own_nats.kill()
    own_nats.configure()
    own_nats.start()
    await_health(server)
    assert server.await_job(server.submit(graphs.grid()))["state"] == "succeeded"
    worker.await_log(event="store_available")


def test_an_outage_loses_nothing_and_blames_nobody(own_nats, exposed):
    own_nats.start()
    server = exposed.front_end("--workers", 1)
    done = server.await_job(server.submit(graphs.grid()))
    running, queued = server.submit(graphs.endless(), limits={"seconds": 1}), server.submit(graphs.grid())
    server.await_node(running, "move")
    events = server.events(running)
    own_nats.kill()
    assert_refuses(server, "cannot be reached")
    assert server.job(done["id"]) == done
    for target in ("/v1/jobs", "/v1/graphs", f"/v1/jobs/{done['id']}/result"):
        server.get(target).problem(503, "store_unavailable")
    assert graphs.width(server.outputs(graphs.grid())) == 2
    wait_for(lambda: server.status()["workers"]["busy"] == 0)

    own_nats.start()
    ended = list(events)[-1]
    assert (ended["error"]["code"], ended["crashes"]) == ("time_limit", 0)
    await_health(server)
    assert server.await_job(queued)["state"] == "succeeded"
    assert server.status()["workers"]["finished"] == 4  # so none ran twice
    assert len(server.get("/v1/jobs").json["jobs"]) == 3


def test_a_worker_that_reconnects_after_the_others_keeps_its_job(own_nats, exposed):
    own_nats.start()
    server, holder = exposed.front_end(), exposed.worker("holder")
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    idle = exposed.worker("idle")
    own_nats.kill()
    idle.await_log(event="store_unavailable")
    time.sleep(1.2)  # the lease
    holder.process.send_signal(signal.SIGSTOP)
    own_nats.start()
    time.sleep(1)  # for the other worker to be given the ticket
    holder.process.send_signal(signal.SIGCONT)
    later = server.get(f"/v1/jobs/{job}?wait=1").json
    assert (later["worker"], later["crashes"]) == ("holder", 0)


def test_a_front_end_stops_though_nats_answers_just_then(own_nats, exposed):
    own_nats.start()
    own_nats.process.send_signal(signal.SIGSTOP)
    server = exposed.front_end()
    time.sleep(0.4)  # into its next attempt to connect
    server.process.terminate()
    time.sleep(0.2)
    own_nats.process.send_signal(signal.SIGCONT)
    assert server.process.wait(PATIENCE) == 0


def test_too_few_servers_for_the_replicas_are_named(tmp_path):
    one, other = replicated(tmp_path, 2)
    with one, other, Cluster(one.url) as cluster:
        await_health(cluster.front_end(), "--nats-replicas")


def test_a_member_stops_cleanly_during_an_outage(own_nats, exposed):
    own_nats.start()
    server, worker = exposed.front_end(), exposed.worker("w")
    server.await_node(server.submit(graphs.endless()), "move")
    own_nats.kill()
    worker.stop()
    server.stop()


def test_full_storage_is_named_and_a_deletion_makes_room(own_nats, exposed):
    own_nats.configure(jetstream="max_file_store: 3MB")
    own_nats.start()
    server, worker = exposed.front_end("--lease-seconds", 60), exposed.worker("w")
    kept = server.await_job(server.submit(graphs.grid(), inputs={"Side": 200}, format="buffers"))
    assert 1.5e6 < kept["result"]["bytes"] < 3e6
    asset = json.dumps(graphs.TRIANGLE).encode().ljust(2_000_000)
    assert "storage of NATS" in server.post("/v1/assets", asset).problem(503, "store_unavailable")["detail"]
    await_health(server)

    waiting = server.submit(graphs.grid(3), inputs={"Side": 200}, format="buffers")
    assert "is full" in worker.await_log(event="store_unavailable")[0]["detail"]
    assert server.job(waiting)["state"] == "running"
    server.delete(f"/v1/jobs/{kept['id']}").expect(204)
    assert server.await_job(waiting)["state"] == "succeeded"


def test_a_result_that_never_fits_fails_its_job_alone(own_nats, exposed):
    own_nats.configure(jetstream="max_file_store: 1MB")
    own_nats.start()
    server = exposed.front_end("--lease-seconds", 0.2)
    exposed.worker("w")
    large = server.submit(graphs.grid(), inputs={"Side": 200}, format="buffers")
    assert "no room" in server.await_job(large)["error"]["detail"]
    await_health(server)
    assert server.await_job(server.submit(graphs.grid()))["state"] == "succeeded"


def test_health_tells_of_storage_that_something_else_has_filled(own_nats, exposed):
    own_nats.configure(jetstream="max_file_store: 1MB")
    own_nats.start()
    server = exposed.front_end()
    own_nats.request("$JS.API.STREAM.CREATE.other", {"name": "other"})
    while "error" not in own_nats.request("other", bytes(200_000)):
        pass
    await_health(server, "is full")
    assert_refuses(server, "is full")
    own_nats.request("$JS.API.STREAM.DELETE.other")
    await_health(server)


def test_members_start_anew_when_nats_has_lost_everything(own_nats, exposed):
    own_nats.start()
    server = exposed.front_end()
    exposed.worker("w")
    old = server.await_job(server.submit(server.upload(graphs.grid())))
    own_nats.kill()
    await_health(server, "cannot be reached")
    shutil.rmtree(own_nats.folder / "store")
    own_nats.start()
    await_health(server)
    server.get(f"/v1/jobs/{old['id']}").problem(404, "not_found")
    server.post("/v1/graphs", graphs.grid()).expect(201)
    assert server.await_job(server.submit(old["graph"]))["state"] == "succeeded"


def test_everything_fits_a_small_payload_limit(own_nats, exposed):
    own_nats.configure("max_payload: 8KB")
    own_nats.start()
    server = exposed.front_end()
    exposed.worker("w")
    request = {"graph": graphs.endless(noises=80), "inputs": {"Side": 20}}
    expected = nodemill("eval", "-", "-o", "-", stdin=request).stdout
    assert min(len(expected), len(json.dumps(request))) > 8192
    assert server.post("/v1/evaluate", request).expect(200).body == expected
    assert server.get(f"/v1/jobs/{server.submit(**request)}/result?wait=100").expect(200).body == expected


def test_a_damaged_result_is_named_and_never_sent(cluster, nats):
    server = cluster.front_end("--workers", 1)
    job = server.await_job(server.submit(graphs.grid()))["id"]
    tag = server.get(f"/v1/jobs/{job}/result").headers["ETag"].strip('"')
    (chunk,) = (subject for subject in nats.subjects(f"{cluster.name}_blobs") if tag in subject)
    stored = nats.request(f"$JS.API.STREAM.MSG.GET.{cluster.name}_blobs", {"last_by_subj": chunk})["message"]["data"]
    nats.request(chunk, base64.b64decode(stored)[::-1])
    assert "damaged" in server.get(f"/v1/jobs/{job}/result").problem(500, "internal")["detail"]


@pytest.mark.parametrize("damage", [{"total": 2**31 - 1}, {"rows": {"size": -1}}, {"rows": {"size": 2**50}}])
def test_a_damaged_entry_does_not_stop_the_rest(cluster, nats, damage):
    server = cluster.front_end("--workers", 1)
    nats.request(f"$KV.{cluster.name}.work.{'0' * 24}.round.0", {"is": "order", "total": 2} | damage)
    assert server.await_job(server.submit(graphs.grid()))["state"] == "succeeded"
    assert server.status()["jobs"]["queued"] <= 2


def test_another_program_s_stream_is_left_alone(nats):
    with Cluster(nats.url) as cluster:
        nats.request(f"$JS.API.STREAM.CREATE.KV_{cluster.name}", {"name": f"KV_{cluster.name}"})
        await_health(cluster.front_end(), "--cluster")


def test_work_that_was_stored_without_its_tickets_is_taken_up_by_another_front_end(hasty, nats):
    """That is what a front end leaves if it dies between the two."""
    first, queue = hasty.front_end(), f"{hasty.name}_queue"
    job, batch = first.submit(graphs.grid()), Batch.submit(first, graphs.grid(), sweep={"Size": [1, 2, 3]})
    wait_for(lambda: len(nats.subjects(queue)) == 2)
    first.crash()
    assert nats.request(f"$JS.API.STREAM.PURGE.{queue}")["purged"] == 2
    second = hasty.front_end("--workers", 1)
    assert (second.await_job(job)["state"], batch.on(second).await_end()["succeeded"]) == ("succeeded", 3)


def test_what_nothing_names_is_swept_up_and_nothing_else(hasty, nats):
    server = hasty.front_end("--workers", 1, "--lease-seconds", 0.2, "--kept-jobs", 1)
    bucket, blobs = f"KV_{hasty.name}", f"{hasty.name}_blobs"
    kept_asset, deleted_asset = (json.dumps(graphs.TRIANGLE).encode().ljust(size) for size in (50_000, 60_000))
    asset = server.upload(kept_asset, "assets")
    kept = nats.subjects(bucket) | nats.subjects(blobs)

    broken_off = "0" * 24  # as a front end leaves it that dies while it stores a large request
    nats.request(f"$KV.{hasty.name}.work.{broken_off}.round.0", {"is": "draft"})
    nats.request(f"{hasty.name}.blobs.{broken_off}.0.{'0' * 64}.0", b"half a request")
    server.delete(f"/v1/assets/{server.upload(deleted_asset, 'assets')}").expect(204)
    Batch.submit(server, graphs.grid(), sweep={"Size": [1, 2]}).await_end()
    _plain, job = (server.await_job(server.submit(graphs.grid()))["id"] for _ in range(2))

    def others(stream):
        return {subject for subject in nats.subjects(stream) - kept if job[:24] not in subject}

    wait_for(lambda: not others(blobs) and not any(".job." in key or ".record." in key for key in others(bucket)))
    later = hasty.front_end()
    assert later.get(f"/v1/assets/{asset}").expect(200).body == kept_asset
    later.get(f"/v1/jobs/{job}/result").expect(200)
    assert server.await_job(later.submit(graphs.grid()))["state"] == "succeeded"


def test_only_a_cluster_needs_the_library(tmp_path, nats):
    assert b"libnats" not in subprocess.run(["ldd", NODEMILL], capture_output=True, check=True).stdout
    listing = subprocess.run(["/sbin/ldconfig", "-p"], capture_output=True, check=True, text=True).stdout
    for name in (word for word in listing.split() if word.startswith("libnats.so")):
        (tmp_path / name).write_text("no library")
    done = nodemill("worker", "--nats", nats.url, LD_LIBRARY_PATH=str(tmp_path))
    assert (done.returncode, "needs libnats" in done.stderr) == (1, True)
