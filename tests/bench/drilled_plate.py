"""Drills 400 holes in a plate, here and in Blender. Run it with `make bench-boolean`, on a quiet machine.

drilled_plate.py FOLDER                    with bpy: writes each solver's request there, and Blender's time for it
drilled_plate.py FOLDER MEASURE NODEMILL   with trimesh: times those requests, and checks their STL
"""

import json
import math
import subprocess
import sys
from pathlib import Path

SOLVERS = ("EXACT", "MANIFOLD")
ROWS, SIDES, RADIUS = 20, 32, 0.15
WIDTH, THICKNESS = 10.5, 0.4


def plate(solver):
    from casekit import node, wire

    drills = node(
        "InstanceOnPoints",
        node("MeshGrid", 9.5, 9.5, ROWS, ROWS),
        Instance=node("MeshCylinder", SIDES, Radius=RADIUS, Depth=2 * THICKNESS),
    )
    blank = node("MeshCube", (WIDTH, WIDTH, THICKNESS))
    return wire(node("MeshBoolean", solver=solver), {"Mesh 1": blank, "Mesh 2": [node("RealizeInstances", drills)]})


def time_blender(folder):
    import bpy

    import record
    from nodemill_blender import export_object

    bpy.ops.wm.read_factory_settings(use_empty=True)
    folder.mkdir(parents=True, exist_ok=True)
    for solver in SOLVERS:
        host, times = record.build_in_blender(lambda solver=solver: plate(solver)), []
        while len(times) < 5 and sum(times) < 5:
            host.update_tag()
            times.append(host.evaluated_get(bpy.context.evaluated_depsgraph_get()).modifiers[0].execution_time)
        (folder / f"{solver}.seconds").write_text(str(min(times)))
        (folder / f"{solver}.json").write_text(json.dumps(export_object(host)))


def time_nodemill(folder, measure, nodemill):
    import trimesh

    volume = THICKNESS * (WIDTH**2 - ROWS**2 * SIDES / 2 * RADIUS**2 * math.sin(2 * math.pi / SIDES))
    for solver in SOLVERS:
        request, stl = folder / f"{solver}.json", folder / f"{solver}.stl"
        figures = subprocess.run([measure, request, folder / "result", "2", "5"], stdout=subprocess.PIPE, check=True)
        ours, blenders = json.loads(figures.stdout)["seconds"], float((folder / f"{solver}.seconds").read_text())
        subprocess.run([nodemill, "eval", request, "-o", stl], check=True)
        solid = trimesh.load_mesh(stl)
        print(
            f"{solver}: {1000 * ours:.0f} ms, in Blender {1000 * blenders:.0f} ms: {blenders / ours:.1f} times as fast"
        )
        holes = 1 - solid.euler_number / 2
        print(f"  STL watertight: {solid.is_watertight}; {holes:.0f} holes; volume {solid.volume:.4f} of {volume:.4f}")
        if not solid.is_watertight or holes != ROWS**2 or not math.isclose(solid.volume, volume, rel_tol=1e-5):
            sys.exit(f"{stl} is not the drilled plate")


if __name__ == "__main__":
    (time_nodemill if sys.argv[2:] else time_blender)(Path(sys.argv[1]), *sys.argv[2:])
