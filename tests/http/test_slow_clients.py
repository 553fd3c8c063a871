"""Clients that send or read slowly, or not at all, lose their own connections and cost nobody else anything."""

import contextlib
import http.client
import json
import select
import socket

import pytest
from httpkit import graphs, spec
from httpkit.bombs import bystander
from httpkit.process import PATIENCE, encode, wait_for

LARGE = {"graph": graphs.grid(), "inputs": {"Side": 500}, "format": "buffers", "cache": False}  # 12 MB


def head(length):
    return f"POST /v1/evaluate HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {length}\r\n\r\n".encode()


@pytest.fixture
def dial():
    """Opens a connection that takes little of a reply by itself, and sends the first bytes."""
    with contextlib.ExitStack() as stack:

        def connect(server, start=b""):
            line = stack.enter_context(socket.socket())
            line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
            line.settimeout(PATIENCE)
            line.connect(("127.0.0.1", server.port))
            line.sendall(start)
            return line

        yield connect


def response_on(line):
    response = http.client.HTTPResponse(line)
    response.begin()
    return response


def refusal_on(line):
    with response_on(line) as response:
        spec.check_schema(problem := json.loads(response.read()), "Problem")
    assert problem["status"] == response.status
    return response.status, problem["code"], problem["limit"]


def ask_and_stall(dial, server):
    body = encode(LARGE)
    response = response_on(dial(server, head(len(body)) + body))
    assert response.status == 200
    return response


@pytest.mark.parametrize("start", [b"POST /v1/evaluate HTTP/1.1\r\nX-Slow: ", head(10**6)], ids=["headers", "body"])
def test_a_sender_that_trickles_is_told_so(serve, dial, start):
    server = serve("--idle-seconds", 1)
    with bystander(server):
        line = dial(server, start)
        wait_for(lambda: select.select([line], [], [], 0.1)[0] or not line.send(b"x"))
        assert refusal_on(line) == (408, "too_slow", "idle_seconds")


@pytest.mark.parametrize(
    "start", [b"POST /v1/evaluate HTTP/1.1\r\nX-Cut: ", head(10**6) + b"{"], ids=["headers", "body"]
)
def test_a_sender_that_hangs_up_with_its_last_bytes_is_let_go_at_once(serve, dial, start):
    line = dial(serve("--idle-seconds", 10**6))
    line.send(start, socket.MSG_MORE)  # held back, so that they share a packet with the end of the stream
    line.shutdown(socket.SHUT_WR)
    assert line.recv(1) == b""


def test_an_idle_connection_is_closed_without_a_word(serve, dial):
    assert dial(serve("--idle-seconds", 0.1)).recv(1) == b""


def test_a_client_may_wait_for_work_for_longer_than_it_may_idle(serve):
    request = {"graph": graphs.endless(), "limits": {"seconds": 2}}
    serve("--idle-seconds", 1).post("/v1/evaluate", request).problem(422, "time_limit")


def test_a_sender_that_keeps_going_may_take_longer_than_it_may_idle(serve, dial):
    body = encode({"graph": graphs.grid()}).ljust(40 << 15)
    line = dial(serve("--idle-seconds", 1), head(len(body)))
    for start in range(0, len(body), 1 << 15):
        assert not select.select([line], [], [], 0.04)[0]
        line.sendall(body[start : start + (1 << 15)])
    with response_on(line) as response:
        assert response.status == 200


def test_bodies_that_are_announced_and_never_sent_keep_nobody_out(serve, dial):
    server = serve("--body-mb", 1)
    size = 2**20 - 64  # eight of these leave no room
    with bystander(server):
        lines = [dial(server, head(size)) for _ in range(8)]
        wait_for(lambda: server.status()["open_requests"] > len(lines))
        assert graphs.width(server.outputs(graphs.grid())) == 2
    statuses = []
    for line in lines:
        line.sendall(encode({"graph": graphs.grid()}).ljust(size))
        with response_on(line) as response:
            statuses.append(response.status)
    assert sorted(statuses) == [200] * 7 + [429]


def test_the_slowest_connection_makes_way_for_a_new_one(serve, dial):
    server = serve("--connections", 4)
    slowest, *_ = [dial(server, head(10)) for _ in range(5)]
    assert refusal_on(slowest) == (408, "too_slow", "connections")
    wait_for(lambda: server.get("/healthz").status == 200)


def test_a_connection_too_many_is_refused_while_all_wait_for_work(serve, dial):
    server = serve("--connections", 2)
    job = server.submit(graphs.endless())
    streams = [server.events(job), server.events(job)]
    assert all(next(stream) for stream in streams)
    assert server.get("/healthz").problem(429, "busy")["limit"] == "connections"
    streams.pop().close()
    wait_for(lambda: server.get("/healthz").status == 200)


def test_a_reader_that_stops_is_cut_off(serve, dial):
    server = serve("--idle-seconds", 1)
    with bystander(server), ask_and_stall(dial, server) as response:
        server.await_log(path="/v1/evaluate", cut_off=True)
        with pytest.raises((ConnectionError, http.client.IncompleteRead)):
            response.read()


def test_readers_that_stop_give_their_memory_to_those_who_need_it(serve, dial):
    server = serve("--server-memory-mb", 80)
    with bystander(server), contextlib.ExitStack() as stalled:
        for _ in range(4):
            stalled.enter_context(ask_and_stall(dial, server))
        assert server.status()["memory"]["counted_bytes"] > 40 << 20
        server.post("/v1/evaluate", LARGE | {"inputs": {"Side": 800}}).expect(200)
        server.await_log(path="/v1/evaluate", cut_off=True)
