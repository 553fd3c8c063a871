from casekit import *

COLUMNS = {
    "FLOAT": FLOATS,
    "INT": INTS,
    "BOOLEAN": BOOLS,
    "VECTOR": VECTORS,
    "RGBA": COLORS,
    "ROTATION": ROTATIONS,
    "MATRIX": MATRICES,
}


def shapes():
    return [node("MeshLine", count) for count in (1, 2, 3)]


def menu_switch(menu, *items, data_type="GEOMETRY"):
    return node("MenuSwitch", menu, *items, data_type=data_type, enum_items=["One", "Two", "Three"])


@cases(data_type=list(COLUMNS))
def by_field(data_type):
    a, b = column(COLUMNS[data_type][:5]), column(COLUMNS[data_type][5:10])
    return table(
        switch=node("Switch", column(BOOLS[:5]), a, b, input_type=data_type),
        index=node("IndexSwitch", column(INTS[:5]), a, b, data_type=data_type),
    )


@cases(chosen=[False, True])
def geometry(chosen):
    return node("Switch", chosen, *shapes()[:2], input_type="GEOMETRY")


@cases(index=[-1, 0, 2, 3])
def geometry_by_index(index):
    return node("IndexSwitch", unbounded(index), *shapes(), data_type="GEOMETRY", index_switch_items=[()] * 3)


@cases(item=["One", "Three"])
def geometry_by_menu(item):
    return menu_switch(item, *shapes())


@cases(item=["One", "Two"])
def menu_tells_which_item_is_chosen(item):
    return table(menu_switch(item, 4, 5, 6, data_type="INT"))


@case
def menu_as_a_field():
    menu = node("Switch", column(BOOLS), input_type="MENU")
    chosen = menu_switch(menu, column(FLOATS), 5, 6, data_type="FLOAT")
    wire(menu, {"False": "One", "True": "Three"})
    return table(chosen)


@case
def menu_of_a_built_in_node_through_a_switch():
    mode = node("Switch", True, input_type="MENU")
    resampled = node("ResampleCurve", node("CurvePrimitiveLine"), Mode=mode, Count=3, Length=0.25)
    wire(mode, {"False": "Count", "True": "Length"})
    return resampled


@case
def strings():
    return node(
        "StoreNamedAttribute", sample_points(), Name=node("Switch", True, "a", "b", input_type="STRING"), Value=1
    )


@cases(kind=["Switch", "IndexSwitch"])
def field_cannot_choose_a_geometry(kind):
    always = node("Math", node("InputIndex"), 1)
    return node(kind, always, *shapes()[:2], **{"input_type" if kind == "Switch" else "data_type": "GEOMETRY"})


@cases(enable=[False, True])
def enable_output(enable):
    return table(
        node("EnableOutput", enable, column(FLOATS)), node("EnableOutput", enable, column(COLORS), data_type="RGBA")
    )


@cases(data_type=["FLOAT", "INT", "BOOLEAN", "VECTOR", "RGBA"])
def implicit_conversion(data_type):
    return table(
        node("ImplicitConversion", column(VECTORS), data_type=data_type),
        node("ImplicitConversion", data_type=data_type),
    )


@cases(data_type=["RGBA", "ROTATION", "MATRIX"])
def defaults(data_type):
    return table(
        unlinked=node("Switch", input_type=data_type),
        item=node("IndexSwitch", data_type=data_type),
        menu=node("MenuSwitch", data_type=data_type),
        beyond=node("IndexSwitch", unbounded(5), data_type=data_type),
        disabled=node("EnableOutput", data_type=data_type),
    )
