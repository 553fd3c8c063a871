from casekit import *


def every_node(corner=None):
    offset = node("RandomValue", data_type="INT", Min=-9, Max=9)
    plain = [node(kind, corner) for kind in ("VertexOfCorner", "FaceOfCorner", "EdgesOfCorner")]
    return [*plain, node("OffsetCornerInFace", corner, offset)]


@case
def default():
    return store(sample_mesh(), *every_node(), domain="CORNER")


@case
def out_of_range():
    return store(sample_mesh(), *every_node(ramp(2, -3)))


@case
def without_faces_or_a_mesh():
    return store(node("JoinGeometry", [node("MeshLine", 3), sample_points()]), *every_node())
