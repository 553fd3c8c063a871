"""Any front end answers for what another has accepted."""

import email
import json
from concurrent.futures import ThreadPoolExecutor

from httpkit import graphs
from httpkit.batches import QUICK, SLOW, Batch
from httpkit.nats import await_member
from httpkit.process import nodemill
from httpkit.tokens import TOKENS, write_tokens


def alone(request):
    return nodemill("eval", "-", "-o", "-", stdin=request).stdout


def test_what_one_has_answered_the_other_knows_at_once(cluster):
    one, other = cluster.front_end(), cluster.front_end()
    for size in range(1, 16):
        graph = one.upload(graphs.grid(size))
        assert other.get(f"/v1/graphs/{graph}/document").json == graphs.grid(size)
        job = other.submit(graph)
        assert one.job(job)["state"] == "queued"
        one.cancel(job)
        assert other.job(job)["state"] == "cancelled"
        other.delete(f"/v1/jobs/{job}").expect(204)
        one.get(f"/v1/jobs/{job}").problem(404, "not_found")
        one.delete(f"/v1/graphs/{graph}").expect(204)
        other.post("/v1/jobs", {"graph": graph}).problem(404, "not_found")


def test_a_result_of_100_mb_crosses(cluster):
    one, other = cluster.front_end(), cluster.front_end()
    cluster.worker("w")
    request = {"graph": graphs.grid(), "inputs": {"Side": 1450}, "format": "buffers"}
    result = other.get(f"/v1/jobs/{one.submit(**request)}/result?wait=100").expect(200).body
    assert len(result) > 100e6
    assert hash(result) == hash(alone(request))


def test_progress_and_a_cancel_cross(cluster):
    one, other = cluster.front_end(), cluster.front_end()
    cluster.worker("w")
    job = one.submit(graphs.endless())
    events = one.events(job)
    assert next(event for event in events if (event["current"] or {}).get("node") == "move")["worker"] == "w"
    assert other.await_node(job, "move")["progress"] > 0
    assert other.cancel(job)["cancel_requested"]
    assert list(events)[-1] == other.job(job) | {"state": "cancelled"}
    assert "grid" in [line["node"] for line in other.get(f"/v1/jobs/{job}/profile").json["nodes"]]


def test_a_key_and_an_owner_hold_across_them(cluster, tmp_path):
    servers = [cluster.front_end("--token-file", write_tokens(tmp_path)) for _ in range(2)]
    anns = [server.holding(TOKENS["ann"]) for server in servers]
    request = {"graph": graphs.grid(), "sweep": {"Size": [1, 2]}}
    with ThreadPoolExecutor(4) as threads:
        for key in map(str, range(8)):
            replies = list(
                threads.map(lambda ann, key=key: ann.post("/v1/batches", request, {"Idempotency-Key": key}), anns * 2)
            )
            assert len({reply.expect(202).json["id"] for reply in replies}) == 1
            assert sum("Idempotent-Replayed" in reply.headers for reply in replies) == 3
    assert [len(ann.get("/v1/batches").json["batches"]) for ann in anns] == [8, 8]
    bob = servers[1].holding(TOKENS["bob"])
    bob.get(f"/v1/batches/{replies[0].json['id']}").problem(404, "not_found")
    assert "Idempotent-Replayed" not in bob.post("/v1/batches", request, {"Idempotency-Key": "0"}).expect(202).headers


def test_a_submission_that_lost_its_key_does_not_come_alive_when_the_winner_is_deleted(cluster):
    servers = [cluster.front_end("--workers", 1), cluster.front_end()]
    with ThreadPoolExecutor(4) as threads:
        for key in map(str, range(8)):
            sent = [
                threads.submit(one.post, "/v1/jobs", graphs.grid(), {"Idempotency-Key": key}) for one in servers * 2
            ]
            (job,) = {reply.result().expect(202).json["id"] for reply in sent}
            servers[0].await_job(job)
            servers[0].delete(f"/v1/jobs/{job}").expect(204)
    for server in servers:
        server.stop()
    assert cluster.front_end().get("/v1/jobs").json["jobs"] == []


def test_one_that_joins_later_sees_the_same_down_to_the_cursors(cluster):
    first = cluster.front_end()
    cluster.worker("w")
    rows = [QUICK, {"Side": 9000}, SLOW, QUICK, QUICK]
    batch = Batch.submit(first, first.upload(graphs.endless()), limits={"memory_mb": 200}, rows=rows)
    batch.await_counts(failed=1, running=1)
    first.cancel(batch.rows()[4]["job"])
    batch.act("cancel")
    batch.await_end()
    batch.act("retry")
    assert [batch.await_end()[state] for state in ("succeeded", "failed", "cancelled")] == [1, 1, 3]
    first.await_job(first.submit(graphs.warns()))

    later = cluster.front_end()
    for target in [
        "graphs",
        "jobs",
        "jobs?limit=2",
        "batches",
        f"batches/{batch.id}/finished",
        f"batches/{batch.id}/events",
    ]:
        assert later.get(f"/v1/{target}").expect(200).body == first.get(f"/v1/{target}").body
    assert later.status()["jobs"] == first.status()["jobs"]
    assert batch.on(later).get("/archive").body == batch.get("/archive").body


def test_a_batch_of_100000_rows_takes_a_few_messages_to_queue_and_to_cancel(cluster, nats):
    one, other = cluster.front_end(), cluster.front_end()
    batch = Batch.submit(one, graphs.grid(), sweep={"Size": {"from": 1, "to": 100, "count": 100_000}}).on(other)
    assert batch.view()["queued"] == 100_000
    assert batch.act("cancel")["cancelled"] == 100_000
    (last,) = other.get(f"/v1/jobs?batch={batch.id}&limit=1").json["jobs"]
    assert (last["name"], last["state"]) == ("100000", "cancelled")
    for stream in (f"KV_{cluster.name}", f"{cluster.name}_queue"):
        assert nats.request(f"$JS.API.STREAM.INFO.{stream}")["state"]["messages"] < 5


def test_a_front_end_without_workers_has_one_evaluate_for_it(cluster):
    server = cluster.front_end()
    cluster.worker("w")
    graph = server.upload(graphs.grid())
    for side in (3, 200):  # within a message, and in chunks
        request = {"graph": graphs.grid(), "inputs": {"Side": side}}
        expected = alone(request)
        assert server.post("/v1/evaluate", json.dumps(request).encode().ljust(side * 1000)).expect(200).body == expected
        assert server.get(f"/v1/graphs/{graph}/result.glb?Side={side}").expect(200).body == expected
    assert server.post("/v1/evaluate", {"graph": graphs.warns()}).headers["Nodemill-Warning-Count"] == "1"
    reply = server.post("/v1/evaluate", {**request, "profile": True}).expect(200)
    parts = email.message_from_bytes(f"Content-Type: {reply.headers['Content-Type']}\r\n\r\n".encode() + reply.body)
    assert parts.get_payload(1).get_payload(decode=True) == expected
    assert json.loads(parts.get_payload(0).get_payload())["nodes"][0]["node"] == "grid"

    assert (
        server.post("/v1/evaluate", {"graph": graph, "inputs": {"Sid": 1}}).problem(422, "unknown_input")["pointer"]
        == "/inputs/Sid"
    )
    server.post("/v1/evaluate", b"").problem(400, "invalid_json")
    server.get(f"/v1/graphs/{graph}/result.fbx").problem(422, "unknown_mode")
    server.delete(f"/v1/graphs/{graph}").expect(204)
    server.post("/v1/evaluate", {"graph": graph}).problem(404, "not_found")
    assert (server.status()["workers"]["finished"], server.get("/v1/jobs").json["jobs"]) == (0, [])


def test_callers_do_not_wait_for_jobs_and_one_who_leaves_frees_the_worker(cluster):
    server = cluster.front_end()
    cluster.worker("w")
    server.await_node(server.submit(graphs.endless()), "move")
    caller = server.send("POST", "/v1/evaluate", {"graph": graphs.endless()})
    await_member(server, "w", busy=2)
    caller.close()
    assert graphs.width(server.outputs(graphs.grid())) == 2


def test_a_caller_is_told_when_there_is_no_worker(cluster):
    reply = cluster.front_end().post("/v1/evaluate", {"graph": graphs.grid()})
    assert "no worker" in reply.problem(503, "store_unavailable")["detail"]


def test_the_limits_of_a_front_end_and_of_a_token_go_with_the_work(cluster, tmp_path):
    server = cluster.front_end("--memory-mb", 8, "--token-file", write_tokens(tmp_path, page="memory_mb=1"))
    cluster.worker("w")
    ann, page = server.holding(TOKENS["ann"]), server.holding(TOKENS["page"])
    graph = ann.upload(graphs.grid())
    assert "8 MB" in ann.await_job(ann.submit(graph, inputs={"Side": 1000}))["error"]["detail"]
    ann.get(f"/v1/graphs/{graph}/result.glb?Side=150").expect(200)
    assert "token" in page.get(f"/v1/graphs/{graph}/result.glb?Side=150").problem(422, "memory_limit")["detail"]
    page.post("/v1/evaluate", {"graph": graphs.grid()}).problem(403, "forbidden")


def test_a_worker_fetches_what_a_graph_needs_though_it_has_been_deleted(cluster):
    server = cluster.front_end()
    asset = server.upload(json.dumps(graphs.TRIANGLE).encode().ljust(2_000_000), "assets")
    graph = server.upload(graphs.constant({"asset": asset}))
    job = server.submit(graph, format="json")
    server.delete(f"/v1/graphs/{graph}").expect(204)
    cluster.front_end().delete(f"/v1/assets/{asset}").problem(409, "in_use")
    cluster.worker("w")
    assert graphs.width(server.get(f"/v1/jobs/{job}/result?wait=100").expect(200).json["outputs"]) == 1
