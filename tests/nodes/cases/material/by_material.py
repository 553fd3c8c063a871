from casekit import *


def painted():
    line = curves([[(0, 0, 0), (1, 0, 0)], [(0, 1, 0), (1, 1, 0)]], materials=["Oak", "Brass"])
    line = store(line, domain="CURVE", material_index=node("InputIndex"))
    return node("JoinGeometry", [sample_mesh(materials=True), line, points([(0, 0, 0)], materials=["Oak"])])


@cases(domain=["POINT", "EDGE", "FACE", "CORNER", "CURVE"])
def selection(domain):
    chosen = {name: node("MaterialSelection", material(name)) for name in ("Oak", "Brass", "Glass")}
    return store(painted(), domain=domain, **chosen)


@cases(slots={"none": (), "empty": (None, "Oak"), "twice": ("Oak", "Oak")})
def selection_by_slot(slots):
    triangles = [(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)] * 3
    made = mesh(*triangles, attributes={"material_index": attribute("FACE", "INT", [0, 1, 5])}, materials=slots)
    return store(made, domain="FACE", none=node("MaterialSelection"), oak=node("MaterialSelection", material("Oak")))


@cases(name=["Glass", "Oak"])
def selection_separates(name):
    chosen = node("MaterialSelection", material(name))
    return out(node("SeparateGeometry", sample_mesh(materials=True), chosen, domain="FACE"), "Inverted")


@cases(names={"new": ("Oak", "Glass"), "merged": ("Oak", "Brass"), "emptied": ("Brass", None), "filled": (None, "Oak")})
def replace(names):
    both = node("JoinGeometry", [painted(), node("GeometryToInstance", node("MeshGrid", 1, 1, 2, 2))])
    return node("ReplaceMaterial", both, *(name and material(name) for name in names))
