from casekit import *


def every_operation(a, b, inputs=(), **settings):
    results = {}
    for operation in modes("Compare", "operation", **settings):
        compare = node("Compare", a, b, **settings, operation=operation)
        results[operation] = wire(compare, {s.name: inputs[s.name] for s in compare.inputs if s.name in inputs})
    return table(**results)


def near(values):
    """Every third value is the same, and the others are their neighbours'."""
    return column([values[i if i % 3 == 0 else i - 1] for i in range(len(values))])


@cases(data_type=["FLOAT", "INT", "RGBA"])
def numbers(data_type):
    values = {"FLOAT": FLOATS, "INT": INTS, "RGBA": COLORS}[data_type]
    return every_operation(column(values), near(values), {"Epsilon": 1.0}, data_type=data_type)


@cases(mode=modes("Compare", "mode"))
def vectors(mode):
    inputs = {"C": 1.0, "Angle": 1.2, "Epsilon": 1.0}
    return every_operation(column(VECTORS), near(VECTORS), inputs, data_type="VECTOR", mode=mode)


@case
def lengths_that_round_to_the_same():
    return every_operation((1, 0, 1), (0, -0.99999994, 1), data_type="VECTOR", mode="LENGTH")


@cases(b={"same": "Oak", "other": "oak", "empty": ""})
def strings(b):
    return every_operation("Oak", b, data_type="STRING")


@cases(data_type=["MATERIAL", "OBJECT", "COLLECTION"])
def data_blocks(data_type):
    def make(name):
        if data_type == "OBJECT":
            return place(sample_points())
        return material(name) if data_type == "MATERIAL" else collection(name, [])

    first, second = make("First"), make("Second")
    pairs = {"same": (first, first), "other": (first, second), "one": (None, first), "none": (None, None)}
    return table(**{k: node("Compare", *pair, data_type=data_type, operation="EQUAL") for k, pair in pairs.items()})


@cases(data_type=["IMAGE", "FONT", "SOUND"])
def empty_data_blocks(data_type):
    return every_operation(None, None, data_type=data_type)
