"""Runs the commands and snippets of the README and of the Python page as they are written, but for the port."""

import json
import os
import re
import site
import sys
from pathlib import Path

import pytest
from httpkit.spec import ROOT
from packagekit.files import blocks
from packagekit.shell import assert_is_model, fetch, run, serving

STARTS_THE_SERVER = "make run"
MAKE = re.compile(r"^make\b([^#\n]*)", re.MULTILINE)
CI = (ROOT / ".ci/run").read_text()
PAGES_IN_A_BROWSER = "html"  # tests/web runs that one in Chromium.


@pytest.fixture
def checkout(tmp_path):
    """Looks like the project's root, and keeps what the commands write."""
    (folder := tmp_path / "nodemill").mkdir()
    for entry in ("build", "clients", "docs", "proto"):
        (folder / entry).symlink_to(ROOT / entry)
    return folder


@pytest.fixture
def path(tmp_path):
    """Begins with a Python that lacks the client, and borrows pip and the client's dependencies."""
    venv = tmp_path / "venv"
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    [packages] = venv.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    (venv / "bin/pip").write_text('#!/bin/sh\nexec python -m pip "$@"\n')
    (venv / "bin/pip").chmod(0o755)
    return f"{venv / 'bin'}:{os.environ['PATH']}"


def without_make(script):
    """A test cannot run the tests, so any other target that a page names has to be one that CI makes."""
    in_ci = {STARTS_THE_SERVER.split()[1], *re.findall(r"[\w-]+", " ".join(re.findall(MAKE, CI)))}
    for targets in re.findall(MAKE, script):
        assert set(targets.split()) <= in_ci
    return re.sub(MAKE, "", script)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_page_does_what_it_says(page, checkout, path, tmp_path):
    assert ("sh", f"{STARTS_THE_SERVER}\n") in blocks("README.md")
    start = [*STARTS_THE_SERVER.split(), "--assume-old=build/nodemill"]
    with serving(*start, cwd=ROOT, NODEMILL_DATA=str(tmp_path / "data")) as address:
        here = {"cwd": checkout, "PATH": path, "NODEMILL_URL": address}
        python = ""
        for language, written in blocks(page):
            text = written.replace(":8740", ":" + address.rpartition(":")[2])
            assert language in ("sh", "python", "json", PAGES_IN_A_BROWSER), f"nothing runs this:\n{text}"
            if language == "sh":
                run("bash", "-euo", "pipefail", "-c", without_make(text), **here)
            elif language == "json":
                assert json.loads(fetch(f"{address}/v1/graphs", text.encode()))["warnings"] == []
            elif language == "python":
                python += text
        (checkout / "page.py").write_text(python)
        printed = run("python", "page.py", **here).splitlines()
        assert printed == re.findall(r"^ *print\(.*\)  # (.*)$", python, re.MULTILINE)

    models = [Path(folder, name) for folder, _, names in os.walk(checkout) for name in names if name.endswith(".glb")]
    assert models
    for model in models:
        assert_is_model(model.read_bytes())
