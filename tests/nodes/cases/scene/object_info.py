from casekit import *

SPACES = ["ORIGINAL", "RELATIVE"]


def placement(info):
    return table(*(out(info, name) for name in ("Transform", "Location", "Rotation", "Scale")))


def read(obj, as_instance=False, space="ORIGINAL"):
    place(host(), (3, 0, -1), (0, 0.5, 0.25), (2, 2, 1))
    return node("ObjectInfo", obj, as_instance, transform_space=space)


@cases(space=SPACES, as_instance=[False, True])
def geometry(space, as_instance):
    return out(read(place(sample_points(), (1, 2, 3), (0.3, -0.7, 1.1), (1, -2, 0.5)), as_instance, space), "Geometry")


@cases(space=SPACES, scale={"plain": (1, 2, 0.5), "mirrored": (1, -2, 0.5), "flat": (1, 0, 1)})
def transform(space, scale):
    return placement(read(place(None, (1, 2, 3), (0.3, -0.7, 1.1), scale), space=space))


@case
def relative_to_a_flattened_object():
    place(host(), (1, 2, 3), scale=(0, 1, 2))
    return out(node("ObjectInfo", place(None, (4, 0, 1)), True, transform_space="RELATIVE"), "Geometry")


@case
def no_object():
    info = read(None, as_instance=True)
    return node("JoinGeometry", [placement(info), out(info, "Geometry")])


@case
def empty_as_instance():
    return out(read(place(None), as_instance=True), "Geometry")


@cases(space=SPACES)
def own_transform(space):
    return placement(read(node("SelfObject"), space=space))


@cases(as_instance=[False, True])
def own_geometry_is_refused(as_instance):
    return out(read(node("SelfObject"), as_instance), "Geometry")
