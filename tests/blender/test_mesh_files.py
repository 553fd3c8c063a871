"""Mesh files between Blender's importers and exporters and `nodemill eval`, each at its default axes."""

import json
import os
import subprocess
from pathlib import Path

import bpy
import numpy as np
import pytest
from httpkit import graphs

NODEMILL = os.environ.get("NODEMILL", Path(__file__).parents[2] / "build/nodemill")
IMPORTERS = {"glb": "import_scene.gltf", "obj": "wm.obj_import", "stl": "wm.stl_import", "ply": "wm.ply_import"}
EXPORTS = [
    ("glb", "export_scene.gltf", {}),
    ("gltf", "export_scene.gltf", {"export_format": "GLTF_SEPARATE"}),
    ("obj", "wm.obj_export", {}),
    ("stl", "wm.stl_export", {}),
    ("stl", "wm.stl_export", {"ascii_format": True}),
    ("ply", "wm.ply_export", {}),
    ("ply", "wm.ply_export", {"ascii_format": True}),
]


def operate(name, path, **options):
    module, operator = name.split(".")
    assert getattr(getattr(bpy.ops, module), operator)(filepath=str(path), **options) == {"FINISHED"}


def convert(source, target):
    command = [NODEMILL, "eval", "-", "--set", f"In=@{source}", "-o", target]
    subprocess.run(command, input=json.dumps(graphs.echo("geometry")).encode(), check=True)


def take_measures():
    """Area, volume and bounds of everything in the scene, which is then emptied."""
    import bmesh  # It exists only once bpy is loaded.

    whole = bmesh.new()
    bpy.context.view_layer.update()
    for obj in [obj for obj in bpy.data.objects if obj.type == "MESH"]:
        placed = obj.data.copy()
        placed.transform(obj.matrix_world)
        whole.from_mesh(placed)
    bpy.data.batch_remove(bpy.data.objects)
    positions = np.array([vert.co for vert in whole.verts])
    area = sum(face.calc_area() for face in whole.faces)
    return [area, whole.calc_volume(signed=True), *positions.min(axis=0), *positions.max(axis=0)]


@pytest.fixture
def model(host):
    bpy.data.objects.remove(host)
    bpy.ops.mesh.primitive_torus_add(location=(1, 2, 3), rotation=(0.3, 0.2, 0.1), major_segments=8, minor_segments=5)
    bpy.ops.object.shade_smooth()
    ring = bpy.context.object
    bpy.ops.mesh.primitive_cone_add(vertices=7, location=(0, 5, 0), scale=(1, 2, 3))
    bpy.context.object.parent = ring


@pytest.mark.usefixtures("model")
@pytest.mark.parametrize(("kind", "exporter", "options"), EXPORTS)
def test_what_blender_writes_comes_back_in_every_format_with_its_shape(tmp_path, kind, exporter, options):
    operate(exporter, tmp_path / f"model.{kind}", **options)
    expected = take_measures()
    for result_kind, importer in IMPORTERS.items():
        convert(tmp_path / f"model.{kind}", tmp_path / f"result.{result_kind}")
        operate(importer, tmp_path / f"result.{result_kind}")
        assert take_measures() == pytest.approx(expected, rel=1e-5, abs=1e-5), result_kind
