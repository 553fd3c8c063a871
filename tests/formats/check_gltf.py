"""Checks the GLB of every request in a folder: Khronos's validator must pass it, and Blender's importer must read back
the shape of the json result. Run it with a Python that has bpy, numpy and scipy, after `make validate-gltf`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import bpy
import numpy as np
from formatkit import buffers
from scipy.spatial import cKDTree

POSITION_TOLERANCE = 1e-5  # of the farthest coordinate
MEASURE_TOLERANCE = 1e-3  # of the total, for areas and volume
POLY = 1


class Shape:
    """Points in the world, the area of each material, and the signed volume."""

    def __init__(self):
        self.points = [np.zeros((0, 3))]
        self.areas = Counter()
        self.volume = 0.0
        self.has_other_points = False  # those of curves that the document gives by their control points

    def add(self, matrix, positions, triangles=None, materials=None):
        world = positions @ matrix[:3, :3].T + matrix[:3, 3]
        self.points.append(world)
        if triangles is None or not len(triangles):
            return
        a, b, c = world[triangles].transpose(1, 0, 2)
        normals = np.cross(b - a, c - a) / 2
        self.volume += (a * normals).sum() / 3 * np.sign(np.linalg.det(matrix))
        areas = np.linalg.norm(normals, axis=1)
        for name in np.unique(materials):
            self.areas[str(name)] += areas[materials == name].sum()


def read(items, name, width, dtype):
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def triangulated(mesh, material_names):
    """Positions, Blender's own triangles, and the name of each one's material."""
    mesh.calc_loop_triangles()
    names = np.array([name or "" for name in material_names] or [""])
    slots = read(mesh.loop_triangles, "material_index", 1, "i4")[:, 0].clip(0, len(names) - 1)
    return read(mesh.vertices, "co", 3, "f4"), read(mesh.loop_triangles, "vertices", 3, "i4"), names[slots]


def finite(values):
    return np.nan_to_num(values, posinf=0, neginf=0)


def document_mesh(part):
    mesh = bpy.data.meshes.new("expected")
    mesh.vertices.add(len(part["positions"]) // 3)
    mesh.vertices.foreach_set("co", finite(part["positions"]))
    mesh.loops.add(len(part["corner_verts"]))
    mesh.loops.foreach_set("vertex_index", part["corner_verts"].copy())
    mesh.polygons.add(len(part["face_offsets"]) - 1)
    mesh.polygons.foreach_set("loop_start", part["face_offsets"][:-1].copy())
    if slots := part["attributes"].get("material_index"):
        mesh.polygons.foreach_set("material_index", slots["data"].copy())
    return triangulated(mesh, part["materials"])


def add_document(shape, geometry, matrices):
    parts = [document_mesh(geometry["mesh"])] if "mesh" in geometry else []
    if points := geometry.get("points"):
        parts.append([finite(points["positions"]).reshape(-1, 3)])
    if curves := geometry.get("curves"):
        types = curves["attributes"].get("curve_type", {"data": np.zeros(len(curves["offsets"]) - 1)})["data"]
        poly = np.repeat(types == POLY, np.diff(curves["offsets"]))
        parts.append([finite(curves["positions"]).reshape(-1, 3)[poly]])
        shape.has_other_points |= not poly.all()
    for matrix in matrices:
        for part in parts:
            shape.add(matrix, *part)
    if instances := geometry.get("instances"):
        transforms = finite(instances["transforms"]).astype("f8").reshape(-1, 4, 4).transpose(0, 2, 1)
        for index in np.unique(instances["reference_index"]):
            own = transforms[instances["reference_index"] == index]
            add_document(shape, instances["references"][index], (matrices[:, None] @ own).reshape(-1, 4, 4))


def expected_shape(result):
    shape = Shape()
    for output in result["outputs"].values():
        if isinstance(output, dict):
            add_document(shape, output, np.eye(4)[None])
    return shape


def imported_shape(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(path))
    bpy.context.view_layer.update()
    shape, parts = Shape(), {}
    for obj in bpy.context.scene.objects:
        if obj.type == "MESH" and obj.data not in parts:
            parts[obj.data] = triangulated(obj.data, [each and each.name for each in obj.data.materials])
        elif obj.type == "POINTCLOUD" and obj.data not in parts:
            parts[obj.data] = [read(obj.data.points, "co", 3, "f4")]
        if obj.data:
            shape.add(np.array(obj.matrix_world), *parts[obj.data])
    return shape


def difference(want, got):
    wanted, found = np.concatenate(want.points), np.concatenate(got.points)
    reach = max(np.abs(wanted).max(initial=0), np.abs(found).max(initial=0))
    for sought, among in [(wanted, found)] + ([] if want.has_other_points else [(found, wanted)]):
        gap = cKDTree(np.unique(among, axis=0)).query(sought)[0].max(initial=0)
        if gap > POSITION_TOLERANCE * reach:
            return f"a point lies {gap:.3g} from any of the other's"
    total = sum(want.areas.values())
    for name in want.areas.keys() | got.areas.keys():
        if abs(want.areas[name] - got.areas[name]) > MEASURE_TOLERANCE * total:
            return f"material {name!r} covers {got.areas[name]:.6g}, not {want.areas[name]:.6g}"
    if abs(want.volume - got.volume) > MEASURE_TOLERANCE * (abs(want.volume) + total * reach / 30):
        return f"the signed volume is {got.volume:.6g}, not {want.volume:.6g}"
    return None


def evaluate(options, request, output):
    command = [options.nodemill, "eval", "-", "-o", output]
    subprocess.run(command, input=json.dumps(request), text=True, capture_output=True, check=True)
    return output


def check(options, path, name, folder):
    request = {**json.loads(path.read_text()), "gltf": options.gltf}
    try:
        result = buffers.read(evaluate(options, request, folder / "result.buffers").read_bytes())
        glb = evaluate(options, request, folder / f"{name}.glb")
    except subprocess.CalledProcessError as error:
        return error.stderr.strip()
    return difference(expected_shape(result), imported_shape(glb))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("requests", type=Path, help="a folder of requests")
    parser.add_argument("--match", default="*.json", metavar="GLOB", help="such as */request.json")
    parser.add_argument("--gltf", type=json.loads, default={}, metavar="JSON", help="the glTF options")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the GLBs here")
    parser.add_argument("--nodemill", default=os.environ.get("NODEMILL", "build/nodemill"))
    options = parser.parse_args()
    report = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender talks on standard output.

    paths, faults = sorted(options.requests.glob(options.match)), 0
    if not paths:
        parser.error(f"nothing in {options.requests} matches {options.match}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        for path in paths:
            name = "-".join(path.relative_to(options.requests).with_suffix("").parts)
            if fault := check(options, path, name, folder):
                print(f"{name}: {fault}", file=report)
                faults += 1
        print(f"Blender's importer: {len(paths)} requests, {faults} with faults", file=report)
        validator = subprocess.run(
            ["node", Path(__file__).with_name("validate.mjs"), folder], stdout=report, check=False
        )
    return int(faults > 0 or validator.returncode != 0)


if __name__ == "__main__":
    sys.exit(main())
