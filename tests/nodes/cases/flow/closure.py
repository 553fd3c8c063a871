from casekit import *

NUMERIC = {"FLOAT": 2.75, "INT": -3, "BOOLEAN": True, "VECTOR": (1, 2, 4), "RGBA": (0.1, 0.2, 0.4, 0.5)}


def add(a, b):
    return node("Math", a, b)


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def plus(amount):
    return closure(lambda x="FLOAT": add(x, amount))


@case
def called_twice():
    function = plus(add(2, 3))
    return table(call(function, X=call(function, X=1.0)))


@case
def geometry_and_several_outputs():
    def build(mesh="GEOMETRY", height="FLOAT"):
        extrude = node("ExtrudeMesh", mesh, Offset_Scale=height)
        return {"Mesh": extrude, "Top": out(extrude, "Top"), "Twice": add(height, height)}

    returns = {"Twice": "FLOAT", "Mesh": "GEOMETRY", "Top": "BOOLEAN"}
    result = call(closure(build), returns, Height=0.5, Mesh=node("MeshCircle", 3, fill_type="NGON"))
    return store(out(result, "Mesh"), result, domain="FACE")


@case
def fields_in_out_and_captured():
    return store(sample_points(), call(plus(node("InputPosition")), X=ramp()))


@case
def each_call_has_its_own_attributes():
    def build(count="INT"):
        made = node("CaptureAttribute", node("Points", count), capture_items=[("FLOAT", "Value")], Value=ramp(1, 1))
        return {"Points": made, "Value": out(made, "Value")}

    function, returns = closure(build), {"Points": "GEOMETRY", "Value": "FLOAT"}
    first, second = call(function, returns, Count=2), call(function, returns, Count=2)
    return store(join(first, second), first=out(first, "Value"), second=out(second, "Value"))


@cases(how=["missing", "muted"])
def passes_through(how):
    returns = {"A": "FLOAT", "B": "FLOAT", "Converted": "INT", "Text": "FLOAT", "Other": "VECTOR", "Turn": "ROTATION"}
    result = call(plus(1) if how == "muted" else None, returns, B=2.0, A=1.0, Converted=3.5, Text="a", Spare=(1, 2, 3))
    result.mute = how == "muted"
    return table(result)


@case
def output_that_the_closure_lacks():
    returns = {"Result": "FLOAT", "X": "FLOAT", "Spare": "INT", "Nothing": "RGBA", "Move": "MATRIX"}
    return table(call(plus(1), returns, X=2.0, Spare=7.5))


@case
def input_that_the_call_lacks():
    def build(x="FLOAT", tint="RGBA", turn="ROTATION", move="MATRIX", place="VECTOR"):
        return {"Sum": add(x, 1), "Tint": tint, "Turn": turn, "Move": move, "Place": place}

    returns = {"Sum": "FLOAT", "Tint": "RGBA", "Turn": "ROTATION", "Move": "MATRIX", "Place": "VECTOR"}
    return table(call(closure(build), returns, Other=5.0))


@cases(given=list(NUMERIC))
def types_convert(given):
    function = closure(lambda a="FLOAT", b="INT", c="VECTOR": {"A": a, "B": b, "C": c})
    value = NUMERIC[given]
    return table(call(function, {"A": "INT", "B": "RGBA", "C": given}, A=value, B=value, C=value))


@case
def input_that_does_not_convert():
    return table(call(plus(1), {"Result": "FLOAT", "X": "FLOAT"}, X="text"))


@case
def output_that_does_not_convert():
    function = closure(lambda x="FLOAT": {"Result": node("Points"), "Fine": add(x, 1)})
    return table(call(function, {"Result": "FLOAT", "Fine": "FLOAT"}, X=1.0, Result=5.0))


@case
def unlinked_result():
    return table(call(closure(lambda: 4.5)))


@case
def through_groups_and_switches():
    adder = group(lambda amount=socket("Float"): plus(amount))
    apply = group(lambda function=socket("Closure"): call(function, X=100.0))
    chosen = node("Switch", unbounded(1), node(adder, 1.0), node(adder, 2.0), input_type="CLOSURE")
    return table(chosen=node(apply, chosen), direct=node(apply, node(adder, 3.0)), none=node(apply))


@case
def returns_and_takes_closures():
    adder = closure(lambda amount="FLOAT": plus(amount))
    twice = closure(lambda f="CLOSURE", x="FLOAT": call(f, X=call(f, X=x)))
    return table(call(twice, F=call(adder, "CLOSURE", Amount=3.0), X=1.0))


@case
def composed_in_a_repeat_zone():
    def body(iteration, inner):
        return closure(lambda x="FLOAT": node("Math", call(inner, X=x), 2, iteration, operation="MULTIPLY_ADD"))

    return table(call(repeat(4, body, Function=plus(1)), X=1.0))


@case
def called_in_loops():
    function = plus(0.5)
    total = repeat(3, lambda _, value: call(function, X=value), Value=0.0)
    return out(for_each(node("Points", 2), lambda i, _: node("Points", 1, call(function, X=add(i, total)))), 1)


@case
def holds_a_repeat_zone():
    power = closure(lambda n="INT": repeat(n, lambda _, value: add(value, value), Value=1.0))
    return table(a=call(power, N=3), b=call(power, N=0))


@case
def calls_itself():
    def factorial(n="FLOAT", again="CLOSURE"):
        smaller = node("Math", n, call(again, N=add(n, -1), Again=again), operation="MULTIPLY")
        return node("Switch", node("Compare", n, 1.5), 1.0, smaller, input_type="FLOAT")

    function = closure(factorial)
    return table(call(function, N=5.0, Again=function))


@case
def reads_the_frame_inside_a_simulation():
    function = plus(out(node("InputSceneTime"), "Frame"))
    return at_frame(4, table(simulation(lambda _, total: call(function, X=total), Total=0.0)))


@case
def travels_in_a_bundle():
    items = [("CLOSURE", "Function")]
    return table(call(node("SeparateBundle", node("CombineBundle", plus(2), bundle_items=items), bundle_items=items)))


def to_list(count, function, *items):
    return node("ClosureToList", count, function, list_items=items)


def listed(numbers, kind="FLOAT"):
    return node("ListLength", numbers, data_type=kind), node(
        "ListGetItem", numbers, node("InputIndex"), socket_type=kind
    )


@cases(count=[-1, 0, 3])
def to_list_of_numbers(count):
    function = closure(lambda index="INT": {"Half": node("Math", index, 0.5, operation="MULTIPLY"), "Same": index})
    lists = to_list(unbounded(count), function, ("INT", "Same"), ("FLOAT", "Half"))
    return store(node("Points", 4), *listed(out(lists, "Half")), *listed(out(lists, "Same"), "INT"))


@case
def to_list_of_geometry():
    lists = to_list(3, closure(lambda index="INT": node("MeshLine", add(index, 1))), ("GEOMETRY", "Result"))
    return node("ListGetItem", lists, 2, socket_type="GEOMETRY")


@cases(
    function={
        "missing": lambda: None,
        "other_output": lambda: closure(lambda index="INT": {"Other": index}),
        "other_input": lambda: closure(lambda number="INT": add(number, 1)),
        "converted": lambda: closure(lambda index="VECTOR": node("VectorMath", index, (1, 2, 3))),
        "not_converted": lambda: closure(lambda index="INT": node("Points")),
        "field": lambda: closure(lambda index="INT": add(index, ramp(1, 1))),
    }
)
def to_list_is_lenient(function):
    return store(node("Points", 3), *listed(to_list(2, function(), ("FLOAT", "Result"))))
