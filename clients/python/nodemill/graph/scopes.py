"""The document and the groups that are being written."""

from __future__ import annotations

import json
from collections.abc import Container, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

from ..errors import GraphError
from ..records import Json
from .catalogue import Catalogue

# The names of the loop and call nodes' own sockets, which inputs of our own making stay clear of.
_RESERVED = ("Iterations", "Geometry", "Selection", "Function")


@dataclass(frozen=True)
class Signature:
    """A function's sockets: types by name."""

    inputs: dict[str, str]
    outputs: dict[str, str]


@dataclass(frozen=True)
class Source:
    """What can feed a socket: a link within `scope`, or without one a literal."""

    json: Any
    type: str
    scope: Scope | None = None
    signature: Signature | None = None


def unique_name(wanted: str, taken: Container[str]) -> str:
    name, count = wanted, 1
    while name in taken:
        count += 1
        name = f"{wanted} {count}"
    return name


class Document:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.scopes: dict[str, Scope] = {}
        self.traced: dict[object, Scope] = {}  # by Group


class Scope:
    """A group. What it uses of an enclosing scope becomes an input, and `captured` holds what to pass for each."""

    def __init__(self, document: Document, name: str, enclosing: Scope | None = None, **members: Any) -> None:
        self.document = document
        self.name = unique_name(name, document.scopes)
        self.inputs: list[Json] = []
        self.nodes: dict[str, Json] = {}
        self.outputs: list[Json] = []
        self.members = members
        self.captured: dict[str, Source] = {}
        self.finished = False
        self._enclosing = enclosing
        self._ids: dict[str, str] = {}
        document.scopes[self.name] = self

    def write(self) -> Json:
        members = {**self.members, "inputs": self.inputs, "nodes": self.nodes, "outputs": self.outputs}
        return {key: value for key, value in members.items() if value}

    def signature(self) -> Signature:
        def types(entries: Iterable[Json]) -> dict[str, str]:
            return {entry["name"]: entry["type"] for entry in entries if entry["name"] not in self.captured}

        return Signature(types(self.inputs), types(self.outputs))

    def free_name(self, wanted: str) -> str:
        return unique_name(wanted, {*_RESERVED, *(entry["name"] for entry in self.inputs + self.outputs)})

    def add_input(self, name: str, kind: str, signature: Signature | None = None, **members: Any) -> Source:
        self.inputs.append({"name": name, "type": kind, **members})
        return Source({"input": name}, kind, self, signature)

    def add_node(self, node: Json, *, shared: bool = True) -> str:
        """The node's id. Equal nodes give equal values, so one that is `shared` is written once."""
        text = json.dumps(node, sort_keys=True)
        if shared and text in self._ids:
            return self._ids[text]
        name = unique_name(node.get("group") or node["type"], self.nodes)
        self.nodes[name] = node
        self._ids[text] = name
        return name

    def reach(self, source: Source) -> Source:
        """The same value, as this group sees it."""
        if source.scope in (None, self):
            return source
        if self._enclosing is None:
            raise GraphError(
                f"A value of '{source.scope.name}' is used outside it. "
                "Return it, or assign it to the loop, as in `loop.total = value`."
            )
        outer = self._enclosing.reach(source)
        name = next((name for name, known in self.captured.items() if known == outer), None)
        if name is None:
            name = self.free_name(outer.json.get("input") or outer.json["node"])
            self.captured[name] = outer
            self.add_input(name, outer.type)
        return replace(outer, json={"input": name}, scope=self)


active: ContextVar[Scope | None] = ContextVar("active", default=None)


def current() -> Scope:
    if (scope := active.get()) is None:
        raise GraphError("Nodes and loops can only be used inside a function that is marked @group.")
    return scope


def expect_current(scope: Scope) -> None:
    if current() is not scope:
        raise GraphError(f"A loop in '{scope.name}' was left with break or return. Use `loop.stop_if(condition)`.")
