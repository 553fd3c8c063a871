"""Picture files in, and textures out. What nodes make of pixels is in tests/nodes."""

import json

import numpy as np
import pytest
from formatkit import pictures, shapes
from formatkit.pictures import float_pixels, grey_jpeg, image, png

NOISE = np.random.default_rng(0).integers(0, 256, (9, 11, 4))
UVS = {"UVMap": shapes.attribute("CORNER", "FLOAT2", [0, 0, 1, 0, 0, 1])}


def sampling(picture, at=(0.5, 0.5, 0), **members):
    return {"graph": pictures.sampler(at), "inputs": {"Picture": picture}, **members}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (png(NOISE, pictures.RGBA, interlaced=True), NOISE[7, 3] / 255),
        (png(NOISE * 251, pictures.RGBA, 16, interlaced=True), NOISE[7, 3] * 251 / 65535),
        (png([[[51, 102]]], pictures.GREY_ALPHA), [0.2, 0.2, 0.2, 0.4]),
        (png([[1]], pictures.PALETTE, chunks=[b"PLTE\0\0\0\x33\x66\xff", b"tRNS\xff\x33"]), [0.2, 0.4, 1, 0.2]),
        (png([[0x80]], pictures.GREY, 1, chunks=[b"gAMA\0\0\0\1", b"zTXtnote\0\0damaged"]), [1, 1, 1, 1]),
        (grey_jpeg(), [128 / 255] * 3 + [1]),
        (float_pixels(NOISE - 100), NOISE[7, 3] - 100),
    ],
    ids=["interlaced", "deep", "grey", "palette", "one bit", "jpeg", "floats"],
)
def test_a_pixel_is_read(mill, file, expected):
    result = json.loads(mill.write(sampling(image(file, color_space="Non-Color"), (0.3, 0.15, 0)), "json"))
    assert result["outputs"]["Color"] == pytest.approx(list(expected), abs=1e-6)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (b"GIF89a", "not a PNG, a JPEG or float pixels"),
        (png(NOISE, pictures.RGBA)[:20], "PNG picture cannot be read: the file is cut short"),
        (png(NOISE, pictures.RGBA)[:-40], "PNG picture cannot be read: the file is cut short"),
        (png([[[1, 2, 3]]]).replace(b"IHDR\0", b"IHDR\1"), "CRC error"),
        (png([[[1, 2, 3]]], size=(1, 2)), "Not enough image data"),
        (png([[[1, 2, 3]]], size=(30000, 30000)), "claims 30000 by 30000 pixels"),
        (grey_jpeg()[:50], "JPEG picture cannot be read: Premature end"),
        (grey_jpeg((32, 32)), "premature end of data"),
        (grey_jpeg((60000, 60000)), "claims 60000 by 60000 pixels"),
        (b"NMPX\1", "ends inside its header"),
        (float_pixels(NOISE, (0, 4)), "has no pixels"),
        (float_pixels(NOISE, (11, 8)), "another number of pixels"),
        (float_pixels(NOISE)[:-9], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused_with_the_cause(mill, file, cause):
    refusal = mill.refusal(sampling(image(file)))
    assert cause in refusal
    assert "/inputs/Picture" in refusal


def test_pixels_count_against_the_memory_limit(mill):
    large = image(grey_jpeg((4096, 4096), 512 * 512))
    assert "4096 by 4096 pixels" in mill.refusal(sampling(large, limits={"memory_mb": 32}))


def test_a_request_picks_a_picture_of_the_scene_and_is_warned_of_a_wrong_name(mill):
    def pick(name):
        request = sampling(name)
        request["graph"]["images"] = {"Red": image(png([[[255, 0, 0]]]), color_space="Linear Rec.709")}
        return json.loads(mill.write(request, "json"))

    assert pick("Red") == {"outputs": {"Color": [1, 0, 0, 1]}, "warnings": []}
    missing = pick("Rod")
    assert missing["outputs"] == {"Color": [0, 0, 0, 0]}
    assert "no image 'Rod'" in missing["warnings"][0]["message"]


def textured_scene():
    grain = {"image": "Grain"}
    sharp = {"image": "Copy", "interpolation": "Closest", "extension": "MIRROR"}
    return {
        "images": {"Grain": image(png(NOISE, pictures.RGBA)), "Copy": image(png(NOISE, pictures.RGBA))},
        "materials": {
            "Oak": {"emission": 1, "textures": {"base_color": grain, "metallic_roughness": sharp, "emission": grain}}
        },
    }


def test_a_texture_is_written_once_and_only_where_there_are_uvs(mill):
    parts = [shapes.triangle(UVS, materials=["Oak"]), shapes.cube(materials=["Oak"])]
    gltf = mill.glb(shapes.instances(parts, shapes.in_a_row(2), [0, 1]), scene=textured_scene())
    textured, bare = (gltf.json["materials"][mesh["primitives"][0]["material"]] for mesh in gltf.json["meshes"])
    assert "Texture" not in json.dumps(bare)
    surface = textured["pbrMetallicRoughness"]
    assert surface["baseColorTexture"] == textured["emissiveTexture"]
    sharp = gltf.json["textures"][surface["metallicRoughnessTexture"]["index"]]
    assert gltf.json["samplers"][sharp["sampler"]] == {
        "magFilter": 9728,
        "minFilter": 9984,
        "wrapS": 33648,
        "wrapT": 33648,
    }
    (picture,) = gltf.json["images"]
    view = gltf.json["bufferViews"][picture["bufferView"]]
    assert gltf.buffer[view["byteOffset"] :][: view["byteLength"]] == png(NOISE, pictures.RGBA)


@pytest.mark.parametrize("options", [{"textures": False}, {"uv_maps": False}])
def test_textures_can_be_left_out(mill, options):
    assert "images" not in mill.glb(shapes.triangle(UVS, materials=["Oak"]), scene=textured_scene(), **options).json


@pytest.mark.parametrize(("picture", "cause"), [("Gone", "no image 'Gone'"), (image(float_pixels(NOISE)), "a JPEG")])
def test_a_texture_needs_a_file_that_gltf_holds(mill, picture, cause):
    assert cause in mill.refusal(
        mill.request(scene={"materials": {"A": {"textures": {"emission": {"image": picture}}}}})
    )
