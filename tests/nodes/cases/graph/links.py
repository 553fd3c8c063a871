from casekit import *


def value(number):
    return node("Value", value=number)


def dangling():
    return node("Reroute", node("Reroute"))


@case
def reroutes():
    shared = node("Reroute", node("Reroute", column(FLOATS)))
    return node("Reroute", table(shared, node("IntegerMath", shared, 1), node("Reroute", value(3))))


@case
def muted_reroute():
    return table(wire(node("Math", 4, 1), {0: node("Reroute", value(100), mute=True)}))


@case
def dangling_reroute_leaves_the_literal():
    return table(wire(node("Math", 4, 1), {0: dangling()}))


@case
def dangling_reroute_leaves_the_implicit_field():
    return node("SetPosition", sample_mesh(), Position=dangling(), Offset=(0, 0, 1))


@case
def dangling_reroute_in_a_multi_input():
    return node("JoinGeometry", [dangling(), sample_points()])


@case
def multi_input_keeps_its_order():
    first = points([(1, 0, 0)])
    return node("JoinGeometry", [points([(3, 0, 0)]), first, points([(2, 0, 0)]), first])


@case
def frames_change_nothing():
    result = node("SetPosition", sample_points(), Offset=(0, 0, 1))
    result.parent = node("Frame", label="Lift")
    return result


@case
def dead_nodes_do_no_harm():
    node("VolumeToMesh", node("VolumeCube"))
    return sample_points()


@case
def invalid_link_into_a_literal():
    geometry = sample_points()
    return table(
        number=wire(node("Math", 4, 1), {0: geometry}),
        vector=wire(node("VectorMath", (4, 5, 6), (1, 1, 1)), {0: geometry}),
        color=wire(node(group(lambda x=socket("Color", (0.1, 0.2, 0.3, 0.4)): x)), {0: geometry}),
        rotation=wire(node("InvertRotation", (0.1, 0.2, 0.3)), {0: geometry}),
        matrix=node("InvertMatrix", geometry),
    )


@case
def invalid_link_into_an_implicit_field():
    return node("SetPosition", sample_points(), Position=out(sample_mesh()), Offset=(0, 0, 1))


@case
def invalid_link_into_a_selection():
    return node("SetPosition", sample_points(), out(sample_mesh()), Offset=(0, 0, 1))


@case
def invalid_link_into_geometry():
    return node("JoinGeometry", [value(1), node("SetPosition", value(2)), sample_points()])


@case
def invalid_link_through_a_reroute():
    return table(wire(node("Math", 4, 1), {0: node("Reroute", out(sample_points()))}))


@case
def link_from_a_socket_that_the_mode_hides():
    product = node("VectorMath", (1, 2, 3), (4, 5, 6))
    total = wire(node("Math", 4, 1), {0: product})
    product.operation = "DOT_PRODUCT"
    return table(total)


@case
def stale_value_under_a_hidden_one():
    return node("SetPosition", sample_points(), Position=(7, 8, 9), Offset=(0, 0, 1))


@case
def stale_selection():
    return node("SetPosition", sample_points(), False, Offset=(0, 0, 1))


@case
def field_into_a_single_socket():
    return node("Transform", sample_points(), Translation=node("VectorMath", node("InputPosition"), (1, 2, 3)))


@case
def field_into_a_single_socket_with_a_literal():
    return wire(node("Transform", sample_points(), Translation=(1, 2, 3)), {"Translation": node("InputIndex")})
