"""Puts the parts of a request together."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .document import Json, float_literal, unique_name, without_empty
from .files import imported_files
from .fonts import describe_fonts
from .groups import Groups
from .scene import Scene
from .scratch import Scratch
from .settings import FreshNodes
from .stack import Stack, node_modifiers


@contextmanager
def outside_edit_mode() -> Iterator[None]:
    """Edits reach an object's data only when Edit Mode ends, and a file that was saved in it opens in it."""
    active = bpy.context.view_layer.objects.active
    editing = active is not None and active.mode == "EDIT" and bpy.ops.object.mode_set.poll()
    if editing:
        bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield
    finally:
        if editing:
            bpy.ops.object.mode_set(mode="EDIT")


def export_object(obj: Any) -> Json:
    """A self-contained request that evaluates an object's geometry nodes modifiers at the current frame.

    It holds the modifiers as a graph, their values as its inputs' defaults, the geometry that enters them, and the
    objects, collections and materials that they read. Raises ExportError for a stack that nodes cannot express.
    """
    return export_with_scene(obj)[0]


@outside_edit_mode()
def export_with_scene(obj: Any) -> tuple[Json, Scene]:
    """Also gives the scene, which knows the request's names for data-blocks."""
    obj = obj.original
    modifiers = node_modifiers(obj)
    bpy.context.evaluated_depsgraph_get()  # Brings driven and animated values up to the current frame.
    scene = Scene(obj)
    with Scratch() as scratch:
        groups = Groups(FreshNodes(scratch.tree(), scene.mention), scene.mention)
        stack = Stack(obj, groups)
        for modifier in modifiers:
            stack.add(modifier)
        types = {node["type"] for group in groups.written.values() for node in group.get("nodes", {}).values()}
        read, entering = scene.write(scratch, modifiers[0], types)
    main = unique_name(obj.name, groups.written)
    render = bpy.context.scene.render
    written = {main: stack.write(entering), **groups.written}
    read |= without_empty({"fonts": describe_fonts(scene.fonts.blocks, written), "files": imported_files(written)})
    request = {
        "graph": {"version": 1, "main": main, "groups": written, **read},
        "frame": bpy.context.scene.frame_current,
        "fps": float_literal(render.fps / render.fps_base),
    }
    return request, scene
