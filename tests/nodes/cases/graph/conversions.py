from casekit import *

SOCKETS = {
    "Float": FLOATS,
    "Int": INTS,
    "Bool": BOOLS,
    "Vector": VECTORS,
    "Color": COLORS,
    "Rotation": ROTATIONS,
    "Matrix": MATRICES,
}
SINGLES = {
    "Float": [-2.7, 0.0, 0.6],
    "Int": [-3, 0, 2],
    "Bool": [False, True],
    "Vector": [(0, 0, 0), (1, -1, 0), (-2.5, 0.5, 7)],
    "Color": [(0, 0, 0, 1), (0.8, 3, 0.1, 0.5)],
    "Rotation": [(0.3, -0.7, 1.1)],
}


def identity(kind):
    return group(lambda x=socket(kind): x)


@cases(source=list(SOCKETS))
def field_from(source):
    """Where Blender has no conversion, the link is invalid."""
    values = column(SOCKETS[source])
    return table(**{target: node(identity(target), values) for target in SOCKETS if target != source})


@cases(source=list(SINGLES))
def single_from(source):
    identities = {kind: identity(kind) for kind in SOCKETS}
    values = [node(identities[source], value) for value in SINGLES[source]]
    targets = [target for target in SOCKETS if target != source]
    return table(**{f"{to} {i}": node(identities[to], value) for to in targets for i, value in enumerate(values)})


@case
def single_from_matrix():
    transform = node("CombineTransform", (1, 2, 3), (0.3, -0.7, 1.1), (2, 1, 0.5))
    return table(node(identity("Rotation"), transform))


@case
def floats_beyond_the_range_of_integers():
    return table(node(identity("Int"), column([3e9, -3e9, 2147483520.0, -0.99])))


@cases(value=["inf", "-inf", "nan"])
def literal_that_is_not_finite(value):
    number = node("Value", value=float(value))
    return table(
        above=node("Math", number, 1e38, operation="GREATER_THAN"),
        below=node("Math", number, -1e38, operation="LESS_THAN"),
    )
