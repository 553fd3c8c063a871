"""Measures a server of its own on loopback. Run it with `make bench`, on a machine that is otherwise quiet."""

import json
import resource
import selectors
import socket
import statistics
import tempfile
import time

from httpkit import graphs, spec
from httpkit.process import Server, encode, read_reply

CONNECTIONS, SMALL_REQUESTS, STREAMS = 16, 20_000, 1000


def raw_request(method, target, body=b""):
    return f"{method} {target} HTTP/1.1\r\nHost: bench\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port))


def read_head(client):
    """The size of the reply's body, having taken its head from the socket."""
    head = b""
    while not head.endswith(b"\r\n\r\n") and (byte := client.recv(1)):
        head += byte
    assert head.startswith(b"HTTP/1.1 200"), head
    return int(head.partition(b"Content-Length: ")[2].split()[0])


def requests_per_second(server, request):
    """On bare sockets, so that the client costs little. All replies have the body of the first."""
    with connect(server) as client:
        client.sendall(request)
        body = client.recv(read_head(client), socket.MSG_WAITALL)
    selector, replies = selectors.DefaultSelector(), {connect(server): b"" for _ in range(CONNECTIONS)}
    started, answered = time.perf_counter(), 0
    for client in replies:
        selector.register(client, selectors.EVENT_READ)
        client.sendall(request)
    while answered < SMALL_REQUESTS:
        for key, _ in selector.select():
            client = key.fileobj
            received = client.recv(1 << 16)
            replies[client] += received
            assert received
            assert replies[client].startswith(b"HTTP/1.1 200"), replies[client]
            if replies[client].endswith(body):
                answered, replies[client] = answered + 1, b""
                client.sendall(request)
    seconds = time.perf_counter() - started
    for client in replies:
        client.close()
    return f"{answered / seconds:,.0f} a second"


def large_reply(server):
    job = server.await_job(server.submit(graphs.grid(), inputs={"Side": 2500}, format="buffers"))
    rates, buffer = [], bytearray(1 << 20)
    for _ in range(5):
        with connect(server) as client:
            started = time.perf_counter()
            client.sendall(raw_request("GET", f"/v1/jobs/{job['id']}/result"))
            remaining = size = read_head(client)
            while remaining and (received := client.recv_into(buffer)):
                remaining -= received
            assert remaining == 0
            rates.append(size / (time.perf_counter() - started))
    return f"{size / 1e6:,.0f} MB at {max(rates) / 1e6:,.0f} MB a second"


def spread(seconds):
    return f"median {1000 * statistics.median(seconds):.1f} ms, worst {1000 * max(seconds):.1f} ms of {len(seconds)}"


def timed(connection, method, target):
    started = time.perf_counter()
    connection.request(method, target)
    read_reply(connection).expect(200)
    return time.perf_counter() - started


def status_latency(server):
    connection = server.connect()
    seconds = sorted(timed(connection, "GET", "/v1/status") for _ in range(2000))
    connection.close()
    return f"{1000 * seconds[len(seconds) * 99 // 100]:.1f} ms at the 99th percentile, {spread(seconds)}"


def status_under_load(server):
    """Both the workers of jobs and those of callers."""
    workers = server.status()["workers"]["count"]
    jobs = [server.submit(graphs.endless()) for _ in range(workers)]
    callers = [server.send("POST", "/v1/evaluate", {"graph": graphs.endless()}) for _ in range(workers)]
    server.await_workers(busy=2 * workers)
    latency = status_latency(server)
    for job, caller in zip(jobs, callers, strict=True):
        server.cancel(job)
        caller.close()
    server.await_workers(busy=0)
    return f"{latency} (target: 20 ms)"


def read_until(clients, ending):
    """Until each has been sent these bytes."""
    with selectors.DefaultSelector() as selector:
        for client in clients:
            selector.register(client, selectors.EVENT_READ, bytearray())
        while selector.get_map():
            for key, _ in selector.select():
                received = key.fileobj.recv(1 << 16)
                assert received
                key.data.extend(received)
                if ending in key.data:
                    selector.unregister(key.fileobj)


def many_streams(server):
    """All follow one running job, so each is sent its progress."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    job = server.submit(graphs.endless())
    server.await_node(job, "move")
    before = server.status()["memory"]["resident_bytes"]
    clients = [connect(server) for _ in range(STREAMS)]
    for client in clients:
        client.sendall(raw_request("GET", f"/v1/jobs/{job}/events"))
    read_until(clients, b'"state":"running"')
    status, latency = server.status(), status_latency(server)
    assert status["event_streams"] == STREAMS
    started = time.perf_counter()
    server.cancel(job)
    read_until(clients, b'"state":"cancelled"')
    seconds = time.perf_counter() - started
    for client in clients:
        client.close()
    each = (status["memory"]["resident_bytes"] - before) / STREAMS / 1024
    return f"{each:.0f} KB each; all told of a cancel in {1000 * seconds:.0f} ms; status meanwhile {latency}"


def cancel_latency(server):
    connection, seconds = server.connect(), []
    for _ in range(20):
        job = server.submit(graphs.endless())
        server.await_node(job, "move")
        stream = server.send("GET", f"/v1/jobs/{job}/events")
        events = stream.getresponse()
        started = time.perf_counter()
        timed(connection, "POST", f"/v1/jobs/{job}/cancel")
        last = events.read().rpartition(b"data: ")[2]
        seconds.append(time.perf_counter() - started)
        assert json.loads(last)["state"] == "cancelled"
        stream.close()
    connection.close()
    return f"{spread(seconds)} (target: 100 ms)"


def measure(server):
    try:
        for name, graph in [("stored", server.upload(graphs.grid())), ("inline", graphs.grid())]:
            request = raw_request("POST", "/v1/evaluate", encode({"graph": graph}))
            print(f"small GLB, {name} graph:", requests_per_second(server, request))
        print("large reply:", large_reply(server))
        print("status, all workers busy:", status_under_load(server))
        print(f"{STREAMS:,} event streams:", many_streams(server))
        print("cancel in a large field:", cancel_latency(server))
    finally:
        server.stop()


def main():
    with tempfile.TemporaryDirectory(dir=spec.ROOT / "build") as folder:
        measure(Server("--data", folder))


if __name__ == "__main__":
    main()
