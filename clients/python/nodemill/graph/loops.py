"""Loops, written as `for` statements. Python runs the body once, and the graph as often as it is told."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..errors import GraphError
from .calls import add_call, add_with_interface, first_output
from .catalogue import suggestion
from .operators import apply, switch
from .scopes import Scope, Source, active, current, expect_current
from .sockets import Socket
from .types import element_type, is_list, label, spellings, widens
from .values import linked, source_of


class _Variables:
    """Keeps what is assigned to it. After the loop, the same attributes give the results."""

    def __init__(self) -> None:
        self._values: dict[str, Source] = {}
        self._body: Scope | None = None

    def __getattr__(self, name: str) -> Socket:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._values:
            raise GraphError(f"The loop has no variable '{name}'.{suggestion(name, self._values)}")
        return Socket(self._values[name])

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
            return
        self._check_name(name)
        self._expect_body(f"assign '{name}'")
        self._values[name] = self._assigned(name, value)

    def _assigned(self, name: str, value: Any) -> Source:
        """A variable keeps the type that it began with."""
        kind = getattr(self, name).as_source().type
        source = source_of(value, kind)
        if not widens(source.type, kind) and (source.scope or kind != "menu"):
            raise GraphError(f"'{name}' begins as {kind}, but is assigned {source.type}. Begin it with that type.")
        if source.scope and source.type != kind:
            return first_output("Switch", True, None, source, input_type=spellings(kind)[0])
        return replace(source, type=kind)

    def _check_name(self, name: str) -> None:
        if hasattr(type(self), name) or name.startswith("_"):
            raise GraphError(f"A loop's variable cannot be named '{name}'.")

    def _expect_body(self, action: str) -> None:
        if current() is not self._body:
            raise GraphError(f"Only the loop's own body can {action}: not an inner loop, and nothing after it.")


class _GroupLoop(_Variables):
    """A loop whose body becomes a group."""

    @property
    def index(self) -> Socket:
        return self._in_body("Iteration", "Index", "int")

    @property
    def count(self) -> Socket:
        return self._in_body("Iteration", "Count", "int")

    def _in_body(self, node_type: str, socket: str, kind: str) -> Socket:
        if self._body is None:
            raise GraphError("The loop has ended. Assign to one of its variables what is needed after it.")
        return Socket(Source({"node": self._body.add_node({"type": node_type}), "socket": socket}, kind, self._body))

    @contextmanager
    def _entered(self) -> Iterator[Scope]:
        outer = current()
        self._body = body = Scope(outer.document, f"{outer.name} loop", outer)
        active.set(body)
        # No `finally`: after a `break` the body stays current, which is how the mistake is noticed.
        yield body
        expect_current(body)
        active.set(outer)
        self._body = None


class Loop(_GroupLoop):
    """A serial loop. Its variables are those that `repeat` or `each` was given."""

    def __init__(self) -> None:
        super().__init__()
        self._stops: list[tuple[Source, dict[str, Source]]] = []
        self._appended: dict[str, tuple[Source, Source | None]] = {}

    def stop_if(self, condition: Any) -> None:
        """As `if condition: break`: what was assigned and appended above holds, and what is below does not."""
        self._expect_body("stop it")
        self._stops.append((source_of(condition), dict(self._values)))

    def append(self, *, when: Any = None, **values: Any) -> None:
        """Adds each value, or all of a list, to the list that has its keyword's name after the loop."""
        self._expect_body("append")
        condition = None if when is None else source_of(when)
        if (stopped := self._stopped()) is not None:
            going = first_output("BooleanMath", stopped, operation="NOT")
            condition = going if condition is None else first_output("BooleanMath", condition, going, operation="AND")
        for name, value in values.items():
            self._check_name(name)
            if name in self._values or name in self._appended:
                raise GraphError(f"The loop already has '{name}'. To append several values, append a list of them.")
            self._appended[name] = (linked(source_of(value)), condition)

    def _stopped(self) -> Source | None:
        stopped = None
        for condition, _ in self._stops:
            stopped = condition if stopped is None else first_output("BooleanMath", stopped, condition, operation="OR")
        return stopped

    def _final(self, name: str) -> Source:
        value = self._values[name]
        for condition, values in reversed(self._stops):
            if values[name] != value:
                value = switch(condition, values[name], value)
        return value

    def _run(self, count: Any, lists: tuple[Any, ...], initial: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
        inputs = {} if lists else {"Iterations": source_of(count, "int")}
        iterated = [source_of(value) for value in lists]
        begun = {keyword: source_of(value) for keyword, value in initial.items()}
        names: dict[str, str] = {}
        with self._entered() as body:
            items = []
            for source in iterated:
                if not is_list(source.type):
                    raise GraphError(f"`each` takes lists, not {source.type}. Use `repeat` or `elements`.")
                inputs[name := body.free_name("Item")] = source
                items.append(Socket(body.add_input(name, element_type(source.type), source.signature, iterator=True)))
            for keyword, source in begun.items():
                self._check_name(keyword)
                name = names[keyword] = body.free_name(label(keyword))
                inputs[name] = source
                self._values[keyword] = body.add_input(name, source.type, source.signature)
            yield self, *items
            expect_current(body)
            over_lists = bool(lists or self._appended)
            (self._close_list_loop if over_lists else self._close_loop)(body, names)
        kinds = {names[keyword]: source.type for keyword, source in begun.items()}
        kinds |= {names[keyword]: f"{element_type(each.type)}[]" for keyword, (each, _) in self._appended.items()}
        node = {"type": "ListLoop" if over_lists else "Loop", "group": body.name}
        outputs = add_with_interface(node, inputs | body.captured, kinds)
        self._values = {keyword: outputs[name] for keyword, name in names.items()}

    def _close_loop(self, body: Scope, names: dict[str, str]) -> None:
        for keyword, name in names.items():
            final = self._final(keyword)
            body.outputs.append({"name": name, "type": final.type, "value": final.json})
        if (stopped := self._stopped()) is not None:
            body.add_node({"type": "LoopBreak", "inputs": {"Break": stopped.json}})

    def _close_list_loop(self, body: Scope, names: dict[str, str]) -> None:
        def reassign(name: str, value: Source) -> None:
            body.add_node({"type": "Reassign", "parameter": name, "inputs": {"Value": value.json}})

        for keyword, name in names.items():
            next(entry for entry in body.inputs if entry["name"] == name)["output"] = True
            reassign(name, self._final(keyword))
        for keyword, (value, condition) in self._appended.items():
            name = names[keyword] = body.free_name(label(keyword))
            generator = {"name": name, "type": element_type(value.type), "value": value.json}
            generator |= {"many": True} if is_list(value.type) else {}
            body.outputs.append(generator | ({} if condition is None else {"condition": condition.json}))
        if (stopped := self._stopped()) is not None:
            # A List Loop discards the iteration that breaks, so it is the next one that does.
            reassign(name := body.free_name("Stopped"), stopped)
            going = apply("invert", body.add_input(name, "bool", exposed=False, default=False))
            body.add_node({"type": "BreakCondition", "inputs": {"Continue": going.json}})


def repeat(count: Any, /, **variables: Any) -> Iterator[Loop]:
    """`for loop in repeat(5, total=0.0): loop.total += 10`"""
    for (loop,) in Loop()._run(count, (), variables):
        yield loop


def each(first: Any, /, *others: Any, **variables: Any) -> Iterator[tuple[Any, ...]]:
    """`for loop, a, b in each(xs, ys): loop.append(products=a * b)`. The shortest list sets the count."""
    return Loop()._run(None, (first, *others), variables)


class Element(_GroupLoop):
    """One element of a geometry. A geometry that is assigned to it is joined; any other value becomes a field."""

    @property
    def shape(self) -> Socket:
        """This element alone."""
        return self._in_body("ElementGeometry", "Geometry", "geometry")

    def at(self, field: Any) -> Socket:
        """A field's single value at this element."""
        self._expect_body("evaluate a field at its element")
        source = source_of(field)
        return Socket.of_node(add_call("EvaluateAtElement", Socket(source)))

    def _assigned(self, name: str, value: Any) -> Source:
        return source_of(value)

    def _run(self, mode: str, inputs: dict[str, Source], domain: str) -> Iterator[Element]:
        names = {}
        with self._entered() as body:
            yield self
            for keyword, source in self._values.items():
                name = names[keyword] = body.free_name(label(keyword))
                place = {} if source.type == "geometry" else {"domain": domain}
                body.outputs.append({"name": name, "type": source.type, "value": source.json, **place})
        node = {"type": "GeometryLoop", "group": body.name, "mode": mode}
        outputs = add_with_interface(node, inputs | body.captured, body.signature().outputs)
        self._values = {keyword: outputs[name] for keyword, name in names.items()}


def elements(geometry: Any, mode: str = "POINT", *, selection: Any = True, domain: str = "POINT") -> Iterator[Element]:
    """`for face in elements(mesh, "FACE"): face.points = ...`, in parallel. Fields are captured on `domain`."""
    inputs = {"Geometry": source_of(geometry, "geometry"), "Selection": source_of(selection, "bool")}
    return Element()._run(mode, inputs, domain)


class Step(_Variables):
    """One frame of a simulation. Its variables are those that `simulate` was given."""

    @property
    def delta_time(self) -> Socket:
        """Seconds since the frame before."""
        return Socket(self._delta_time)

    def _run(self, initial: dict[str, Any]) -> Iterator[Step]:
        scope = self._body = current()
        begun = {keyword: source_of(value) for keyword, value in initial.items()}
        for keyword in begun:
            self._check_name(keyword)
        items = [{"name": keyword, "socket_type": spellings(source.type)[0]} for keyword, source in begun.items()]
        closing = {"type": "SimulationOutput", "state_items": items}
        end = scope.add_node(closing, shared=False)
        opening = {"type": "SimulationInput", "paired_output": end}
        self._values = add_with_interface(
            opening, begun, {"Delta Time": "float"} | {k: v.type for k, v in begun.items()}
        )
        self._delta_time = self._values.pop("Delta Time")
        yield self
        expect_current(scope)
        scope.nodes[end] = closing | {"inputs": {keyword: source.json for keyword, source in self._values.items()}}
        self._values = {
            keyword: Source({"node": end, "socket": keyword}, source.type, scope) for keyword, source in begun.items()
        }
        self._body = None


def simulate(**variables: Any) -> Iterator[Step]:
    """`for step in simulate(height=0.0): step.height += step.delta_time`, once for each frame up to the request's."""
    return Step()._run(variables)
