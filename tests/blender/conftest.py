"""Tests of the exporter that need the module bpy. What exported graphs compute is tested in tests/nodes."""

import importlib.util

import pytest

if importlib.util.find_spec("bpy") is None:
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(autouse=True)
def host():
    """An object with an empty mesh in an empty file."""
    import bpy

    from casekit import graph

    bpy.ops.wm.read_factory_settings(use_empty=True)
    obj = bpy.data.objects.new(graph.HOST, bpy.data.meshes.new(graph.HOST))
    bpy.context.scene.collection.objects.link(obj)
    return obj
