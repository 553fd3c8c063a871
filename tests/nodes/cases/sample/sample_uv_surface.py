import math

from casekit import *

GRID = [(x, y, 0) for y in range(3) for x in range(3)]
QUADS = [(0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 7, 6), (4, 5, 8, 7)]


def face_at(faces, *places):
    face = node("FieldOnDomain", ramp(1, 1), domain="FACE")
    return table(
        node("SampleUVSurface", mesh(GRID, faces), face, node("InputPosition"), column([(*at, 5) for at in places]))
    )


@cases(data_type=modes("SampleUVSurface", "data_type"))
def types(data_type):
    values = node(
        "SampleIndex", table(v=column(AWKWARD[data_type][:4] * 3)), named("v", data_type), ramp(), data_type=data_type
    )
    places = column([(0.4, 0.5, 0), (2.6, 0.3, 0), (5, 5, 0)])
    return table(node("SampleUVSurface", sample_mesh(), values, node("InputPosition"), places, data_type=data_type))


@case
def on_edges():
    return face_at(
        QUADS, (1, 1), (1, 0.5), (0.5, 1), (2, 2), (2.000005, 0.5), (2.00002, 0.5), (-0.000005, 0.5), (math.nan, 0)
    )


@case
def overlapping():
    return face_at(
        [*QUADS, (0, 2, 6)], (1, 1), (0.5, 0.4), (0.5, 0.5), (1.5, 1.4), (0.25, 0), (0.25, 0.000005), (0.25, 0.00002)
    )


@case
def just_outside():
    """Whether a triangle's margin counts depends on where it lies: three triangles make cells of a fifth."""
    ends = [(end - 2e-6, y) for y, end in enumerate([0.4, 0.5, 1])]
    corners = [(x + a, 2 * y + b, 0) for x, y in ends for a, b in ((-1, 0.5), (0, 0), (0, 1))]
    places = column([(x + 4e-6, 2 * y + 0.5, 0) for x, y in ends])
    triangles = mesh(corners, [(0, 1, 2), (3, 4, 5), (6, 7, 8)])
    return table(node("SampleUVSurface", triangles, 1, node("InputPosition"), places))


@case
def without_area():
    return face_at([(0, 1, 2), (3, 4, 6)], (1, 0), (0.5, 0), (0.2, 1.2))


@cases(source={"no_map": sample_mesh, "no_faces": lambda: mesh([(0, 0, 0)]), "curves": sample_curves})
def nothing_to_sample(source):
    return table(node("SampleUVSurface", source(), 1))
