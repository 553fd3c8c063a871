from casekit import *


@cases(kind=["GizmoLinear", "GizmoDial", "GizmoTransform"])
def gizmo(kind):
    return node("JoinGeometry", [node("MeshLine", 2), node(kind, Position=(1, 2, 3))])


@case
def viewer_and_frame():
    line = node("MeshLine", 2)
    line.parent = node("Frame", label_size=30)
    node("Viewer", line, node("InputIndex"), viewer_items=[("GEOMETRY", "Geometry"), ("INT", "Value")])
    return line


@case
def is_viewport():
    return table(node("IsViewport"))


@case
def bake_single_values():
    bake = node("Bake", sample_mesh(), 2.5, (1, 2, 3), bake_items=[("GEOMETRY", "G"), ("FLOAT", "F"), ("VECTOR", "V")])
    return store(bake, out(bake, "F"), out(bake, "V"))


@cases(domain=["POINT", "FACE"])
def bake_field(domain):
    bake = node("Bake", sample_mesh(), node("InputPosition"), bake_items=[("GEOMETRY", "G"), ("VECTOR", "V")])
    bake.bake_items[1].attribute_domain = domain
    return store(node("SetPosition", bake, Offset=(1, 0, 0)), out(bake, "V"))


@case
def bake_field_before_any_geometry():
    bake = node("Bake", node("InputPosition"), sample_mesh(), bake_items=[("VECTOR", "V"), ("GEOMETRY", "G")])
    return store(out(bake, "G"), out(bake, "V"))


@case
def bake_field_on_instances():
    bake = node("Bake", sample_instances(), node("InputPosition"), bake_items=[("GEOMETRY", "G"), ("VECTOR", "V")])
    return store(node("RealizeInstances", bake), out(bake, "V"))


@case
def bake_carries_a_capture_that_is_an_item():
    capture = node("CaptureAttribute", sample_mesh(), None, node("InputIndex"), capture_items=[("INT", "I")])
    bake = node("Bake", capture, out(capture, "I"), bake_items=[("GEOMETRY", "G"), ("INT", "I")])
    return store(bake, through=out(bake, "I"))


@case
def bake_and_a_field_computed_from_a_capture():
    capture = node("CaptureAttribute", sample_mesh(), None, node("InputIndex"), capture_items=[("INT", "I")])
    bake = node("Bake", capture, node("Math", out(capture, "I"), 1), bake_items=[("GEOMETRY", "G"), ("FLOAT", "F")])
    return store(bake, through=out(bake, "F"))


@case
def bake_a_capture_ahead_of_its_geometry():
    capture = node("CaptureAttribute", sample_mesh(), None, node("InputIndex"), capture_items=[("INT", "I")])
    bake = node("Bake", out(capture, "I"), capture, bake_items=[("INT", "I"), ("GEOMETRY", "G")])
    return store(out(bake, "G"), through=out(bake, "I"))
