from casekit import *


def calculate(operation, vectors, scale):
    math = node("VectorMath", operation=operation)
    sockets = [s for s in math.inputs if s.enabled]
    return wire(math, {i: scale if s.name == "Scale" else vectors[i] for i, s in enumerate(sockets)})


@case
def fields():
    vectors, scale = [column(VECTORS, shift) for shift in (0, 7, 3)], column(FLOATS, 1)
    return table(**{op: calculate(op, vectors, scale) for op in modes("VectorMath", "operation")})


@case
def singles():
    vectors = [(0.3, -1.7, 2), (2, 0, -0.5), (1, 1, -4)]
    return table(**{op: calculate(op, vectors, 0.6) for op in modes("VectorMath", "operation")})


@case
def cross_product_of_nearly_parallel_vectors():
    return table(calculate("CROSS_PRODUCT", [(1000.1, 2000.2, 3000.3), (1000.1001, 2000.2, 3000.3)], None))


@case
def absolute_keeps_the_sign_of_zero():
    return table(node("TexWhiteNoise", calculate("ABSOLUTE", [column([(-0.0, 1, 1), (0.0, 1, 1)])], None)))
