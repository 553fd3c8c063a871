"""The real program, on loopback."""

import copy
import functools
import gzip
import http.client
import json
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass

from httpkit import spec

NODEMILL = os.environ.get("NODEMILL", str(spec.ROOT / "build/nodemill"))
PATIENCE = 120  # seconds; only a failing test ever waits this long
FINAL_STATES = ("succeeded", "failed", "cancelled")


def nodemill(*arguments, stdin=b"", **environment):
    done = subprocess.run(
        [NODEMILL, *map(str, arguments)],
        input=encode(stdin),
        capture_output=True,
        env=os.environ | environment,
        timeout=PATIENCE,
    )
    done.stderr = done.stderr.decode(errors="replace")
    assert not re.search("Sanitizer|runtime error", done.stderr), done.stderr
    return done


def encode(body):
    return json.dumps(body).encode() if isinstance(body, dict | list) else body


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @functools.cached_property
    def json(self):
        return json.loads(self.plain)

    @property
    def plain(self):
        return gzip.decompress(self.body) if self.headers["Content-Encoding"] == "gzip" else self.body

    def expect(self, status):
        assert self.status == status, self.body[:1000]
        return self

    def problem(self, status, code):
        assert (self.expect(status).json["status"], self.json["code"]) == (status, code), self.json
        return self.json


def read_reply(connection):
    response = connection.getresponse()
    return Reply(response.status, response.headers, response.read())


class Daemon:
    """A command that runs until it is stopped, and has said its first line."""

    def __init__(self, *arguments, launcher=(), program=NODEMILL, **environment):
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (closed by stop)
        self.process = subprocess.Popen(
            [*launcher, program, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | environment,
        )
        self.greeting, self.output = self.process.stdout.readline(), bytearray()
        threading.Thread(target=self._keep_output, daemon=True).start()

    def _keep_output(self):
        with self.process.stdout as output:
            while chunk := output.read1():
                self.output += chunk

    def await_log(self, **members):
        """The lines that have these members, once there is one."""

        def found():
            lines = map(json.loads, bytes(self.output).split(b"\n")[:-1])
            return [line for line in lines if members.items() <= line.items()]

        return wait_for(found)

    def take_errors(self):
        """What it has said on standard error, once it has said something."""
        text = wait_for(lambda: os.pread(self._errors.fileno(), 1 << 16, 0))
        self._errors.truncate(0)
        self._errors.seek(0)
        return text.decode()

    def stop(self):
        """It must end cleanly and silently, which on a sanitizer build includes having leaked nothing."""
        if self._errors.closed:
            return
        self.process.terminate()
        try:
            status = self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        with self._errors as errors:
            errors.seek(0)
            said = errors.read().decode(errors="replace")
            assert (status, said) == (0, ""), said

    def crash(self):
        self.process.kill()
        assert self.process.wait(PATIENCE) == -signal.SIGKILL
        with self._errors as errors:
            errors.seek(0)
            assert errors.read() == b""


class Server(Daemon):
    """Every reply that `call` gets is checked against the OpenAPI document."""

    def __init__(self, *options, **environment):
        super().__init__("serve", "--listen", "127.0.0.1:0", *options, **environment)
        self.port = int(re.fullmatch(rb".* http://127\.0\.0\.1:(\d+)\n", self.greeting)[1])
        self.headers = {}

    def holding(self, token):
        """The same server, for a caller who sends this token."""
        caller = copy.copy(self)
        caller.headers = {"Authorization": f"Bearer {token}"}
        return caller

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def send(self, method, target, body=None, headers=None):
        """The connection, with the request sent and its reply unread."""
        connection = self.connect()
        connection.request(method, target, encode(body), self.headers | (headers or {}))
        return connection

    def call(self, method, target, body=None, headers=None):
        connection = self.send(method, target, body, headers)
        try:
            reply = read_reply(connection)
        finally:
            connection.close()
        spec.check_reply(method, target, reply)
        return reply

    def get(self, target, headers=None):
        return self.call("GET", target, None, headers)

    def post(self, target, body=None, headers=None):
        return self.call("POST", target, body, headers)

    def delete(self, target):
        return self.call("DELETE", target)

    def status(self):
        return self.get("/v1/status").expect(200).json

    def upload(self, body, kind="graphs"):
        reply = self.post(f"/v1/{kind}", body)
        assert reply.status in (200, 201), reply.body
        return reply.json["id"]

    def outputs(self, graph, **members):
        return self.post("/v1/evaluate", {"graph": graph, "format": "json", **members}).expect(200).json["outputs"]

    def submit(self, graph, **members):
        return self.post("/v1/jobs", {"graph": graph, **members}).expect(202).json["id"]

    def job(self, job):
        return self.get(f"/v1/jobs/{job}").expect(200).json

    def cancel(self, job):
        return self.post(f"/v1/jobs/{job}/cancel").expect(200).json

    def await_job(self, job, condition=lambda seen: seen["state"] in FINAL_STATES):
        return wait_for(lambda: condition(seen := self.job(job)) and seen)

    def await_node(self, job, node):
        return self.await_job(job, lambda seen: (seen["current"] or {}).get("node") == node)

    def await_workers(self, busy, waiting=0):
        wait_for(lambda: ((workers := self.status()["workers"])["busy"], workers["waiting"]) == (busy, waiting))

    def events(self, job):
        """Connects at once, and yields each event's data until the stream ends."""
        connection = self.send("GET", f"/v1/jobs/{job}/events")
        response = connection.getresponse()
        assert (response.status, response.headers["Content-Type"]) == (200, "text/event-stream")

        def read():
            try:
                for line in response:
                    if line.startswith(b"data: "):
                        spec.check_schema(event := json.loads(line.removeprefix(b"data: ")), "Job")
                        assert response.readline() == b"\n"
                        yield event
            finally:
                response.close()
                connection.close()

        return read()
