"""Exports the trees of trees.py through Tree Clipper, each with the positions that Blender computes, to exports/.

Run it with a Python that has PyPI's tree-clipper and bpy: once with bpy 5.1, and once with 5.2.
"""

import json
import runpy
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE.parent / "nodes"), str(HERE.parents[1] / "clients/blender")]

import bpy
from tree_clipper.export_nodes import ExportIntermediate, ExportParameters
from tree_clipper.specific_handlers import BUILT_IN_EXPORTER

from casekit import registry
from record import build_in_blender


def clipboard_text(tree):
    parameters = ExportParameters(
        is_material=False,
        name=tree.name,
        specific_handlers=BUILT_IN_EXPORTER,
        debug_prints=False,
        write_from_roots=False,
    )
    export = ExportIntermediate(parameters)
    while export.step():
        pass
    export.set_external((key, item.pointed_to_by.get_pointee().name) for key, item in export.get_external().items())
    with tempfile.TemporaryDirectory() as folder:
        export.export_to_file(file_path=Path(folder, "tree.txt"), compress=True, json_indent=1)
        return Path(folder, "tree.txt").read_text()


def record(build):
    host = build_in_blender(build)
    vertices = host.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.vertices
    positions = [round(part, 6) for vertex in vertices for part in vertex.co]
    return {"positions": positions, "text": clipboard_text(host.modifiers[0].node_group)}


def main():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    runpy.run_path(str(HERE / "trees.py"))
    lines = [json.dumps({"name": name, **record(build)}) + "\n" for name, build in registry.DEFINED.items()]
    (HERE / "exports/{}.{}.jsonl".format(*bpy.app.version)).write_text("".join(lines))


if __name__ == "__main__":
    main()
