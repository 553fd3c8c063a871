"""Small irregular geometry that cases share.

`attributes=True` adds a float, an int, a bool and a vector on every domain, named like `face_float`.
`attributes="all"` adds every type; its answers are large, so one or two such cases for a node are enough.
"""

import zlib

import numpy as np

from nodemill_blender.geometry import LAYOUTS

from .data import curves, instances, matrix, mesh, points
from .graph import node

_COMMON_TYPES = ("FLOAT", "INT", "BOOLEAN", "FLOAT_VECTOR")
_SHORT_NAMES = {"BOOLEAN": "bool", "FLOAT_VECTOR": "vector", "FLOAT_COLOR": "color", "FLOAT4X4": "matrix"}
_UNIT_QUATERNIONS = np.array([(0.8, 0.6, 0, 0), (0.5, 0.5, -0.5, 0.5), (0.7, 0.1, 0.5, -0.5), (0.9, -0.3, 0.3, 0.1)])


def _values(name, data_type, count):
    """Arbitrary but fixed, and short as text."""
    _, width, dtype = LAYOUTS[data_type]
    draws = np.random.RandomState(zlib.crc32(name.encode())).randint(0, 16, (count, width))
    if data_type == "BOOLEAN":
        return (np.arange(count) + draws[0, 0]) % 5 % 2 == 0
    if data_type == "QUATERNION":
        return _UNIT_QUATERNIONS[draws[:, 0] % 4]
    if data_type == "FLOAT4X4":
        return [[(a + 1, 0, 0, c), (0, 0, -b - 1, 1), (0, 1, 0, d), (0, 0, 0, 1)] for a, b, c, d in draws[:, :4] % 3]
    if data_type.endswith("COLOR"):
        return draws % 5 / 4
    return draws / 2 - 3 if dtype == "f4" else draws - 5


def sample_attributes(which, **counts):
    """For a builder of your own: sample_attributes(True, POINT=4, CURVE=1)."""
    types = {False: (), True: _COMMON_TYPES, "all": LAYOUTS}[which]
    made = {}
    for domain, count in counts.items():
        for data_type in types:
            name = f"{domain.lower()}_{_SHORT_NAMES.get(data_type, data_type.lower())}"
            made[name] = (domain, data_type, _values(name, data_type, count))
    return made


def sample_mesh(attributes=False, materials=False):
    """12 vertices, 12 edges, 13 corners: a triangle, a quad and a concave hexagon that share edges and are not flat;
    a loose edge (9, 10) and a loose vertex (11)."""
    positions = [
        (0, 0, 0), (1.1, -0.1, 0.2), (1.3, 0.9, 0.1), (-0.2, 1.2, -0.1), (0.4, 2.1, 0.6), (2.4, -0.4, 0.5),
        (3.1, 0.6, 0.3), (2.1, 0.5, 0.4), (2.3, 1.7, 0.2), (-1.2, 0.3, 0.7), (-1.6, 1.4, -0.5), (0.7, -1.3, 0.9),
    ]  # fmt: skip
    faces = [(3, 2, 4), (0, 1, 2, 3), (1, 5, 6, 7, 8, 2)]
    own = sample_attributes(attributes, POINT=12, EDGE=12, FACE=3, CORNER=13)
    if materials:
        own["material_index"] = ("FACE", "INT", [1, 0, 1])
    return mesh(positions, faces, [(9, 10)], own, ("Oak", "Brass") if materials else ())


def sample_curves(attributes=False):
    """28 points in 9 curves: poly, Bézier, Catmull-Rom and NURBS, each open and then cyclic; and one lone point."""
    shape = np.array([(0, 0, 0), (1.1, 0.3, 0.2), (1.4, 1.2, -0.3), (0.3, 1.6, 0.8), (-0.4, 0.9, 1.1)])
    sizes = [3, 4, 3, 2, 3, 3, 5, 4, 1]
    splines = [np.round(np.roll(shape, i, 0)[:size] + (i, -i / 2, i % 3 / 4), 2) for i, size in enumerate(sizes)]
    types = [kind for kind in ("POLY", "BEZIER", "CATMULL_ROM", "NURBS") for _ in range(2)] + ["POLY"]
    own = sample_attributes(attributes, POINT=sum(sizes), CURVE=len(sizes))
    own["resolution"] = ("CURVE", "INT", [12, 12, 3, 2, 2, 3, 2, 2, 12])
    return curves(splines, types, [i % 2 == 1 for i in range(len(sizes))], own)


def sample_points(attributes=False):
    """6 points with radii."""
    positions = [(0.1, 0.2, 0.3), (1.4, -0.6, 0), (-0.9, 1.1, 0.5), (2.2, 1.7, -0.8), (0.15, 0.2, 0.3), (-1.3, -1, 1.6)]
    radii = {"radius": ("POINT", "FLOAT", [0.1, 0.25, 0.05, 0.5, 0.2, 1])}
    return points(positions, radii | sample_attributes(attributes, POINT=6))


def sample_instances(attributes=False):
    """4 instances: a triangle twice (once mirrored), a curve, and a nested pair of the triangle and two points."""
    inner = bool(attributes)
    triangle = mesh(
        [(0, 0, 0), (1, 0.1, 0), (0.3, 0.8, 0.2)], [(0, 1, 2)], (), sample_attributes(inner, POINT=3, FACE=1)
    )
    line = curves([[(0, 0, 0), (0.2, 0.1, 1), (0.7, 0, 1.5)]], attributes=sample_attributes(inner, CURVE=1))
    pair = instances(
        [triangle, points([(0, 0, 0.5), (0.4, 0.3, 0)])],
        [0, 1],
        [matrix((0, 1, 0), (0.4, 0, 0)), matrix((1, 0, 0), scale=(2, 2, 2))],
        sample_attributes(inner, INSTANCE=2),
    )
    transforms = [
        matrix((1, 2, 3)),
        matrix((-2, 0.5, 0), (0.3, -0.7, 1.1), (1, 2, 0.5)),
        matrix((0, -3, 1), (0, 0, 0.9), (1.5, 1.5, 1.5)),
        matrix((4, 0, -1), scale=(-1, 1, 1)),
    ]
    return instances([triangle, line, pair], [0, 1, 2, 0], transforms, sample_attributes(attributes, INSTANCE=4))


def sample_geometry(attributes=False):
    """One small component of each kind, joined."""
    line = curves([[(0, 0, 1), (1, 0.2, 1)], [(0, 1, 1), (1, 1, 1.5), (2, 1, 1)]])
    return node(
        "JoinGeometry", [sample_mesh(attributes), line, sample_points(attributes), sample_instances(attributes)]
    )
