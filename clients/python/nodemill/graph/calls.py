"""Adds a node, given as the arguments of a call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import GraphError
from ..records import Json
from .catalogue import NodeType, Port, suggestion
from .scopes import Source, current
from .types import common_type, element_type, folded, is_list, spellings
from .values import linked, source_of

Outputs = dict[str, Source]


def _keyword(port: Port) -> str:
    return port.label.lower().replace(" ", "_")


def _find(node: NodeType, ports: list[Port], keyword: str) -> int:
    for candidates in ([port.key or "" for port in ports], [port.label for port in ports]):
        found = [position for position, name in enumerate(candidates) if folded(name) == folded(keyword)]
        if len(found) == 1:
            return found[0]
    names = [*dict.fromkeys(map(_keyword, ports)), *node.settings]
    hint = suggestion(keyword, set(names) - {keyword}) or f" With these settings it takes {', '.join(names)}."
    raise GraphError(f"{node.name} has no input or setting '{keyword}'.{hint}")


def _assign(node: NodeType, ports: list[Port], ordered: Sequence[Any], named: Mapping[str, Any]) -> dict[int, Any]:
    """The values that are given, by their socket's position."""
    if len(ordered) > len(ports):
        if not (ports and ports[-1].multi):
            raise GraphError(f"{node.name} has {len(ports)} inputs with these settings, but is given {len(ordered)}.")
        ordered = [*ordered[: len(ports) - 1], list(ordered[len(ports) - 1 :])]
    values = dict(enumerate(ordered))
    for keyword, value in named.items():
        position = _find(node, ports, keyword)
        if values.get(position) is not None:
            raise GraphError(f"{node.name}'s input '{ports[position].label}' is given twice.")
        values[position] = value
    return {position: value for position, value in values.items() if value is not None}


def _inferred_settings(node: NodeType, ports: list[Port], values: dict[int, Any]) -> Json:
    """A data type follows what is linked. Plain numbers leave it alone, since 1 so often stands for 1.0."""
    inferred = {}
    for name, setting in node.settings.items():
        given = [value for position, value in values.items() if ports[position].typed_by == name]
        if not all(isinstance(value, int | float) for value in given):
            kind = common_type(element_type(source_of(value).type) for value in given)
            inferred[name] = next((each for each in spellings(kind) if each in setting["options"]), setting["default"])
    return inferred


def add_call(name: str, /, *ordered: Any, **keywords: Any) -> Outputs:
    """The new node's outputs, by label. A keyword is a setting if the node has one of that name, else an input."""
    scope = current()
    node = scope.document.catalogue[name]
    settings = {key: node.written(key, value) for key, value in keywords.items() if key in node.settings}
    named = {key: value for key, value in keywords.items() if key not in node.settings}
    ports = node.ports("inputs", settings)
    settings = _inferred_settings(node, ports, _assign(node, ports, ordered, _known(ports, named))) | settings
    ports = node.ports("inputs", settings)

    inputs: dict[int, Any] = {}
    elementwise = False
    for position, value in sorted(_assign(node, ports, ordered, named).items()):
        port = ports[position]
        if port.multi:
            members = value if isinstance(value, list | tuple) else [value]
            inputs[position] = [source_of(member, port.type).json for member in members]
            continue
        source = source_of(value, port.type)
        if is_list(source.type) and not is_list(port.type):
            source = linked(source)
            elementwise |= port.dynamic and port.key != "List"  # Blender's list nodes take that one whole.
        inputs[position] = source.json
    node_id = scope.add_node({"type": node.name, **settings, **_written(ports, inputs)})

    outputs: Outputs = {}
    for position, port in enumerate(node.ports("outputs", settings)):
        link = {"node": node_id, "socket": port.key or position} if position else {"node": node_id}
        kind = f"{element_type(port.type)}[]" if elementwise and port.dynamic else port.type
        outputs.setdefault(port.label, Source(link, kind, scope))
    return outputs


def _known(ports: list[Port], named: Mapping[str, Any]) -> dict[str, Any]:
    """Leaves out the inputs that may only become available once the data type is settled."""
    names = {folded(name or "") for port in ports for name in (port.key, port.label)}
    return {keyword: value for keyword, value in named.items() if folded(keyword) in names}


def _written(ports: list[Port], inputs: dict[int, Any]) -> Json:
    if not inputs:
        return {}
    keys = [port.key for port in ports]
    if all(keys[position] and keys.count(keys[position]) == 1 for position in inputs):
        return {"inputs": {keys[position]: source for position, source in inputs.items()}}
    return {"inputs": [inputs.get(position) for position in range(max(inputs) + 1)]}


def first_output(name: str, /, *ordered: Any, **keywords: Any) -> Source:
    return next(iter(add_call(name, *ordered, **keywords).values()))


def add_with_interface(node: Json, inputs: Mapping[str, Source], outputs: Mapping[str, str]) -> Outputs:
    """Adds a node whose sockets come from a group or a signature, not from the catalogue."""
    scope = current()
    written = {name: scope.reach(source).json for name, source in inputs.items()}
    node_id = scope.add_node({**node, "inputs": written} if written else node)
    return {name: Source({"node": node_id, "socket": name}, kind, scope) for name, kind in outputs.items()}
