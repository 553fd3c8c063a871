"""Puts fields on geometry, so that the answer holds their values."""

import math

from mathutils import Euler, Matrix

from .data import matrix, points
from .graph import node, out, outputs

FLOATS = [0.0, 1.0, -1.0, 0.5, -0.5, 2.5, -2.5, 0.3, -7.25, 3.0, 1e-6, 41.7]
INTS = [0, 1, -1, 2, -2, 3, 7, -7, 12, 100, -33, 1000]
BOOLS = [False, True, True, False, True, False, False, True, True, True, False, False]
VECTORS = [
    (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1), (1, 1, 1), (-1, -1, -1), (0.3, -0.7, 0.2),
    (-2.5, 0.5, 4), (2, 0, -3), (0.001, 0.002, -0.001), (12.5, -7.25, 3.1),
]  # fmt: skip
COLORS = [
    (0, 0, 0, 1), (1, 1, 1, 1), (1, 0, 0, 1), (0, 1, 0, 0.5), (0, 0, 1, 0), (0.5, 0.5, 0.5, 1), (0.8, 0.3, 0.1, 1),
    (0.1, 0.6, 0.4, 0.25), (0.3, 0.2, 0.9, 0.75), (0.7, 0.7, 0.2, 1), (2, 1.5, 0.5, 1), (-0.2, 0.4, 1.1, 2),
]  # fmt: skip
ROTATIONS = [
    Euler(angles) for angles in [
        (0, 0, 0), (0.5, 0, 0), (0, 0.5, 0), (0, 0, 0.5), (1.5, 0, 0), (0, -1.5, 0), (0, 0, 3), (0.3, -0.7, 1.1),
        (-2.1, 0.4, 2.6), (4, 1, -5), (0.001, 0, -0.002), (-1, -1, -1),
    ]
]  # fmt: skip
MATRICES = [
    matrix(),
    matrix((1, 2, 3)),
    matrix(rotation=(0.3, -0.7, 1.1)),
    matrix(scale=(2, 0.5, 3)),
    matrix(scale=(-1, 1, 1)),
    matrix((1, 0, 0), scale=(1, 0, 1)),
    matrix((-2, 0.5, 4), (2.1, 0.4, -2.6), (1.5, 1.5, 1.5)),
    matrix((0.3, 0, -1), (0.5, 1, 0), (1, -2, 0.5)),
    matrix(rotation=(0, 0, 3), scale=(-1, -1, -1)),
    Matrix([(1, 0.5, 0, 0), (0, 1, 0.25, 1), (0, 0, 1, 0), (0, 0, 0, 1)]),
    Matrix([(1, 0, 0, 0), (0, 2, 0, 0), (0, 0, -1.5, -2), (0, 0, -1, 0)]),
    Matrix([(0, 0, 0, 0)] * 4),
]
AWKWARD = {
    "FLOAT": FLOATS,
    "INT": INTS,
    "BOOLEAN": BOOLS,
    "FLOAT_VECTOR": VECTORS,
    "FLOAT_COLOR": COLORS,
    "QUATERNION": ROTATIONS,
    "FLOAT4X4": MATRICES,
}

_STORED_TYPES = {
    "VALUE": "FLOAT",
    "INT": "INT",
    "BOOLEAN": "BOOLEAN",
    "VECTOR": "FLOAT_VECTOR",
    "RGBA": "FLOAT_COLOR",
    "ROTATION": "QUATERNION",
    "MATRIX": "FLOAT4X4",
}
PENDING_COLUMNS = {}


def named(name, data_type="FLOAT"):
    """The field of a named attribute."""
    return node("InputNamedAttribute", name, data_type=data_type)


def _type_of(values):
    for kind, data_type in (
        (bool, "BOOLEAN"),
        (int, "INT"),
        (int | float, "FLOAT"),
        (Euler, "QUATERNION"),
        (Matrix, "FLOAT4X4"),
    ):
        if all(isinstance(value, kind) for value in values):
            return data_type
    return {3: "FLOAT_VECTOR", 4: "FLOAT_COLOR"}[len(values[0])]


def column(values, shift=0, data_type=None):
    """A field with one of these values in each row of the next table(). `shift` rotates them, to pair them anew."""
    data_type = data_type or _type_of(values)
    values = [value.to_quaternion() if isinstance(value, Euler) else value for value in values]
    name = f"in{len(PENDING_COLUMNS)}"
    PENDING_COLUMNS[name] = ("POINT", data_type, values[shift:] + values[:shift])
    return out(named(name, data_type))


def float_column(values):
    """Like column(), for floats that may be infinite or NaN: a document's geometry cannot tell those apart."""
    finite = column([value if math.isfinite(value) else math.copysign(1e30, value) for value in values])
    grown = node(
        "Math", finite, column([1.0 if math.isfinite(value) else 1e30 for value in values]), operation="MULTIPLY"
    )
    return out(
        node("Math", grown, column([0.0 if math.isnan(value) else 1.0 for value in values]), operation="MULTIPLY")
    )


def string_column(values):
    """Like column(), for strings, which no attribute holds."""
    row = column(list(range(len(values))))
    return out(node("IndexSwitch", row, *values, data_type="STRING", index_switch_items=[()] * len(values)))


def hashed(string):
    """An integer that stands for a string."""
    return node("HashValue", string, data_type="STRING")


def store(geometry, *fields, domain="POINT", **by_name):
    """Stores fields as attributes, each named after its socket or its keyword. A node stands for all its outputs."""
    sockets = {name: out(field) for name, field in by_name.items()}
    for socket in (socket for field in fields for socket in outputs(field) if socket.type in _STORED_TYPES):
        sockets[f"{socket.name} {len(sockets)}" if socket.name in sockets else socket.name] = socket
    if not sockets:
        raise ValueError("there is no field to store")
    for name, socket in sockets.items():
        data_type = _STORED_TYPES[socket.type]
        geometry = node("StoreNamedAttribute", geometry, Name=name, Value=socket, data_type=data_type, domain=domain)
    return geometry


def table(*fields, **by_name):
    """A point cloud with a row for each value of the column()s, and the fields stored on it. One row without any."""
    rows = max((len(values) for *_, values in PENDING_COLUMNS.values()), default=1)
    columns = {name: (*kind, (values * rows)[:rows]) for name, (*kind, values) in PENDING_COLUMNS.items()}
    PENDING_COLUMNS.clear()
    return store(points([(0, 0, 0)] * rows, columns), *fields, **by_name)


def ramp(step=1.0, start=0.0):
    """A float field that grows with the index."""
    return node("Math", node("InputIndex"), step, start, operation="MULTIPLY_ADD")


def odd():
    """A selection of every other element."""
    return node("Math", node("InputIndex"), 2, operation="MODULO")
