from casekit import *


@case
def every_face():
    return node("FlipFaces", sample_mesh("all", materials=True))


@cases(selection=["face_bool", "point_bool", "missing"])
def selected(selection):
    return node("FlipFaces", sample_mesh(True), named(selection, "BOOLEAN"))


@case
def normals_and_corner_edges_follow():
    before = store(sample_mesh(True), before=node("InputNormal"), domain="FACE")
    flipped = store(node("FlipFaces", before), after=node("InputNormal"), domain="FACE")
    return store(flipped, edges=named("corner_float"), domain="EDGE")


@case
def nested_instances():
    return node("FlipFaces", sample_instances())
