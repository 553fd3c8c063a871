"""The vocabulary of the files under cases/. README.md shows it in use."""

from .data import attribute, collection, curves, instances, material, matrix, mesh, place, points
from .graph import group, host, menu_items, modes, modifier, node, out, socket, wire
from .registry import case, cases
from .samples import sample_curves, sample_instances, sample_mesh, sample_points
from .tables import (
    AWKWARD,
    BOOLS,
    COLORS,
    FLOATS,
    INTS,
    MATRICES,
    ROTATIONS,
    VECTORS,
    column,
    named,
    store,
    table,
)

__all__ = [
    "AWKWARD",
    "BOOLS",
    "COLORS",
    "FLOATS",
    "INTS",
    "MATRICES",
    "ROTATIONS",
    "VECTORS",
    "attribute",
    "case",
    "cases",
    "collection",
    "column",
    "curves",
    "group",
    "host",
    "instances",
    "material",
    "matrix",
    "menu_items",
    "mesh",
    "modes",
    "modifier",
    "named",
    "node",
    "out",
    "place",
    "points",
    "sample_curves",
    "sample_instances",
    "sample_mesh",
    "sample_points",
    "socket",
    "store",
    "table",
    "wire",
]
