"""Blender's side. As a program it is a cold start: in_blender.py BLEND FRAME GLB."""

import sys
import time
from pathlib import Path

import bpy
from resident import resident_bytes


def evaluated_host():
    (host,) = bpy.context.scene.objects
    return host.evaluated_get(bpy.context.evaluated_depsgraph_get())


def evaluate(frame):
    """Seconds by the modifier's own clock, over all frames up to this one."""
    seconds = 0.0
    bpy.context.scene.objects[0].update_tag()
    for step in range(1, frame + 1):
        bpy.context.scene.frame_set(step)
        seconds += evaluated_host().modifiers[0].execution_time
    return seconds


def export(glb):
    instanced = bool(evaluated_host().evaluated_geometry().instances_pointcloud())
    bpy.ops.export_scene.gltf(
        filepath=str(glb),
        export_apply=True,
        export_animations=False,
        export_current_frame=True,
        export_gn_mesh=instanced,
        export_gpu_instances=instanced,
    )


def to_glb(frame, glb):
    started = time.perf_counter()
    evaluate(frame)
    export(glb)
    return time.perf_counter() - started


def cold_start(blend, frame, glb):
    bpy.ops.wm.open_mainfile(filepath=blend)  # This evaluates the first frame.
    for step in range(2, int(frame) + 1):
        bpy.context.scene.frame_set(step)
    export(glb)
    # The clock is the machine's, so the caller can leave out the time that Blender takes to end.
    Path(glb).with_suffix(".figures").write_text(f"{time.monotonic()} {resident_bytes('self', 'VmHWM')}")


if __name__ == "__main__":
    cold_start(*sys.argv[1:])
