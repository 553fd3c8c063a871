from casekit import *

TYPES = modes("InputNamedAttribute", "data_type")
STORED = ["float", "int", "int8", "bool", "int16_2d", "int32_2d", "float2", "vector", "float4", "color", "byte_color"]


@cases(data_type=TYPES)
def conversions(data_type):
    names = [*STORED, "quaternion", "matrix"]
    read = store(sample_points("all"), **{name: named(f"point_{name}", data_type) for name in names})
    return node("RemoveAttribute", read, "Wildcard", "point_*")


@cases(name={"missing": "nothing", "empty": "", "internal": ".corner_vert"})
def unreadable(name):
    return table(exists=out(named(name), "Exists"), **{kind: named(name, kind) for kind in TYPES})


@cases(name=["position", "radius", "resolution", "curve_type"])
def built_in(name):
    return store(sample_geometry(), named(name))


@case
def on_instances():
    fields = {"vector": named("position", "FLOAT_VECTOR"), "rotation": named("instance_transform", "QUATERNION")}
    return store(sample_instances(), exists=out(named("position"), "Exists"), domain="INSTANCE", **fields)
