"""A seeded random body gives the same result in every form of loop, and unrolled."""

import json
import random

import pytest

from documents import Graph, items, socket
from test_recorded import run

SEEDS = range(40)
SOCKET_TYPES = {"float": "FLOAT", "int": "INT", "geometry": "GEOMETRY"}
STATE = {"A": "geometry", "B": "geometry", "X": "float", "Y": "float", "N": "int"}


class RandomBody:
    """Adds the same nodes for the same seed. Each reads what it was given, or a node before it."""

    def __init__(self, seed, node, given):
        self.random, self.node, self.values = random.Random(seed), node, list(given)
        steps = [self.arithmetic, self.field, self.move, self.join, self.capture, self.switch, self.measure, self.loop]
        for step in self.random.choices(steps, k=self.random.randint(4, 12)):
            self.values += step()

    def pick(self, *kinds):
        """Leans to recent values, so that chains form."""
        suitable = [value for kind, value in self.values if kind in kinds]
        return suitable[max(self.random.randrange(len(suitable)) for _ in range(2))]

    def number(self):
        return self.pick("float", "int")

    def arithmetic(self):
        kind, name = self.random.choice([("float", "Math"), ("int", "IntegerMath")])
        operation = self.random.choice(["ADD", "SUBTRACT", "MAXIMUM"])
        return [(kind, self.node(name, self.number(), self.number(), operation=operation))]

    def field(self):
        return [
            ("float", self.node("Math", self.node(self.random.choice(["InputIndex", "InputPosition"])), self.number()))
        ]

    def move(self):
        return [("geometry", self.node("SetPosition", Geometry=self.pick("geometry"), Offset=self.number()))]

    def join(self):
        count = self.node("IntegerMath", self.number(), 3, operation="FLOORED_MODULO")
        return [("geometry", self.node("JoinGeometry", [self.pick("geometry"), self.node("MeshLine", count)]))]

    def capture(self):
        listed = [{"name": "Value", "data_type": "FLOAT"}]
        made = self.node("CaptureAttribute", capture_items=listed, Geometry=self.pick("geometry"), Value=self.number())
        return [("geometry", made), ("float", socket(made, "Value"))]

    def switch(self):
        kind = self.random.choice(list(SOCKET_TYPES))
        condition = self.node("Compare", self.number(), 1.5)
        return [(kind, self.node("Switch", condition, self.pick(kind), self.pick(kind), input_type=SOCKET_TYPES[kind]))]

    def measure(self):
        return [("int", self.node("AttributeDomainSize", self.pick("geometry")))]

    def loop(self):
        def body(start):
            return [self.node("SetPosition", Geometry=socket(start, "Inner"), Offset=self.number())]

        inputs = [2, self.pick("geometry")]
        return [("geometry", self.node.zone("Repeat", inputs, body, repeat_items=items(Inner="GEOMETRY")))]


def shown(node, geometries, numbers):
    """One geometry that holds them all."""
    joined = node("JoinGeometry", [*geometries, node("Points")])
    for index, number in enumerate(numbers):
        joined = node("StoreNamedAttribute", Geometry=joined, Name=f"number {index}", Value=number)
    return joined


def evaluate(document, folder):
    (folder / "graph.json").write_text(json.dumps(document))
    return json.loads(run("eval", folder / "graph.json", "-o", "-", "--format", "json"))["outputs"]


def next_state(seed, node, index, state):
    body = RandomBody(seed, node, [("int", index), *zip(STATE.values(), state, strict=True)])
    return [body.pick(kind) for kind in STATE.values()]


def unrolled(seed, node, count, state):
    for index in range(count):
        state = next_state(seed, node, node("InputInt", integer=index), state)
    return state, {}


def repeat_zone(seed, node, count, state):
    def body(start):
        return next_state(seed, node, start, [socket(start, name) for name in STATE])

    listed = items(**{name: SOCKET_TYPES[kind] for name, kind in STATE.items()})
    end = node.zone("Repeat", [count, *state], body, repeat_items=listed)
    return [socket(end, name) for name in STATE], {}


def loop_node(seed, node, count, state):
    inner = Graph()
    results = next_state(seed, inner, inner("Iteration"), [inner.input(*entry) for entry in STATE.items()])
    body = inner.group(**{name: (kind, result) for (name, kind), result in zip(STATE.items(), results, strict=True)})
    loop = node("Loop", count, *state, group="Body")
    return [socket(loop, name) for name in STATE], {"Body": body}


@pytest.mark.parametrize("seed", SEEDS)
def test_serial_forms_agree(seed, tmp_path):
    def result(form):
        node = Graph()
        initial = [node("MeshGrid", 1, 1, 2, 2), node("MeshLine", 3), node("Value", value=0.5), node("InputIndex")]
        state, groups = form(seed, node, seed % 5, [*initial, node("InputInt", integer=2)])
        return evaluate(node.document(shown(node, state[:2], state[2:]), **groups), tmp_path)

    expected = result(unrolled)
    assert result(repeat_zone) == expected
    assert result(loop_node) == expected


def generate(seed, node, element, index, value):
    body = RandomBody(seed, node, [("geometry", element), ("int", index), ("float", value)])
    return body.pick("geometry"), body.pick("float")


def for_each_zone(seed, node, mode, inputs):
    def body(start):
        return list(generate(seed, node, socket(start, "Element"), socket(start, "Index"), socket(start, "Value")))

    made = items(Made="GEOMETRY", Field="FLOAT")
    settings = {"domain": mode, "input_items": items(Value="FLOAT"), "generation_items": made}
    return node.zone("ForeachGeometryElement", inputs, body, **settings), {}


def geometry_loop(seed, node, mode, inputs):
    inner = Graph()
    index = inner("EvaluateAtElement", inner("InputIndex"), data_type="INT")
    made, field = generate(seed, inner, inner("ElementGeometry"), index, inner.input("Value", "float", single=True))
    body = inner.group(Made=("geometry", made), Field=("float", field))
    return node("GeometryLoop", *inputs, group="Body", mode=mode), {"Body": body}


@pytest.mark.parametrize("seed", SEEDS)
def test_parallel_forms_agree(seed, tmp_path):
    def result(form):
        node = Graph()
        grid = node("MeshGrid", 2, 3, 3, 3)
        lines = node("InstanceOnPoints", Points=grid, Instance=node("CurvePrimitiveLine"))
        source = shown(node, [grid, lines, node("RealizeInstances", lines)], [node("InputIndex")])
        selection = node("Compare", node("InputIndex"), seed % 4, operation="NOT_EQUAL")
        mode = ["POINT", "EDGE", "FACE", "CURVE", "INSTANCE"][seed % 5]
        loop, groups = form(seed, node, mode, [source, selection, node("InputPosition")])
        return evaluate(node.document(shown(node, [socket(loop, "Made")], [socket(loop, "Field")]), **groups), tmp_path)

    expected = result(for_each_zone)
    assert result(geometry_loop) == expected
    assert set(expected["Result"]) - {"points"} or len(expected["Result"]["points"]["positions"]) > 3
