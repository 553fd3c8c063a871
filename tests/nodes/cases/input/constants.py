from casekit import *

NUMBERS = {
    "Value": {"value": -2.5},
    "InputInt": {"integer": -7},
    "InputBool": {"boolean": True},
    "InputVector": {"vector": (1, -2, 3)},
    "InputColor": {"value": (0.1, 0.2, 3, 0.4)},
    "InputRotation": {"rotation_euler": (0.3, -0.7, 4)},
}


@case
def numbers():
    return table(**{kind: node(kind, **settings) for kind, settings in NUMBERS.items()})


@case
def defaults():
    return table(**{kind: node(kind) for kind in NUMBERS})


@cases(dimensions=[2, 3, 4])
def vectors(dimensions):
    vector = node("InputVector", vector_dimensions=4, vector=(1, -2, 3, 4))
    return table(wire(vector, {"vector_dimensions": dimensions}))


@cases(dimensions=[2, 3])
def integer_vectors_convert_to_nothing(dimensions):
    vector = node("InputIntVector", vector=(1, -2, 3), vector_dimensions=dimensions)
    return table(node("VectorMath", vector, (0.5, 0.5, 0.5)))


@case
def menu():
    item = node("InputMenu")
    switch = node("MenuSwitch", item, 3, 50, data_type="INT", enum_items=["Few", "Many"])
    wire(item, {"value": "Many"})
    return table(out(switch))


@case
def a_material():
    return node("SetMaterial", sample_mesh(), Material=node("InputMaterial", material=material("Oak")))


@case
def an_object():
    return out(node("ObjectInfo", node("InputObject", object=place(sample_points()))), "Geometry")


@case
def a_collection():
    return node("CollectionInfo", node("InputCollection", collection=collection("Parts", [place(sample_points())])))
