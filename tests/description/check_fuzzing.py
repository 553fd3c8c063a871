"""`make description-test`. FUZZ_EXAMPLES and FUZZ_SEED make a longer or another run."""

import os
import subprocess
from pathlib import Path

import pytest
from httpkit import graphs
from httpkit.tokens import TOKENS, write_tokens

HERE = Path(__file__).parent
FIXED_ID = """
[[operations]]
include-path-regex = "^/v1/{kind}/"
parameters = {{ "path.id" = "{stored}" }}
"""


@pytest.fixture
def server(serve, tmp_path):
    limits = ["--seconds", 1, "--memory-mb", 256, "--batch-rows", 100]
    options = ["--token-file", write_tokens(tmp_path), "--data", tmp_path / "data", "--log", "none"]
    return serve(*options, *limits).holding(TOKENS["ops"])


def fuzz(server, folder, *options, settings=""):
    """schemathesis's exit status."""
    (folder / "schemathesis.toml").write_text((HERE / "schemathesis.toml").read_text() + settings)
    command = [
        os.environ["SCHEMATHESIS"],
        "run",
        f"http://127.0.0.1:{server.port}/openapi.json",
        f"--header=Authorization: {server.headers['Authorization']}",
        "--checks=all",
        f"--max-examples={os.environ.get('FUZZ_EXAMPLES', 5)}",
        f"--seed={os.environ.get('FUZZ_SEED', 1)}",
        "--generation-database=none",
        "--suppress-health-check=too_slow",
        *options,
    ]
    environment = os.environ | {"SCHEMATHESIS_HOOKS": str(HERE / "hooks.py")}
    return subprocess.run(command, cwd=folder, env=environment).returncode


def test_schemathesis_finds_no_fault(server, tmp_path):
    assert fuzz(server, tmp_path) == 0


def test_nor_in_reading_what_is_stored(server, tmp_path):
    """A made-up id gets no further than a 404."""
    graph = server.upload(graphs.grid())
    ids = {
        "graphs": graph,
        "assets": server.upload(graphs.TRIANGLE, "assets"),
        "jobs": server.submit(graph, format="json"),
        "batches": server.post("/v1/batches", {"graph": graph, "sweep": {"Size": [1, 2]}}).expect(202).json["id"],
    }
    settings = "".join(FIXED_ID.format(kind=kind, stored=stored) for kind, stored in ids.items())
    readers = r"--include-name-regex=^GET .*\{id\}"
    assert fuzz(server, tmp_path, readers, "--phases=coverage,fuzzing", settings=settings) == 0
