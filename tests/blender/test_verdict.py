"""Verify has to notice each way in which geometry can be wrong."""

import copy

import pytest

from nodemill_blender.verdict import judge


def pyramid():
    mesh = {
        "positions": [0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2],
        "face_offsets": [0, 3, 6, 9, 12],
        "corner_verts": [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3],
        "materials": ["Oak"],
        "attributes": {"height": {"domain": "POINT", "type": "FLOAT", "data": [1, 2, 3, 4]}},
    }
    return {"mesh": mesh, "points": {"positions": [5, 5, 5]}}


def placed(geometry, x):
    transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1]
    return {"instances": {"references": [geometry], "reference_index": [0], "transforms": transform}}


def changed(**members):
    geometry = pyramid()
    geometry["mesh"] |= members
    return geometry


def heights(*data):
    return {"height": {"domain": "POINT", "type": "FLOAT", "data": list(data)}}


SWAPPED = {"positions": [2, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 2], "corner_verts": [1, 2, 0, 1, 0, 3, 1, 3, 2, 0, 2, 3]}


@pytest.mark.parametrize(
    ("servers", "verdict", "why"),
    [
        (changed(positions=[0, 0, 1e-5, 2, 0, 0, 0, 2, 0, 0, 0, 2]), "identical", ""),
        (changed(**SWAPPED), "equivalent", "vertices come in another order"),
        (changed(corner_verts=[2, 1, 0, 0, 1, 3, 0, 3, 2, 1, 2, 3]), "equivalent", "faces or curves come in another"),
        (changed(attributes=heights(4, 3, 2, 1)), "equivalent", "'height' of the mesh has another order"),
        (placed(pyramid(), 0), "equivalent", "The server has 1 instances and Blender 0"),
        (changed(positions=[0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2.01]), "differs", "one lies 0.01 from"),
        (changed(corner_verts=[1, 2, 0, 3, 1, 0, 2, 3, 0, 3, 2, 1]), "differs", "faces may be flipped"),
        (changed(materials=["Ash"]), "differs", "the material 'Ash'"),
        (changed(attributes=heights(1, 2, 3, 5)), "differs", "'height' of the mesh has other values"),
        (changed(attributes={}), "differs", "'height' of the mesh is missing"),
        ({"mesh": pyramid()["mesh"]}, "differs", "The server has 0 points and Blender 1"),
        (placed(pyramid(), 1), "differs", "one lies 1 from"),
        ({}, "differs", "The server has 0 vertices and Blender 4"),
    ],
)
def test_each_kind_of_difference_is_found_and_named(servers, verdict, why):
    found, sentence = judge(pyramid(), servers)
    assert found == verdict
    assert why in sentence


@pytest.mark.parametrize("geometry", [{}, pyramid(), placed(pyramid(), 3), {"points": {"positions": [None, 0, 0]}}])
def test_a_geometry_is_identical_to_itself(geometry):
    assert judge(geometry, copy.deepcopy(geometry)) == ("identical", "")
