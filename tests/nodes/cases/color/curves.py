from casekit import *

VALUES = [-3.0, -0.1, 0.0, 0.05, 0.15, 0.3, 0.42, 0.5, 0.66, 0.8, 0.97, 1.0, 1.2, 40.0, float("inf"), float("nan")]
BUMP = [(0.1, 0.3), (0.35, 0.95), (0.45, 0.9), (0.7, 0.2), (0.9, 0.1)]


@case
def defaults():
    vector, color = node("VectorCurve", 1, column(VECTORS)), node("RGBCurve", 1, column(COLORS))
    return table(node("FloatCurve", 1, column(FLOATS)), vector, color)


@cases(extend=["HORIZONTAL", "EXTRAPOLATED"], clip=[False, True])
def float_curve(extend, clip):
    value = float_column(VALUES)
    kinds = ("AUTO", "AUTO_CLAMPED", "VECTOR")
    return table(**{k: drawn(node("FloatCurve", 1, value), [BUMP], k, extend=extend, use_clip=clip) for k in kinds})


@cases(
    shape={"upright": [(0.5, 0), (0.5, 1)], "step": [(0, 0), (0.5, 0.1), (0.5, 0.9), (1, 1)], "dot": [(0.3, 0.3)] * 2}
)
def degenerate(shape):
    return table(drawn(node("FloatCurve", 1, float_column(VALUES)), [shape], use_clip=False))


@case
def factors():
    factor = column(FLOATS, 3)
    shapes = [BUMP, [(0, 1), (1, 0)], BUMP[1:], BUMP[:3]]
    return table(
        drawn(node("FloatCurve", factor, column(FLOATS)), shapes),
        drawn(node("VectorCurve", factor, column(VECTORS)), shapes),
        drawn(node("RGBCurve", factor, column(COLORS)), shapes, black_level=(0.1, 0, 0.2), tone="FILMLIKE"),
    )
