from casekit import *

SHAPE = [(0, 0, 0), (1.1, 0.3, 0.2), (1.4, 1.2, -0.3), (0.3, 1.6, 0.8)]
RADII = {"radius": attribute("POINT", "FLOAT", [0.5, 0.1, -2, 1])}


def extremes(box):
    return [node("Points", 1, out(box, corner)) for corner in ("Min", "Max")]


def box_and_extremes(geometry):
    box = node("BoundBox", geometry)
    return node("JoinGeometry", [box, *extremes(box)])


@case
def nothing():
    return box_and_extremes(None)


@case
def mesh_loses_its_materials():
    return box_and_extremes(sample_mesh(attributes=True, materials=True))


@case
def all_real_components():
    return box_and_extremes(node("JoinGeometry", [sample_mesh(), sample_curves(), sample_points()]))


@case
def instances_are_boxed_but_not_measured():
    return box_and_extremes(sample_instances())


@cases(kind=["POINTS", "POLY", "BEZIER", "CATMULL_ROM", "NURBS"], radii={"own": RADII, "default": {}})
def radius(kind, radii):
    geometry = points(SHAPE, radii) if kind == "POINTS" else curves([SHAPE], kind, attributes=radii)
    return node("JoinGeometry", [end for use in (True, False) for end in extremes(node("BoundBox", geometry, use))])
