"""A random graph as plain data, which prints as a case in the vocabulary of tests/nodes."""

import json
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Link:
    """An output of a step."""

    step: str
    socket: int
    type: str


@dataclass(frozen=True)
class Step:
    """A node. Its `inputs` hold settings too; each is Python code, a Link, or a list of those."""

    kind: str
    make: str
    inputs: dict = field(default_factory=dict)
    start: str | None = None  # the step that begins the zone that this one ends
    body: "Recipe | None" = None  # of the group that it calls

    def links(self):
        sources = [one for source in self.inputs.values() for one in (source if isinstance(source, list) else [source])]
        return [source for source in sources if isinstance(source, Link)]


@dataclass(frozen=True)
class Recipe:
    steps: dict
    result: Link | str
    frame: int = 1

    def in_use(self):
        """The names of the steps that the result needs, each after those that it reads."""
        order = {}

        def visit(name):
            if name not in order:
                step = self.steps[name]
                for needed in filter(None, [step.start, *(link.step for link in step.links())]):
                    visit(needed)
                order[name] = None

        if isinstance(self.result, Link):
            visit(self.result.step)
        return list(order)

    def kinds(self):
        steps = [self.steps[name] for name in self.in_use()]
        return {step.kind for step in steps}.union(*(step.body.kinds() for step in steps if step.body))

    def with_step(self, name, **changes):
        return replace(self, steps=self.steps | {name: replace(self.steps[name], **changes)})

    def code(self, signature):
        lines = []
        for name in self.in_use():
            step = self.steps[name]
            if step.body:
                lines += step.body.code(f"{name}_body{GROUP_PARAMETERS}").splitlines()
            wiring = ", ".join(f"{json.dumps(key)}: {spell(source)}" for key, source in step.inputs.items())
            lines.append(f"{name} = wire({step.make}, {{{wiring}}})" if wiring else f"{name} = {step.make}")
        result = spell(self.result)
        lines.append(f"return at_frame({self.frame}, {result})" if self.frame > 1 else f"return {result}")
        return f"def {signature}:\n" + "".join(f"    {line}\n" for line in lines)


GROUP_PARAMETERS = '(shape=socket("Geometry"), amount=socket("Float"))'


def spell(source):
    if isinstance(source, list):
        return f"[{', '.join(map(spell, source))}]"
    if isinstance(source, Link):
        return f"out({source.step}, {source.socket})" if source.socket else source.step
    return source
