from casekit import *


def dot(name, x):
    return place(points([(x, 0, 0)]), (0, x, 0), (0, 0, x / 4), name=name)


def family():
    """One object is in both the collection and its child."""
    shared = dot("b10", 1)
    child = collection("m", [dot("z", 3), shared], instance_offset=(0, 0, 5))
    return collection("Family", [shared, dot("B9", 2), place(None, (0, 4, 0), name="a")], [child], (0, 0, 1))


@cases(space=["ORIGINAL", "RELATIVE"], separate=[False, True], reset=[False, True])
def modes(space, separate, reset):
    place(host(), (3, 0, -1), (0, 0.5, 0.25), (2, 2, 1))
    return node("CollectionInfo", family(), separate, reset, transform_space=space)


@cases(depth=[1, 2, 3])
def realised_child_by_child(depth):
    return node("RealizeInstances", node("CollectionInfo", family()), Realize_All=False, Depth=depth)


@case
def flat_once_edited():
    return node("RealizeInstances", node("SetMaterial", node("CollectionInfo", family()), Material=material("Oak")))


@case
def material_slots_follow_the_flat_list():
    inner, outer = (mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], materials=[name]) for name in "AB")
    return node("RealizeInstances", node("CollectionInfo", collection("Outer", [outer], [collection("In", [inner])])))


@case
def picked():
    members = node("CollectionInfo", family(), True, True)
    return node("RealizeInstances", node("InstanceOnPoints", sample_points(), Instance=members, Pick_Instance=True))


@case
def sorted_by_name():
    names = ["a10", "a9", "a09", "a_1", "a.001", "a", "B", "a 1", "ab", "1", "01", "é", "a.1", "a9b"]
    members = [place(None, (i, 0, 0), name=name) for i, name in enumerate(names)]
    return node("CollectionInfo", collection("Names", members), True)


@cases(separate=[False, True])
def empty(separate):
    return node("CollectionInfo", collection("Empty"), separate)


@case
def no_collection():
    return node("CollectionInfo")


@case
def containing_itself_is_refused():
    return node("CollectionInfo", collection("Outer", [dot("a", 1)], [collection("Inner", [host()])]))
