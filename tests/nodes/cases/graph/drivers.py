from casekit import *


def drive(holder, prop, expression, index=-1):
    curve = holder.driver_add(prop, index)
    curve.driver.expression = expression
    return curve


@cases(
    expression={
        "frame": "frame",
        "arithmetic": "-(frame - 2) / 8 + 3 * pi",
        "functions": "max(sin(radians(frame)), fmod(frame, 0.3)) + pow(sqrt(frame), 3) * abs(cos(frame))",
        "rounding": "floor(frame / 2) * 10 + ceil(frame / 2) + min(tan(frame), degrees(0.1))",
        "not_arithmetic": "1 if frame > 3 else 2",
    }
)
def value_node(expression):
    value = node("Value")
    drive(value.outputs[0], "default_value", expression)
    return at_frame(7, table(value))


@case
def input_sockets():
    number, vector = node("IntegerMath", 0, 1), node("VectorMath", (1, 2, 3))
    drive(number.inputs[0], "default_value", "frame / 4")
    drive(vector.inputs[0], "default_value", "frame * 2", 1)
    return at_frame(7, table(number, vector))


@case
def curve_that_remaps_a_driver():
    value = node("Value")
    drive(value.outputs[0], "default_value", "frame").modifiers.new("GENERATOR").coefficients = (5, 2)
    return at_frame(7, table(value))


@case
def modifier_input():
    tree = group(lambda x=socket("Float"): table(x))
    added = modifier(host(), tree)
    drive(getattr(added.properties.inputs, tree.interface.items_tree["X"].identifier), "value", "frame / 2")
    at_frame(7)


@case
def keyframes():
    value = node("Value")
    for frame, number in ((1, 0), (13, 6)):
        value.outputs[0].default_value = number
        value.outputs[0].keyframe_insert("default_value", frame=frame)
    return at_frame(7, table(value))
