import math

from casekit import *

DOMAINS = ["POINT", "EDGE", "FACE", "CORNER"]


def tent(**attributes):
    """A closed fan of five faces round vertex 0, a face of the wrong winding, a fin, a face without area, and a loose
    vertex."""
    ring = [(math.cos(i * 1.2), math.sin(i * 1.2), i % 2 / 3) for i in range(5)]
    positions = [(0.1, 0, 0.8), *ring, (1.5, 1.2, -0.2), (-1, 1.5, 1), (-1.2, 1.6, -1), (3, 0, 0), (4, 0, 0), (5, 0, 0)]
    faces = [(0, i + 1, (i + 1) % 5 + 1) for i in range(5)] + [(1, 2, 6), (3, 2, 7), (3, 2, 8), (9, 10, 11)]
    return mesh([*positions, (1, 2, 2)], faces, attributes=attributes)


def on_every_domain(geometry, legacy=False, output="Normal"):
    normal = out(node("InputNormal", legacy_corner_normals=legacy), output)
    for domain in DOMAINS:
        geometry = store(geometry, domain=domain, **{domain: normal})
    return geometry


def flags(domain, count, *chosen):
    return attribute(domain, "BOOLEAN", [i in chosen for i in range(count)])


def leaning(domain, count):
    return attribute(domain, "FLOAT_VECTOR", [(i % 3 / 2, -(i % 4) / 4, 1) for i in range(count)])


PACKED = attribute("CORNER", "INT16_2D", [(i * 7919 % 30000 - 9000, i * 104729 % 60000 - 30000) for i in range(27)])
SHADINGS = {
    "smooth": {},
    "flat": {"sharp_face": flags("FACE", 9, *range(9))},
    "sharp_faces": {"sharp_face": flags("FACE", 9, 1)},
    "one_sharp_edge": {"sharp_edge": flags("EDGE", 19, 0)},
    "sharp_edges": {"sharp_edge": flags("EDGE", 19, 2, 6)},
    "packed": {"custom_normal": PACKED},
    "packed_sharp": {"custom_normal": PACKED, "sharp_edge": flags("EDGE", 19, 2, 6), "sharp_face": flags("FACE", 9, 4)},
    "packed_one_sharp_edge": {"custom_normal": PACKED, "sharp_edge": flags("EDGE", 19, 0)},
    "free_points": {"custom_normal": leaning("POINT", 13), "sharp_face": flags("FACE", 9, 1)},
    "free_faces": {"custom_normal": leaning("FACE", 9)},
    "free_corners": {"custom_normal": leaning("CORNER", 27)},
}


@cases(attributes=SHADINGS)
def shading(attributes):
    return on_every_domain(tent(**attributes))


@cases(attributes={name: SHADINGS[name] for name in ("smooth", "free_corners")})
def legacy(attributes):
    return on_every_domain(tent(**attributes), legacy=True)


@cases(attributes={name: SHADINGS[name] for name in ("sharp_edges", "free_corners")})
def true_normal(attributes):
    return on_every_domain(tent(**attributes), output="True Normal")


@case
def polygons_and_loose_elements():
    return on_every_domain(sample_mesh())


@cases(domain=["POINT", "CURVE"])
def on_curves(domain):
    return store(sample_curves(), node("InputNormal"), domain=domain)


@case
def on_points():
    return store(sample_points(), node("InputNormal"))


@cases(domain=["POINT", "CORNER"])
def shared_between_threads(domain):
    """A mesh large enough for that, summed up to keep the answer small."""
    sphere = node(
        "SetPosition",
        node("MeshUVSphere", 256, 128),
        Offset=node("CombineXYZ", Z=node("Math", odd(), 0.01, operation="MULTIPLY")),
    )
    shaded = node("SetShadeSmooth", node("SetShadeSmooth", sphere), odd(), False, domain="EDGE")
    return table(node("AttributeStatistic", shaded, None, node("InputNormal"), data_type="FLOAT_VECTOR", domain=domain))


@cases(packed={"automatic": (0, 0), "turned": (9000, -4000)})
def packed_normals_on_a_face_without_area(packed):
    """The second face is an upright line, so its edges run along the normal that it falls back on."""
    own = {
        "custom_normal": attribute("CORNER", "INT16_2D", [packed] * 8),
        "sharp_face": attribute("FACE", "BOOLEAN", [True, True]),
    }
    positions = [(0, 0, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1), (0, 0, 0), (0, 0, 1)]
    wall = mesh(positions, [(0, 1, 2, 3), (0, 3, 5, 4)], (), own)
    return store(store(wall, point=node("InputNormal")), corner=node("InputNormal"), domain="CORNER")
