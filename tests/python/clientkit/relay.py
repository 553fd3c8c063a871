"""Stands between a client and the real server, on loopback, and spoils the requests that it is told to."""

import contextlib
import http.client
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_OF_ONE_HOP = ("connection", "transfer-encoding")


def answer(status, body=b"", **headers):
    """Answers in the server's place."""

    def fault(handler):
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(body)

    return fault


def busy(retry_after):
    problem = {"type": "about:blank", "title": "Busy", "status": 429, "code": "busy", "detail": "The queue is full."}
    return answer(429, json.dumps(problem).encode(), Retry_After=retry_after)


def lose_reply(handler):
    """The server does the work, and the client never hears of it."""
    with handler.forward() as reply:
        reply.read()


def cut_after_first_part(handler):
    with handler.forward() as reply:
        handler.begin(reply)
        half = reply.length and reply.length // 2  # A stream has no length.
        handler.wfile.write(reply.read1(4096)[:half])


def pass_on(handler):
    with handler.forward() as reply:
        handler.begin(reply)
        while part := reply.read1():
            handler.wfile.write(part)


class _Handler(BaseHTTPRequestHandler):
    def relay(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = f"{self.command} {self.path.partition('?')[0]}"
        self.server.seen.append(request)
        faults = next((faults for pattern, faults in self.server.faults.items() if request.endswith(pattern)), [])
        with contextlib.suppress(ConnectionError):
            (faults.pop(0) if faults else pass_on)(self)

    do_GET = do_POST = do_DELETE = relay  # noqa: N815

    @contextlib.contextmanager
    def forward(self):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.server.target)) as connection:
            connection.request(self.command, self.path, self.body or None, dict(self.headers))
            yield connection.getresponse()

    def begin(self, reply):
        self.send_response_only(reply.status)
        for name, value in reply.getheaders():
            if name.lower() not in _OF_ONE_HOP:
                self.send_header(name, value)
        self.end_headers()

    def log_message(self, *_):
        pass


class Relay(ThreadingHTTPServer):
    """`faults` maps the end of "METHOD /path" to what happens to the next requests. `seen` lists them all."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.target = target
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults = {}
        self.seen = []
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
