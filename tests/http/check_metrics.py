"""Prometheus's own checker on /metrics. Run it with `make check-metrics`, which supplies promtool."""

import subprocess

from httpkit import graphs


def test_promtool_accepts_the_metrics_of_a_new_server_and_of_a_used_one(server):
    fresh = server.get("/metrics").expect(200).body
    server.await_job(server.submit(graphs.grid()))
    server.get(f"/v1/graphs/{server.upload(graphs.grid())}/result.glb").expect(200)
    server.call("PATCH", '/%22%0A{a="b"}').expect(404)
    used = server.get("/metrics").expect(200).body
    assert b"nodemill_http_request_duration_seconds_bucket{" in used
    for text in (fresh, used):
        done = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True)
        assert (done.returncode, done.stdout + done.stderr) == (0, b"")
