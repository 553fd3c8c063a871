from casekit import *

LISTS = {
    "float": lambda: list_of(1.5, 2.5, 3.5),
    "bool": lambda: list_of(True, False, True),
    "color": lambda: list_of(*COLORS[2:5]),
    "rotation": lambda: list_of(*ROTATIONS[1:4], kind="ROTATION"),
    "matrix": lambda: node("CombineTransform", list_of(*VECTORS[1:3])),
    "string": lambda: node("GetNestedBundlePaths", bundle(a=1, bb=2)),
    "empty": lambda: list_of(kind="FLOAT"),
    "single": lambda: unbounded(3.0),
    "field": lambda: ramp(1, 1),
}


@cases(source=LISTS)
def by_index_and_by_list(source):
    items = source()
    return shown(*(list_item(items, index) for index in (1, -1, 3, list_of(1, 7, 0, -1))))


@case
def by_a_field_below_zero():
    return shown(list_item(LISTS["float"](), ramp(1, -1)))


@case
def by_an_empty_list():
    return shown(node("Math", list_item(LISTS["float"](), list_of(kind="INT")), 3))


@cases(structure=["SINGLE", "FIELD", "LIST"])
def whatever_its_structure_type(structure):
    items = LISTS["float"]()
    return shown(*(list_item(items, index, structure_type=structure) for index in (1, ramp(), list_of(2, 0))))


@case
def converted():
    return shown(list_item(LISTS["float"](), 1, socket_type="INT"))


@case
def unlinked():
    return shown(node("ListGetItem", 4), node("ListGetItem", socket_type="MATRIX"), node("ListLength", 4))
