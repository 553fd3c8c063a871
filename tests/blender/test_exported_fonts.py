"""Blender's built-in font may not be recorded, so these ask Blender for the answer each time."""

import base64
import json
import subprocess
from pathlib import Path

import bpy
import pytest

from casekit import font, group, modifier, node, socket
from compare import differences
from nodemill_blender import export_object
from nodemill_blender.geometry import GeometryWriter
from test_recorded import NODEMILL


def assert_as_in_blender(host, request, tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(request))
    subprocess.run([NODEMILL, "eval", tmp_path / "request.json", "-o", tmp_path / "result.json"], check=True)
    result = json.loads((tmp_path / "result.json").read_text())
    expected = GeometryWriter(bpy.context.evaluated_depsgraph_get(), str).of_object(host)
    assert expected["instances"]
    assert (list(differences(result["outputs"]["Geometry"], expected)), result["warnings"]) == ([], [])


@pytest.mark.parametrize("through_font_node", [False, True])
def test_the_built_in_font_is_traced_with_the_characters_that_the_graph_names(host, tmp_path, through_font_node):
    def label(name=socket("String", "λ e\u0301")):
        fonts = {"Font": node("InputFont")} if through_font_node else {}
        return node("StringToCurves", name, Align_Y="Middle", **fonts)

    modifier(host, tree := group(label))
    request = export_object(host)
    assert len(json.dumps(request)) < 40_000
    assert_as_in_blender(host, request, tmp_path)
    host.modifiers.clear()
    modifier(host, tree, Name="Zoë & Jürgen, 42\nΛ")
    assert_as_in_blender(host, request | {"inputs": {"Name": "Zoë & Jürgen, 42\nΛ"}}, tmp_path)


def test_a_packed_font_is_sent_as_its_file_and_a_missing_one_as_blender_draws_it(host, tmp_path):
    packed, missing = font("otf"), font("ttf")
    content = Path(packed.filepath).read_bytes()
    packed.pack()
    packed.filepath = missing.filepath = str(tmp_path / "gone.ttf")

    def both():
        return node("JoinGeometry", [node("StringToCurves", "ab", Font=each) for each in (packed, missing)])

    modifier(host, group(both))
    request = export_object(host)
    assert base64.b64decode(request["graph"]["fonts"][packed.name]["asset"]["base64"]) == content
    assert_as_in_blender(host, request, tmp_path)
