import math

from casekit import *


def scatter(geometry, **inputs):
    points = node("DistributePointsOnFaces", geometry, **inputs)
    return store(points, points)


def shaded(smooth):
    return node("SetShadeSmooth", sample_mesh(), Shade_Smooth=smooth)


@cases(seed=[0, 7, -1000000])
def at_random(seed):
    return scatter(sample_mesh(), Density=3, Seed=seed)


@case
def density_field():
    return scatter(sample_mesh(), Selection=ramp(1, -2), Density=ramp(1, -4))


@cases(distance=[0, 1e-30, 0.4, 1e30])
def poisson(distance):
    return scatter(sample_mesh(), distribute_method="POISSON", Distance_Min=distance, Density_Max=4)


@case
def poisson_density_factor():
    factors = {"Selection": ramp(1, -2), "Density_Factor": ramp(0.15, -0.5)}
    return scatter(sample_mesh(), distribute_method="POISSON", Distance_Min=0.25, Density_Max=30, Seed=2, **factors)


@cases(smooth=[False, odd], legacy=[False, True])
def normals(smooth, legacy):
    return scatter(shaded(odd() if smooth else False), Density=2, use_legacy_normal=legacy)


@case
def along_the_axes():
    return scatter(node("MeshCube"), Density=2)


@case
def carries_attributes():
    return node("DistributePointsOnFaces", sample_mesh("all", materials=True), Density=1)


@cases(data_type=["FLOAT", "INT"])
def carries_only_a_float_radius(data_type):
    sized = node("StoreNamedAttribute", sample_mesh(), Name="radius", Value=ramp(), data_type=data_type)
    return node("DistributePointsOnFaces", sized, Density=1)


@case
def everything():
    return node("DistributePointsOnFaces", sample_geometry(), Density=3)


@cases(density=[0, -5])
def no_points(density):
    return node("DistributePointsOnFaces", sample_mesh(), Density=density)


def ring(radii, stride=1):
    angles = [i * math.tau * stride / len(radii) for i in range(len(radii))]
    return [(radius * math.cos(angle), radius * math.sin(angle)) for radius, angle in zip(radii, angles, strict=True)]


OUTLINES = {
    "dart": [(0, 0), (1, 0.6), (2, 0), (1, 2)],
    "circle": ring([1] * 11),
    "star": ring([1.5, 0.5] * 7),
    "comb": [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (2, 1), (2, 0.5), (1.5, 0.5), (1.5, 1), (1, 1), (0, 1), (0, 0.5)],
    "keyhole": [(0, 0), (2, 0), (2, 2), (0, 2), (0, 0), (0.5, 0.5), (0.5, 1.5), (1.5, 1.5), (1.5, 0.5), (0.5, 0.5)],
    "repeated": [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (1, 1), (0, 1), (0, 0)],
    "crossed": ring([1] * 7, stride=3),
}


@cases(outline=OUTLINES)
def triangles(outline):
    """Each triangle has its own random numbers, so the points show which triangles there are, and their order."""
    face = mesh([(x, y, 0) for x, y in outline], [range(len(outline))])
    return node("DistributePointsOnFaces", face, Density=12)


@case
def triangles_of_a_long_slanted_outline():
    """Rounding makes its straight runs convex or concave."""
    teeth = [(x, 1 + (i * i % 3) / 2) for i in range(24, 0, -1) for x in (i, i - 0.5)]
    outline = [(x * 0.6 - y * 0.8, x * 0.8 + y * 0.6, y * 0.3) for x, y in [(i, 0) for i in range(25)] + teeth]
    return node("DistributePointsOnFaces", mesh(outline, [range(len(outline))]), Density=1)


@case
def carried_matrices_lose_their_mirror():
    mirrored = {"matrix": attribute("POINT", "FLOAT4X4", MATRICES[7:10])}
    return node(
        "DistributePointsOnFaces", mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], (), mirrored), Density=4
    )


@cases(method=modes("DistributePointsOnFaces", "distribute_method"))
def many_on_one_triangle(method):
    """Threads share it. Weighing by the index makes the summary depend on the order."""
    inputs = {"Density": 8000} if method == "RANDOM" else {"Density_Max": 8000, "Distance_Min": 0.01}
    points = node("DistributePointsOnFaces", sample_mesh(), distribute_method=method, **inputs)
    weighed = node("VectorMath", node("InputPosition"), operation="SCALE", Scale=ramp())
    return table(node("AttributeStatistic", points, None, weighed, data_type="FLOAT_VECTOR"))


@cases(method=["RANDOM", "POISSON"])
def curves_without_a_mesh(method):
    return node("DistributePointsOnFaces", node("CurvePrimitiveLine"), distribute_method=method)


@cases(density={"single": lambda: 2, "field": lambda: ramp(0, 2)})
def selection_switched_off(density):
    return node("DistributePointsOnFaces", sample_mesh(), False, Density=density())
