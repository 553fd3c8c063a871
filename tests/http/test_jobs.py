import json

from httpkit import graphs
from httpkit.process import wait_for


def test_a_job_from_start_to_finish(server):
    accepted = server.post("/v1/jobs", {"graph": graphs.grid(3), "format": "json"}).expect(202)
    assert (accepted.json["state"], accepted.json["progress"], accepted.json["started_at"]) == ("queued", 0, None)
    assert accepted.headers["Location"] == f"/v1/jobs/{accepted.json['id']}"

    job = server.await_job(accepted.json["id"])
    assert (job["state"], job["progress"], job["error"], job["current"]) == ("succeeded", 1, None, None)
    assert job["graph"] == server.upload(graphs.grid(3))
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    result = server.get(f"/v1/jobs/{job['id']}/result").expect(200)
    assert graphs.width(result.json["outputs"]) == 3
    assert job["result"]["bytes"] == len(result.body)
    assert server.cancel(job["id"]) == job


def test_a_job_keeps_its_warnings(server):
    job = server.await_job(server.submit(graphs.warns()))
    assert [warning["node"] for warning in job["result"]["warnings"]] == ["ring"]


def test_the_result_is_there_as_soon_as_a_job_says_so(server):
    graph = server.upload(graphs.grid())
    for size in range(1, 41):
        job = server.submit(graph, inputs={"Size": size}, format="json")
        next(event for event in server.events(job) if event["state"] == "succeeded")
        assert graphs.width(server.get(f"/v1/jobs/{job}/result").expect(200).json["outputs"]) == size


def test_a_failed_job_says_why(server):
    job = server.await_job(server.submit(graphs.grid(), inputs={"Side": 2000}, limits={"memory_mb": 1}))
    assert (job["state"], job["error"]["node"]) == ("failed", "grid")
    assert server.get(f"/v1/jobs/{job['id']}/result").problem(422, "memory_limit") == job["error"]


def test_a_running_job_shows_its_node_and_moves_on_within_it(serve):
    server = serve("--threads", 1)
    job = server.submit(graphs.endless(noises=15))
    first = server.await_node(job, "move")
    assert (first["state"], first["current"]["group"]) == ("running", "Main")
    later = server.await_job(job, lambda seen: seen["progress"] > first["progress"])
    assert later["current"] == first["current"]


def test_cancel_may_be_repeated_and_touches_no_other_job(server):
    graph = server.upload(graphs.endless())
    doomed, spared = server.submit(graph), server.submit(graph, inputs={"Size": 3})
    doomed_in_queue, last = server.submit(graph), server.submit(graph, inputs={"Side": 3})
    server.await_node(doomed, "move")
    server.await_node(spared, "move")
    server.get(f"/v1/jobs/{spared}/result").problem(409, "not_ready")

    assert server.cancel(doomed_in_queue)["state"] == "cancelled"
    assert server.cancel(doomed)["cancel_requested"]
    ended = server.await_job(doomed)
    assert ended["state"] == "cancelled"
    assert server.cancel(doomed) == ended
    server.get(f"/v1/jobs/{doomed}/result").problem(409, "cancelled")

    assert server.await_job(last)["state"] == "succeeded"
    assert server.job(doomed_in_queue)["started_at"] is None
    assert (server.job(spared)["state"], server.job(spared)["cancel_requested"]) == ("running", False)
    undisturbed = server.post("/v1/evaluate", {"graph": graph, "inputs": {"Side": 3}})
    assert server.get(f"/v1/jobs/{last}/result").body == undisturbed.body


def test_the_server_answers_while_every_worker_is_busy(server):
    for _ in range(3):
        server.submit(graphs.endless())
    server.await_workers(busy=2)
    server.get("/healthz").expect(200)
    server.post("/v1/graphs", graphs.grid()).expect(201)
    server.post("/v1/assets", graphs.TRIANGLE).expect(201)
    server.post("/v1/jobs", b"{").problem(400, "invalid_json")
    status = server.status()
    assert (status["workers"]["busy"], status["jobs"]["running"], status["jobs"]["queued"]) == (2, 2, 1)


def test_callers_and_jobs_never_wait_for_each_other(serve):
    server = serve("--workers", 1)
    running, queued = server.submit(graphs.endless()), server.submit(graphs.grid())
    server.await_node(running, "move")
    assert graphs.width(server.outputs(graphs.grid())) == 2

    callers = [server.send("POST", "/v1/evaluate", {"graph": graphs.endless()}) for _ in range(2)]
    server.await_workers(busy=2, waiting=1)
    server.cancel(running)
    assert server.await_job(queued)["state"] == "succeeded"
    for caller in callers:
        caller.close()


def test_an_accepted_job_keeps_its_graph_and_assets(serve):
    server = serve("--workers", 1)
    blocker = server.submit(graphs.endless())
    graph, asset = server.upload(graphs.echo("geometry")), server.upload(graphs.TRIANGLE, "assets")
    job = server.submit(graph, inputs={"In": {"asset": asset}}, format="json")
    server.delete(f"/v1/graphs/{graph}").expect(204)
    server.delete(f"/v1/assets/{asset}").problem(409, "in_use")
    server.cancel(blocker)
    server.await_job(job)
    assert graphs.width(server.get(f"/v1/jobs/{job}/result").expect(200).json["outputs"]) == 1
    server.delete(f"/v1/assets/{asset}").expect(204)


def test_events_start_with_the_present_state_and_miss_no_change_of_it(serve):
    server = serve("--workers", 1)
    blocker, job = server.submit(graphs.endless()), server.submit(graphs.endless(), inputs={"Side": 3})
    streams = [server.events(job), server.events(job)]
    server.cancel(blocker)
    for events in map(list, streams):
        assert list(dict.fromkeys(event["state"] for event in events)) == ["queued", "running", "succeeded"]
        assert [event["progress"] for event in events] == sorted(event["progress"] for event in events)
        assert events[-1] == server.job(job)
    assert list(server.events(job)) == [server.job(job)]


def test_events_follow_progress_and_end_with_a_cancel(server):
    job = server.submit(graphs.endless())
    events = server.events(job)
    assert 0 < next(event["progress"] for event in events if event["progress"] > 0) < 1
    server.cancel(job)
    assert list(events)[-1]["state"] == "cancelled"


def test_leaving_a_quiet_stream_closes_it_and_leaves_the_job_alone(serve):
    server = serve("--workers", 1)
    _blocker, job = server.submit(graphs.endless()), server.submit(graphs.grid())
    events = server.events(job)
    next(events)
    assert server.status()["open_requests"] == 2
    events.close()
    wait_for(lambda: server.status()["open_requests"] == 1)
    assert server.job(job)["state"] == "queued"


def test_jobs_are_listed_newest_first_by_state_and_page(serve):
    server = serve("--workers", 1)
    done = server.await_job(server.submit(graphs.grid()))["id"]
    running, *queued = (server.submit(graphs.endless()) for _ in range(4))
    server.await_node(running, "move")

    def listed(query):
        return [job["id"] for job in server.get(f"/v1/jobs?{query}").expect(200).json["jobs"]]

    assert listed("") == listed("state=&") == [*reversed(queued), running, done]
    assert (listed("state=succeeded"), listed("state=running"), listed("state=failed")) == ([done], [running], [])
    cursor = server.get("/v1/jobs?state=queued&limit=2").json["next"]
    assert listed(f"state=queued&cursor={cursor}") == queued[:1]
    server.get("/v1/jobs?state=done").problem(400, "invalid_query")


def test_only_so_many_finished_jobs_are_kept(serve):
    server = serve("--kept-jobs", 2, "--workers", 2)
    running = server.submit(graphs.endless())
    oldest, *kept = (server.await_job(server.submit(graphs.grid()))["id"] for _ in range(3))
    server.get(f"/v1/jobs/{oldest}").problem(404, "not_found")
    assert {job["id"] for job in server.get("/v1/jobs").json["jobs"]} == {running, *kept}


def test_only_so_many_bytes_of_results_are_kept_but_always_the_latest(serve):
    server = serve("--results-mb", 1)
    first, second = (server.await_job(server.submit(graphs.grid(), inputs={"Side": 300}))["id"] for _ in range(2))
    server.get(f"/v1/jobs/{first}").problem(404, "not_found")
    assert len(server.get(f"/v1/jobs/{second}/result").expect(200).body) > 2**20


def test_a_bad_request_never_becomes_a_job(server):
    server.post("/v1/jobs", json.dumps({"graph": graphs.grid(), "inputs": {"Size": 0}})).problem(422, "out_of_range")
    assert server.get("/v1/jobs").json["jobs"] == []
