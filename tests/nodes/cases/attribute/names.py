from casekit import *


def cloud():
    names = ["aaa", "a", "ab", "aa", "B", ".hidden"]
    return points([(0, 0, 0)], {name: attribute("POINT", "FLOAT", [i]) for i, name in enumerate(names)})


@case
def list_all():
    return shown(*(out(node("GetAttributeNames", each)) for each in (sample_geometry(True), cloud(), None)))


@case
def list_filtered():
    filters = [
        (True, "Vector"),
        (True, "8-Bit Integer"),
        (False, None, True, "Face Corner"),
        (True, "Vector", True, "Instance"),
    ]
    source = sample_geometry(attributes=True)
    return shown(*(out(node("GetAttributeNames", source, *each)) for each in filters))


@cases(
    names={
        "free": ("a", "c"),
        "taken": ("a", "B"),
        "same": ("a", "a"),
        "missing": ("q", "c"),
        "to_nothing": ("a", ""),
        "of_position": ("position", "c"),
        "to_radius": ("a", "radius"),
    }
)
def rename(names):
    return node(
        "GeometryToInstance", [node("RenameAttribute", cloud(), "Single", *names, over) for over in (False, True)]
    )


@cases(names={"longer": ("a", "aa"), "shorter": ("aa", "a"), "dropped": ("a", ""), "empty": ("", "x")})
def rename_prefix(names):
    return node(
        "GeometryToInstance", [node("RenameAttribute", cloud(), "Prefix", *names, over) for over in (False, True)]
    )


@cases(
    names={
        "fits": ("face_bool", "sharp_face"),
        "type": ("face_float", "sharp_face"),
        "domain": ("point_int", "material_index"),
    }
)
def rename_to_built_in(names):
    return node("RenameAttribute", sample_mesh(attributes=True), "Single", *names, True)


@case
def rename_within_instances():
    renamed = node("RenameAttribute", sample_instances(attributes=True), "Prefix", "point_", "p")
    return node("RenameAttribute", renamed, "Single", "instance_int", "n")
