from casekit import *

BEFORE = {
    "plain": {},
    "sharp": {"sharp_face": attribute("FACE", "BOOLEAN", [1, 0, 0])},
    "free": {"custom_normal": attribute("FACE", "FLOAT_VECTOR", [(0, 1, 1), (0, 1, 1), (1, 0, 1)])},
    "packed": {"custom_normal": attribute("CORNER", "INT16_2D", [(3000, -1000)] * 9)},
}


def tent(own=None):
    positions = [(0, 0, 0), (2, 0, 0.25), (1, 2, 0), (1, 0.75, 1)]
    values = sample_attributes(True, POINT=4, EDGE=6, FACE=3, CORNER=9)
    wanted = ("point_vector", "face_vector", "corner_vector", "edge_bool", "face_bool")
    return mesh(positions, [(0, 1, 3), (1, 2, 3), (2, 0, 3)], (), {name: values[name] for name in wanted} | (own or {}))


def shaded(geometry):
    return store(geometry, shading=node("InputNormal"), domain="CORNER")


@cases(before=BEFORE, remove=[False, True])
def sharpness(before, remove):
    return node("SetMeshNormal", tent(before), remove, named("edge_bool", "BOOLEAN"), named("missing", "BOOLEAN"))


@case
def sharp_faces():
    return shaded(node("SetMeshNormal", tent(), Face_Sharpness=named("face_bool", "BOOLEAN")))


@cases(domain=modes("SetMeshNormal", "domain"), source=[None, "face_vector"])
def free(domain, source):
    normal = source and named(source, "FLOAT_VECTOR")
    return shaded(node("SetMeshNormal", tent(BEFORE["packed"]), Custom_Normal=normal, mode="FREE", domain=domain))


@cases(source=["point_vector", "face_vector", "corner_vector", "missing"])
def tangent_space(source):
    return shaded(node("SetMeshNormal", tent(), Custom_Normal=named(source, "FLOAT_VECTOR"), mode="TANGENT_SPACE"))


@cases(before=BEFORE)
def tangent_space_from_the_normals_there(before):
    return node("SetMeshNormal", tent(before), mode="TANGENT_SPACE")


@cases(mode=modes("SetMeshNormal", "mode"))
def other_components_and_no_faces(mode):
    wire_and_more = node("JoinGeometry", [mesh([(0, 0, 0), (1, 0, 0)], edges=[(0, 1)]), sample_instances()])
    return node("SetMeshNormal", wire_and_more, mode=mode)
