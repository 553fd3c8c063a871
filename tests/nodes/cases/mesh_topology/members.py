from casekit import *

KINDS = {"EdgesOfVertex": "POINT", "CornersOfVertex": "POINT", "CornersOfEdge": "EDGE", "CornersOfFace": "FACE"}


def integers(low, high, seed=0):
    return node("RandomValue", data_type="INT", Min=low, Max=high, Seed=seed)


@cases(kind=list(KINDS))
def picks(kind):
    """By default; then on another domain, with indices out of range, tied weights and places that wrap."""
    picked = node(kind, integers(-1, 3 if kind == "CornersOfFace" else 12), integers(0, 2, 1), integers(-7, 7, 2))
    plain = store(sample_mesh(), node(kind), domain=KINDS[kind])
    return store(plain, picked=picked, count=out(picked, "Total"), domain="CORNER")


@case
def many_members():
    disc = node("MeshCircle", 60, fill_type="NGON")
    picked = node("CornersOfFace", unbounded(0), integers(-20, 20), node("InputIndex"))
    return node("MeshToPoints", store(disc, picked), Position=node("CombineXYZ"))


@case
def without_faces_or_a_mesh():
    geometry = node("JoinGeometry", [node("MeshLine", 3), sample_points()])
    return store(geometry, *(node(kind) for kind in KINDS))
