"""The extension's zip, installed as a user installs it, in a Blender that cannot see the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

USE = """
import json, sys, webbrowser
import bpy

package, address, token = sys.argv[1:]
bpy.ops.extensions.package_install_files(filepath=package, repo="user_default", enable_on_install=True)
module = "bl_ext.user_default.nodemill_blender"
preferences = bpy.context.preferences.addons[module].preferences
preferences.address, preferences.token = address, token

bpy.ops.node.new_geometry_nodes_modifier()
opened = []
webbrowser.open = opened.append
results = [bpy.ops.nodemill.verify(), bpy.ops.nodemill.publish(), bpy.ops.export_scene.nodemill(filepath="cube.json")]
assert results == [{"FINISHED"}] * 3, results
assert bpy.types.VIEW3D_PT_nodemill.is_registered and bpy.types.NODE_PT_nodemill.is_registered
origin = sys.modules[module].__file__

bpy.ops.preferences.addon_disable(module=module)
assert not hasattr(bpy.types, "VIEW3D_PT_nodemill")
with open("seen.json", "w") as file:
    json.dump({"link": opened[0], "origin": origin}, file)
"""


@pytest.mark.skipif("DIST" not in os.environ, reason="`make blender-test` builds the zip")
def test_the_installed_zip_verifies_publishes_and_saves(serve, tmp_path):
    token = "0123456789abcdef"
    (tmp_path / "tokens").write_text(f"artist submit {token}\n")
    server = serve("--token-file", tmp_path / "tokens")
    version = server.get("/openapi.json").json["info"]["version"]
    package = Path(os.environ["DIST"], f"nodemill_blender-{version}.zip")
    (resources := tmp_path / "blender").mkdir()
    command = [sys.executable, "-I", "-c", USE, package, f"127.0.0.1:{server.port}", token]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"BLENDER_USER_RESOURCES": str(resources)}, check=True)

    seen = json.loads((tmp_path / "seen.json").read_text())
    assert Path(seen["origin"]).is_relative_to(resources)
    saved = json.loads((tmp_path / "cube.json").read_text())["graph"]
    assert server.post("/v1/graphs", saved, {"Authorization": f"Bearer {token}"}).expect(200).json["id"] in seen["link"]
