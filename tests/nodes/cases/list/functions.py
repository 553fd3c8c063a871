"""How lists go through the nodes that are not made for them."""

from casekit import *


def five():
    return list_of(1.0, 2.0, 3.5, -4.0, 5.0)


def two():
    return list_of(10.0, 20.0)


def empty(kind="FLOAT"):
    return list_of(kind=kind)


def names():
    return node("GetNestedBundlePaths", bundle(a=1, bb=2))


@cases(
    other={
        "shorter": two,
        "empty": empty,
        "single": lambda: 3,
        "index": lambda: ramp(100),
        "id": lambda: node("InputID"),
        "position": lambda: node("InputPosition"),
        "random": lambda: node("RandomValue"),
        "at_index": lambda: node("FieldAtIndex", Value=ramp(1, 7), Index=1),
        "sampled": lambda: node("SampleIndex", node("MeshLine", 4), ramp(10, 7), node("InputIndex")),
    }
)
def added_to(other):
    return shown(node("Math", five(), other()), node("Math", other(), empty()))


@case
def an_empty_list_is_the_default_of_an_attribute():
    moved = node("CombineTransform", list_of((1, 2, 3)))
    return shown(
        node("RotateRotation", list_of((1, 0, 0), kind="ROTATION"), empty("ROTATION")),
        node("MatrixMultiply", moved, empty("MATRIX")),
    )


@case
def components():
    vectors = node("CombineXYZ", five(), two(), 7)
    return shown(vectors, out(node("SeparateXYZ", vectors), "Y"))


@case
def several_outputs():
    noise = node("TexNoise", node("Math", five(), 0.13))
    return shown(out(noise, 0), out(noise, "Color"))


@cases(data_type=["INT", "BOOLEAN", "VECTOR", "RGBA", "ROTATION"])
def converted(data_type):
    return shown(node("ImplicitConversion", five(), data_type=data_type))


@case
def strings():
    compared = node("Compare", names(), "bb", data_type="STRING", operation="EQUAL")
    return shown(compared, node("HashValue", names(), five(), data_type="STRING"))


@cases(selector={"single": lambda: True, "field": odd, "list": lambda: list_of(True, True)})
def switched(selector):
    return shown(node("Switch", selector(), five(), 7), node("IndexSwitch", selector(), 3, two()))


@case
def menus():
    switch = node("MenuSwitch", None, 3, 4, data_type="FLOAT")
    menu = node("Switch", odd(), input_type="MENU")
    wire(switch, {0: node("FieldToList", 3, menu, list_items=[("MENU", "List")])})
    wire(menu, {1: "A", 2: "B"})
    return shown(out(switch, "B"))


@case
def handed_on():
    return shown(node("Bake", five(), bake_items=[("FLOAT", "A")]), node("EnableOutput", True, five()))


@cases(structure=["AUTO", "DYNAMIC", "FIELD", "LIST"])
def through_a_group(structure):
    more = group(lambda value=socket("Float", 2, structure_type=structure): node("Math", value, 1))
    return shown(node(more, five()), node(more, 4))


@case
def at_a_single_input():
    return node("JoinGeometry", [node("Points", five()), node("MeshLine", 2, Offset=five())])


@case
def at_a_field_input():
    return node("SetPosition", node("Points", 3, (1, 1, 1)), Position=five())


@case
def at_a_matrix_input():
    moved = node("CombineTransform", list_of((1, 2, 3)))
    return node("Transform", node("Points", 1, (1, 1, 1)), Mode="Matrix", Transform=moved)
