"""What Camera Info reads of a camera."""

from __future__ import annotations

from typing import Any

from .document import Json, float_literal

_NUMBERS = ("lens", "ortho_scale", "sensor_width", "sensor_height", "shift_x", "shift_y", "clip_start", "clip_end")


def _focus_distance(camera: Any) -> float:
    """Along the line of sight, where it follows an object or a bone."""
    dof = camera.data.dof
    if (target := dof.focus_object) is None:
        return float(max(dof.focus_distance, 1e-5))
    bone = target.pose.bones.get(dof.focus_subtarget) if target.pose else None
    focus = target.matrix_world @ bone.matrix if bone else target.matrix_world
    sight = camera.matrix_world.col[2].xyz.normalized()
    return float(max(abs(sight.dot(camera.matrix_world.translation - focus.translation)), 1e-5))


def describe_camera(obj: Any, depsgraph: Any) -> Json:
    camera, render = obj.evaluated_get(depsgraph), depsgraph.scene.render
    numbers = {name: getattr(camera.data, name) for name in _NUMBERS} | {
        "focus_distance": _focus_distance(camera),
        "aspect_ratio": render.resolution_x * render.pixel_aspect_x / (render.resolution_y * render.pixel_aspect_y),
    }
    modes = {"type": camera.data.type, "sensor_fit": camera.data.sensor_fit}
    return modes | {name: float_literal(value) for name, value in numbers.items()}
