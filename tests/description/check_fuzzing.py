"""`make description-test`. FUZZ_EXAMPLES and FUZZ_SEED make a longer or another run."""

import os
import subprocess
from pathlib import Path

from httpkit import graphs
from httpkit.tokens import TOKENS, write_tokens


def test_schemathesis_finds_no_fault(serve, tmp_path):
    limits = ["--seconds", 1, "--memory-mb", 256, "--batch-rows", 100]
    server = serve("--token-file", write_tokens(tmp_path), "--data", tmp_path / "data", "--log", "none", *limits)
    ops = server.holding(TOKENS["ops"])
    graph = ops.upload(graphs.grid(3))
    stored = {
        "GRAPH": graph,
        "ASSET": ops.upload(graphs.TRIANGLE, "assets"),
        "JOB": ops.submit(graph, format="json"),
        "BATCH": ops.post("/v1/batches", {"graph": graph, "sweep": {"Size": [1, 2]}}).expect(202).json["id"],
    }
    command = [
        os.environ["SCHEMATHESIS"],
        f"--config-file={Path(__file__).with_name('schemathesis.toml')}",
        "run",
        f"http://127.0.0.1:{server.port}/openapi.json",
        f"--header=Authorization: Bearer {TOKENS['ops']}",
        "--checks=all",
        f"--max-examples={os.environ.get('FUZZ_EXAMPLES', 5)}",
        f"--seed={os.environ.get('FUZZ_SEED', 1)}",
        "--generation-database=none",
        "--suppress-health-check=too_slow",
    ]
    hooks = {"SCHEMATHESIS_HOOKS": str(Path(__file__).with_name("hooks.py"))}
    status = subprocess.run(command, cwd=tmp_path, env=os.environ | hooks | stored).returncode
    assert status == 0
