"""Which pictures an export holds. What nodes compute from them is in tests/nodes."""

import base64

import bpy
import numpy as np
import pytest

from casekit import group, material, modifier, node, painted, picture
from nodemill_blender import ExportError, export_object


def sampling(host, image):
    modifier(host, group(lambda: node("Points", Position=node("ImageTexture", image))))
    return export_object(host)["graph"]


def shaded(host, wire):
    tree = material("Oak").node_tree
    wire(tree, tree.nodes.new("ShaderNodeTexImage"), tree.nodes["Principled BSDF"].inputs)
    modifier(host, group(lambda: node("SetMaterial", node("MeshCube"), Material=material("Oak"))))
    return export_object(host)["graph"]


def file_of(entry):
    return base64.b64decode(entry["asset"]["base64"])


def test_a_file_goes_as_it_is_until_it_is_painted_on(host):
    image = picture("JPEG", "RGB")
    assert file_of(sampling(host, image)["images"][image.name]) == image.packed_file.data
    image.pixels[0] = 0.5
    assert file_of(export_object(host)["graph"]["images"][image.name]).startswith(b"NMPX")


def test_a_missing_file_is_only_named_and_a_sequence_is_refused(host, tmp_path):
    image = painted()
    image.source, image.filepath = "FILE", str(tmp_path / "gone.png")
    assert "images" not in sampling(host, image)
    image.source = "SEQUENCE"
    with pytest.raises(ExportError, match="'Painted' is a sequence"):
        export_object(host)


def test_a_picture_takes_the_place_of_the_values_that_it_feeds(host):
    def wire(tree, texture, inputs):
        texture.image, texture.extension = picture(), "MIRROR"
        for output, name in [("Color", "Base Color"), ("Alpha", "Alpha"), ("Color", "Roughness")]:
            tree.links.new(texture.outputs[output], inputs[name])

    graph = shaded(host, wire)
    look, texture = graph["materials"]["Oak"], {"image": "Picture", "interpolation": "Linear", "extension": "MIRROR"}
    assert look["textures"] == {"base_color": texture, "metallic_roughness": texture}
    assert (look["base_color"], look["alpha_mode"], look["roughness"], look["metallic"]) == ([1] * 4, "BLEND", 1, 0)
    assert list(graph["images"]) == ["Picture"]


def test_a_picture_that_does_not_lie_on_the_uv_map_is_left_out(host):
    def wire(tree, texture, inputs):
        texture.image = picture()
        tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["Object"], texture.inputs["Vector"])
        tree.links.new(texture.outputs["Color"], inputs["Base Color"])

    graph = shaded(host, wire)
    assert "images" not in graph
    assert "textures" not in graph["materials"]["Oak"]


def test_a_painted_texture_becomes_a_png(host, tmp_path):
    image = painted()

    def wire(tree, texture, inputs):
        texture.image = image
        tree.links.new(texture.outputs["Color"], inputs["Base Color"])

    (tmp_path / "sent.png").write_bytes(file_of(shaded(host, wire)["images"]["Painted"]))
    assert np.array_equal(bpy.data.images.load(str(tmp_path / "sent.png")).pixels[:], image.pixels[:])
