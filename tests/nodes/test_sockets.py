"""Holds each node's declaration, as the catalogue shows it, against what record_sockets.py found in Blender."""

import functools
import itertools
import json
import re
import subprocess
from pathlib import Path

import pytest

import recording
from test_recorded import run

RECORDED = json.loads((Path(__file__).parent / "recorded/sockets.json").read_text())
SPELLINGS = {
    "VALUE": "float",
    "BOOLEAN": "bool",
    "RGBA": "color",
    "FLOAT_COLOR": "color",
    "BYTE_COLOR": "color",
    "FLOAT_VECTOR": "vector",
    "FLOAT2": "vector",
    "FLOAT4": "vector",
    "INT8": "int",
    "QUATERNION": "rotation",
    "FLOAT4X4": "matrix",
    "TRANSFORM": "matrix",
}
ITEMS = ("Item_", "Generation_")  # The sockets of the items that a new node comes with.
GENERIC_DEFAULTS = {"color": [0.8, 0.8, 0.8, 1]}


@functools.cache
def catalogue():
    return {entry["type"]: entry for entry in recording.blender_types(run("nodes"))}


def type_name(blender_name):
    return SPELLINGS.get(blender_name, blender_name.lower())


def holds(condition, settings):
    name, choices = condition.replace("!=", "=").split("=")
    return (str(settings[name]).lower() in choices.lower().split("|")) != ("!=" in condition)


def available(sockets, settings):
    for socket in sockets:
        alternatives = socket.get("when", "").split(";")
        if "for_each" not in socket and any(all(holds(c, settings) for c in a.split()) for a in alternatives):
            kind = type_name(settings[socket["type_from"]]) if "type_from" in socket else socket["type"]
            # The catalogue shows a default only for the type that the node starts with.
            yield socket if kind == socket["type"] else socket | {"type": kind, "default": GENERIC_DEFAULTS.get(kind)}


def numbers(value, length):
    return value if isinstance(value, list) else [value or 0] * length


def check_default(socket, expected):
    if "items" in socket:
        assert socket["default"] == expected
    elif "default_input" not in socket and socket["type"] in ("float", "int", "bool", "vector", "color"):
        expected = numbers(expected, 1)
        expected += [0] * (socket["type"] == "vector" and len(expected) == 2)
        assert numbers(socket["default"], len(expected)) == pytest.approx(expected), socket


def test_every_type_is_recorded():
    blenders = [kind for kind in catalogue() if re.match("(Geometry|Function|Shader)?Node", kind)]
    assert sorted(blenders) == sorted(RECORDED)


@pytest.mark.parametrize("kind", RECORDED)
def test_declared_as_in_blender(kind):
    entry, blender = catalogue()[kind], RECORDED[kind]
    declared = {setting["name"]: setting for setting in entry["settings"]}
    assert {name: declared[name]["default"] for name in blender["defaults"]} == blender["defaults"]
    for name, options in blender["options"].items():
        assert set(options) <= set(declared[name]["options"])
    paired = catalogue()[entry["paired_with"]]["settings"] if "paired_with" in entry else []
    defaults = {setting["name"]: setting.get("default") for setting in paired} | blender["defaults"]
    combinations = itertools.product(*blender["options"].values())
    for combination, layout in zip(combinations, blender["layout_of_combination"], strict=True):
        if layout is None or kind == "NodeReroute":
            continue
        settings = defaults | dict(zip(blender["options"], combination, strict=True))
        for side in ("inputs", "outputs"):
            ours = list(available(entry[side], settings))
            theirs = [socket for socket in blender["layouts"][layout][side] if not socket[0].startswith(ITEMS)]
            assert [(s["identifier"], s["type"]) for s in ours] == [(s[0], type_name(s[2])) for s in theirs], settings
            for socket, (_, labels, _, *default) in zip(ours, theirs, strict=True):
                assert socket["label"] in labels
                if default:
                    check_default(socket, *default)


def test_the_reference_is_up_to_date():
    root = Path(__file__).resolve().parents[2]
    written = subprocess.run(
        [root / "tools/node-reference"], input=run("nodes").encode(), capture_output=True, check=True
    )
    assert written.stdout == (root / "docs/nodes.md").read_bytes(), "run `make reference`"
