"""Temporary Blender data, which leaves the file as it was."""

from __future__ import annotations

from typing import Any, Self

import bpy

_NAME = ".nodemill"


class Scratch:
    """A context that removes whatever was made through it."""

    def __init__(self) -> None:
        self._made: list[Any] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        bpy.data.batch_remove(self._made)

    def tree(self) -> Any:
        return self._own(bpy.data.node_groups.new(_NAME, "GeometryNodeTree"))

    def empty_object(self) -> Any:
        """An object of the current scene with an empty mesh."""
        return self._in_scene(bpy.data.objects.new(_NAME, self._own(bpy.data.meshes.new(_NAME))))

    def copy_of(self, obj: Any) -> Any:
        """A copy of an object in the current scene. It shares the object's data."""
        return self._in_scene(obj.copy())

    def _in_scene(self, obj: Any) -> Any:
        bpy.context.scene.collection.objects.link(self._own(obj))
        obj.hide_viewport = False
        return obj

    def _own(self, block: Any) -> Any:
        self._made.append(block)
        return block
