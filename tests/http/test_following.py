"""Waiting for jobs, resuming their events, and filtering lists of them."""

import json
import time

import pytest
from httpkit import graphs
from httpkit.process import read_reply, wait_for


def next_event(response):
    """Its id and its data."""
    fields = dict(line.decode().rstrip("\n").split(": ", 1) for line in iter(response.readline, b"\n"))
    return fields["id"], json.loads(fields["data"])


def test_a_wait_ends_with_the_job(serve):
    server = serve("--workers", 1)
    blocker, job = server.submit(graphs.endless()), server.submit(graphs.grid(3), format="json")
    waiting = [server.send("GET", f"/v1/jobs/{job}{part}?wait=3600") for part in ("", "/result", "/profile")]
    wait_for(lambda: server.status()["open_requests"] == 4)
    server.cancel(blocker)
    seen, result, profile = (read_reply(connection).expect(200).json for connection in waiting)
    assert (seen["state"], graphs.width(result["outputs"])) == ("succeeded", 3)
    assert profile == server.get(f"/v1/jobs/{job}/profile").json
    assert server.get(f"/v1/jobs/{job}?wait=3600").json == seen
    for connection in waiting:
        connection.close()


def test_a_wait_that_times_out_gives_the_job_as_it_is(server):
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    started = time.monotonic()
    assert server.get(f"/v1/jobs/{job}?wait=0.2").expect(200).json["state"] == "running"
    assert time.monotonic() - started >= 0.2
    server.get(f"/v1/jobs/{job}/result?wait=0.01").problem(409, "not_ready")
    server.get(f"/v1/jobs/{job}/profile").problem(409, "not_ready")


def test_followers_who_leave_are_forgotten_and_the_job_goes_on(server):
    job = server.submit(graphs.endless())
    connections = [server.send("GET", f"/v1/jobs/{job}{part}") for part in ("?wait=3600", "/events") * 10]
    wait_for(lambda: ((status := server.status())["open_requests"], status["event_streams"]) == (21, 10))
    for connection in connections:
        connection.close()
    wait_for(lambda: ((status := server.status())["open_requests"], status["event_streams"]) == (1, 0))
    assert server.job(job)["state"] == "running"


def test_a_wait_is_answered_when_the_server_stops(serve):
    server = serve("--workers", 1)
    server.submit(graphs.endless())
    connection = server.send("GET", f"/v1/jobs/{server.submit(graphs.grid())}?wait=3600")
    wait_for(lambda: server.status()["open_requests"] == 2)
    server.process.terminate()
    assert read_reply(connection).expect(200).json["state"] == "queued"
    connection.close()
    server.process.wait()


def test_a_wait_must_be_seconds(server):
    job = server.submit(graphs.grid())
    for wait in ["-1", "3601", "nan", "5s", "true"]:
        assert "'wait'" in server.get(f"/v1/jobs/{job}?wait={wait}").problem(400, "invalid_query")["detail"]


@pytest.mark.parametrize("ends_meanwhile", [False, True])
def test_events_resume_with_the_present_state_and_stop_after_the_last(server, ends_meanwhile):
    job = server.submit(graphs.endless())
    target = f"/v1/jobs/{job}/events"
    server.await_node(job, "move")
    connection = server.send("GET", target)
    first_id, first = next_event(connection.getresponse())
    connection.close()
    if ends_meanwhile:
        server.cancel(job)
        server.await_job(job)

    connection = server.send("GET", target, None, {"Last-Event-ID": first_id})
    response = connection.getresponse()
    events = [next_event(response)]
    assert events[0][1]["state"] == ("cancelled" if ends_meanwhile else "running")
    assert events[0][1]["progress"] >= first["progress"]
    server.cancel(job)
    while events[-1][1]["state"] != "cancelled":
        events.append(next_event(response))
    assert response.read() == b""
    connection.close()

    ids = [int(event_id) for event_id, _ in events]
    assert ids == sorted(set(ids))
    assert ids[-1] > int(first_id)
    server.get(target, {"Last-Event-ID": str(ids[-1])}).expect(204)
    assert b'"cancelled"' in server.get(target, {"Last-Event-ID": "nonsense"}).expect(200).body


def test_jobs_are_listed_by_several_states_and_by_graph(serve):
    server = serve("--workers", 1)
    done = server.await_job(server.submit(graphs.grid()))
    running, queued = server.submit(graphs.endless()), server.submit(graphs.grid())
    server.await_node(running, "move")

    def listed(query):
        return [job["id"] for job in server.get(f"/v1/jobs?{query}").expect(200).json["jobs"]]

    assert listed("state=queued,running") == [queued, running]
    assert listed(f"graph={done['graph']}") == [queued, done["id"]]
    assert listed(f"graph={done['graph']}&state=running,succeeded") == [done["id"]]
    assert listed("state=&batch=") == [queued, running, done["id"]]
    assert listed("batch=nobody") == []
    for query in ["state=queued,done", "state=,", "state=queue", "grap=1"]:
        server.get(f"/v1/jobs?{query}").problem(400, "invalid_query")
