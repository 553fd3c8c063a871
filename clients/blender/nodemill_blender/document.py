"""What every part of an exported document shares: its type, its numbers, its names and its error."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Json = dict[str, Any]


class ExportError(Exception):
    """The object cannot be exported. The message names the cause and what to do about it."""


def float_array(values: ArrayLike) -> list[float | None]:
    """32-bit floats as the numbers with the shortest text that reads back to the same bits; None if not finite."""
    exact = np.asarray(values, np.float32).ravel()
    bits, places = np.unique(exact.view(np.uint32), return_inverse=True)
    distinct = bits.view(np.float32)
    short = distinct.astype(str).astype(np.float64)
    # A reader rounds twice, to 64 bits and then to 32, which moves a handful of floats to their neighbour.
    short = np.where(short.astype(np.float32) == distinct, short, distinct)
    numbers = [_plain(number) for number in short.tolist()]
    return [numbers[place] for place in places.tolist()]


def float_literal(value: float) -> float | str:
    """One 32-bit float in a graph, where infinities and NaN are spelled out."""
    number = float_array([value])[0]
    return str(value) if number is None else number


def _plain(number: float) -> float | None:
    if not math.isfinite(number):
        return None
    negative_zero = number == 0 and math.copysign(1, number) < 0
    return int(number) if number.is_integer() and abs(number) < 2**24 and not negative_zero else number


def matrix_array(matrix: ArrayLike) -> list[float | None]:
    """A matrix given row by row, as Blender's are, written column by column."""
    return float_array(np.asarray(matrix).T)


def unique_name(wanted: str, taken: Container[str]) -> str:
    name, count = wanted, 1
    while name in taken:
        count += 1
        name = f"{wanted} {count}"
    return name


class Nodes:
    """The nodes of a group, and new ones under ids that nothing else has."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self.by_id: dict[str, Json] = {}
        self._taken = set(reserved)

    def add(self, wanted: str, node: Json) -> Json:
        """The source that is the new node's first output."""
        name = unique_name(wanted, self._taken)
        self._taken.add(name)
        self.by_id[name] = node
        return {"node": name}


def without_empty(entries: Json) -> Json:
    return {key: value for key, value in entries.items() if value not in (None, "", [], {})}
