from casekit import *

SOCKET_TYPES = {"INT8": "INT", "FLOAT2": "FLOAT_VECTOR", "FLOAT4": "FLOAT_VECTOR", "BYTE_COLOR": "FLOAT_COLOR"}


def stored(geometry, name, value=None, data_type="FLOAT", domain="POINT", selection=None):
    return node("StoreNamedAttribute", geometry, selection, name, value, data_type=data_type, domain=domain)


def lines():
    return curves([[(0, 0, i), (1, 0, i)] for i in range(4)])


@cases(data_type=modes("StoreNamedAttribute", "data_type"))
def types(data_type):
    value = column(AWKWARD[SOCKET_TYPES.get(data_type, data_type)][6:])
    geometry = stored(table(node("InputIndex")), "all", value, data_type)
    geometry = stored(geometry, "some", value, data_type, selection=odd())
    return stored(geometry, "default", None, data_type)


@cases(domain=modes("StoreNamedAttribute", "domain"))
def domains(domain):
    return stored(sample_geometry(), "a", ramp(0.5), domain=domain)


@case
def selection_keeps_the_rest():
    geometry = stored(sample_mesh(True), "point_float", 7, selection=odd())
    geometry = stored(geometry, "edge_float", 7, "INT", "EDGE", odd())
    geometry = stored(geometry, "corner_vector", 7, "FLOAT", "FACE", odd())
    return stored(geometry, "nowhere", 7, selection=False)


@case
def reads_what_it_overwrites():
    geometry = stored(sample_points(), "a", ramp())
    return stored(geometry, "a", node("Math", named("a"), node("FieldAtIndex", named("a"), ramp(-1, 5))))


@case
def built_ins_keep_their_range():
    geometry = lines()
    for name in ("nurbs_order", "knots_mode", "normal_mode"):
        geometry = stored(geometry, name, ramp(150, -148), "INT8", "CURVE")
    geometry = stored(geometry, "material_index", ramp(20000, -5), "INT", "CURVE")
    return stored(geometry, "resolution", ramp(3, -5), "INT", "CURVE", odd())


@case
def built_ins_start_at_their_default():
    return stored(stored(lines(), "radius", 7, selection=odd()), "nurbs_weight", 7, selection=odd())


@cases(name=["position", "material_index", "sharp_edge", "", ".select_vert", ".a_1"])
def refused(name):
    return stored(sample_mesh(), name, 3)


@case
def moves_instances():
    return stored(sample_instances(), "position", (1, 2, 3), "FLOAT_VECTOR", "INSTANCE", odd())


@case
def domain_without_elements():
    return stored(stored(stored(mesh([(0, 0, 0)]), "a", 1), "a", 2, domain="FACE"), "b", 2, domain="FACE")


@case
def instance_position_of_another_type():
    return node("StoreNamedAttribute", sample_instances(), Name="position", Value=2, domain="INSTANCE")
