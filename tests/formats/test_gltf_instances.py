"""Instances in glTF: each lands where its matrix puts it, whichever way it is written."""

import numpy as np
import pytest
from formatkit.gltf import INSTANCING, compose
from formatkit.shapes import attribute, cube, flat_shaded, in_a_row, instances, matrix, triangle
from numpy.testing import assert_allclose

KEPT = ["gpu", "nodes"]


def random_rotation(chance):
    quaternion = chance.normal(size=4)
    return compose(rotation=quaternion / np.linalg.norm(quaternion))[:3, :3]


LINEAR_PARTS = {
    "turned and scaled": lambda chance: random_rotation(chance) * chance.uniform(0.01, 5, 3),
    "half turns": lambda chance: np.diag(chance.permutation([1, -1, -1])),
    "mirrored": lambda chance: random_rotation(chance) * chance.uniform(0.1, 5, 3) * chance.choice([-1, 1], 3),
    "sheared": lambda chance: chance.normal(size=(3, 3)),
    "barely sheared": lambda chance: random_rotation(chance) + chance.normal(size=(3, 3)) * 1e-4,
    "zero scale": lambda chance: random_rotation(chance) * chance.choice([-1, 0, 0, 2], 3),
    "rank one": lambda chance: np.outer(chance.normal(size=3), chance.normal(size=3)),
    "rank two": lambda chance: chance.normal(size=(3, 2)) @ chance.normal(size=(2, 3)),
    "tiny": lambda chance: chance.normal(size=(3, 3)) * 1e-30,
    "huge": lambda chance: random_rotation(chance) * 1e30,
}


def by_x(gltf):
    return sorted(gltf.placements(), key=lambda placement: placement.matrix[0, 3])


def batches(gltf):
    return [node for node in gltf.json["nodes"] if INSTANCING in node.get("extensions", {})]


@pytest.mark.parametrize("mode", KEPT)
@pytest.mark.parametrize("kind", LINEAR_PARTS)
def test_any_matrix_is_reproduced(mill, kind, mode):
    chance = np.random.default_rng(3)
    matrices = [matrix(LINEAR_PARTS[kind](chance), (index, 2, 3)) for index in range(200)]
    gltf = mill.glb(instances([triangle()], matrices), instances=mode)
    assert len(gltf.json["meshes"]) == 1
    for placement, wanted in zip(by_x(gltf), matrices, strict=True):
        size = np.abs(wanted[:3, :3]).max()
        assert_allclose(placement.matrix[:, 3], wanted[:, 3])
        assert_allclose(placement.matrix[:3, :3], wanted[:3, :3], atol=2e-5 * size)
        if np.linalg.matrix_rank(wanted[:3, :3]) == 3:
            assert placement.winding_flipped == (np.linalg.det(wanted) < 0)


@pytest.mark.parametrize(("kind", "count"), [("turned and scaled", 1), ("mirrored", 2)])
def test_instances_without_shear_are_batched(mill, kind, count):
    chance = np.random.default_rng(4)
    gltf = mill.glb(instances([triangle()], [matrix(LINEAR_PARTS[kind](chance)) for _ in range(500)]))
    assert (len(batches(gltf)), len(gltf.json["nodes"])) == (count, count + 1)
    assert gltf.json["extensionsUsed"] == gltf.json["extensionsRequired"] == [INSTANCING]


def test_plain_nodes_and_lone_instances_need_no_extension(mill):
    assert "extensionsUsed" not in mill.glb(instances([cube()], in_a_row(3)), instances="nodes").json
    assert "extensionsUsed" not in mill.glb(instances([cube(), triangle()], in_a_row(2), [0, 1])).json


@pytest.mark.parametrize("mode", KEPT)
def test_equal_meshes_are_written_once_and_unused_or_empty_ones_never(mill, mode):
    references = [cube(), triangle(), {}, cube(), cube(flat_shaded(6)), cube(materials=["Oak"])]
    gltf = mill.glb({**cube(), **instances(references, in_a_row(6)[1:], [0, 2, 3, 4, 5])}, instances=mode)
    assert [(each.matrix[0, 3], each.mesh) for each in by_x(gltf)] == [(0, 0), (1, 0), (3, 0), (4, 1), (5, 2)]
    assert len(gltf.json["meshes"]) == 3


def test_instances_of_nothing_leave_the_scene_empty(mill):
    assert "nodes" not in mill.glb(instances([instances([{}], in_a_row(2))], in_a_row(2))).json


@pytest.mark.parametrize("mode", KEPT)
def test_a_transform_that_is_not_finite_gives_a_warning(mill, mode):
    broken = instances([cube()], in_a_row(2))
    broken["instances"]["transforms"][16] = None
    gltf = mill.glb(broken, instances=mode)
    assert_allclose(by_x(gltf)[1].matrix, matrix(np.diag([0, 1, 1]), (1, 0, 0)), atol=1e-6)
    assert "finite" in gltf.warnings()[0]


TURN = np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
OUTER = [matrix(TURN, (100, 0, 0)), matrix(np.diag([1, 3, -1]), (200, 0, 0))]
INNER = [matrix(TURN, (10, 0, 0)), matrix(None, (20, 0, 1))]
NEST = instances([{**triangle(), **instances([cube()], INNER)}], OUTER)


@pytest.mark.parametrize("mode", KEPT)
def test_nested_transforms_multiply(mill, mode):
    gltf = mill.glb(NEST, instances=mode)
    placed = by_x(gltf)
    assert_allclose([each.matrix for each in placed], [a @ b for a in OUTER for b in [np.eye(4), *INNER]], atol=1e-5)
    assert [len(gltf.primitives(each.mesh)[0].elements) for each in placed] == [1, 12, 12] * 2


def test_realised_instances_are_one_mesh_in_the_same_place(mill):
    kept, realised = mill.glb(NEST), mill.glb(NEST, instances="realize")
    assert realised.json["nodes"] == [{"name": "Geometry", "mesh": 0}]
    points = np.concatenate(
        [
            kept.primitives(each.mesh)[0].attributes["POSITION"] @ each.matrix[:3, :3].T + each.matrix[:3, 3]
            for each in kept.placements()
        ]
    )
    gaps = np.linalg.norm(points[:, None] - realised.primitive().attributes["POSITION"], axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-4
    assert len(realised.primitive().elements) == 50


TAGS = {"id": attribute("INSTANCE", "INT", [7, 2**31 - 1]), "Tint": attribute("INSTANCE", "FLOAT_COLOR", range(8))}


def test_instance_attributes(mill):
    def written(**options):
        return [
            each.attributes for each in by_x(mill.glb(instances([cube()], in_a_row(2), attributes=TAGS), **options))
        ]

    assert written() == [{"_ID": [7], "_TINT": [0, 1, 2, 3]}, {"_ID": [2**31], "_TINT": [4, 5, 6, 7]}]
    assert written(instances="nodes") == [{"id": 7, "Tint": [0, 1, 2, 3]}, {"id": 2**31 - 1, "Tint": [4, 5, 6, 7]}]
    assert written(instance_attributes=["id"]) == [{"_ID": [7]}, {"_ID": [2**31]}]
    assert written(instance_attributes=False) == written(instances="nodes", instance_attributes=False) == [{}, {}]


def test_attributes_follow_their_instances_into_batches_and_sheared_nodes(mill):
    shear = [[1, 1, 0], [0, 1, 0], [0, 0, 1]]
    matrices = [matrix(linear, (x, 0, 0)) for x, linear in enumerate([None, -np.eye(3), shear, None, None])]
    ranks = {"rank": attribute("INSTANCE", "FLOAT", range(5))}
    gltf = mill.glb(instances([cube(), triangle()], matrices, [0, 0, 0, 1, 0], ranks))
    assert [each.attributes for each in by_x(gltf)] == [
        {"_RANK": [0]},
        {"_RANK": [1]},
        {"rank": 2},
        {"_RANK": [3]},
        {"_RANK": [4]},
    ]


def test_nested_attributes_are_handed_down_and_the_inner_wins(mill):
    inner = {"both": attribute("INSTANCE", "INT", [1, 2]), "inner": attribute("INSTANCE", "BOOLEAN", [1, 1])}
    outer = {"both": attribute("INSTANCE", "FLOAT", [8.5, 9.5]), "outer": attribute("INSTANCE", "FLOAT", [3, 4])}
    places = [matrix(), matrix(translation=(10, 0, 0))]
    gltf = mill.glb(instances([instances([cube()], in_a_row(2), attributes=inner), cube()], places, [0, 1], outer))
    rows = [[each.attributes[key][0] for key in ("_BOTH", "_OUTER", "_INNER")] for each in by_x(gltf)]
    assert (rows, len(batches(gltf))) == ([[1, 3, 1], [2, 3, 1], [9.5, 4, 0]], 1)
