from casekit import *


def with_built_in_names():
    own = {
        "radius": attribute("POINT", "FLOAT", [1, 2, 3]),
        "tilt": attribute("POINT", "INT", [1, 0, 1]),
        "cyclic": attribute("POINT", "BOOLEAN", [True, False, True]),
        "material_index": attribute("POINT", "INT", [1, 0, 1]),
        "id": attribute("POINT", "INT", [7, 8, 9]),
    }
    return points([(0, 0, 0), (1, 0, 0), (2, 1, 0)], own, ("Oak",))


@cases(kind=["PointsToVertices", "PointsToCurves"], geometry=[with_built_in_names, sample_geometry])
def default(kind, geometry):
    return node(kind, geometry())


@cases(selection={"odd": odd, "none": lambda: False})
def selected_vertices(selection):
    return node("PointsToVertices", sample_points(True), selection())


@case
def groups_and_weights():
    """Curves come as their ids appear, and equal weights keep their order."""
    own = {
        "group": attribute("POINT", "INT", [5, -2, 5, 9, -2, 5, 5]),
        "weight": attribute("POINT", "FLOAT", [1, 0, -1, 0, -0.0, 1, 0.5]),
    }
    return node("PointsToCurves", points([(i, 0, 0) for i in range(7)], own), named("group", "INT"), named("weight"))
