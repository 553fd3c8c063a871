from math import nan

from casekit import *

OPERATIONS = modes("Math", "operation")
EXTREMES = [0.0, -0.0, 1e30, -1e30, 3e38, -3e38, nan, 1e-30, 3e9, -4194304.5, 0.24999999, 123456.7]


def calculate(operation, operands, **settings):
    math = node("Math", operation=operation, **settings)
    return wire(math, dict(enumerate(operands[: sum(s.enabled for s in math.inputs)])))


def every_operation(*operands):
    return table(**{operation: calculate(operation, operands) for operation in OPERATIONS})


@case
def fields():
    return every_operation(column(FLOATS), column(FLOATS, 5), column(FLOATS, 2))


@case
def extremes():
    """Doubling makes the infinities, which geometry in JSON cannot hold."""
    a, c = (calculate("MULTIPLY", [column(EXTREMES, shift), 2.0]) for shift in (0, 2))
    return every_operation(a, column(FLOATS, 5), c)


@case
def singles():
    return every_operation(0.7, -2.0, 3.5)


@case
def clamped():
    operands = [column(FLOATS), column(FLOATS, 3)]
    return table(**{op: calculate(op, operands, use_clamp=True) for op in ("ADD", "DIVIDE", "SINE", "POWER")})


@case
def last_bits():
    """A hash shows what the tolerance would hide."""
    x = column([*FLOATS, 3.14159274, -3.0135489, 119.9, 1e5, 2e6, 1e20])
    results = {op: calculate(op, [x, 0.37]) for op in ("SINE", "COSINE", "MODULO", "RADIANS", "DEGREES")}
    results |= {f"power {exponent}": calculate("POWER", [x, exponent]) for exponent in (2, 3)}
    return table(**{name: node("HashValue", result, data_type="FLOAT") for name, result in results.items()})
