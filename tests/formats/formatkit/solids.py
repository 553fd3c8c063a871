"""A solid that shows a wrong axis, a wrong side or a wrongly cut face, and the measures that tell."""

import io

import numpy as np
import trimesh

from .shapes import instances, matrix, mesh

# An L, whose first corner cannot see the whole of it.
OUTLINE = [(2, 0), (2, 1), (1, 1), (1, 3), (0, 3), (0, 0)]
PRISM_POSITIONS = np.array([(x, y, z) for z in (1, 6) for x, y in OUTLINE])
PRISM_FACES = [(0, 5, 4, 3, 2, 1), (6, 7, 8, 9, 10, 11)] + [(i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6) for i in range(6)]
# Area, volume, and the least and greatest coordinates.
PRISM_MEASURES = [58, 20, 0, 0, 1, 2, 3, 6]
SCENE_MEASURES = [58 * 6, 20 * 10, -12, 0, 1, 14, 6, 12]
Y_UP = matrix([[1, 0, 0], [0, 0, 1], [0, -1, 0]])


def prism(attributes=None, **members):
    return mesh(PRISM_POSITIONS, PRISM_FACES, attributes, **members)


def scene():
    """The prism itself, mirrored, and at twice its size through two mirrors."""
    mirrored = instances([prism()], [matrix(np.diag([-1, 1, 1]))])
    places = [matrix(translation=(-10, 0, 0)), matrix(np.diag([-2, 2, 2]), (10, 0, 0))]
    return {**prism(), **instances([mirrored], places)}


def measures(solid):
    return [solid.area, solid.volume, *solid.bounds.ravel()]


def in_trimesh(data, kind):
    return trimesh.load_mesh(io.BytesIO(data), file_type=kind)
