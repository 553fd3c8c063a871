from casekit import *

FACTORS = [0.0, 1.0, 0.5, 0.25, -0.5, 1.5, 0.9, 0.1, 0.6, 0.75, 0.3, 2.0]
VALUES = {"FLOAT": FLOATS, "VECTOR": VECTORS, "RGBA": COLORS, "ROTATION": ROTATIONS}


@cases(data_type=list(VALUES), clamp_factor=[False, True])
def fields(data_type, clamp_factor):
    a, b = column(VALUES[data_type]), column(VALUES[data_type], 4)
    return table(node("Mix", column(FACTORS), a, b, data_type=data_type, clamp_factor=clamp_factor))


@case
def factor_for_each_axis():
    inputs = (column(VECTORS, shift) for shift in (0, 3, 7))
    return table(node("Mix", *inputs, data_type="VECTOR", factor_mode="NON_UNIFORM"))


@case
def blend_types():
    inputs = column(FACTORS, 2), column(COLORS), column(COLORS, 5)
    kinds = modes("Mix", "blend_type")
    return table(**{kind: node("Mix", *inputs, data_type="RGBA", blend_type=kind) for kind in kinds})


@case
def clamped_result():
    inputs = 1.0, column(COLORS), column(COLORS, 5)
    return table(node("Mix", *inputs, data_type="RGBA", blend_type="LINEAR_LIGHT", clamp_result=True))


@cases(blend_type=["MIX", "OVERLAY", "HUE"], clamp=[False, True])
def legacy(blend_type, clamp):
    colors = column(COLORS), column(COLORS, 5)
    return table(node("MixRGB", column(FLOATS), *colors, blend_type=blend_type, use_clamp=clamp, use_alpha=clamp))
