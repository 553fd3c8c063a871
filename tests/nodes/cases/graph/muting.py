from casekit import *


def value(number):
    return node("Value", value=number)


def point(x):
    return points([(x, 0, 0)])


def mute_link(target, position=0, which=0):
    """Mutes a link into a node, and returns the node."""
    links = [link for link in target.id_data.links if link.to_socket == target.inputs[position]]
    sorted(links, key=lambda link: -link.multi_input_sort_id)[which].is_muted = True
    target.id_data.update_tag()
    return target


@case
def geometry_passes():
    return node("SetPosition", sample_mesh(), Offset=(1, 2, 3), mute=True)


@case
def node_of_a_type_that_is_not_built():
    return node("MeshToVolume", sample_mesh(), mute=True)


@case
def which_input_passes():
    return table(
        first=node("Math", value(2), value(3), mute=True),
        second=node("Math", 2, value(3), mute=True),
        none=node("Math", 2, 3, mute=True),
        field=node("Math", column(FLOATS), mute=True),
        source=node("Value", value=4, mute=True),
    )


@case
def passing_converts():
    vector = node("CombineXYZ", 1, 2, 6)
    return table(node("SeparateXYZ", vector, mute=True), node("CombineXYZ", Y=value(3), mute=True))


@case
def passing_converts_twice():
    return table(node("IntegerMath", value(2.7), mute=True), node("Math", node("CombineXYZ", 1, 2, 6), mute=True))


@case
def output_without_an_input():
    made = [node(kind, mute=True) for kind in ("CombineColor", "EulerToRotation", "CombineTransform", "BooleanMath")]
    return table(*made, node("Math", made[0], 1))


@cases(
    kind=["TexWhiteNoise", "Proximity", "Raycast", "SampleNearest", "CornersOfEdge", "PointsOfCurve", "VectorRotate"]
)
def implicit_field_passes(kind):
    return store(points([(1, 2, 3), (4, 5, 6)]), node(kind, mute=True))


@cases(default_input={"position": ("Vector", "POSITION"), "index": ("Int", "INDEX"), "id": ("Int", "ID_OR_INDEX")})
def implicit_input_of_a_group_passes(default_input):
    kind, field = default_input
    tree = group(lambda x=socket(kind, default_input=field): x)
    return store(points([(1, 2, 3), (4, 5, 6)], {"id": attribute("POINT", "INT", [7, 3])}), node(tree, mute=True))


@case
def muted_switch():
    return table(node("Switch", node("InputBool", boolean=True), value(2), value(3), input_type="FLOAT", mute=True))


@case
def muted_group():
    tree = group(lambda a=socket("Float", 2), g=socket("Geometry"): {"Geometry": point(5), "Sum": node("Math", a, 1)})
    call = node(tree, value(7), point(1), mute=True)
    return store(call, out(call, "Sum"))


@case
def muted_capture():
    capture = node("CaptureAttribute", point(1), capture_items=[("FLOAT", "A")], A=value(4), mute=True)
    return store(capture, out(capture, "A"))


@case
def muted_join():
    return node("JoinGeometry", [point(1), point(2), point(3)], mute=True)


@case
def muted_join_with_its_first_link_muted():
    return mute_link(node("JoinGeometry", [point(1), point(2), point(3)], mute=True))


@case
def muted_link_leaves_the_literal():
    return table(mute_link(wire(node("Math", 4, 1), {0: value(100)})))


@case
def muted_link_leaves_the_implicit_field():
    return mute_link(node("SetPosition", sample_mesh(), Position=node("CombineXYZ", 1, 2, 3), Offset=(0, 0, 1)), 2)


@case
def muted_link_in_a_multi_input():
    return mute_link(node("JoinGeometry", [point(1), point(2), point(3)]), which=1)


@case
def muted_link_into_a_muted_node():
    alone = mute_link(wire(node("Math", 4, 1, mute=True), {0: value(100)}))
    beside = mute_link(wire(node("Math", 4, 1, mute=True), {0: value(100), 1: value(200)}))
    return table(alone=alone, beside=beside)


@cases(stale=[0, 7])
def muted_link_into_a_reroute(stale):
    reroute = wire(node("Reroute", value(100)), {0: stale})
    return table(wire(node("Math", 4, 1), {0: mute_link(reroute)}))


@case
def dangling_reroute_into_a_muted_node():
    return table(wire(node("Math", 4, 1, mute=True), {0: node("Reroute")}))
