"""Runs every recorded request through nodemill and holds the result against Blender's answer."""

import functools
import itertools
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

import recording
from compare import differences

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


def evaluate(folder, *options, **environment):
    run("eval", folder / "request.json", "-o", folder / "result.json", *options, **environment)
    return (folder / "result.json").read_bytes()


@functools.cache
def vector_widths():
    return re.search(r"^vector: (.+)$", run("--version"), re.MULTILINE)[1].split()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("recorded")


@pytest.fixture(params=CASES)
def case(request, folder):
    recorded = recording.unpack(CASES[request.param])
    (folder / "request.json").write_text(json.dumps(recorded["request"]))
    return recorded


def test_matches_blender(case, folder):
    result = json.loads(evaluate(folder))
    found = list(itertools.islice(differences(result["outputs"]["Geometry"], case["geometry"]), 8))
    if case["warnings"] and not result.get("warnings"):
        found.append(f"no warning, in Blender {case['warnings']}")
    if found:
        pytest.fail("\n".join(found), pytrace=False)


def test_same_bytes_at_any_thread_count_and_vector_width(case, folder):
    first = evaluate(folder, "--threads", "1")
    for threads, width in zip(itertools.cycle(["2", "8"]), vector_widths() * (2 if len(vector_widths()) == 1 else 1)):
        if evaluate(folder, "--threads", threads, NODEMILL_SIMD=width) != first:
            pytest.fail(f"{case['name']} gives other bytes with {threads} threads and {width}", pytrace=False)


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
