"""What curves evaluate to, seen through Curve to Mesh: as a wire, or with a profile that shows each point's frame."""

from casekit import *

SHAPE = [(0, 0, 0), (1.1, 0.3, 0.2), (1.4, 1.2, -0.3), (0.3, 1.6, 0.8), (-0.4, 0.9, 1.1), (-1.2, 1.3, 0.4)]
FREE, AUTO, VECTOR, ALIGN = range(4)


def each(data_type, values):
    return attribute("CURVE", data_type, values)


def on_points(data_type, values):
    return attribute("POINT", data_type, values)


def frames(path):
    return node("CurveToMesh", path, curves([[(1, 0, 0), (0, 0, 1)]]))


@cases(kind=["POLY", "BEZIER", "CATMULL_ROM", "NURBS"], cyclic=[False, True])
def few_points(kind, cyclic):
    return frames(curves([SHAPE[:1], SHAPE[:2], SHAPE[:2]], kind, cyclic, {"resolution": each("INT", [3, 3, 1])}))


@cases(kind=["BEZIER", "CATMULL_ROM", "NURBS"])
def default_resolution(kind):
    return node("CurveToMesh", curves([SHAPE[:4]], kind))


@cases(mode={"uniform": 0, "endpoint": 1, "bezier": 2, "endpoint bezier": 3}, cyclic=[False, True])
def knots(mode, cyclic):
    sizes, orders = [2, 3, 4, 5, 6, 4, 6, 5, 3], [2, 3, 3, 3, 3, 4, 4, 6, 1]
    own = {
        "nurbs_order": each("INT8", orders),
        "knots_mode": each("INT8", [mode] * len(sizes)),
        "resolution": each("INT", [2] * len(sizes)),
    }
    return node("CurveToMesh", curves([SHAPE[:size] for size in sizes], "NURBS", cyclic, own))


@cases(weights={"uneven": [1, 3, 0.2, 1, 2, 0.5], "zero": [0, 0, 0, 0, 1, 2], "negative": [1, -2, -1, 1, 2, 1]})
def rational(weights):
    own = {
        "nurbs_weight": on_points("FLOAT", weights),
        "resolution": each("INT", [3]),
        "value": on_points("FLOAT", [3, 1, 4, 1, 5, 9]),
    }
    return node("CurveToMesh", curves([SHAPE], "NURBS", attributes=own))


def with_handles(cyclic):
    own = {
        "handle_type_left": on_points("INT8", [AUTO, VECTOR, VECTOR, ALIGN, FREE, VECTOR]),
        "handle_type_right": on_points("INT8", [VECTOR, VECTOR, ALIGN, AUTO, ALIGN, AUTO]),
        "resolution": each("INT", [2]),
    }
    return curves([SHAPE], "BEZIER", cyclic, own)


@cases(cyclic=[False, True])
def straight_segments(cyclic):
    return frames(with_handles(cyclic))


@cases(cyclic=[False, True])
def handles_follow_their_points(cyclic):
    return node("SetPosition", with_handles(cyclic), Offset=node("InputIndex"))


@cases(kind=["BEZIER", "CATMULL_ROM", "NURBS"])
def every_attribute_type(kind):
    own = sample_attributes("all", POINT=4) | {"resolution": each("INT", [3])}
    return node("CurveToMesh", curves([SHAPE[:4]], kind, attributes=own))


@cases(mode={"minimum twist": 0, "z up": 1, "free": 2}, kind=["POLY", "CATMULL_ROM"], cyclic=[False, True])
def normals(mode, kind, cyclic):
    own = {
        "normal_mode": each("INT8", [mode]),
        "custom_normal": on_points("FLOAT_VECTOR", [(1, 2, 0), (0, 0, 0), (0, -1, 3), (2, 0, 1)]),
        "tilt": on_points("FLOAT", [0, 0.5, -2, 4]),
        "resolution": each("INT", [2]),
    }
    return frames(curves([SHAPE[:4]], kind, cyclic, own))


A, B, C = SHAPE[:3]
DEGENERATE = {
    "vertical": [(0, 0, 0), (0, 0, 1), (0, 0, 3)],
    "all in one place": [B, B, B],
    "repeated start": [A, A, B, C],
    "repeated middle": [A, B, B, B, C],
    "repeated end": [A, B, C, C],
    "closed by hand": [A, B, C, A],
    "repeated at both ends": [A, A, B, C, A],
    "reversal": [A, (1, 0, 0), A, C],
    "hairpin": [A, B, (0.0001, 0, 0)],
}


@cases(spline=DEGENERATE, cyclic=[False, True])
def degenerate(spline, cyclic):
    return frames(curves([spline], cyclic=cyclic))


@cases(offset=[1e-7, 1e-5])
def handles_close_to_their_point(offset):
    own = {"handle_right": on_points("FLOAT_VECTOR", [(1, 1 + offset, 1), B]), "resolution": each("INT", [2])}
    return frames(curves([[(1, 1, 1), C]], "BEZIER", attributes=own))


@case
def bezier_without_handles():
    retyped = node(
        "StoreNamedAttribute", curves([SHAPE[:2]]), Name="curve_type", Value=2, data_type="INT8", domain="CURVE"
    )
    return node("CurveToMesh", retyped)


@case
def normals_at_control_points():
    return store(sample_curves(), normal=node("InputNormal"))


@cases(mode={"minimum twist": 0, "z up": 1, "free": 2}, custom=[False, True])
def normals_at_nurbs_control_points(mode, custom):
    own = {"normal_mode": each("INT8", [mode]), "tilt": on_points("FLOAT", [1] * 4)}
    if custom:
        own["custom_normal"] = on_points("FLOAT_VECTOR", SHAPE[1:5])
    return store(curves([SHAPE[:4]], "NURBS", attributes=own), normal=node("InputNormal"))
