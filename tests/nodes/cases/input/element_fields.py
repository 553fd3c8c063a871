from casekit import *

FIELDS = ["InputPosition", "InputIndex", "InputID", "InputRadius", "InputMaterialIndex"]


@cases(domain=["POINT", "EDGE", "FACE", "CORNER"])
def on_mesh(domain):
    numbered = node("SetID", sample_mesh(materials=True), ID=ramp(3, 10))
    return store(numbered, *map(node, FIELDS), domain=domain)


@cases(domain=["POINT", "CURVE", "INSTANCE"])
def on_everything(domain):
    return store(sample_geometry(), *map(node, FIELDS), domain=domain)


@case
def id_of_another_domain_and_type():
    return store(store(sample_mesh(), id=ramp(1, 10.5), domain="FACE"), node("InputID"))


@case
def ids_on_an_empty_domain():
    line = store(node("MeshLine", 3), id=node("InputIndex"), domain="EDGE")
    return store(node("DeleteGeometry", line, mode="EDGE_FACE"), node("InputID"))
