from casekit import *

TYPES = modes("InputNamedAttribute", "data_type")
STORED = ["float", "int", "int8", "bool", "int16_2d", "int32_2d", "float2", "vector", "float4", "color", "byte_color"]


@cases(data_type=TYPES)
def conversions(data_type):
    names = [*STORED, "quaternion", "matrix"]
    read = store(
        points([(0, 0, 0)] * 3, sample_attributes("all", POINT=3)),
        **{name: named(f"point_{name}", data_type) for name in names},
    )
    return node("RemoveAttribute", read, "Wildcard", "point_*")


@case
def pair_of_integers_as_one():
    pairs = attribute("POINT", "INT32_2D", [(0, 1), (1, 0), (101, -100), (-1, -2)])
    return store(points([(0, 0, 0)] * 4, {"pair": pairs}), one=named("pair", "INT"))


@cases(name={"missing": "nothing", "empty": "", "internal": ".corner_vert"})
def unreadable(name):
    return table(exists=out(named(name), "Exists"), **{kind: named(name, kind) for kind in TYPES})


@cases(name=["position", "radius", "resolution", "curve_type"])
def built_in(name):
    return store(node("JoinGeometry", [points([(1, 2, 4)]), curves([[(0, 0, 3)]])]), named(name))


@case
def on_instances():
    fields = {"vector": named("position", "FLOAT_VECTOR"), "rotation": named("instance_transform", "QUATERNION")}
    return store(sample_instances(), exists=out(named("position"), "Exists"), domain="INSTANCE", **fields)
