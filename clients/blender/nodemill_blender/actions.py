"""Publish, Save Request and Verify, for both the panel and the command line."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import bpy

from .document import ExportError, Json
from .geometry import GeometryWriter
from .lacking import lacking_nodes
from .request import export_object, export_with_scene, outside_edit_mode
from .scene import Scene
from .scratch import Scratch
from .server import Server, ServerError, with_place
from .verdict import judge

_MATCHED_VERSION = (5, 2)
_HEADLINES = {
    "identical": "'{}' is identical on the server.",
    "equivalent": "'{}' has the same shape on the server.",
    "differs": "'{}' differs on the server.",
}
FAILURES = (ExportError, ServerError, OSError)


@dataclass
class Report:
    succeeded: bool
    headline: str
    details: list[str] = field(default_factory=list)
    link: str | None = None


def version_notice(version: tuple[int, ...] = bpy.app.version) -> str | None:
    if version[:2] == _MATCHED_VERSION:
        return None
    return "This is Blender {}.{} and nodemill follows {}.{}, so results may differ.".format(
        *version[:2], *_MATCHED_VERSION
    )


def save_request(obj: Any, path: Path) -> Report:
    text = json.dumps(export_object(obj), separators=(",", ":"), ensure_ascii=False) + "\n"
    partial = path.with_name(f".{path.name}.part")  # An earlier file outlives a full disk.
    try:
        partial.write_text(text, encoding="utf-8")
        partial.replace(path)
    except OSError as error:
        raise OSError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        if partial.is_file():
            partial.unlink()
    return Report(True, f"'{obj.name}' is saved as {path}.")


def _refusal(obj: Any, error: ServerError, graph: Json, built: set[str]) -> Report:
    if error.problem.get("status") != 422:  # It is not about the graph.
        raise error
    lacking = lacking_nodes(graph, built)
    details = lacking if lacking and error.problem["code"] == "unknown_node" else [str(error), *lacking]
    return Report(False, f"The server cannot evaluate '{obj.name}'.", details)


def _warnings(reply: Json) -> list[str]:
    return [f"Warning: {with_place(warning['message'], warning)}" for warning in reply["warnings"]]


def publish(obj: Any, server: Server) -> Report:
    """Stores the object's graph. The report's link opens it in the server's viewer."""
    built = server.node_types()
    request = export_object(obj)
    try:
        stored = server.upload(request["graph"])
    except ServerError as error:
        return _refusal(obj, error, request["graph"], built)
    state = urlencode({"frame": request["frame"], "fps": request["fps"]})
    return Report(
        True, f"'{obj.name}' is published.", _warnings(stored), f"{server.url}/#/graph/{stored['id']}?{state}"
    )


def _simulates(graph: Json) -> bool:
    nodes = (node for group in graph["groups"].values() for node in group.get("nodes", {}).values())
    return any(node["type"] == "GeometryNodeSimulationOutput" for node in nodes)


@outside_edit_mode()
def _blenders_geometry(obj: Any, read: Scene, *, replay: bool) -> Json:
    """`replay` steps from frame 1 to the current one, as the server does for a simulation."""
    scene = bpy.context.scene
    with Scratch() as scratch:
        if not obj.visible_get():  # Blender may not evaluate it, but does a visible copy.
            obj = scratch.copy_of(obj)
        for frame in range(1, scene.frame_current + 1) if replay else ():
            scene.frame_set(frame)
        return GeometryWriter(bpy.context.evaluated_depsgraph_get(), lambda each: str(read.mention(each))).of_object(
            obj
        )


def verify(obj: Any, server: Server) -> Report:
    """Compares the server's geometry with Blender's at the current frame. It stores nothing."""
    built = server.node_types()
    request, read = export_with_scene(obj)
    try:
        result = server.evaluate(request)
    except ServerError as error:
        return _refusal(obj, error, request["graph"], built)
    simulates = _simulates(request["graph"])
    verdict, why = judge(_blenders_geometry(obj.original, read, replay=simulates), result["outputs"]["Geometry"])
    details = [why] if why else []
    if verdict == "differs" and simulates and (start := bpy.context.scene.frame_start) != 1:
        details.append(f"The server starts a simulation at frame 1, and this scene starts at frame {start}.")
    return Report(verdict != "differs", _HEADLINES[verdict].format(obj.name), details + _warnings(result))
