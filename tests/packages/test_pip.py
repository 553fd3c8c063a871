"""The Python client, installed into an environment that has nothing else."""

import json
import sys

from httpkit import graphs
from httpkit.spec import ROOT
from packagekit.shell import DIST, VERSION, assert_is_model, run

USE = """
import sys
from importlib import resources

import nodemill
from nodemill.graph import group, nodes

assert nodemill.__file__.startswith(sys.prefix) and (resources.files(nodemill) / "py.typed").is_file()
print(nodemill.Client().evaluate(group(lambda side=3: nodes.MeshGrid(1, 1, side, side))).geometry.mesh)
"""


def test_the_wheel_and_the_git_url_each_give_a_working_client(server, tmp_path):
    """One after the other, so that the dependencies are fetched once. The URL gives the last commit."""
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    programs = tmp_path / "venv/bin"
    pip = [sys.executable, "-m", "pip", "--python", programs / "python"]
    (tmp_path / "grid.json").write_text(json.dumps(graphs.grid()))
    outside = {"cwd": tmp_path, "NODEMILL_URL": f"127.0.0.1:{server.port}"}
    sources = [DIST / f"nodemill-{VERSION}-py3-none-any.whl", f"git+{ROOT.as_uri()}#subdirectory=clients/python"]
    for folder, source in zip(["from wheel", "from git"], sources, strict=True):
        run(*pip, "install", "--no-compile", source, cwd=tmp_path)
        assert run(programs / "python", "-c", USE, **outside) == "<Mesh: 9 vertices, 4 faces>\n"
        assert run(programs / "nodemill-batch", "--version") == f"nodemill-batch {VERSION}\n"
        run(programs / "nodemill-batch", "grid.json", "--sweep", "Size=1,2", "-o", folder, **outside)
        assert_is_model((tmp_path / folder / "results/2.glb").read_bytes())
        run(*pip, "uninstall", "--yes", "nodemill")
        assert not (programs / "nodemill-batch").exists()
