"""Builds the cases in Blender and records its answers. Needs the module bpy.

record.py [REGEX]   the files under cases/ whose 'family/node' matches; without it, all of them
"""

import json
import re
import runpy
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent.parent / "clients/blender"))

import bpy

import recording
from casekit import graph, registry, tables
from nodemill_blender import export_object
from nodemill_blender.geometry import GeometryWriter

DATA = (
    "objects",
    "meshes",
    "curves",
    "hair_curves",
    "pointclouds",
    "collections",
    "materials",
    "node_groups",
    "actions",
    "cameras",
    "images",
    "fonts",
)


def build_in_blender(build):
    """A fresh scene with the case on its host. A case that returns nothing has set up the host's modifiers itself."""
    bpy.data.batch_remove([block for kind in DATA for block in getattr(bpy.data, kind)])
    tables.PENDING_COLUMNS.clear()
    scene = bpy.context.scene
    scene.frame_current, scene.render.fps, scene.render.fps_base = 1, 24, 1
    scene.render.resolution_x, scene.render.resolution_y, scene.render.pixel_aspect_y = 1920, 1080, 1
    scene.collection.objects.link(bpy.data.objects.new(graph.HOST, bpy.data.meshes.new(graph.HOST)))
    with graph.new_tree("Case") as tree:
        if (result := build()) is not None:
            graph.finish(tree, {"Geometry": result})
            graph.modifier(graph.host(), tree)
    return graph.host()


def settle(geometry):
    """Drops what no test compares and what changes between recordings: names, and the order of attributes."""
    geometry.pop("name", None)
    for component in geometry.values():
        if "attributes" in component:
            component["attributes"] = dict(sorted(component["attributes"].items()))
        for reference in component.get("references", ()):
            settle(reference)
    return geometry


def play_simulations():
    """A simulation reaches a frame only through those before it."""
    scene = bpy.context.scene
    if any(node.type == "SIMULATION_OUTPUT" for tree in bpy.data.node_groups for node in tree.nodes):
        for frame in range(1, scene.frame_current + 1):
            scene.frame_set(frame)


def blender_answer(host):
    play_simulations()
    geometry = GeometryWriter(bpy.context.evaluated_depsgraph_get(), lambda material: material.name).of_object(host)
    warnings = [warning.message for m in host.modifiers if m.type == "NODES" for warning in m.node_warnings]
    return {"geometry": settle(geometry), "warnings": sorted(warnings)}


def relink(value, fixtures):
    if isinstance(value, list):
        return [relink(child, fixtures) for child in value]
    if not isinstance(value, dict):
        return value
    if value.get("node") in fixtures:
        return {"input": value["node"]}
    return {key: relink(child, fixtures) for key, child in value.items()}


def inline_fixtures(document):
    """Turns the nodes that read a case's data into group inputs with that geometry as their default."""
    objects = document["objects"]
    for name, group in document["groups"].items():
        fixtures = [key for key in group.get("nodes", ()) if key.startswith(graph.FIXTURE)]
        for key in fixtures:
            geometry = objects[group["nodes"].pop(key)["inputs"]["Object"]].get("geometry", {})
            group.setdefault("inputs", []).append({"name": key, "type": "geometry", "default": geometry})
        document["groups"][name] = relink(group, fixtures)
    rest = json.dumps({**document, "objects": None})
    document["objects"] = {name: entry for name, entry in objects.items() if json.dumps(name) in rest}


def record_case(name, build, any_order):
    host = build_in_blender(build)
    answer = blender_answer(host) | ({"any_order": True} if any_order else {})
    request = export_object(host)
    document = request["graph"]
    geometries = [entry.get("geometry", {}) for entry in document["objects"].values()]
    geometries.append(document["groups"][document["main"]]["inputs"][0].get("default", {}))
    geometries = [settle(geometry) for geometry in geometries]
    inline_fixtures(document)
    if [modifier.name for modifier in host.modifiers] == ["Case"]:  # No stack to speak of: the tree alone reads better.
        del document["groups"][document["main"]]
        document["main"] = "Case"
    fonts = list(document.get("fonts", {}).values())
    if any(font.filepath == "<builtin>" and font.name in document.get("fonts", ()) for font in bpy.data.fonts):
        raise ValueError("Blender's built-in font is under the GPL, and must not be recorded. Use font().")
    return recording.pack({"name": name, "request": request, **answer}, geometries + fonts)


def record_file(path):
    registry.DEFINED.clear()
    any_order = runpy.run_path(str(path)).get("ANY_ORDER", False)
    lines = []
    for name, build in registry.DEFINED.items():
        try:
            lines.append(record_case(name, build, any_order))
        except Exception as error:
            error.add_note(f"in the case {recording.title(path)}:{name}")
            raise
    target = recording.RECORDED / f"{recording.title(path)}.jsonl"
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text("".join(lines), encoding="utf-8")
    print(f"{recording.title(path)}: {len(lines)} cases, {target.stat().st_size / 1000:.0f} kB")


def remove_unused_fixtures():
    used = {name for path in recording.files() for name in re.findall(r'"@(\w+)', path.read_text(encoding="utf-8"))}
    for path in recording.FIXTURES.glob("*.json"):
        if path.stem not in used:
            path.unlink()


def main(pattern=""):
    paths = [path for path in sorted(HERE.glob("cases/*/*.py")) if re.search(pattern, recording.title(path))]
    if not paths:
        sys.exit(f"no file under {HERE / 'cases'} matches {pattern!r}")
    bpy.ops.wm.read_factory_settings(use_empty=True)
    for path in paths:
        record_file(path)
    if not pattern:
        remove_unused_fixtures()


if __name__ == "__main__":
    main(*sys.argv[1:])
