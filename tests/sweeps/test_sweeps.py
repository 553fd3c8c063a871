"""Denies allocations and cancels at polls, through tests/sweeps/sweep.c.

Each place is tried that a new chain of calls reaches. With WHOLE_SWEEP, all of them are, and on more graphs.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
import subjects

import recording
from documents import Graph
from test_determinism import GRAPHS
from test_recorded import CASES, NODEMILL, run

SWEEP = Path(NODEMILL).with_name("sweep")
IS_WHOLE = bool(os.environ.get("WHOLE_SWEEP"))

pytestmark = pytest.mark.skipif(SWEEP.parent.name == "thread", reason="TSan needs its own malloc")


def large_graphs():
    graphs = {build.__name__: (node := Graph()).document(build(node)) for build in GRAPHS}
    return {name: {"graph": graph} for name, graph in graphs.items()}


PARTS = {
    "nodes": lambda: subjects.one_case_of_each_type() | subjects.loops_and_functions(),
    "formats": lambda: subjects.writers() | subjects.readers() | subjects.clipper_texts(2),
}
MORE_PARTS = {
    "recorded": lambda: subjects.recorded(CASES),
    "documents": lambda: subjects.clipper_texts() | subjects.examples("*.json"),
    "large": large_graphs,
}
RUNS = [(part, "every" if IS_WHOLE else "new") for part in PARTS] + [(part, "new") for part in MORE_PARTS if IS_WHOLE]


def with_function_names(report):
    """Replaces each list of addresses in the program by its functions."""

    def named(match):
        command = ["addr2line", "--functions", "--inlines", "--pretty-print", "--basenames", "--demangle", "-e", SWEEP]
        addresses = [hex(int(address, 16) - 1) for address in re.findall(r"\(\+(0x\w+)\)", match[0])]
        return subprocess.run(command + addresses, capture_output=True, text=True, check=True).stdout

    return re.sub(rf"({re.escape(str(SWEEP))}\(\+.*\n)+", named, report)


def write_subjects(folder, inputs):
    (folder / "assets").mkdir()
    for name, content in subjects.stored_assets().items():
        (folder / "assets" / name).write_bytes(content)
    paths = []
    for name, content in inputs.items():
        is_upload = isinstance(content, bytes)
        paths.append(re.sub(r"\W", "_", name) + (".upload" if is_upload else ".request"))
        (folder / paths[-1]).write_bytes(content if is_upload else json.dumps(content).encode())
    return paths


@pytest.mark.parametrize(("part", "places"), RUNS)
def test_each_fault_gives_its_error_and_leaves_nothing_behind(part, places, tmp_path):
    paths = write_subjects(tmp_path, (PARTS | MORE_PARTS)[part]())
    # The sweep counts blocks itself, and its malloc hides from the sanitizer that some are the loader's.
    environment = os.environ | {"ASAN_OPTIONS": "abort_on_error=1:detect_leaks=0", "UBSAN_OPTIONS": "abort_on_error=1"}
    command = [SWEEP, places, "assets", *paths]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, errors="replace")
    if done.returncode:
        pytest.fail(with_function_names(done.stderr[-100_000:]), pytrace=False)
    counts = json.loads(done.stdout)
    print(counts)
    assert counts["denials"] > len(paths)
    assert counts["cancels"] > len(paths) / 10
    assert counts["absorbed"] < counts["denials"] / 4


def test_every_node_type_is_swept():
    swept = set().union(*map(subjects.node_types, PARTS["nodes"]().values()))
    types = {recording.PREFIX.sub("", node["type"]) for node in json.loads(run("nodes"))["nodes"]}
    assert types - swept == {"GroupInput", "GroupOutput"} - swept  # A document says these with its interface.


def test_every_format_is_swept():
    schemas = json.loads((subjects.ROOT / "proto/openapi.json").read_text())["components"]["schemas"]
    assert sorted(subjects.FORMATS) == sorted(schemas["Format"]["enum"])
