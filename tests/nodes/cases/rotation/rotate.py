from casekit import *


@case
def rotations():
    a, b = column(ROTATIONS), column(ROTATIONS, 7)
    products = {space: node("RotateRotation", a, b, rotation_space=space) for space in ("GLOBAL", "LOCAL")}
    return table(node("InvertRotation", a), node("RotateVector", column(VECTORS, 5), a), **products)


@case
def inverse_of_any_quaternion():
    return table(node("InvertRotation", column([(0, 0, 0, 0), (2, -1, 0.5, 3)], data_type="QUATERNION")))


@cases(space=modes("RotateEuler", "space"))
def eulers(space):
    start, by = column(VECTORS, 5), column(VECTORS)
    return table(
        by_euler=node("RotateEuler", start, by, space=space),
        by_axis=node("RotateEuler", start, by, column(FLOATS, 1), space=space, rotation_type="AXIS_ANGLE"),
    )


@cases(invert=[False, True], by=["field", "single"])
def vectors(invert, by):
    points = column(VECTORS, 5), column(VECTORS, 8)
    vector, angle = (column(VECTORS), column(FLOATS, 1)) if by == "field" else ((0.3, -2, 1), 0.8)
    turns = {"AXIS_ANGLE": [vector, angle], "EULER_XYZ": [vector], **{f"{axis}_AXIS": [angle] for axis in "XYZ"}}
    return table(**{k: node("VectorRotate", *points, *v, rotation_type=k, invert=invert) for k, v in turns.items()})
