from casekit import *


@cases(fill=modes("MeshCircle", "fill_type"), verts=[2, 3, 7])
def filled(fill, verts):
    return node("MeshCircle", unbounded(verts), 1.7, fill_type=fill)
