from casekit import *

DIMENSIONS = modes("TexVoronoi", "voronoi_dimensions")
FEATURES = modes("TexVoronoi", "feature")


def sampled(inputs, **settings):
    texture = node("TexVoronoi", **settings)
    return wire(texture, {s.name: inputs[s.name] for s in texture.inputs if s.enabled and s.name in inputs})


def point():
    return {"Vector": column(VECTORS), "W": column(FLOATS, 3), "Scale": 1.3}


@cases(dimensions=DIMENSIONS, feature=FEATURES)
def layers(dimensions, feature):
    inputs = point() | {
        "Detail": column([0.0, 1.0, 2.5, 0.25, -0.5, -1.0, 17.0, 0.0, 1.75, 2.0, 0.0, 3.0]),
        "Roughness": column([0.5, 0.8, 0.0, -0.5, 1.2]),
        "Lacunarity": 1.7,
        "Smoothness": column([1.0, 0.0, 0.4, 3.0]),
        "Randomness": column([1.0, 0.6, 0.0, 1.0, 2.0, -1.0, 0.3]),
    }
    settings = {"voronoi_dimensions": dimensions, "feature": feature}
    return table(sampled(inputs, **settings), normalized=sampled(inputs, **settings, normalize=True))


@cases(dimensions=DIMENSIONS[1:])
def metrics(dimensions):
    inputs = point() | {"Exponent": column([0.5, 2.0, 3.3, -2.0])}
    return table(
        **{
            f"{metric} {feature}": sampled(
                inputs, voronoi_dimensions=dimensions, feature=feature, distance=metric, normalize=True
            )
            for metric in modes("TexVoronoi", "distance")
            for feature in FEATURES[:3]
        }
    )


@case
def negative_zero_has_its_own_edges():
    return table(sampled({"W": column([0.0, -0.0])}, voronoi_dimensions="1D", feature="DISTANCE_TO_EDGE"))


@case
def defaults():
    return store(sample_mesh(), node("TexVoronoi"))
