from casekit import *

TRIANGLE = [(0, 0, 0), (1, 0.25, 0), (0.5, 1, 0.5)]


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def pack(*geometries):
    """An instance of each, moved so that levels can be told apart."""
    packed = node("GeometryToInstance", list(geometries))
    return node("Transform", packed, Translation=(0, 0, 2), Scale=(1, 2, -1))


def tag(geometry, name, first=1.5, data_type="FLOAT"):
    value = node("Math", node("InputIndex"), first)
    return node("StoreNamedAttribute", geometry, Name=name, Value=value, data_type=data_type, domain="INSTANCE")


def dot(x, **attributes):
    return points([(x, 0, 0)], attributes)


def triangle(materials=(), **attributes):
    return mesh(TRIANGLE, [(0, 1, 2)], (), attributes, materials)


def each_kind(x):
    return join(mesh([(x, 0, 0)]), curves([[(x, 0, 0), (x, 1, 0)]]), dot(x))


def three_levels():
    inner = tag(pack(join(dot(3), pack(dot(5)))), "inner", 7, "INT")
    return join(dot(1), tag(pack(join(dot(2), inner), dot(4), pack(dot(6))), "outer"))


@cases(to_points=[False, True])
def sample(to_points):
    return node("RealizeInstances", sample_instances(attributes=True), realize_to_point_domain=to_points)


@case
def without_instances():
    return node("RealizeInstances", node("SetID", sample_points()))


@case
def nested_order():
    return node("RealizeInstances", join(each_kind(1), pack(join(each_kind(2), pack(each_kind(3))), each_kind(4))))


@cases(depth=[-1, 0, 1, 2, 3])
def to_depth(depth):
    return node("RealizeInstances", three_levels(), Realize_All=False, Depth=depth)


@case
def depth_field():
    depth = node("Math", 2, node("InputIndex"), operation="SUBTRACT")
    return node("RealizeInstances", three_levels(), Realize_All=False, Depth=depth)


@case
def realize_all_field():
    return node("RealizeInstances", three_levels(), Realize_All=node("InputIndex"), Depth=1)


@case
def selection():
    return node("RealizeInstances", three_levels(), Selection=node("InputIndex"))


@case
def nearest_attribute_wins():
    own = dot(3, shared=attribute("POINT", "BOOLEAN", [True]))
    return node("RealizeInstances", tag(pack(tag(pack(dot(1)), "shared", 5, "INT"), dot(2), own), "shared"))


@cases(copies=[1, 2], to_points=[False, True])
def builtin_names_on_instances(copies, to_points):
    packed = pack(*(each_kind(x) for x in range(copies)))
    types = {"radius": "FLOAT", "tilt": "FLOAT", "resolution": "INT", "material_index": "INT", "cyclic": "FLOAT"}
    for name, data_type in types.items():
        packed = tag(packed, name, data_type=data_type)
    return node("RealizeInstances", packed, realize_to_point_domain=to_points)


@case
def ids_of_instances():
    return node("RealizeInstances", tag(pack(each_kind(1), pack(each_kind(2), each_kind(3))), "id", 10, "INT"))


@case
def ids_of_points():
    numbered = node("SetID", each_kind(1), ID=node("Math", node("InputIndex"), 20))
    return node("RealizeInstances", join(numbered, pack(numbered, each_kind(2))))


@case
def lone_piece_keeps_its_ids_slots_and_types():
    own = triangle(["B", None, "B"], id=attribute("POINT", "INT", [4, 5, 6]), shared=attribute("FACE", "INT", [9]))
    return node("RealizeInstances", tag(tag(pack(own), "shared"), "added"))


@case
def unselected_instances_give_slots_but_no_attributes():
    unselected = triangle(["U"], extra=attribute("FACE", "INT", [9]))
    return node("RealizeInstances", pack(unselected, triangle(["A"]), triangle(["B"])), Selection=node("InputIndex"))


@case
def unselected_instances_decide_the_kind_of_normals():
    normals = attribute("FACE", "FLOAT_VECTOR", [(0, 0.6, 0.8)])
    packed = pack(triangle(custom_normal=normals), triangle(), triangle())
    return node("RealizeInstances", packed, Selection=node("InputIndex"))


@case
def unselected_curves_give_handles_and_radii():
    unselected = curves([TRIANGLE], "BEZIER", attributes={"radius": attribute("POINT", "FLOAT", [2, 3, 4])})
    packed = pack(unselected, curves([TRIANGLE]), curves([TRIANGLE]))
    return node("RealizeInstances", packed, Selection=node("InputIndex"))


@case
def unused_nested_references_give_attributes():
    choices = tag(pack(triangle()), "unseen")
    return node("RealizeInstances", node("InstanceOnPoints", pack(points(TRIANGLE)), None, choices, True))


@cases(selection={"none": lambda: False, "some": lambda: node("InputIndex")})
def ids_of_instances_that_stay(selection):
    return node("RealizeInstances", tag(pack(dot(1), dot(2)), "id", 10, "INT"), Selection=selection())


@case
def lone_piece_gets_only_what_it_inherits():
    return node("RealizeInstances", join(triangle(), tag(pack(dot(1), dot(2)), "tag")))


@case
def attribute_that_does_not_convert_is_not_inherited():
    own = dot(1, turn=attribute("POINT", "BOOLEAN", [True]))
    return node("RealizeInstances", tag(pack(own, dot(2)), "turn", data_type="QUATERNION"))


@case
def handles_and_normals_move():
    normals = attribute("POINT", "FLOAT_VECTOR", [(0, 0.6, 1.6), (1, 0, 0), (0.6, 0.8, 0)])
    splines = [curves([TRIANGLE], "BEZIER", attributes={"custom_normal": normals}), curves([TRIANGLE])]
    return node("RealizeInstances", pack(triangle(custom_normal=normals), triangle(), *splines))


@case
def empty_instances():
    return node("RealizeInstances", pack(node("JoinGeometry"), pack(node("JoinGeometry"))))
