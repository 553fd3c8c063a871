from casekit import *


@cases(selection=[False, True, odd], name=["Brass", "Clay", None], slots=[False, True])
def faces(selection, name, slots):
    selected = odd() if selection is odd else selection
    return node("SetMaterial", sample_mesh(materials=slots), selected, name and material(name))


@cases(selection=[False, odd])
def everything(selection):
    return node("SetMaterial", sample_geometry(), odd() if selection else False, material("Oak"))


@case
def replaces_the_first_slot_of_points():
    return node("SetMaterial", points([(0, 0, 0)], materials=["Oak", "Brass"]), Material=material("Clay"))


@case
def no_faces():
    return node("SetMaterial", mesh([(0, 0, 0)]), Material=material("Oak"))
