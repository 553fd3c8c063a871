from casekit import *


def shift():
    return group(
        lambda geometry=socket("Geometry"), by=socket("Vector", (0, 0, 1)): node("SetPosition", geometry, Offset=by)
    )


def stored(kind, **properties):
    return group(lambda geometry=socket("Geometry"), x=socket(kind, **properties): store(geometry, x=x))


def enter(source):
    host().data = source.data


@case
def stack_runs_in_order():
    enter(sample_mesh())
    double = group(lambda geometry=socket("Geometry"): node("SetPosition", geometry, Offset=node("InputPosition")))
    tree = shift()
    modifier(host(), tree, By=(1, 0, 0))
    modifier(host(), double)
    modifier(host(), tree, By=(0, 5, 0)).show_viewport = False
    modifier(host(), tree)


@case
def other_modifier_ahead():
    enter(mesh([(1, 0, 0), (2, 0, 0), (1, 1, 0)], [(0, 1, 2)]))
    host().modifiers.new("Mirror", "MIRROR")
    modifier(host(), shift())


@case
def shape_keys_enter():
    enter(sample_mesh())
    host().shape_key_add()
    key = host().shape_key_add()
    key.data[0].co.z, key.value = 4, 0.5
    modifier(host(), shift())


@case
def vertex_groups_enter():
    enter(sample_mesh())
    host().vertex_groups.new(name="Weight").add([1, 4], 0.75, "REPLACE")
    modifier(host(), shift(), By={"attribute": "Weight"})
    modifier(host(), group(lambda geometry=socket("Geometry"): node("RemoveAttribute", geometry, Name="Weight")))


VALUES = {
    "Float": 2.5,
    "Int": -4,
    "Bool": True,
    "Vector": (1, 2, 3),
    "Color": (0.1, 0.2, 0.3, 0.4),
    "Rotation": (1, 0, 2),
}


@cases(kind=list(VALUES))
def value(kind):
    enter(mesh([(0, 0, 0)]))
    modifier(host(), stored(kind), X=VALUES[kind])


@case
def menu_value():
    def pick(amount=socket("Menu", "Few")):
        return table(node("MenuSwitch", amount, 3, 50, data_type="INT", enum_items=["Few", "Many"]))

    modifier(host(), group(pick), Amount="Many")


@cases(kind=list(VALUES), name=["face_float", "absent", ""])
def input_attribute(kind, name):
    enter(mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], (), {"face_float": attribute("FACE", "FLOAT", [1.5])}))
    modifier(host(), stored(kind, default_value=VALUES[kind]), X={"attribute": name})


@case
def implicit_input():
    enter(sample_mesh())
    modifier(host(), stored("Vector", default_value=(1, 2, 3), default_input="POSITION"))


@case
def scene_frame_input():
    enter(mesh([(0, 0, 0)]))
    modifier(host(), stored("Float", default_value=7, default_input="SCENE_FRAME"))


@cases(default_input=["VALUE", "INSTANCE_TRANSFORM"])
def matrix_input(default_input):
    def on_instances(x=socket("Matrix", default_input=default_input)):
        return store(sample_instances(), x=x, domain="INSTANCE")

    modifier(host(), group(on_instances))


@case
def geometry_input_that_is_not_first():
    enter(sample_mesh())
    modifier(host(), group(lambda x=socket("Float"), geometry=socket("Geometry"): geometry))


@case
def second_geometry_input():
    enter(sample_mesh())
    modifier(host(), group(lambda a=socket("Geometry"), b=socket("Geometry"): node("JoinGeometry", [a, b])))


def with_outputs(geometry, domain, **fields):
    tree = group(lambda: {"Geometry": geometry(), **{name: field() for name, field in fields.items()}})
    for item in tree.interface.items_tree:
        item.attribute_domain = domain
    return tree


def index():
    return node("InputIndex")


def everything():
    line = curves([[(0, 0, 0), (0, 0, 1)]])
    triangle = mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)])
    return node("JoinGeometry", [triangle, line, points([(1, 1, 1)]), sample_instances()])


@cases(domain=["POINT", "EDGE", "FACE", "CORNER", "CURVE", "INSTANCE"])
def output_attribute(domain):
    modifier(host(), with_outputs(everything, domain, Out=index), Out={"attribute": "out"})


@case
def output_attributes_read_the_same_geometry():
    tree = with_outputs(lambda: sample_points(attributes=True), "POINT", A=index, B=lambda: named("point_int", "INT"))
    modifier(host(), tree, A={"attribute": "point_int"}, B={"attribute": "before"})


@cases(name=["face_float", "position", "material_index", "sharp_face"])
def output_attribute_replaces(name):
    modifier(host(), with_outputs(lambda: sample_mesh(attributes=True), "POINT", Out=index), Out={"attribute": name})


@case
def output_attribute_of_a_single_value():
    modifier(host(), with_outputs(sample_points, "POINT", Out=lambda: node("Value", value=3)), Out={"attribute": "out"})
