from casekit import *

GRID = [(x + y * y / 8, y, 0) for y in range(3) for x in range(3)]
QUADS = [(0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 7, 6), (4, 5, 8, 7)]


def split(positions, faces, loose, edge_count, chosen):
    own = {
        "chosen": attribute("EDGE", "BOOLEAN", [edge in chosen for edge in range(edge_count)]),
        "edge": attribute("EDGE", "INT", range(edge_count)),
    }
    parted = node("SplitEdges", mesh(positions, faces, loose, own), named("chosen", "BOOLEAN"))
    return store(parted, corner_edges=named("edge", "INT"), domain="CORNER")


@case
def every_edge():
    return node("SplitEdges", sample_mesh(True, materials=True))


@cases(chosen={"none": [], "boundary": [0], "slit": [1], "corner": [1, 2], "across": [1, 7]})
def grid(chosen):
    return split(GRID, QUADS, (), 12, chosen)


@cases(chosen={"one": [0], "with_a_diagonal": [0, 7], "all_at_a_vertex": [0, 3, 4], "all": range(10)})
def loose_edges(chosen):
    return split(GRID[:8], [(0, 1, 2), (0, 2, 3)], [(4, 0), (0, 5), (6, 0), (7, 4), (5, 4)], 10, chosen)


@cases(chosen={"spine": [0], "pages": [1, 3, 4]})
def ten_faces_on_one_edge(chosen):
    positions = [(0, 0, 0), (0, 0, 1), *[(1, i, 0) for i in range(10)]]
    return split(positions, [(0, 1, i)[:: 1 if i % 3 else -1] for i in range(2, 12)], (), 21, chosen)


@case
def nested_instances():
    return node("SplitEdges", node("JoinGeometry", [sample_instances(), node("GeometryToInstance", sample_mesh())]))
