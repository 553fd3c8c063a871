"""Real NATS servers on loopback, and the members of a cluster on them."""

import contextlib
import json
import random
import shutil
import signal
import socket
import subprocess
import uuid

from httpkit.process import PATIENCE, Daemon, Server, wait_for

NATS_SERVER = shutil.which("nats-server") or "/usr/sbin/nats-server"


def free_port():
    """Below the ports that the kernel hands out, so that it is still free when its server starts again."""
    while True:
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", random.randrange(20000, 32000))) as held:
            return held.getsockname()[1]


class Nats:
    """`config` has lines for its configuration file."""

    def __init__(self, folder, *config, jetstream="", starts=True):
        folder.mkdir(exist_ok=True)
        self.folder, self.port, self.process = folder, free_port(), None
        self.url = f"nats://127.0.0.1:{self.port}"
        self.configure(*config, jetstream=jetstream)
        if starts:
            self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def configure(self, *config, jetstream=""):
        """For its next start. `jetstream` has settings for that, or is None for a server without it."""
        storage = [] if jetstream is None else [f'jetstream {{store_dir: "{self.folder}/store"\n{jetstream}\n}}']
        (self.folder / "nats.conf").write_text("\n".join([f"listen: 127.0.0.1:{self.port}", *storage, *config]))

    def start(self):
        log = self.folder / "log"
        with log.open("wb") as output:
            self.process = subprocess.Popen([NATS_SERVER, "-c", self.folder / "nats.conf"], stderr=output)
        wait_for(lambda: b"Server is ready" in log.read_bytes() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait(PATIENCE)

    def request(self, subject, body=b""):
        """The answer's JSON."""
        body = json.dumps(body).encode() if isinstance(body, dict) else body
        with socket.create_connection(("127.0.0.1", self.port), PATIENCE) as link, link.makefile("rb") as answers:
            inbox = f"_INBOX.{uuid.uuid4().hex}"
            link.sendall(
                f'CONNECT {{"verbose":false}}\r\nSUB {inbox} 1\r\nPUB {subject} {inbox} {len(body)}\r\n'.encode()
            )
            link.sendall(body + b"\r\n")
            head = next(line for line in answers if line.startswith(b"MSG "))
            return json.loads(answers.read(int(head.split()[-1])))

    def subjects(self, stream):
        return set(self.request(f"$JS.API.STREAM.INFO.{stream}", {"subjects_filter": ">"})["state"].get("subjects", {}))


def replicated(folder, count=3):
    """Servers that form one NATS cluster."""
    ports = [free_port() for _ in range(count)]
    routes = ", ".join(f"nats://127.0.0.1:{port}" for port in ports)
    return [
        Nats(
            folder / f"nats{n}",
            f"server_name: nats{n}",
            f"cluster {{name: test, listen: 127.0.0.1:{port}, routes: [{routes}]}}",
        )
        for n, port in enumerate(ports)
    ]


class Cluster(contextlib.ExitStack):
    """Its members are stopped when it ends, and must then have nothing to complain of."""

    def __init__(self, url, lease=None):
        super().__init__()
        self.name = f"test-{uuid.uuid4().hex[:12]}"
        self.options = ("--nats", url, "--cluster", self.name)
        self.lease = ("--lease-seconds", lease) if lease else ()

    def _keep(self, member):
        self.callback(member.stop)
        self.callback(member.process.send_signal, signal.SIGCONT)
        return member

    def front_end(self, *options, **more):
        return self._keep(Server(*self.options, *self.lease, "--workers", 0, "--drain-seconds", 0, *options, **more))

    def worker(self, name, *options, **more):
        own = ("--name", name, "--workers", 1, "--threads", 1, "--drain-seconds", 0)
        return self._keep(Daemon("worker", *self.options, *own, *options, **more))


def members(front_end):
    return {member["name"]: member for member in front_end.status()["cluster"]["members"]}


def await_member(front_end, name, **facts):
    wait_for(lambda: facts.items() <= members(front_end).get(name, {}).items())


def await_health(server, cause=None):
    """Until it is well, or with `cause` until that is what ails it. Gives the whole sentence."""

    def found():
        reply = server.get("/healthz").json
        return cause in reply.get("detail", "") and reply["detail"] if cause else reply == {"status": "ok"}

    return wait_for(found)
