from casekit import *


@case
def entries():
    separate = node("SeparateMatrix", column(MATRICES))
    shuffled = node("CombineMatrix", *(out(separate, 5 * i % 16) for i in range(16)))
    return table(shuffled=shuffled, default=node("CombineMatrix", None, 2.0))


@case
def combine_transform():
    return table(node("CombineTransform", column(VECTORS), column(ROTATIONS), column(VECTORS, 5)))


@case
def separate_transform():
    return table(node("SeparateTransform", column(MATRICES)))


@case
def scale_alone():
    return table(out(node("SeparateTransform", column(MATRICES)), "Scale"))


@cases(kind=["InvertMatrix", "TransposeMatrix", "MatrixDeterminant"])
def unary(kind):
    return table(node(kind, column(MATRICES)))


@case
def multiply():
    return table(node("MatrixMultiply", column(MATRICES), column(MATRICES, 3)))


@case
def apply():
    inputs = column(VECTORS, 4), column(MATRICES)
    return table(**{kind: node(kind, *inputs) for kind in ("TransformPoint", "TransformDirection", "ProjectPoint")})


@case
def singular_values():
    return table(node("MatrixSVD", column(MATRICES)))
