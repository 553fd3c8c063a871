from casekit import *


def grid():
    return node("MeshToPoints", node("MeshGrid", 4, 3, 5, 4))


def all_but(index):
    return node("Compare", node("InputIndex"), index, data_type="INT", operation="NOT_EQUAL")


@case
def nearest_on_every_component():
    return store(sample_geometry(), node("IndexOfNearest"))


@case
def nearest_ties():
    return store(
        grid(), node("IndexOfNearest"), node("IndexOfNearest", None, odd()), node("IndexOfNearest", unbounded(1.0))
    )


@case
def nearest_in_groups_of_one():
    return store(sample_mesh(), node("IndexOfNearest", None, ramp(0.6)), domain="FACE")


@case
def nearest_of_a_lone_point():
    return table(node("IndexOfNearest"))


@case
def nearest_far_away():
    return table(node("IndexOfNearest", node("Math", column([0, 1, 3, 3e38, 9, 1e30]), 2, operation="MULTIPLY")))


@cases(distance=[-1.0, 0.0, 1.0, 1.5, 9.0])
def by_distance(distance):
    plain = node("ClusterByDistance", Distance=unbounded(distance))
    return store(grid(), plain, node("ClusterByDistance", all_but(0), odd(), None, unbounded(distance)))


@case
def by_distance_with_single_values():
    chosen = node("ClusterByDistance", False, odd(), None, 2), node("ClusterByDistance", odd(), 3, unbounded(1.0))
    return store(sample_mesh(), *chosen, domain="EDGE")


@cases(distance=[-2.0, 1.0, 1.1, 1.6, 9.0])
def connected(distance):
    plain = node("ClusterByConnected", Distance=unbounded(distance))
    return store(node("MeshGrid", 4, 3, 5, 4), plain, node("ClusterByConnected", odd(), None, unbounded(distance)))


@case
def connected_where_rounding_decides():
    ladder = [(x / 10 - 2, y / 10 - 2, -2) for x in range(6) for y in range(2)]
    faces = [(at, at + 2, at + 3, at + 1) for at in range(0, 10, 2)]
    return store(mesh(ladder, faces), node("ClusterByConnected", Distance=0.25))


@cases(domain=["POINT", "FACE"])
def connected_on_every_component(domain):
    return store(sample_geometry(), node("ClusterByConnected", None, ramp(0.3), 1.5), domain=domain)
