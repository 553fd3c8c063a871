"""Records the settings and sockets that Blender gives each node type that nodemill has, in recorded/sockets.json.

Run it with a Python that has bpy. A document leaves out what is at its default, so the defaults have to be Blender's.
"""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "clients/blender"))

import bpy

import recording
from casekit import modes
from casekit.graph import new_tree, node

NODEMILL = os.environ.get("NODEMILL", str(HERE.parents[1] / "build/nodemill"))
COMMON = {setting.identifier for setting in bpy.types.GeometryNode.bl_rna.properties} | {"active_index"}


def plain(value):
    if isinstance(value, bpy.types.ID):
        return value.name
    if isinstance(value, float):
        return float(f"{value:.7g}")
    return [plain(part) for part in value] if hasattr(value, "__len__") and not isinstance(value, str) else value


def describe(sockets):
    return [
        [s.identifier, sorted({s.name, s.label} - {""}), s.type]
        + ([] if s.is_output else [plain(getattr(s, "default_value", None))])
        for s in sockets
        if s.enabled and not s.identifier.startswith("__extend__")
    ]


def record(kind):
    fresh = node(kind)
    settings = {
        p.identifier: p for p in fresh.bl_rna.properties if p.identifier not in COMMON and p.type in ("ENUM", "BOOLEAN")
    }
    options = {name: modes(kind, name) for name, p in settings.items() if p.type == "ENUM" and not p.is_enum_flag}
    options = {name: choices for name, choices in options.items() if choices and choices != [""]}
    layouts, combinations = [], []
    for combination in itertools.product(*options.values()):
        made = node(kind)
        if hasattr(made, "pair_with_output"):
            made.pair_with_output(node(kind.removesuffix("Input") + "Output"))
        chosen = sorted(zip(options, combination, strict=True), key=lambda pair: pair[0] != "data_type")
        try:
            for name, value in chosen:
                setattr(made, name, value)
        except TypeError:  # Not offered under the other settings.
            combinations.append(None)
        else:
            layout = {"inputs": describe(made.inputs), "outputs": describe(made.outputs)}
            layouts += [] if layout in layouts else [layout]
            combinations.append(layouts.index(layout))
        made.id_data.nodes.remove(made)
    defaults = {name: getattr(fresh, name) for name, p in settings.items() if name in options or p.type == "BOOLEAN"}
    return {"defaults": defaults, "options": options, "layouts": layouts, "layout_of_combination": combinations}


def main():
    catalogue = recording.blender_types(subprocess.run([NODEMILL, "nodes"], capture_output=True, check=True).stdout)
    lines = []
    for entry in catalogue:
        with new_tree("sockets"):
            lines.append(f"{json.dumps(entry['type'])}: {json.dumps(record(entry['type']), separators=(',', ':'))}")
    (HERE / "recorded/sockets.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
