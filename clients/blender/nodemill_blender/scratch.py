"""Temporary Blender data, which leaves the file as it was."""

from __future__ import annotations

from typing import Any, Self

import bpy

_NAME = ".nodemill"


class Scratch:
    """A context that removes every data-block made inside it, also those that Blender adds itself, such as fonts."""

    def __enter__(self) -> Self:
        self._before = set(bpy.data.all_ids)
        return self

    def __exit__(self, *_: object) -> None:
        bpy.data.batch_remove(set(bpy.data.all_ids) - self._before)

    def tree(self) -> Any:
        return bpy.data.node_groups.new(_NAME, "GeometryNodeTree")

    def empty_object(self) -> Any:
        """An object of the current scene with an empty mesh."""
        return self._in_scene(bpy.data.objects.new(_NAME, bpy.data.meshes.new(_NAME)))

    def copy_of(self, obj: Any) -> Any:
        """A copy of an object in the current scene. It shares the object's data."""
        return self._in_scene(obj.copy())

    def _in_scene(self, obj: Any) -> Any:
        bpy.context.scene.collection.objects.link(obj)
        obj.hide_viewport = False
        return obj
