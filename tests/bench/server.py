"""Measures a server of its own on loopback. Run it with `make bench`, on a machine that is otherwise quiet."""

import json
import selectors
import socket
import statistics
import time

from httpkit import graphs
from httpkit.process import Server, encode, read_reply

CONNECTIONS, SMALL_REQUESTS = 16, 20_000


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


def status_under_load(server):
    workers = server.status()["workers"]["count"]
    jobs = [server.submit(graphs.endless()) for _ in range(workers)]
    server.await_workers(busy=workers)
    connection = server.connect()
    seconds = [timed(connection, "GET", "/v1/status") for _ in range(1000)]
    connection.close()
    for job in jobs:
        server.cancel(job)
    return spread(seconds)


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


def main():
    server = Server()
    try:
        for name, graph in [("stored", server.upload(graphs.grid())), ("inline", graphs.grid())]:
            request = raw_request("POST", "/v1/evaluate", encode({"graph": graph}))
            print(f"small GLB, {name} graph:", requests_per_second(server, request))
        print("large reply:", large_reply(server))
        print("status, all workers busy:", status_under_load(server))
        print("cancel in a large field:", cancel_latency(server))
    finally:
        server.stop()


if __name__ == "__main__":
    main()
