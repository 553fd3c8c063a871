"""Runs geometry through `nodemill eval`. With KEEP_GLTF=FOLDER, every glTF file is left there for the validator."""

import hashlib
import json
import os
import subprocess
from pathlib import Path

import pytest
from formatkit.gltf import Gltf

NODEMILL = os.environ.get("NODEMILL", Path(__file__).parents[2] / "build/nodemill")


class Mill:
    @staticmethod
    def request(geometry=None, *, outputs=None, nodes=None, scene=None, **members):
        """A request whose graph passes `geometry` on, unless it is given `outputs` of its own."""
        group = {
            "inputs": [{"name": "In", "type": "geometry"}],
            "nodes": nodes or {},
            "outputs": outputs or [{"name": "Geometry", "type": "geometry", "value": {"input": "In"}}],
        }
        graph = {"version": 1, "groups": {"Main": group}, **(scene or {})}
        return {"graph": graph, "inputs": {"In": geometry or {}}, **members}

    @staticmethod
    def run(request, kind, threads=2):
        command = [NODEMILL, "eval", "-", "-o", "-", "--format", kind, "--threads", str(threads)]
        text = request if isinstance(request, bytes) else json.dumps(request).encode()
        return subprocess.run(command, input=text, capture_output=True, timeout=300, check=False)

    def write(self, request, kind, threads=2):
        process = self.run(request, kind, threads)
        assert process.returncode == 0, process.stderr.decode()
        if kind in ("glb", "gltf") and (folder := os.environ.get("KEEP_GLTF")):
            Path(folder, f"{hashlib.sha256(process.stdout).hexdigest()[:16]}.{kind}").write_bytes(process.stdout)
        return process.stdout

    def refusal(self, request, kind="json"):
        process = self.run(request, kind, 2)
        assert (process.returncode, process.stdout) == (1, b""), process.stderr.decode()
        assert b"Sanitizer" not in process.stderr
        assert b"runtime error" not in process.stderr
        return process.stderr.decode()

    def result(self, geometry=None, **members):
        return json.loads(self.write(self.request(geometry, **members), "json"))

    def geometry(self, geometry, **members):
        return self.result(geometry, **members)["outputs"]["Geometry"]

    def glb(self, geometry=None, *, outputs=None, nodes=None, scene=None, **options):
        request = self.request(geometry, outputs=outputs, nodes=nodes, scene=scene, gltf=options)
        return Gltf(self.write(request, "glb"))


@pytest.fixture
def mill():
    return Mill()
