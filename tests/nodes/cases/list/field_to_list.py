from casekit import *


def listed(count, field, kind="FLOAT"):
    return node("FieldToList", unbounded(count), field, list_items=[(kind, "List")])


@cases(count=[-1, 0, 1, 300])
def counted(count):
    return shown(node("Math", listed(count, ramp(0.5, 1)), 10))


@case
def several():
    kinds = [("FLOAT", "A"), ("INT", "B"), ("VECTOR", "Unused"), ("RGBA", "C"), ("STRING", "D"), ("BOOLEAN", "E")]
    lists = node("FieldToList", 3, ramp(2), 7, ramp(), None, "text", odd(), list_items=kinds)
    return shown(*(out(lists, name) for name in "ABCDE"))


@case
def without_geometry():
    return shown(
        listed(2, node("InputID")),
        listed(2, node("InputPosition"), "VECTOR"),
        listed(2, node("InputNormal"), "VECTOR"),
        listed(2, named("absent", "QUATERNION"), "ROTATION"),
        listed(1, named("absent", "FLOAT4X4"), "MATRIX"),
    )


@case
def of_a_list():
    return shown(listed(3, list_of(1.0, 2.0)))
