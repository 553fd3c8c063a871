"""Runs commands as a user outside the checkout would."""

import contextlib
import json
import os
import re
import signal
import struct
import subprocess
import urllib.request
from pathlib import Path

from httpkit import spec
from httpkit.process import PATIENCE

VERSION = spec.SPEC["info"]["version"]
DIST = Path(os.environ.get("DIST", spec.ROOT / "build/dist"))
# What the tests' own make has exported would steer another.
_INHERITED = re.compile("NODEMILL_.*|MAKE.*|MFLAGS|PYTHONPATH|DIST")


def environment(**variables):
    return {key: value for key, value in os.environ.items() if not _INHERITED.fullmatch(key)} | variables


def run(*command, cwd=None, stdin=None, **variables):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment(**variables), input=stdin, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


@contextlib.contextmanager
def serving(*command, cwd=None, **variables):
    """The address that a command's server prints. It is stopped as Ctrl-C stops it."""
    process = subprocess.Popen(
        list(map(str, command)),
        cwd=cwd,
        env=environment(**{"NODEMILL_LISTEN": "127.0.0.1:0", "NODEMILL_LOG": "none", **variables}),
        stdout=subprocess.PIPE,
        text=True,
        process_group=0,
    )
    with process:
        try:
            addresses = (found[0] for line in process.stdout if (found := re.search(r"http://[\d.]+:\d+", line)))
            address = next(addresses, None)
            assert address, f"{command} ended with {process.wait()}"
            yield address
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGINT)
            process.communicate(timeout=PATIENCE)


def fetch(url, body=None):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, body, PATIENCE) as reply:
        return reply.read()


def assert_is_model(data):
    magic, _, length, text_length = struct.unpack_from("<4sIII", data)
    assert (magic, length) == (b"glTF", len(data))
    assert json.loads(data[20 : 20 + text_length])["meshes"]


def assert_serves(address, examples):
    """A server's main job: an example evaluated, and the viewer."""
    assert_is_model(fetch(f"{address}/v1/evaluate", (examples / "knot.json").read_bytes()))
    assert b"<script" in fetch(address)
