"""Turns what a function's code passes around into sources."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..errors import GraphError
from ..geometry import Component
from ..literals import literal
from .scopes import Source, current
from .types import CLASSES, common_type, element_type, is_list, spellings

_TUPLE_TYPES = {2: "vector", 3: "vector", 4: "color", 16: "matrix"}
_COMBINERS = {"vector": "CombineXYZ", "color": "CombineColor", "matrix": "CombineMatrix"}


class Linkable(ABC):
    """A value that is known only when the graph runs."""

    @abstractmethod
    def as_source(self) -> Source: ...


def source_of(value: Any, wanted: str | None = None) -> Source:
    """`value` as the current group sees it. Where its shape leaves a literal's type open, `wanted` decides."""
    if isinstance(value, Linkable):
        value = value.as_source()
    if isinstance(value, Source):
        return current().reach(value)
    if isinstance(value, np.ndarray | np.generic):
        value = _from_numpy(np.asarray(value), wanted)
    if isinstance(value, list | tuple | range):
        return (_list if _is_meant_as_list(value, wanted) else _tuple)(list(value), wanted)
    kinds = (name for kind, name in CLASSES.items() if isinstance(value, kind))
    kind = "geometry" if isinstance(value, Component) else next(kinds, wanted)
    if kind is None:
        raise GraphError(f"{value!r} is not a value that a graph takes.")
    return Source(literal(value), kind)


def _is_meant_as_list(value: object, wanted: str | None) -> bool:
    """A tuple is a vector or its like and a list is a list, unless the socket can only mean the other."""
    if wanted and is_list(wanted):
        return True
    return not isinstance(value, tuple) and wanted not in (*_COMBINERS, "rotation", "int_vector")


def _from_numpy(array: np.ndarray[Any, Any], wanted: str | None) -> Any:
    if array.shape == (4, 4) and wanted in (None, "matrix"):
        return tuple(array.T.ravel().tolist())
    if array.shape == (3,) and wanted is None:
        return tuple(array.tolist())
    if array.ndim > 1:
        return [_from_numpy(row, None) if row.ndim > 1 else tuple(row.tolist()) for row in array]
    return array.tolist()


def _tuple(members: list[Any], wanted: str | None) -> Source:
    if len(members) not in _TUPLE_TYPES:
        raise GraphError(f"A tuple of {len(members)} is no vector, colour, rotation or matrix. Is it meant as a list?")
    kind = _TUPLE_TYPES[len(members)]
    parts = [source_of(member, "float") for member in members]
    values = [part.json for part in parts]
    if all(part.scope is None for part in parts):
        return Source(values, wanted if wanted in ("rotation", "color", "int_vector") else kind)
    combiner = "QuaternionToRotation" if (wanted, kind) == ("rotation", "color") else _COMBINERS[kind]
    node = current().add_node({"type": combiner, "inputs": values})
    return Source({"node": node}, "rotation" if combiner == "QuaternionToRotation" else kind, current())


def _list(members: list[Any], wanted: str | None) -> Source:
    element = element_type(wanted) if wanted and is_list(wanted) else None
    parts = [source_of(member, element) for member in members]
    if not parts and not element:
        raise GraphError("An empty list has no type. Give it one, as in `typed([], list[float])`.")
    element = element or common_type(part.type for part in parts)
    values = [part.json for part in parts]
    if all(part.scope is None for part in parts):
        return Source(values, f"{element}[]")
    return _made_list(values, element)


def _made_list(members: list[Any], element: str) -> Source:
    node = {"type": "MakeList", "data_type": spellings(element)[0], "inputs": {"Items": members}}
    return Source({"node": current().add_node(node)}, f"{element}[]", current())


def linked(source: Source) -> Source:
    """For a socket that takes lists without declaring it, and so would read a literal as one value."""
    if source.scope or not is_list(source.type):
        return source
    return _made_list(source.json, element_type(source.type))
