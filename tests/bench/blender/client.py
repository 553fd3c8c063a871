"""A client that costs next to nothing: its connection, its request and its buffer are ready before the clock starts."""

import contextlib
import json
import re
import socket
import threading
import time
from dataclasses import dataclass

from httpkit.process import Server


@dataclass(frozen=True)
class Answer:
    seconds: float
    head: str
    body: memoryview  # valid until the next request

    @property
    def eval_seconds(self):
        return float(re.search(r"\beval;dur=([\d.]+)", self.head)[1]) / 1000


class Client:
    buffer = bytearray(b"\1") * (32 << 20)  # Filled, so that reading into it faults no pages in.

    def __init__(self, port):
        self.connection = socket.create_connection(("127.0.0.1", port))
        self.connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _receive(self, into):
        if not (count := self.connection.recv_into(into)):
            raise ConnectionError("the server closed the connection")
        return count

    def post(self, target, document):
        body = json.dumps(document).encode()
        request = f"POST {target} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body
        view, received = memoryview(Client.buffer), 0
        started = time.perf_counter()
        self.connection.sendall(request)
        while (head_end := Client.buffer.find(b"\r\n\r\n", 0, received)) < 0:
            received += self._receive(view[received:])
        head = str(view[:head_end], "latin-1")
        end = head_end + 4 + int(head.partition("Content-Length: ")[2].split()[0])
        if end > len(view):  # This one answer is slow, and the best of several leaves it out.
            Client.buffer = Client.buffer + b"\1" * end
            view = memoryview(Client.buffer)
        while received < end:
            received += self._receive(view[received:end])
        answer = Answer(time.perf_counter() - started, head, view[head_end + 4 : end])
        if not head.startswith("HTTP/1.1 20"):
            raise RuntimeError(f"{target} answered {bytes(answer.body).decode()}")
        return answer

    def evaluate(self, request, **members):
        return self.post("/v1/evaluate", request | members)

    def stored(self, request):
        """The same request, naming its graph by id."""
        return request | {"graph": json.loads(bytes(self.post("/v1/graphs", request["graph"]).body))["id"]}


@contextlib.contextmanager
def serving(*options):
    """A client of a new server, and that server's process id."""
    server = Server(*options)
    try:
        client = Client(server.port)
        with client.connection:
            yield client, server.process.pid
    finally:
        server.stop()


def sending_seconds(size, runs):
    """The best time for this client to get so many bytes from a server that has them ready."""
    reply = f"HTTP/1.1 200 OK\r\nContent-Length: {size}\r\n\r\n".encode() + b"\1" * size

    def answer(listener):
        with listener.accept()[0] as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while connection.recv(1 << 16):
                connection.sendall(reply)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, args=(listener,), daemon=True).start()
        client = Client(listener.getsockname()[1])
        with client.connection:
            return min(client.post("/", {}).seconds for _ in range(runs))
