from casekit import *


def vertex(index):
    return node("Compare", node("InputIndex"), index, operation="EQUAL")


@case
def ties():
    paths = node("InputShortestEdgePaths", node("BooleanMath", vertex(5), vertex(15), operation="OR"))
    grid = store(node("MeshGrid", 3, 3, 4, 4), paths)
    return store(grid, node("EdgePathsToSelection", vertex(3), paths), domain="EDGE")


@cases(domain=["POINT", "FACE"])
def costs(domain):
    """Some are negative, and some vertices are out of reach."""
    cost = node("RandomValue", Min=-1, Max=3)
    return store(sample_mesh(), node("InputShortestEdgePaths", vertex(6), cost), domain=domain)


@case
def no_end():
    return store(sample_mesh(), node("InputShortestEdgePaths"))


@cases(domain=["EDGE", "POINT"])
def paths_that_loop_jump_and_leave(domain):
    following = attribute("POINT", "INT", [1, 2, 3, 0, 5, 4, 99, -1, 7])
    line = mesh([(i, 0, 0) for i in range(9)], (), [(i, i + 1) for i in range(8)], {"next": following})
    selected = node("EdgePathsToSelection", node("BooleanMath", odd(), operation="NOT"), named("next", "INT"))
    return store(line, selected, by_default=node("EdgePathsToSelection"), domain=domain)


@case
def not_a_mesh():
    return table(node("InputShortestEdgePaths", True), node("EdgePathsToSelection", True, 0))
