from math import nan, pi

from casekit import *

QUATERNIONS = [(0, 0, 0, 0), (-1, 0, 0, 0), (1, 1e-4, 0, 0), (0, 1, 0, 0), (2, -1, 0.5, 3), (-0.5, 0.5, 0.5, 0.5)]


@case
def to_rotation():
    vectors = column(VECTORS)
    return table(node("EulerToRotation", vectors), node("AxisAngleToRotation", vectors, column(FLOATS, 1)))


@cases(values={"ordinary": ROTATIONS, "degenerate": QUATERNIONS})
def from_rotation(values):
    rotations = column(values, data_type="QUATERNION")
    return table(*(node(f"RotationTo{form}", rotations) for form in ("Euler", "AxisAngle", "Quaternion")))


@case
def from_quaternion():
    return table(node("QuaternionToRotation", *(column([float(q[i]) for q in QUATERNIONS]) for i in range(4))))


@case
def gimbal_lock():
    angles = column([(0.3, sign * (pi / 2 - gap), 0.5) for sign in (1, -1) for gap in (0, 1e-5, 1e-4)])
    return table(node("RotationToEuler", node("EulerToRotation", angles)), node("RotateEuler", angles))


@case
def from_axes():
    pairs = [*zip(VECTORS, VECTORS[7:] + VECTORS[:7], strict=True), ((0, 0, 0), (0, 0, 0)), ((1, -1, -1), (-2, 2, 2))]
    pairs += [((1, 2, 3), (nan, nan, 1)), ((1, 2, 3), (1, nan, 2)), ((1, 2, 3), (1, 1e30, 2))]
    axes = [column(list(side)) for side in zip(*pairs, strict=True)]
    return table(
        **{a + b: node("AxesToRotation", *axes, primary_axis=a, secondary_axis=b) for a in "XYZ" for b in "XYZ"}
    )
