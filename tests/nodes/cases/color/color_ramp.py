from casekit import *

FACTORS = [-0.5, 0.0, 0.1, 0.2, 0.3, 0.5, 0.55, 0.7, 0.85, 0.95, 1.0, 1.5, float("inf"), float("nan")]
STOPS = [
    (0.2, (0.9, 0.1, 0.2, 1)),
    (0.5, (0.1, 0.8, 0.3, 0.5)),
    (0.5, (0.8, 0.1, 0.7, 0)),
    (0.6, (0.9, 0.6, 0.1, 1)),
    (0.9, (0.5, 0.5, 2, 0.25)),
]


@case
def default():
    return table(node("ValToRGB", float_column(FACTORS)))


@cases(interpolation=["LINEAR", "EASE", "CARDINAL", "B_SPLINE", "CONSTANT"])
def rgb(interpolation):
    factor = float_column(FACTORS)
    return table(*(out(color_ramp(factor, STOPS[:count], interpolation=interpolation)) for count in (1, 2, 5)))


@cases(mode=["HSV", "HSL"])
def hues(mode):
    factor = float_column(FACTORS)
    ramps = {
        way: color_ramp(factor, STOPS, color_mode=mode, hue_interpolation=way) for way in ("NEAR", "FAR", "CW", "CCW")
    }
    return table(**ramps)
