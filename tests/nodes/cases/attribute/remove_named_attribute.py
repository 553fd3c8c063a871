from casekit import *


@cases(name=["point_float", "radius", "missing", "position", "", "*"])
def exact(name):
    return node("RemoveAttribute", sample_points(True), "Exact", name)


@cases(pattern=["*", "*_float", "point_*", "p*t", "point_i*int", "*o*", "z*", "point_int", "missing"])
def wildcard(pattern):
    return node("RemoveAttribute", sample_points(True), "Wildcard", pattern)


@case
def nested():
    return node("RemoveAttribute", sample_instances(True), "Wildcard", "*t")


@case
def spares_anonymous_attributes():
    capture = node("CaptureAttribute", sample_points(), capture_items=[("FLOAT", "A")], A=ramp())
    return store(node("RemoveAttribute", capture, "Wildcard", "*"), capture)
