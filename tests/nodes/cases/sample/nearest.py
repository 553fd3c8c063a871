import itertools

from casekit import *

AROUND = [(0.4, 0.5, 1), (2.6, 0.3, -0.5), (-1.5, 1, 0), (0.6, -1.5, 1), (1.2, 0.4, 0.15), (0.4, 3, 0), (9, 9, 9)]


def lattice():
    """A folded grid whose vertices are out of order, so that the index settles no tie."""
    cells = list(itertools.product(range(4), range(4)))
    order = sorted(cells, key=lambda cell: (cell[0] * 7 + cell[1] * 11) % 17)
    faces = [
        [order.index((x + a, y + b)) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))] for x, y in cells if max(x, y) < 3
    ]
    return mesh([(x, y, x // 3) for x, y in order], faces)


def between():
    return points([(x / 2, y / 2, 1) for x in range(-1, 7) for y in range(1, 6)])


@cases(domain=modes("SampleNearest", "domain"))
def index(domain):
    return store(points(AROUND), node("SampleNearest", sample_mesh(), domain=domain))


@cases(domain=modes("SampleNearest", "domain"))
def index_ties(domain):
    return store(between(), node("SampleNearest", lattice(), domain=domain))


@case
def index_among_coincident_points():
    from_both_sides = column([(0, 0, -1), (0, 0, 1)])
    return table(*(node("SampleNearest", points([(0, 0, 0)] * n), from_both_sides) for n in (1, 2, 3, 4, 7, 11, 40)))


@cases(source={"all": sample_geometry, "points": sample_points, "curves": sample_curves, "nothing": lambda: None})
def components(source):
    geometry = source()
    indices = [node("SampleNearest", geometry, domain=domain) for domain in ("POINT", "FACE")]
    near = [node("Proximity", geometry, target_element=element) for element in ("POINTS", "EDGES")]
    return store(points(AROUND[:4]), *indices, *near, node("SampleNearestSurface", geometry, ramp()))


@case
def index_of_single_values_and_lists():
    return shown(
        *(
            out(node("SampleNearest", sample_mesh(), at))
            for at in (node("InputVector", vector=AROUND[1]), list_of(*AROUND))
        )
    )


@cases(element=modes("Proximity", "target_element"))
def proximity(element):
    grouped = node("Proximity", sample_mesh(), odd(), None, ramp(0.4), target_element=element)
    return store(points(AROUND), node("Proximity", sample_mesh(), target_element=element), grouped)


@cases(element=modes("Proximity", "target_element"))
def proximity_ties(element):
    return store(between(), out(node("Proximity", lattice(), target_element=element), "Position"))


@case
def one_group_with_an_id():
    return store(points(AROUND[:3]), node("Proximity", sample_mesh(), 1, None, ramp()))


@cases(element=["EDGES", "FACES"])
def without_length_or_area(element):
    corners = [(0, 0, 0), (0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 2, 1), (0, 2, 1), (0, 2, 1), (3, 0, 0)]
    flat = mesh(corners, [(0, 1, 2), (2, 7, 3), (4, 5, 6)])
    return store(
        points(AROUND), node("Proximity", flat, target_element=element), node("SampleNearestSurface", flat, ramp())
    )


@case
def after_the_target_moves():
    """The tree is kept with the mesh, and has to go when it changes."""
    target = sample_mesh()
    moved = node(
        "SetPosition",
        target,
        Offset=out(node("Proximity", target, None, node("InputVector", vector=(9, 9, 9))), "Position"),
    )
    return store(points(AROUND), node("Proximity", moved))


@cases(data_type=modes("SampleNearestSurface", "data_type"))
def surface_types(data_type):
    values = node(
        "SampleIndex", table(v=column(AWKWARD[data_type][:4] * 3)), named("v", data_type), ramp(), data_type=data_type
    )
    sampled = node(
        "SampleNearestSurface", sample_mesh(), values, None, None, node("Compare", ramp(), 2.5), data_type=data_type
    )
    return store(points(AROUND[:4]), sampled)


@case
def surface_ties_and_groups():
    face = node("FieldOnDomain", ramp(), domain="FACE")
    return store(
        between(), *(out(node("SampleNearestSurface", lattice(), face, ids, None, ids)) for ids in (None, odd()))
    )


@case
def surface_without_faces():
    return table(node("SampleNearestSurface", mesh([(1, 2, 3)]), 1))
