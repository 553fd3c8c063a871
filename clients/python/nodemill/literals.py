"""Python's values as the literals of graphs and requests."""

from __future__ import annotations

import base64
import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, Literal

import numpy as np

from . import buffers
from .files import File
from .geometry import Component, Geometry


@dataclass(frozen=True)
class Material:
    """A material that needs no entry in the graph's scene. Colours are linear."""

    name: str
    _: KW_ONLY
    base_color: Sequence[float] | None = None
    metallic: float | None = None
    roughness: float | None = None
    emission: Sequence[float] | None = None
    alpha_mode: Literal["OPAQUE", "BLEND"] | None = None
    double_sided: bool | None = None


def refuse(value: object) -> Any:
    raise TypeError(f"A {type(value).__name__} is not a value that a graph takes.")


def literal(value: Any, other: Callable[[Any], Any] = refuse) -> Any:
    """`value` as JSON holds it. `other` spells the objects that only the caller knows."""
    match value:
        case np.ndarray() | np.generic():
            return literal(value.tolist(), other)
        case float() if not math.isfinite(value):
            return str(value)
        case None | bool() | int() | float() | str():
            return value
        case list() | tuple() | range():
            return [literal(each, other) for each in value]
        case Mapping():
            return {key: literal(each, other) for key, each in value.items()}
        case Material():
            return {key: literal(each) for key, each in asdict(value).items() if each is not None}
        case os.PathLike():
            return literal(File(value))
        case File():
            return {"asset": {"base64": base64.b64encode(value.read()).decode()}, **value.options()}
        case _ if isinstance(value, Geometry | Component):
            return _geometry_literal(Geometry.of(value))
    return other(value)


def _geometry_literal(geometry: Geometry) -> Any:
    if all(part is None for part in vars(geometry).values()):
        return {}
    return {"asset": {"media_type": buffers.MEDIA_TYPE, "base64": base64.b64encode(buffers.write(geometry)).decode()}}
