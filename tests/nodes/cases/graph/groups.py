from casekit import *

DEFAULT_INPUTS = {
    "POSITION": "Vector",
    "NORMAL": "Vector",
    "INDEX": "Int",
    "ID_OR_INDEX": "Int",
    "HANDLE_LEFT": "Vector",
    "HANDLE_RIGHT": "Vector",
    "INSTANCE_TRANSFORM": "Matrix",
}


def add_and_multiply():
    return group(
        lambda a=socket("Float", 2), b=socket("Float", 5): {
            "Sum": node("Math", a, b),
            "Product": node("Math", a, b, operation="MULTIPLY"),
        }
    )


def interface(tree, side):
    return [item for item in tree.interface.items_tree if item.in_out == side]


@case
def defaults_literals_and_fields():
    tree = add_and_multiply()
    return table(node(tree), node(tree, 3), node(tree, column(FLOATS)), node(tree, B=column(INTS)))


@case
def nested():
    inner = add_and_multiply()
    outer = group(lambda x=socket("Float"): node(inner, node(inner, x), out(node(inner, B=x), "Product")))
    return table(node(outer, column(FLOATS)), node(outer, 1.5))


@case
def links_ignore_the_range_of_an_input():
    tree = group(lambda x=socket("Float", min_value=0, max_value=1): x)
    return table(node(tree, node("Value", value=7)), node(tree, column(FLOATS)))


@case
def sockets_that_share_a_name():
    tree = add_and_multiply()
    for item in tree.interface.items_tree:
        item.name = "Value"
    return table(node(tree, 3, 4))


@case
def unlinked_output_gives_its_literal():
    tree = add_and_multiply()
    output = next(n for n in tree.nodes if n.bl_idname == "NodeGroupOutput")
    tree.links.remove(output.inputs[1].links[0])
    output.inputs[1].default_value = 9
    return table(node(tree))


@case
def only_the_active_output_counts():
    tree = add_and_multiply()
    second = tree.nodes.new("NodeGroupOutput")
    second.inputs[0].default_value = 11
    second.is_active_output = True
    return table(node(tree))


@case
def group_without_an_output_node():
    tree = add_and_multiply()
    interface(tree, "OUTPUT")[0].default_value = 4
    tree.nodes.remove(next(n for n in tree.nodes if n.bl_idname == "NodeGroupOutput"))
    return table(node(tree))


@case
def muted_input_and_output_nodes():
    tree = add_and_multiply()
    for each in tree.nodes:
        each.mute = each.bl_idname.startswith("NodeGroup")
    return table(node(tree))


@case
def group_that_is_gone():
    call = node(add_and_multiply(), column(FLOATS))
    result = table(node("Math", call, 1))
    call.node_tree = None
    return result


@cases(default_input=list(DEFAULT_INPUTS))
def implicit(default_input):
    tree = group(lambda x=socket(DEFAULT_INPUTS[default_input], default_input=default_input): x)
    if default_input == "INSTANCE_TRANSFORM":
        return store(sample_instances(), node(tree), domain="INSTANCE")
    with_ids = points([(0, 0, 0), (1, 0, 0)], {"id": attribute("POINT", "INT", [7, 3])})
    geometry = {"HANDLE_LEFT": sample_curves, "HANDLE_RIGHT": sample_curves, "ID_OR_INDEX": lambda: with_ids}
    return store(geometry.get(default_input, sample_mesh)(), node(tree))


@case
def link_replaces_an_implicit_input():
    return table(node(group(lambda x=socket("Int", default_input="INDEX"): x), column(INTS)))


@cases(kind=["Float", "Int"])
def scene_frame_input(kind):
    return table(node(group(lambda x=socket(kind, default_input="SCENE_FRAME"): x)))


@cases(dimensions=[2, 4])
def vector_socket_of_other_size(dimensions):
    tree = group(lambda v=socket("Vector", (1, 2, 3), dimensions=dimensions): v)
    literal = node(tree, (4, 5, 6, 7)[:dimensions])
    return table(default=node(tree), literal=literal, linked=node(tree, node("CombineXYZ", 7, 8, 9)))


@cases(structure=["SINGLE", "FIELD", "DYNAMIC"])
def field_into_input(structure):
    return table(node(group(lambda x=socket("Float", 3, structure_type=structure): node("Math", x, 1)), column(FLOATS)))


@cases(item=["Few", "Many"])
def menu_through_a_group(item):
    def pick(amount=socket("Menu", "Few")):
        return node("MenuSwitch", amount, 3, 50, data_type="INT", enum_items=["Few", "Many"])

    return table(node(group(pick), item))


@cases(structure=["SINGLE", "FIELD", "LIST", "DYNAMIC"], given=["single", "field", "list"])
def structure_type_restricts_nothing(structure, given):
    def inner(value=socket("Float", structure_type=structure)):
        return {"Sum": node("Math", value, 1), "Length": node("ListLength", value)}

    numbers = node("FieldToList", 3, list_items=[("FLOAT", "Number")], Number=ramp(1, 5))
    called = node(group(inner), {"single": 2.0, "field": ramp(), "list": numbers}[given])
    return store(node("Points", 2), called, node("ListGetItem", called, 1))


@case
def list_input_of_a_modifier():
    def tree(geometry=socket("Geometry"), value=socket("Float", 2.5, structure_type="LIST")):
        return table(node("Math", value, 1), node("ListLength", value))

    modifier(host(), group(tree))
