"""Runs recipes in Blender and in nodemill. Blender has a process of its own, since a random graph can end it."""

import contextlib
import json
import multiprocessing
import os
import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from blender_geometry import evaluate, point_count
from verdict import judge

NODEMILL = os.environ.get("NODEMILL", str(Path(__file__).resolve().parents[2] / "build/nodemill"))
MATCHES = ("identical", "equivalent")
UNJUDGED = "unjudged"  # Blender gave no answer, or one too large to be worth comparing.
_MOST_POINTS = 200_000
_SECONDS = 30


@dataclass(frozen=True)
class Outcome:
    verdict: str
    why: str = ""
    is_empty: bool = False


def catalogue():
    import recording

    return recording.blender_types(subprocess.run([NODEMILL, "nodes"], capture_output=True, check=True).stdout)


def _ask_nodemill(request, expected):
    with tempfile.TemporaryFile() as result:
        command = [NODEMILL, "eval", "-", "-o", "-", "--format", "json"]
        limited = request | {"limits": {"seconds": _SECONDS / 2, "memory_mb": 2048}}
        done = subprocess.run(command, input=json.dumps(limited).encode(), stdout=result, stderr=subprocess.PIPE)
        if done.returncode:
            why = " ".join(done.stderr.decode(errors="replace").split())
            return Outcome(
                "refused" if done.returncode == 1 and not re.search("Sanitizer|runtime error", why) else "crashed",
                why[-300:],
            )
        result.seek(0)
        geometry = next(iter(json.load(result)["outputs"].values()))
    return Outcome(*judge(expected, geometry), is_empty=not point_count(expected))


@contextlib.contextmanager
def _bounded_memory():
    """For Blender alone: a sanitizer build of nodemill cannot start under such a limit."""
    before = resource.getrlimit(resource.RLIMIT_DATA)
    resource.setrlimit(resource.RLIMIT_DATA, (6 << 30, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_DATA, before)


def _try(recipe):
    import casekit
    from nodemill_blender import export_object
    from record import build_in_blender

    names = dict(vars(casekit))
    exec(recipe.code("build()"), names)
    try:
        host = build_in_blender(names["build"])
    except (KeyError, IndexError, TypeError, ValueError) as error:  # Shrinking takes away settings that sockets need.
        return Outcome(UNJUDGED, f"it cannot be built: {error!r}")
    with _bounded_memory():
        expected = evaluate(host.name, recipe.frame)
    if point_count(expected) > _MOST_POINTS:
        return Outcome(UNJUDGED, "the result is too large")
    return _ask_nodemill(export_object(host) | {"frame": recipe.frame}, expected)


def _serve(connection):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    import bpy
    from generator import generate
    from survey import Survey

    bpy.ops.wm.read_factory_settings(use_empty=True)
    survey = Survey(catalogue())
    while True:
        task = connection.recv()
        connection.send(generate(survey, *task) if isinstance(task, tuple) else _try(task))


class Blender:
    def __init__(self):
        self.process = None

    def _ask(self, task):
        if not self.process:
            context = multiprocessing.get_context("spawn")
            self.connection, theirs = context.Pipe()
            self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
            self.process.start()
            theirs.close()
        self.connection.send(task)
        try:
            if self.connection.poll(_SECONDS):
                return self.connection.recv()
        except (EOFError, ConnectionError):
            self.process.join()
            if self.process.exitcode == 1:
                raise RuntimeError("a Python error in Blender's process; it is printed above") from None
        self.close()
        return None

    def generate(self, seed, attempt):
        return self._ask((seed, attempt))

    def judge(self, recipe):
        return self._ask(recipe) or Outcome(UNJUDGED, "Blender crashed or hung")

    def close(self):
        if self.process:
            self.process.kill()
            self.process.join()
        self.process = None
