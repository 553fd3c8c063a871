from casekit import *


def family():
    """Its members are out of order, and some have two parents."""
    objects = {name: place(None, (i, 0, 0), name=name) for i, name in enumerate(["z", "a10", "a9", "B", "m", "c"])}
    shared = collection("a", [objects["m"]], instance_offset=(0, 1, 0))
    children = [collection("Y", [objects["B"]], [shared]), collection("b", [objects["c"], objects["z"]], [shared])]
    return collection("top", [objects[name] for name in ("z", "a10", "a9")], children)


@cases(recursive=[False, True])
def members(recursive):
    children = node("CollectionChildren", family(), recursive)
    objects, collections = out(children, "Objects"), out(children, "Collections")
    places = [out(node("ObjectInfo", list_item(objects, i)), "Location") for i in range(7)]
    contents = [node("CollectionInfo", list_item(collections, i)) for i in range(4)]
    return node("JoinGeometry", [table(*places), *contents])


@case
def none():
    return table(node("ListLength", out(node("CollectionChildren"), "Objects"), data_type="OBJECT"))
