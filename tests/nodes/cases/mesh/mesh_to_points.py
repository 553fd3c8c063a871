from casekit import *

MODES = modes("MeshToPoints", "mode")


@cases(mode=MODES)
def default(mode):
    return node("MeshToPoints", sample_mesh(True, materials=True), mode=mode)


@cases(mode=MODES)
def fields(mode):
    """Negative radii become zero."""
    position, radius = named("point_vector", "FLOAT_VECTOR"), named("point_float")
    return node("MeshToPoints", sample_mesh(True), named("corner_bool", "BOOLEAN"), position, radius, mode=mode)


@case
def every_type():
    return node("MeshToPoints", sample_mesh("all"), mode="FACES")


@case
def built_in_attributes():
    own = {
        "sharp_face": attribute("FACE", "BOOLEAN", [True]),
        "sharp_edge": attribute("EDGE", "BOOLEAN", [True, False, True]),
        "radius": attribute("POINT", "FLOAT", [1, 2, 3]),
        "id": attribute("POINT", "INT", [10, 20, 41]),
    }
    return node("MeshToPoints", mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], (), own), mode="EDGES")


@case
def other_components_go():
    return node("MeshToPoints", node("JoinGeometry", [sample_curves(), sample_points(), sample_instances()]))


@case
def nothing_selected():
    return node("MeshToPoints", sample_mesh(), False)


@case
def attributes_of_an_empty_domain():
    return node("MeshToPoints", node("DeleteGeometry", sample_mesh(attributes=True), mode="ONLY_FACE"))
