"""Runs every recorded request through nodemill and holds the result against Blender's answer."""

import contextlib
import functools
import itertools
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from httpkit.process import Server

import recording
from compare import differences, differences_in_any_order

NODEMILL = os.environ.get("NODEMILL", str(Path(__file__).resolve().parents[2] / "build/nodemill"))
CASES = {
    f"{recording.title(path)}:{name}": line
    for path in recording.files()
    for name, line in recording.lines(path).items()
}


def run(*arguments, **environment):
    done = subprocess.run(
        [NODEMILL, *arguments],
        capture_output=True,
        text=True,
        errors="replace",
        env=os.environ | environment,
        timeout=60,
    )
    if done.returncode:
        pytest.fail(
            f"nodemill {' '.join(map(str, arguments))} exited with {done.returncode}:\n{done.stderr}", pytrace=False
        )
    return done.stdout


@functools.cache
def vector_widths():
    return re.search(r"^vector: (.+)$", run("--version"), re.MULTILINE)[1].split()


@pytest.fixture(scope="module")
def servers():
    """By thread count and vector width. Starting a process for each case would take most of the suite's time."""
    widths = vector_widths()
    with contextlib.ExitStack() as stack:
        started = {}
        for threads, width in [(1, widths[-1]), *zip(itertools.cycle([2, 8]), widths * (2 if len(widths) == 1 else 1))]:
            started[threads, width] = Server("--threads", threads, "--log", "none", NODEMILL_SIMD=width)
            stack.callback(started[threads, width].stop)
        yield started


@pytest.mark.parametrize("name", CASES)
def test_matches_blender_at_any_thread_count_and_vector_width(name, servers):
    case = recording.unpack(CASES[name])

    def evaluate(server, file_format):
        return server.post("/v1/evaluate", case["request"] | {"format": file_format, "cache": False}).expect(200)

    result = evaluate(next(iter(servers.values())), "json").json
    compare = differences_in_any_order if case.get("any_order") else differences
    found = list(itertools.islice(compare(result["outputs"]["Geometry"], case["geometry"]), 8))
    if case["warnings"] and not result.get("warnings"):
        found.append(f"no warning, in Blender {case['warnings']}")
    first, *others = (evaluate(server, "buffers").body for server in servers.values())
    found += [f"other bytes with {key}" for key, body in zip(list(servers)[1:], others, strict=True) if body != first]
    if found:
        pytest.fail("\n".join(found), pytrace=False)


def test_every_node_type_has_a_case():
    def bare(kind):
        return recording.PREFIX.sub("", kind)

    covered = {"GroupInput", "GroupOutput"}  # A document says these with its interface.
    for line in CASES.values():
        for group in json.loads(line)["request"]["graph"]["groups"].values():
            covered |= {bare(node["type"]) for node in group.get("nodes", {}).values() if not node.get("mute")}
    catalogue = [node["type"] for node in recording.blender_types(run("nodes"))]
    assert catalogue
    blenders = [kind for kind in catalogue if bare(kind) != kind]  # Ours have no prefix, and nothing to record.
    assert [kind for kind in blenders if bare(kind) not in covered] == []
