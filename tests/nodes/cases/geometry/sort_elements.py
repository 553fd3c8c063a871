from casekit import *

SOURCES = {
    "vertices": ("POINT", lambda: sample_mesh(True)),
    "edges": ("EDGE", lambda: sample_mesh(True)),
    "faces": ("FACE", lambda: sample_mesh(True, materials=True)),
    "cloud": ("POINT", lambda: node("SetMaterial", sample_points(True), Material=material("Oak"))),
    "curves": ("CURVE", sample_curves),
    "instances": ("INSTANCE", lambda: sample_instances(True)),
}


@cases(source=SOURCES)
def groups_and_weights(source):
    domain, geometry = source
    group = node("Math", odd(), -3, operation="MULTIPLY")
    return node("SortElements", geometry(), True, group, ramp(-1), domain=domain)


@case
def unselected_elements_stay():
    tied = node("RandomValue", data_type="INT", Max=2)
    return node("SortElements", sample_geometry(), odd(), Sort_Weight=tied)


@case
def nothing_to_sort_by():
    return node("SortElements", sample_mesh(), domain="FACE")


@case
def points_of_curves_are_refused():
    return node("SortElements", sample_curves(), Sort_Weight=ramp(-1))


@cases(step=[1, -1])
def curves_lose_their_materials_if_they_move(step):
    lines = curves([[(0, 0, 0), (1, 0, 0)], [(0, 1, 0), (1, 1, 0)]], materials=("Oak",))
    return node("SortElements", lines, Sort_Weight=ramp(step), domain="CURVE")
