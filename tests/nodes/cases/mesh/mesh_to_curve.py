from casekit import *

MODES = modes("MeshToCurve", "mode")


@cases(mode=MODES)
def default(mode):
    return node("MeshToCurve", sample_mesh(True, materials=True), mode=mode)


@cases(mode=MODES)
def selection(mode):
    return node("MeshToCurve", sample_mesh(), node("BooleanMath", odd(), operation="NOT"), mode=mode)


@case
def rings_come_last():
    """A ring, a loop that hangs on a branch, and a lone vertex."""
    edges = [(2, 0), (1, 2), (0, 1), (5, 4), (4, 6), (6, 5), (3, 5), (8, 3)]
    return node("MeshToCurve", mesh([(i, i % 3, 0) for i in range(9)], (), edges))


@cases(mode=MODES)
def built_in_attributes(mode):
    """Those that are built in on curves come along only if their domain and type are right."""
    own = {
        "sharp_face": attribute("FACE", "BOOLEAN", [True]),
        "sharp_edge": attribute("EDGE", "BOOLEAN", [True, False, True]),
        "radius": attribute("POINT", "INT", [1, 2, 3]),
        "tilt": attribute("FACE", "FLOAT", [2]),
        "resolution": attribute("FACE", "INT", [3]),
        "cyclic": attribute("POINT", "BOOLEAN", [False] * 3),
        "id": attribute("POINT", "INT", [10, 20, 41]),
    }
    return node("MeshToCurve", mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], (), own), mode=mode)


@case
def other_components_go():
    return node("MeshToCurve", sample_geometry())


@cases(mode=MODES)
def nothing_selected(mode):
    return node("MeshToCurve", sample_mesh(), False, mode=mode)


@case
def shortest_paths():
    paths = node("InputShortestEdgePaths", node("Compare", node("InputIndex"), 6, operation="EQUAL"))
    return node("EdgePathsToCurves", sample_mesh(), odd(), paths)


@case
def paths_that_loop_and_leave():
    following = attribute("POINT", "INT", [1, 2, 1, 3, 5, 99, -1])
    dots = mesh([(i, 0, 0) for i in range(7)], (), (), {"next": following})
    return node("EdgePathsToCurves", dots, True, named("next", "INT"))
