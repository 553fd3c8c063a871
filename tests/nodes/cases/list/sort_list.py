from casekit import *


def five():
    return list_of(1.0, 2.0, 3.0, 4.0, 5.0)


def weights():
    return list_of(5.0, 1.0, 3e9, 1.0, -2.0)


def groups():
    return list_of(7, 2, 7, 2, -1)


INPUTS = {
    "nothing": dict,
    "weights": lambda: {"Sort_Weight": weights()},
    "field": lambda: {"Sort_Weight": ramp(-1)},
    "zeros": lambda: {"Sort_Weight": list_of(0.0, -0.0, 0.0, -0.0, -1.0)},
    "groups": lambda: {"Group_ID": groups()},
    "groups_and_weights": lambda: {"Group_ID": groups(), "Sort_Weight": ramp(-1)},
    "selected": lambda: {"Selection": list_of(1, 1, 0, 1, 1), "Group_ID": groups(), "Sort_Weight": ramp(-1)},
    "selected_by_field": lambda: {"Selection": odd(), "Sort_Weight": ramp(-1)},
    "unselected": lambda: {"Selection": False, "Sort_Weight": weights()},
    "short_selection": lambda: {"Selection": list_of(0, 1, 1), "Sort_Weight": ramp(-1)},
    "long_selection": lambda: {"Selection": list_of(1, 0, 1, 1, 1, 1), "Sort_Weight": ramp(-1)},
    "short_weights": lambda: {"Group_ID": groups(), "Sort_Weight": list_of(2.0, 1.0)},
    "long_groups": lambda: {"Group_ID": list_of(0, 1, 2, 3, 4, 5), "Sort_Weight": weights()},
}


@cases(inputs=INPUTS)
def by(inputs):
    return shown(node("SortList", five(), **inputs()))


@case
def many_with_ties():
    indices = node("FieldToList", 400, node("InputIndex"), list_items=[("INT", "List")])
    weight = node("Math", node("RandomValue", Min=-20, Max=20), operation="ROUND")
    group_id = node("RandomValue", data_type="INT", Min=-2, Max=1, Seed=3)
    return shown(node("SortList", indices, None, group_id, weight, socket_type="INT"))


@case
def strings():
    names = node("GetNestedBundlePaths", bundle(a=1, b=2, c=3))
    return shown(node("SortList", names, Sort_Weight=ramp(-1), socket_type="STRING"))


@cases(source={"empty": lambda: list_of(kind="FLOAT"), "one": lambda: list_of(4.0), "single": lambda: unbounded(2.0)})
def of(source):
    return shown(node("Math", node("SortList", source(), Sort_Weight=ramp(-1)), 10))
