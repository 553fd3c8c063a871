"""Sockets: their types, their names in a document, and their values as literals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import bpy

from .document import float_literal, unique_name

Mention = Callable[[Any], str | None]

_RENAMED_TYPES = {"VALUE": "float", "BOOLEAN": "bool", "RGBA": "color"}
_NUMERIC = {"float", "int", "bool", "vector", "color"}
_ROTATION_CONVERSIONS = {
    ("float", "rotation"),
    ("vector", "rotation"),
    ("rotation", "vector"),
    ("rotation", "matrix"),
    ("matrix", "rotation"),
}


def socket_type(socket: Any) -> str:
    kind: str = socket.type
    return _RENAMED_TYPES.get(kind, kind.lower())


def interface_type(item: Any) -> str:
    kind: str = item.socket_type.removeprefix("NodeSocket").lower()
    return "int_vector" if kind == "intvector" else kind


def converts(source: str, target: str) -> bool:
    return source == target or {source, target} <= _NUMERIC or (source, target) in _ROTATION_CONVERSIONS


def available(sockets: Iterable[Any]) -> list[Any]:
    """The sockets that a node has under its settings, without the blank ones that add an item in the editor."""
    return [socket for socket in sockets if socket.enabled and not socket.identifier.startswith("__extend__")]


def socket_keys(sockets: Sequence[Any]) -> list[str]:
    """What to call each socket or interface item: its label where that can mean no other, else its identifier."""
    uses = Counter(word for socket in sockets for word in {socket.name, socket.identifier})
    keys: list[str] = []
    for socket in sockets:
        keys.append(unique_name(socket.name if socket.name and uses[socket.name] == 1 else socket.identifier, keys))
    return keys


def literal(value: Any, mention: Mention) -> Any:
    """An RNA value as JSON."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return float_literal(value)
    if isinstance(value, bpy.types.ID):
        return mention(value)
    if isinstance(value, set):
        return sorted(value)
    return [literal(part, mention) for part in value]


def default_literal(holder: Any, mention: Mention = lambda _: None) -> Any:
    """The value on a socket or an interface item. None for types that hold none, and for unmentioned data-blocks."""
    return literal(getattr(holder, "default_value", None), mention)
