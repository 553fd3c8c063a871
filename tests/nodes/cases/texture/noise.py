from casekit import *

DIMENSIONS = modes("TexNoise", "noise_dimensions")
TYPES = modes("TexNoise", "noise_type")


def sampled(kind, inputs, **settings):
    texture = node(kind, **settings)
    return wire(texture, {s.name: inputs[s.name] for s in texture.inputs if s.enabled and s.name in inputs})


def point():
    return {"Vector": column(VECTORS), "W": column(FLOATS, 3)}


@cases(dimensions=DIMENSIONS)
def fractals(dimensions):
    inputs = point() | {
        "Scale": 1.3,
        "Detail": column([0.0, 1.0, 2.5, 0.25, -1.0, 4.0, 15.0, 1e9, 3.75, 2.0, 1.5, 6.0]),
        "Roughness": column([0.5, 0.8, 0.0, -1.0, 1.2]),
        "Lacunarity": column([2.0, 1.7, 0.5, -2.0]),
        "Offset": column([0.0, 0.7, 1.0]),
        "Gain": 1.5,
    }
    return table(**{kind: sampled("TexNoise", inputs, noise_dimensions=dimensions, noise_type=kind) for kind in TYPES})


@cases(dimensions=DIMENSIONS, normalize=[False, True])
def distorted_color(dimensions, normalize):
    inputs = point() | {"Scale": 0.7, "Detail": 1.5, "Distortion": column([0.0, 1.0, -2.5])}
    return table(sampled("TexNoise", inputs, noise_dimensions=dimensions, normalize=normalize))


@cases(dimensions=DIMENSIONS)
def far_away(dimensions):
    far = [99999.5, 100000.25, -250000.3, 1e6, -3e9, 1e30, 3e38, float("nan")]
    inputs = {"Vector": column([(0.3, x, 0.6) for x in far]), "W": column(far), "Scale": 1.0}
    return table(out(sampled("TexNoise", inputs, noise_dimensions=dimensions)))


@cases(dimensions=["3D", "4D"])
def flat_grid(dimensions):
    return store(node("MeshGrid", 1.0, 1.0, 4, 4), out(node("TexNoise", noise_dimensions=dimensions)))


@case
def single():
    return table(node("TexNoise", node("InputVector", vector=(0.3, -0.7, 0.21))))


@cases(dimensions=DIMENSIONS)
def white(dimensions):
    return table(sampled("TexWhiteNoise", point(), noise_dimensions=dimensions))


@case
def white_reads_the_position():
    return store(sample_points(), node("TexWhiteNoise"))
