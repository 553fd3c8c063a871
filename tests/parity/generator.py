"""Builds a random graph from its result backwards. Each node is made in Blender too, only to see its sockets."""

import json
import random
import re

import literals
from recipe import Link, Recipe, Step
from survey import STORED, ZONES, component_named, domains_of, form, items, offered, randomize

import casekit
from casekit.graph import new_tree, node, usable

COMPONENTS = ["mesh", "mesh", "curves", "curves", "points", "instances"]
NUMBERS = ["VALUE", "INT", "BOOLEAN", "VECTOR", "RGBA"]
STRUCTURES = [*ZONES, "Group", "Reroute"]
# Their elements come in another order than Blender's, which any later node might read.
_COMES_LAST = ("GeometryNodeConvexHull", "GeometryNodeMeshBoolean")
_NAMES_AN_ELEMENT = re.compile("ID|Index|Seed")


class Generator:
    def __init__(self, survey, seed):
        self.survey, self.rng = survey, random.Random(seed)
        self.steps, self.made = {}, {}
        self.at_hand = []  # (source, type, form): captured fields, and the inputs of the zones and the group around
        self.frame = 1
        self.is_nested = False

    def chance(self, probability):
        return self.rng.random() < probability

    def add(self, kind, make=None, inputs=None, **parts):
        name = f"n{len(self.steps)}"
        self.steps[name] = Step(
            kind, make or f'node("{re.sub("^(Geometry|Function|Shader)?Node", "", kind)}")', inputs or {}, **parts
        )
        return name

    def fixed(self, kind, output_type, **inputs):
        """A node that the generator needs as it is. `_0` is the first input."""
        return Link(
            self.add(kind, inputs={int(k[1:]) if k[0] == "_" else k: v for k, v in inputs.items()}), 0, output_type
        )

    def attempt(self, kind, component, suits):
        """A node of the kind under random settings that suit, or None."""
        for _ in range(40):
            settings = randomize(self.rng, made := node(kind.name), component)
            if suits(made):
                name = self.add(kind.name, literals.shaped_node(self.rng, kind.name), settings)
                self.made[name] = made
                return name
            made.id_data.nodes.remove(made)
        return None

    def outputs(self, name):
        # Blender fails on a link from the Remainder of a text that is not truncated.
        truncates = self.steps[name].inputs.get("Overflow", '"Truncate"') == '"Truncate"'
        sockets = enumerate(usable(self.made[name].outputs))
        return [(Link(name, i, s.type), s) for i, s in sockets if truncates or s.name != "Remainder"]

    def fill(self, name, component, depth, *, single=False, given=None):
        """Chooses the node's inputs. Geometry comes first, so that what it captures is at hand for the fields."""
        made, step = self.made[name], self.steps[name]
        sockets = usable(made.inputs)
        makes_much = any(s.type == "GEOMETRY" or form(s) == "LIST" for s in usable(made.outputs))
        fields = tuple(self.survey.kinds[step.kind].takes_fields) if step.kind in self.survey.kinds else ("",)
        for index, socket in sorted(enumerate(sockets), key=lambda pair: pair[1].type != "GEOMETRY"):
            key = (
                socket.name if [s.name for s in sockets].count(socket.name) == 1 and socket.name[0].isupper() else index
            )
            if given and (socket.type, form(socket)) == given[1:]:
                source, given = given[0], None
            elif socket.type == "GEOMETRY":
                component = component_named(socket) or component
                source = self.geometry(component, depth - 1)
            else:
                takes_field = socket.identifier.startswith(fields) and (makes_much or not single)
                source = self.input(socket, component, depth, takes_field, makes_much)
            if source and socket.is_multi_input:
                source = [source, *filter(None, [self.value(socket.type, self.rng.choice(COMPONENTS), depth - 1)])]
            if source:
                step.inputs[key] = source
        if makes_much:
            self.at_hand += [(link, s.type, "FIELD") for link, s in self.outputs(name) if form(s) == "FIELD"]

    def input(self, socket, component, depth, takes_field, makes_much):
        if socket.type == "MENU":
            return json.dumps(self.rng.choice(options)) if (options := offered(socket, "default_value")) else None
        if form(socket) == "LIST":
            return self.produce(socket.type, ["LIST"], component, depth)
        is_bounded = (socket.type == "VALUE" and socket.name in literals.BOUNDED) or socket.name in (
            "Level",
            "Subdivisions",
        )
        eager = (
            socket.hide_value or socket.type in ("MATRIX", "BUNDLE", "CLOSURE") or socket.name in ("Value", "Attribute")
        )
        if not is_bounded and self.chance((0.55 if eager else 0.3 if takes_field else 0.08) if depth > 0 else 0.15):
            source = self.value(socket.type, component, depth - 1, takes_field)
            counts = socket.type == "INT" and (makes_much or socket.name == "Iterations")
            if source and counts and not _NAMES_AN_ELEMENT.search(socket.name):
                return self.fixed("FunctionNodeIntegerMath", "INT", operation='"FLOORED_MODULO"', _0=source, _1="5")
            return source
        if (socket.hide_value and socket.type != "STRING") or (
            socket.type in NUMBERS and not is_bounded and self.chance(0.2)
        ):
            return None
        width = len(socket.default_value) if socket.type == "VECTOR" else 3
        return literals.literal(self.rng, socket.type, socket.name, width)

    def value(self, socket_type, component, depth, may_be_field=False):
        if socket_type == "GEOMETRY":
            return self.geometry(component, depth)
        if socket_type == "CLOSURE" and depth >= 0:
            return self.closure(component, depth)
        forms = ["FIELD", "SINGLE"] if may_be_field else ["SINGLE"]
        fitting = NUMBERS if socket_type in NUMBERS and self.chance(0.2) else [socket_type]
        known = [source for source, its_type, its_form in self.at_hand if its_type in fitting and its_form in forms]
        if known and self.chance(0.4):
            return self.rng.choice(known)
        return self.produce(self.rng.choice(fitting), forms, component, depth)

    def produce(self, socket_type, forms, component, depth):
        if depth < -2:
            return None
        wanted = forms[:1] if self.chance(0.5) or depth <= 0 else forms
        kinds = [kind for each in wanted for kind in self.survey.producers[socket_type, each] if not kind.makes]
        kinds = [kind for kind in kinds if kind.component in (None, component) or self.chance(0.1)]
        if not kinds:
            return None

        def fits(socket):
            return socket.type == socket_type and form(socket) in wanted

        name = self.attempt(self.rng.choice(kinds), component, lambda made: any(map(fits, usable(made.outputs))))
        if not name:
            return None
        self.fill(name, component, depth, single=forms == ["SINGLE"])
        return self.rng.choice([link for link, socket in self.outputs(name) if fits(socket)])

    def geometry(self, component, depth):
        if depth <= 0 or self.chance(0.15):
            known = [source for source, its_type, _ in self.at_hand if its_type == "GEOMETRY"]
            if known and self.chance(0.8):
                return self.rng.choice(known)
            if self.chance(0.65):
                code = literals.geometry(
                    self.rng, self.rng.choice([*COMPONENTS, "geometry"]) if self.chance(0.1) else component
                )
                return Link(self.add("", f"out({code})"), 0, "GEOMETRY")
            depth = 0
        if depth > 0 and self.chance(0.06):
            return self.structure(self.rng.choice(STRUCTURES), component, depth)
        kinds = [k for k in self.survey.producers["GEOMETRY", "SINGLE"] if k.makes & {None, component}]
        kinds = [k for k in kinds if (("GEOMETRY", "SINGLE") in k.inputs) == (depth > 0) and k.name not in _COMES_LAST]
        name = self.attempt(
            self.rng.choice(kinds), component, lambda made: any(s.type == "GEOMETRY" for s in usable(made.outputs))
        )
        if not name:
            return self.geometry(component, 0)
        self.fill(name, component, depth)
        made = [(link, component_named(socket)) for link, socket in self.outputs(name) if link.type == "GEOMETRY"]
        return self.rng.choice([link for link, part in made if part in (None, component)] or [made[0][0]])

    def zone(self, kind, settings, component, depth):
        """Its input and its output node, with everything wired. What is made inside is not at hand afterwards."""
        prefix = "Node" if kind == "Closure" else "GeometryNode"
        start = self.add(f"{prefix}{kind}Input", f'zone("{kind}", **{settings})')
        end = self.add(f"{prefix}{kind}Output", f"{start}.paired_output", start=start)
        self.made[start] = casekit.zone(kind, **settings)
        self.made[end] = self.made[start].paired_output
        self.fill(start, component, depth, single=kind != "ForeachGeometryElement")
        outside, was_nested, self.is_nested = self.at_hand, self.is_nested, True
        self.at_hand = outside + 3 * [(link, link.type, "SINGLE") for link, _ in self.outputs(start)]
        self.fill(end, component, depth + 1, single=True)
        self.at_hand, self.is_nested = outside, was_nested
        return end

    def closure(self, component, depth):
        inputs, outputs = [*items(self.rng), ("INT", "Index")], items(self.rng, ["FLOAT", "INT", "VECTOR", "GEOMETRY"])
        return Link(
            self.zone("Closure", {"input_items": inputs, "output_items": outputs}, component, depth), 0, "CLOSURE"
        )

    def structure(self, kind, component, depth):
        if kind == "Reroute" or (kind == "Simulation" and self.is_nested):
            return self.fixed("NodeReroute", "GEOMETRY", _0=self.geometry(component, depth))
        if kind == "Group":
            return self.group(component, depth)
        if kind == "Closure":
            return self.observe(
                self.geometry(component, 0), (self.closure(component, depth), "CLOSURE", "SINGLE"), component
            )
        listed = [("GEOMETRY", "Shape"), *items(self.rng)]
        if kind == "ForeachGeometryElement":
            settings = {"input_items": items(self.rng), "main_items": [("FLOAT", "Kept")], "generation_items": listed}
            settings["domain"] = self.rng.choice(domains_of(component))
        else:
            settings = {"repeat_items" if kind == "Repeat" else "state_items": listed}
        self.frame = 3 if kind == "Simulation" else self.frame
        made = [link for link, _ in self.outputs(self.zone(kind, settings, component, depth - 1))]
        self.at_hand += [(link, link.type, "FIELD") for link in made if link.type != "GEOMETRY"]
        return self.rng.choice([link for link in made if link.type == "GEOMETRY"])

    def group(self, component, depth):
        inner = Generator(self.survey, self.rng.random())
        inner.at_hand, inner.is_nested = [("shape", "GEOMETRY", "SINGLE"), ("amount", "VALUE", "FIELD")], self.is_nested
        body = Recipe(inner.steps, inner.geometry(component, depth))
        self.frame = max(self.frame, inner.frame)
        inputs = {0: self.geometry(component, depth - 1), 1: self.value("VALUE", component, 1, True) or "0"}
        make = f"node(group(n{len(self.steps)}_body))"
        return Link(self.add("GeometryNodeGroup", make, inputs, body=body), 0, "GEOMETRY")

    def observe(self, geometry, output, component, patience=4):
        """Makes the geometry depend on an output: by storing it, joining it, or through a node that takes it."""
        source, socket_type, its_form = output
        if its_form != "LIST" and socket_type in STORED:
            domain = json.dumps(self.rng.choice(domains_of(component)))
            settings = {"data_type": f'"{STORED[socket_type]}"', "domain": domain, "Name": f'"seen{len(self.steps)}"'}
            return self.fixed("GeometryNodeStoreNamedAttribute", "GEOMETRY", **settings, _0=geometry, Value=source)
        if its_form != "LIST" and socket_type == "GEOMETRY":
            return self.fixed("GeometryNodeJoinGeometry", "GEOMETRY", _0=[geometry, source])
        shape = (socket_type, "LIST" if its_form == "LIST" else "SINGLE")
        kinds = self.survey.consumers[shape]
        direct = [k for k in kinds if any(f != "LIST" and (t in STORED or t == "GEOMETRY") for t, f in k.outputs)]
        if not direct or not patience:
            return geometry
        name = self.attempt(
            self.rng.choice(direct), component, lambda made: shape in {(s.type, form(s)) for s in usable(made.inputs)}
        )
        if not name:
            return geometry
        self.fill(name, component, 1, given=(source, *shape))
        link, socket = self.rng.choice(self.outputs(name))
        return self.observe(geometry, (link, link.type, form(socket)), component, patience - 1)

    def around(self, featured):
        """A geometry that depends on the outputs of one node type, or on one structure."""
        kind = self.survey.kinds.get(featured)
        component = (kind and kind.component) or self.rng.choice(COMPONENTS)
        if not kind:
            return self.structure(featured, component, 2), component
        name = self.attempt(kind, component, lambda made: usable(made.outputs))
        geometry = None if kind.makes else self.geometry(component, 2)
        self.fill(name, component, 2)
        outputs = self.outputs(name)
        if made := [(link, socket) for link, socket in outputs if link.type == "GEOMETRY"]:
            geometry, socket = self.rng.choice(made)
            component = component_named(socket) or component
        geometry = geometry or self.geometry(component, 1)
        others = [(link, link.type, form(socket)) for link, socket in outputs if link.type != "GEOMETRY"]
        for output in self.rng.sample(others, min(len(others), 4)):
            geometry = self.observe(geometry, output, component)
        return geometry, component


def generate(survey, seed, attempt):
    """Seeds take the node types in turn, so that any run of enough of them features every one."""
    turns = [*survey.kinds, *STRUCTURES]
    generator = Generator(survey, f"{seed}/{attempt}")
    with new_tree("sockets"):
        featured = turns[seed % len(turns)]
        geometry, component = generator.around(featured)
        generator.at_hand += 4 * [(geometry, "GEOMETRY", "SINGLE")]
        if featured not in _COMES_LAST and generator.chance(0.5):
            geometry = generator.fixed(
                "GeometryNodeJoinGeometry", "GEOMETRY", _0=[geometry, generator.geometry(component, 2)]
            )
    return Recipe(generator.steps, geometry, generator.frame)
