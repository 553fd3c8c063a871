"""Seeded graphs in which geometry forks and meets again, as instances, fields and attributes, behind many inputs."""

import random

from httpkit.graphs import TRIANGLE, link

SQUARE = {
    "mesh": {"positions": [0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 0], "face_offsets": [0, 4], "corner_verts": [0, 1, 2, 3]}
}
CHOICES = {
    **{f"Number {n}": ("float", [0.25, 0.5, 1]) for n in range(4)},
    **{f"Flag {n}": ("bool", [False, True]) for n in range(3)},
    "Count": ("int", [0, 2, 3]),
    "Shape": ("geometry", [TRIANGLE, SQUARE]),
    "Name": ("string", ["a", "b"]),
}
MOST_GROWTH = 400  # times the size of a primitive
SHAPE = [{"name": "Shape", "socket_type": "GEOMETRY"}]


def floats(name):
    return [{"name": name, "socket_type": "FLOAT"}]


class Tangle:
    def __init__(self, seed, steps=16):
        self.random, self.nodes = random.Random(seed), {}
        self.geometries = [({"input": "Shape"}, 1)]  # each with a bound on its size
        self.fields = [self.add("InputIndex")]
        self.numbers = []
        makers = [getattr(self, name) for name in dir(self) if name.startswith("make_")]
        self.make_primitive()
        for _ in range(steps):
            self.random.choice(makers)()

    def document(self):
        parts = [self.add("JoinGeometry", [[source for source, _ in self.geometries[-3:]]]), self.geometry()[0]]
        outputs = [{"name": f"Part {n}", "type": "geometry", "value": part} for n, part in enumerate(parts)]
        outputs.append({"name": "Total", "type": "float", "value": self.number()})
        inputs = [{"name": name, "type": kind} for name, (kind, _) in CHOICES.items()]
        return {"version": 1, "groups": {"Main": {"inputs": inputs, "nodes": self.nodes, "outputs": outputs}}}

    def add(self, kind, inputs=(), **settings):
        name = f"{kind} {len(self.nodes)}"
        self.nodes[name] = {"type": kind, "inputs": inputs or {}, **settings}
        return link(name)

    def recent(self, items):
        return items[-min(len(items), int(self.random.expovariate(0.5)) + 1)]

    def geometry(self, most=MOST_GROWTH):
        return self.recent([each for each in self.geometries if each[1] <= most])

    def field(self):
        return self.recent(self.fields)

    def number(self):
        return self.random.choice([0.5, 0.75, {"input": f"Number {self.random.randrange(4)}"}, *self.numbers[-1:]])

    def flag(self):
        if self.numbers and self.random.random() < 0.3:
            return self.add("Math", [self.numbers[-1], self.number()], operation="GREATER_THAN")
        return {"input": f"Flag {self.random.randrange(3)}"}

    def edit(self, kind, socket, inputs, growth=1, outputs=(), **settings):
        source, size = self.geometry(MOST_GROWTH / growth)
        made = self.add(kind, {socket: source, **inputs}, **settings)
        self.geometries.append((made, size * growth))
        self.fields += [made | {"socket": output} for output in outputs]
        return made

    def make_primitive(self):
        made = self.add("MeshGrid", [self.number(), 1, self.random.choice([2, 3, {"input": "Count"}]), 2])
        self.geometries.append((made, 1))
        self.fields.append(made | {"socket": "UV Map"})

    def make_capture(self):
        items = [{"name": "Held", "data_type": "FLOAT"}]
        self.edit(
            "CaptureAttribute",
            "Geometry",
            {"Held": self.add("Math", [self.field(), self.fields[0]])},
            outputs=["Held"],
            capture_items=items,
        )

    def make_held_value(self):
        """Captures, works on, and only then reads, through a node that hands the field on."""
        self.make_capture()
        held = self.add("Switch", [self.flag(), self.fields[-1], self.field()], input_type="FLOAT")
        for _ in range(self.random.randrange(1, 4)):
            self.random.choice([self.make_move, self.make_join, self.make_switch, self.make_separation])()
        self.edit(
            "StoreNamedAttribute", "Geometry", {"Name": self.random.choice(["c", {"input": "Name"}]), "Value": held}
        )

    def make_late_read(self):
        """One node decides whether a field is read before any other works on its geometry."""
        self.make_capture()
        held = self.add("Switch", [self.flag(), 0, self.fields[-1]], input_type="FLOAT")
        early = self.add("AttributeStatistic", {"Geometry": self.geometries[-1][0], "Attribute": held})
        self.numbers.append(self.add("Math", [early, 1], operation="MINIMUM"))
        self.edit("Transform", "Geometry", {"Scale": 2})
        moved, size = self.geometries.pop()
        first = self.add("MeshGrid", [self.numbers[-1], 1, 2, 2])
        joined = self.add("JoinGeometry", [[first, moved]])
        self.geometries.append((self.add("SetPosition", {"Geometry": joined, "Offset": held}), size + 1))

    def make_extrusion(self):
        self.edit("ExtrudeMesh", "Mesh", {"Offset Scale": self.number()}, 4, ["Top", "Side"])

    def make_scatter(self):
        self.edit("DistributePointsOnFaces", "Mesh", {"Density": 2, "Seed": self.number()}, 2, ["Normal"])

    def make_move(self):
        self.edit(
            "SetPosition", "Geometry", {"Offset": self.add("Math", [self.field(), self.number()], operation="MINIMUM")}
        )

    def make_store(self):
        self.edit(
            "StoreNamedAttribute",
            "Geometry",
            {"Name": self.random.choice(["c", {"input": "Name"}]), "Value": self.field()},
        )

    def make_separation(self):
        made = self.edit("SeparateGeometry", "Geometry", {"Selection": self.field()})
        self.geometries.append((made | {"socket": "Inverted"}, self.geometries[-1][1]))

    def make_instances(self):
        self.edit("InstanceOnPoints", "Points", {"Instance": self.geometry(4)[0], "Scale": self.field()}, 20)

    def make_instance(self):
        source, size = self.geometry()
        self.geometries.append((self.add("GeometryToInstance", [[source]]), size))

    def make_real(self):
        self.edit("RealizeInstances", "Geometry", {})

    def make_join(self):
        (first, size), (second, more) = self.geometry(MOST_GROWTH / 2), self.geometry(MOST_GROWTH / 2)
        self.geometries.append((self.add("JoinGeometry", [[first, second]]), size + more))

    def make_switch(self):
        (first, size), (second, other) = self.geometry(), self.geometry()
        self.geometries.append(
            (self.add("Switch", [self.flag(), first, second], input_type="GEOMETRY"), max(size, other))
        )

    def make_field_switch(self):
        self.fields.append(self.add("Switch", [self.flag(), self.field(), self.field()], input_type="FLOAT"))

    def make_sample(self):
        self.fields.append(
            self.add("SampleIndex", {"Geometry": self.geometry()[0], "Value": self.field(), "Index": self.fields[0]})
        )

    def make_statistic(self):
        made = self.add("AttributeStatistic", {"Geometry": self.geometry()[0], "Attribute": self.field()})
        mean, most = (self.add("Math", [made | {"socket": name}, 1], operation="MINIMUM") for name in ("Mean", "Max"))
        self.numbers.append(self.add("Switch", [self.flag(), mean, most], input_type="FLOAT"))

    def make_time(self):
        self.numbers.append(self.add("InputSceneTime"))

    def make_repeat(self):
        (start, size), (part, more) = self.geometry(MOST_GROWTH / 2), self.geometry(MOST_GROWTH / 8)
        enter = self.add("RepeatInput", {"Iterations": {"input": "Count"}, "Shape": start})
        warned = self.add("Warning", {"Show": self.flag(), "Message": {"input": "Name"}})
        joined = self.add("JoinGeometry", [[enter | {"socket": "Shape"}, part]])
        moved = self.add("SetPosition", {"Geometry": joined, "Selection": warned, "Offset": self.field()})
        leave = self.zone("Repeat", enter, {"Shape": moved}, repeat_items=SHAPE)
        self.geometries.append((leave, size + 3 * more))

    def zone(self, kind, enter, inputs, **settings):
        leave = self.add(f"{kind}Output", inputs, **settings)
        self.nodes[enter["node"]]["paired_output"] = leave["node"]
        return leave

    def make_each(self):
        (source, size), (part, more) = self.geometry(4), self.geometry(4)
        enter = self.add("ForeachGeometryElementInput", {"Geometry": source, "Given": self.field()})
        given = self.add("Math", [enter | {"socket": "Given"}, self.number()])
        made = self.add("Transform", {"Geometry": part, "Translation": given})
        leave = self.zone(
            "ForeachGeometryElement",
            enter,
            {"Kept": given, "Made": made, "Mark": given},
            input_items=floats("Given"),
            main_items=floats("Kept"),
            generation_items=[{"name": "Made", "socket_type": "GEOMETRY"}, *floats("Mark")],
        )
        self.geometries += [(leave, size), (leave | {"socket": "Made"}, 6 * size * more)]
        self.fields += [leave | {"socket": name} for name in ("Kept", "Mark")]

    def make_closure(self):
        (source, size), (part, more) = self.geometry(MOST_GROWTH / 2), self.geometry(MOST_GROWTH / 2)
        sockets = {"input_items": SHAPE, "output_items": SHAPE}
        enter = self.add("NodeClosureInput")
        moved = self.add("SetPosition", {"Geometry": self.add("JoinGeometry", [[enter, part]]), "Offset": self.field()})
        closure = self.zone("NodeClosure", enter, [moved], **sockets)
        self.geometries.append((self.add("NodeEvaluateClosure", [closure, source], **sockets), size + more))

    def make_simulation(self):
        if self.random.random() < 0.7:  # all that follows one is beyond the cache's reach
            return
        source, size = self.geometry()
        enter = self.add("SimulationInput", {"Shape": source})
        moved = self.add("SetPosition", {"Geometry": enter | {"socket": "Shape"}, "Offset": self.number()})
        self.geometries.append((self.zone("Simulation", enter, {"Shape": moved}, state_items=SHAPE), size))

    def make_bundle(self):
        items = floats("Held")
        bundle = self.add("NodeCombineBundle", {"Held": self.field()}, bundle_items=items)
        packed = self.edit("SetGeometryBundle", "Geometry", {"Bundle": bundle})
        unpacked = self.add("GetGeometryBundle", {"Geometry": packed, "Remove": True})
        self.geometries[-1] = (unpacked, self.geometries[-1][1])
        self.fields.append(self.add("NodeSeparateBundle", [unpacked | {"socket": "Bundle"}], bundle_items=items))


def wander(seed, count):
    """Requests, each of which changes an input or two of one before it."""
    chance = random.Random(seed)
    choices = {name: values for name, (_, values) in CHOICES.items()} | {"frame": [1, 12]}
    states = [{name: chance.choice(values) for name, values in choices.items()}]
    while len(states) < count:
        changed = chance.sample(sorted(choices), chance.choice([1, 1, 2]))
        base = states[-1] if chance.random() < 0.8 else chance.choice(states)
        states.append(base | {name: chance.choice(choices[name]) for name in changed})
    return [{"frame": state["frame"], "inputs": {name: state[name] for name in CHOICES}} for state in states]
