from casekit import *

SOCKET_TYPES = {"FLOAT_VECTOR": "VECTOR", "FLOAT_COLOR": "RGBA", "QUATERNION": "ROTATION", "FLOAT4X4": "MATRIX"}


@cases(selection=[False, True, odd])
def every_type(selection):
    values = {kind: column(awkward[7:10]) for kind, awkward in AWKWARD.items()}
    items = [(SOCKET_TYPES.get(kind, kind), kind) for kind in values]
    selected = odd() if selection is odd else selection
    capture = node("CaptureAttribute", table(node("InputIndex")), selected, capture_items=items, **values)
    return store(capture, capture)


@cases(domain=modes("CaptureAttribute", "domain"))
def domains(domain):
    items = [("VECTOR", "Before")]
    capture = node(
        "CaptureAttribute", sample_geometry(), capture_items=items, Before=node("InputPosition"), domain=domain
    )
    moved = node("SetPosition", capture, Offset=(0, 0, 1))
    return store(moved, capture, domain="INSTANCE" if domain == "INSTANCE" else "POINT")


@case
def unread_items_leave_nothing():
    return node("CaptureAttribute", sample_points(), capture_items=[("FLOAT", "A")], A=ramp())


@case
def absent_from_other_geometry():
    capture = node("CaptureAttribute", points([(0, 0, 0)]), capture_items=[("RGBA", "Color"), ("MATRIX", "Matrix")])
    return store(node("JoinGeometry", [capture, mesh([(1, 0, 0)])]), capture)
