"""The log, status, metrics and health."""

import contextlib
import ctypes
import os
import re
from pathlib import Path

from httpkit import graphs
from httpkit.process import wait_for
from httpkit.tokens import TOKENS


def samples(server):
    lines = server.get("/metrics").expect(200).body.decode().splitlines()
    return {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))}


def test_a_request_and_its_job_are_logged_under_one_id(guarded):
    ann = guarded.holding(TOKENS["ann"])
    request = {"graph": graphs.grid(), "inputs": {"Side": 2000}, "limits": {"memory_mb": 1}}
    reply = ann.post("/v1/jobs", request, {"X-Request-Id": "order-17"}).expect(202)
    assert reply.headers["X-Request-Id"] == "order-17"
    common = {"request_id": "order-17", "id": reply.json["id"], "caller": "ann"}
    (line,) = guarded.await_log(event="request", method="POST", path="/v1/jobs", status=202, **common)
    assert (line["level"], line["bytes"], line["peer"]) == ("info", len(reply.body), "127.0.0.1")
    assert line["time"] >= reply.json["created_at"]
    (line,) = guarded.await_log(event="job", **common)
    assert (line["level"], line["state"], line["code"]) == ("warning", "failed", "memory_limit")


def test_each_request_gets_an_id_of_its_own_unless_it_brings_a_fit_one(server):
    brought = [{}, {}, {"X-Request-Id": 'a"b'}, {"X-Request-Id": "x" * 65}, {"X-Request-Id": ""}]
    ids = {server.get("/healthz", headers).headers["X-Request-Id"] for headers in brought}
    assert len(ids) == len(brought)
    for request_id in ids:
        assert re.fullmatch("[0-9a-f]{16}", request_id)
        assert len(server.await_log(request_id=request_id)) == 1


def test_the_log_holds_no_secret_and_stays_json(guarded):
    token = TOKENS["ops"]
    guarded.holding(token).get("/v1/status").expect(200)
    guarded.holding(f"{token}x").get("/v1/status").expect(401)
    for joint in ["?", "&", "%3F", ";", "%0A%22", "/%ff?"]:
        guarded.get(f"/v1/jobs{joint}access_token={token}")
    guarded.get("/healthz")
    guarded.await_log(path="/healthz")
    assert [line["status"] for line in guarded.await_log(event="request")] == [200, 401, 200] + [404] * 5 + [200]
    assert token.encode() not in guarded.output


def test_the_log_may_hold_problems_alone(serve):
    server = serve("--log", "problems")
    server.await_job(server.submit(graphs.grid()))
    server.get("/nowhere")
    assert [line["code"] for line in server.await_log()] == ["not_found"]


def test_status_and_metrics_count_what_happened(serve):
    server = serve("--workers", 1)
    assert server.status()["latency"]["job_runs"] == {"count": 0, "p50_ms": None, "p90_ms": None, "p99_ms": None}
    graph = server.upload(graphs.grid())
    for _ in range(3):
        server.outputs(graph)
    server.get("/secret-name")
    late = server.submit(graphs.endless(), limits={"seconds": 0.3})
    server.get(f"/v1/jobs/{late}?wait=100")
    server.await_node(server.submit(graphs.endless()), "move")
    server.submit(graph)

    status, metrics = server.status(), samples(server)
    latency = status["latency"]
    assert [latency[name]["count"] for name in ("evaluations", "job_waits", "job_runs")] == [3, 1, 1]
    assert 250 < latency["job_runs"]["p50_ms"] <= latency["job_runs"]["p99_ms"]
    evaluate = 'method="POST",route="/v1/evaluate"'
    expected = {
        "healthy": 1,
        'jobs{state="queued"}': 1,
        'jobs{state="running"}': 1,
        'jobs_ended_total{state="failed"}': 1,
        "workers_busy": 1,
        "plan_cache_hits_total": status["plan_cache"]["hits"],
        f'http_requests_total{{{evaluate},code="200"}}': 3,
        'http_requests_total{method="other",route="other",code="404"}': 1,
        f'http_request_duration_seconds_bucket{{{evaluate},le="+Inf"}}': 3,
        'job_run_duration_seconds_bucket{le="0.25"}': 0,
        'job_run_duration_seconds_bucket{le="250"}': 1,
        "job_run_duration_seconds_count": 1,
    }
    assert {name: metrics[f"nodemill_{name}"] for name in expected} == expected
    assert not any("secret" in name or late in name for name in metrics)


@contextlib.contextmanager
def frozen(thread):
    """Stops one thread of a server of ours, as a debugger would."""
    seize, interrupt, detach, any_child = 0x4206, 0x4207, 17, 0x40000000
    libc = ctypes.CDLL(None, use_errno=True)
    for request in (seize, interrupt):
        assert libc.ptrace(request, thread, None, None) == 0, os.strerror(ctypes.get_errno())
    os.waitpid(thread, any_child)
    try:
        yield
    finally:
        libc.ptrace(detach, thread, None, None)


def busiest_worker(server):
    """Its id, once it has run for a fifth of a second."""
    for task in Path(f"/proc/{server.process.pid}/task").iterdir():
        ticks = int((task / "stat").read_text().split()[13])
        if int(task.name) != server.process.pid and ticks >= os.sysconf("SC_CLK_TCK") / 5:
            return int(task.name)
    return None


def test_health_fails_while_a_worker_is_stuck(serve):
    server = serve("--threads", 1, "--stuck-seconds", 0.1)
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    with frozen(wait_for(lambda: busiest_worker(server))):
        assert server.get(f"/v1/jobs/{job}?wait=0.2").json["state"] == "running"
        server.get("/healthz").expect(200)  # Slow is not stuck.
        assert server.cancel(job)["state"] == "running"
        wait_for(lambda: server.get("/healthz").status == 503)
        cause = server.get("/healthz").problem(503, "unhealthy")["detail"]
        assert ("stuck" in cause, server.status()["health"]) == (True, cause)
        assert (samples(server)["nodemill_healthy"], samples(server)["nodemill_workers_stuck"]) == (0, 1)
    assert server.await_job(job)["state"] == "cancelled"
    server.get("/healthz").expect(200)
