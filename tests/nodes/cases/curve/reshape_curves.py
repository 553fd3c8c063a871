import itertools

from casekit import *

TYPES = modes("CurveSplineType", "spline_type")
ZIGZAG = [(0.5, 0, 1), (1, 0, 0), (1, 2, 0), (4, 2, 1), (4, 6, 0), (9, 6, 0), (9, 9, 2), (12, 9, 0)]


def zigzags(kind, sizes, cyclic=False, **by_curve):
    """Curves whose points are numbered in the attribute `n`."""
    own = {name: attribute("CURVE", "INT8", values) for name, values in by_curve.items()}
    own["n"] = attribute("POINT", "FLOAT", range(sum(sizes)))
    own["resolution"] = attribute("CURVE", "INT", [3] * len(sizes))
    return curves([ZIGZAG[:size] for size in sizes], kind, cyclic, own)


def open_and_closed(kind):
    return zigzags(kind, [4, 4, 2, 2], [False, True] * 2)


def every_pair_of_handles():
    left, right = zip(*itertools.product(range(4), repeat=2), strict=True)
    own = {"handle_type_left": ("POINT", "INT8", left), "handle_type_right": ("POINT", "INT8", right)}
    made = curves([ZIGZAG[i : i + 4] for i in range(4)], "BEZIER", attributes=own)
    return node("SetPosition", made, Offset=(0, 0, 1))  # which brings the handles in line with their types


@cases(kinds={f"{a}-{b}": (a, b) for a, b in itertools.permutations(TYPES, 2)})
def convert(kinds):
    made = node("CurveSplineType", zigzags(kinds[0], [4, 4, 2], [False, True, False]), spline_type=kinds[1])
    if kinds == ("BEZIER", "NURBS"):  # Blender keeps the attributes of handles, and never writes them.
        return node("RemoveAttribute", made, "Wildcard", "handle_*")
    return made


@cases(knots=range(4), cyclic=[False, True])
def nurbs_to_bezier(knots, cyclic):
    sizes = [2, 3, 5, 7]
    return node("CurveSplineType", zigzags("NURBS", sizes, cyclic, knots_mode=[knots] * 4), spline_type="BEZIER")


@cases(kind=["POLY", "CATMULL_ROM"])
def convert_some(kind):
    return node("CurveSplineType", sample_curves(), odd(), spline_type=kind)


@cases(kind=TYPES, part={"inner": (0.2, 0.7), "wrapping": (0.7, 0.2), "whole": (0, 1)})
def trim(kind, part):
    return node("TrimCurve", open_and_closed(kind), True, *part)


@case
def trim_loops_of_bezier():
    parts = [(0, 0.99), (0.01, 1), (0.01, 0), (1, 0.5), (1, 0), (0.1, 0.05), (0.02, 0.05), (0.5, 0.5)]
    own = {name: attribute("CURVE", "FLOAT", ends) for name, ends in zip("ab", zip(*parts, strict=True), strict=True)}
    return node("TrimCurve", curves([ZIGZAG[:3]] * len(parts), "BEZIER", True, own), True, named("a"), named("b"))


@cases(part={"forwards": (0, 3), "wrapping": (2, 1), "one_point": (4, 0)})
def trim_at_control_points(part):
    square = node("CurveSplineType", node("CurvePrimitiveQuadrilateral", 1, 1), spline_type="BEZIER")
    return node("TrimCurve", square, True, *part, mode="LENGTH")


@case
def trim_types_of_handle():
    return node("TrimCurve", every_pair_of_handles(), True, 0.1, 0.9)


@case
def trim_some_by_length():
    return node("TrimCurve", sample_curves(attributes=True), odd(), ramp(0.3, -0.5), ramp(-1, 8), mode="LENGTH")


@cases(kind=TYPES)
def subdivide(kind):
    return node("SubdivideCurve", open_and_closed(kind), node("Math", node("InputIndex"), 3, operation="MODULO"))


@case
def subdivide_types_of_handle():
    return node("SubdivideCurve", every_pair_of_handles(), odd())


@case
def subdivide_every_attribute_type():
    return node("SubdivideCurve", curves([ZIGZAG[:2]], attributes=sample_attributes("all", POINT=2)), 2)


@cases(kind=["POLY", "BEZIER"], mode={"Bezier": "Bézier", "Poly": "Poly"})
def fillet(kind, mode):
    return node("FilletCurve", zigzags(kind, [4, 3], [False, True]), ramp(0.2, -0.2), False, mode, ramp(0.5))


@cases(kind=["POLY", "BEZIER"], mode={"Bezier": "Bézier", "Poly": "Poly"})
def fillet_with_limit(kind, mode):
    """Where two arcs touch, their handles follow the last bit of their positions."""
    return node("FilletCurve", zigzags(kind, [4, 3], [False, True]), ramp(0.6, -0.6), True, mode, 3)


@case
def fillet_drops_idle_handles():
    return node("FilletCurve", node("CurveSplineType", zigzags("BEZIER", [2]), spline_type="NURBS"))


@case
def fillet_without_corners():
    a, b, c = (0, 0, 0), (1, 0, 0), (2, 0, 0)
    flat = curves([[a, b, c], [a, b], [a, b, b, (1, 1, 0)], [a]], cyclic=[False, True, False, True])
    return node("FilletCurve", flat, Mode="Poly", Count=2)


@cases(selection={"all": lambda: True, "some": odd})
def reverse(selection):
    return node("ReverseCurve", sample_curves(attributes=True), selection())


@case
def reverse_types_of_handle():
    return node("ReverseCurve", every_pair_of_handles())


@case
def into_instances():
    made = sample_instances()
    for kind in ("SubdivideCurve", "ReverseCurve", "FilletCurve"):
        made = node(kind, made)
    return node("CurveSplineType", node("TrimCurve", made, True, 0.3), spline_type="CATMULL_ROM")


@cases(side=["LEFT", "RIGHT"])
def move_handles(side):
    return node("SetCurveHandlePositions", every_pair_of_handles(), Offset=(0.3, 0, 1), mode=side)


@case
def place_some_handles():
    other = out(node("InputCurveHandlePositions", odd()), "Right")
    return node("SetCurveHandlePositions", open_and_closed("BEZIER"), ramp(1, -2), other)


@cases(
    choice={
        "left": ({"LEFT"}, "ALIGN"),
        "right": ({"RIGHT"}, "VECTOR"),
        "both": ({"LEFT", "RIGHT"}, "AUTO"),
        "neither": (set(), "FREE"),
    }
)
def handle_types(choice):
    settings = {"mode": choice[0], "handle_type": choice[1]}
    made = node("CurveSetHandles", every_pair_of_handles(), odd(), **settings)
    return store(made, node("CurveHandleTypeSelection", **settings))
