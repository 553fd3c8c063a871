import numpy as np
import pytest
from formatkit import shapes
from formatkit.gltf import compose

SIDE = 40
RANDOM = np.random.default_rng(0).random((SIDE * SIDE, 4))


def terrain(offset=0):
    positions, quads = shapes.grid_arrays(SIDE, SIDE, 0.3)
    attributes = {
        "UVMap": shapes.attribute("POINT", "FLOAT2", positions[:, :2] / 13),
        "Paint": shapes.attribute("POINT", "FLOAT_COLOR", RANDOM),
        "wear": shapes.attribute("POINT", "FLOAT", RANDOM[:, 0]),
        "material_index": shapes.attribute("FACE", "INT", np.arange(len(quads)) // 500 % 2),
    }
    return shapes.mesh(positions * 1.01 + offset, quads, attributes, materials=["Sand", "Rock"])


def errors(mill, geometry, **options):
    """The largest change in each attribute. Triangles keep their order, but may start at another corner."""
    plain, packed = mill.glb(geometry, attributes=True), mill.glb(geometry, attributes=True, **options)
    worst = {}
    for before, after in zip(plain.primitives(), packed.primitives(), strict=True):
        turns = [np.roll(after.elements, turn, 1) for turn in range(3)]
        assert np.any([(turned == before.elements).all(1) for turned in turns], 0).all()
        for semantic, values in before.attributes.items():
            worst[semantic] = max(worst.get(semantic, 0), np.abs(after.attributes[semantic] - values).max())
    assert len(packed.buffer) < len(plain.buffer)
    return worst


def test_lossless_keeps_every_number(mill):
    assert set(errors(mill, terrain(), compression="meshopt_lossless").values()) == {0}


@pytest.mark.parametrize("bits", [8, 20])
def test_rounding_is_as_documented(mill, bits):
    worst = errors(mill, terrain(), compression="meshopt", position_bits=bits)
    half_step = SIDE / 2**bits / 2
    assert half_step / 4 < worst["POSITION"] <= half_step
    assert worst["TEXCOORD_0"] <= 2**-15
    assert worst["NORMAL"] < 0.02
    assert worst["COLOR_0"] < 2**-16
    assert worst["_WEAR"] == 0


def test_what_is_too_far_out_for_its_steps_stays_exact(mill):
    assert errors(mill, terrain(1e5), compression="meshopt")["POSITION"] == 0


def test_instances_lines_and_points(mill):
    straight = {"curve_type": shapes.attribute("CURVE", "INT8", [1])}
    curves = {"positions": [0, 0, 0, 1, 0, 0, 1, 2, 0], "offsets": [0, 3], "attributes": straight}
    wire = {"curves": curves, "points": {"positions": [1, 2, 3]}}
    turns = [compose(row[:3], row / np.linalg.norm(row)) for row in RANDOM[:9] - 0.5]
    gltf = mill.glb(shapes.instances([wire], turns), compression="meshopt")
    assert gltf.json["extensionsRequired"] == ["EXT_mesh_gpu_instancing", "EXT_meshopt_compression"]
    assert np.allclose([placement.matrix for placement in gltf.placements()], turns, atol=2e-4)
    lines, points = gltf.primitives()
    assert lines.corners.tolist() == [[[0, 0, 0], [1, 0, 0]], [[1, 0, 0], [1, 2, 0]]]
    assert points.corners.tolist() == [[[1, 2, 3]]]


def test_nothing_needs_no_extension(mill):
    assert "extensionsUsed" not in mill.glb({}, compression="meshopt").json


@pytest.mark.parametrize("options", [{"compression": "draco"}, {"position_bits": 21}, {"position_bits": 9.5}])
def test_a_wrong_option_is_named(mill, options):
    assert f"'{next(iter(options))}'" in mill.refusal(mill.request(gltf=options), "glb")
