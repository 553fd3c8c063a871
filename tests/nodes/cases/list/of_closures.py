"""Lists that only Closure to List makes: of geometry, of bundles, of fields and of lists."""

from casekit import *


def any_list(kind, *values, structure="SINGLE"):
    cases = [()] * len(values)
    pick = closure(lambda index="INT": node("IndexSwitch", index, *values, data_type=kind, index_switch_items=cases))
    made = node("ClosureToList", len(values), pick, list_items=[(kind, "Result")])
    made.list_items[0].structure_type = structure
    return made


def shapes():
    return any_list("GEOMETRY", node("Points", 2), node("MeshLine", 3), node("MeshGrid"))


@cases(index={"second": lambda: 1, "outside": lambda: 5, "field": ramp, "list": lambda: list_of(1, 0)})
def geometry_at(index):
    return list_item(shapes(), index())


@case
def geometry_sorted_and_filtered():
    backwards = node("SortList", shapes(), Sort_Weight=ramp(-1), socket_type="GEOMETRY")
    return list_item(out(node("FilterList", backwards, odd(), socket_type="GEOMETRY"), "Inverted"), 1)


@case
def geometry_where_no_list_goes():
    return node("JoinGeometry", [shapes(), node("Points", 1)])


@case
def bundles():
    second = list_item(any_list("BUNDLE", bundle(a=1), bundle(a=2)), 1)
    return table(node("SeparateBundle", second, bundle_items=[("INT", "a")]))


@case
def fields_and_lists():
    mixed = any_list("FLOAT", list_of(1.0, 2.0), ramp(3), unbounded(7.0), structure="DYNAMIC")
    return shown(*(list_item(mixed, index) for index in (0, 1, 2, 3, ramp())))
