"""A graph's types, and how Python's annotations and names map to them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias, get_args, get_origin

from ..errors import GraphError
from ..geometry import Geometry
from ..literals import Material


@dataclass(frozen=True)
class _Named:
    type: str


# To a type checker these are Any, since an argument is a Socket inside its function and a literal outside.
Vector: TypeAlias = Annotated[Any, _Named("vector")]
Color: TypeAlias = Annotated[Any, _Named("color")]
Rotation: TypeAlias = Annotated[Any, _Named("rotation")]
Matrix: TypeAlias = Annotated[Any, _Named("matrix")]
Menu: TypeAlias = Annotated[Any, _Named("menu")]
Object: TypeAlias = Annotated[Any, _Named("object")]
Collection: TypeAlias = Annotated[Any, _Named("collection")]
Bundle: TypeAlias = Annotated[Any, _Named("bundle")]
Function: TypeAlias = Annotated[Any, _Named("closure")]

CLASSES = {bool: "bool", int: "int", float: "float", str: "string", Geometry: "geometry", Material: "material"}
_WIDENING = ("bool", "int", "float", "vector", "color")
# Blender spells these types one way for sockets and another for attributes, and the rest in capitals.
_SPELLINGS = {
    "bool": ("BOOLEAN",),
    "vector": ("VECTOR", "FLOAT_VECTOR", "FLOAT2"),
    "color": ("RGBA", "FLOAT_COLOR", "BYTE_COLOR"),
    "rotation": ("ROTATION", "QUATERNION"),
    "matrix": ("MATRIX", "FLOAT4X4"),
    "int": ("INT", "INT8"),
}


def annotated_type(annotation: Any) -> str:
    arguments = get_args(annotation)
    if get_origin(annotation) is Annotated:
        return next((each.type for each in arguments if isinstance(each, _Named)), "") or annotated_type(arguments[0])
    if get_origin(annotation) is list:
        return annotated_type(arguments[0]) + "[]"
    if annotation not in CLASSES:
        raise GraphError(f"{annotation!r} is not a graph's type, such as float, Vector, Geometry or list[int].")
    return CLASSES[annotation]


def is_list(kind: str) -> bool:
    return kind.endswith("[]")


def element_type(kind: str) -> str:
    return kind.removesuffix("[]")


def widens(narrow: str, wide: str) -> bool:
    """Whether every value of the first type is also one of the second."""
    return narrow == wide or ({narrow, wide} <= {*_WIDENING} and _WIDENING.index(narrow) < _WIDENING.index(wide))


def common_type(kinds: Iterable[str]) -> str:
    """The type that the others widen to; failing that, the first."""
    candidates = list(kinds)
    return next((kind for kind in candidates if all(widens(other, kind) for other in candidates)), candidates[0])


def spellings(kind: str) -> tuple[str, ...]:
    """A type's names in a node's settings, the one for sockets first."""
    return _SPELLINGS.get(element_type(kind), (element_type(kind).upper(),))


def spelled_type(spelling: str) -> str:
    return next((kind for kind, names in _SPELLINGS.items() if spelling in names), spelling.lower())


def label(name: str) -> str:
    """`delta_time` as Blender would show it: `Delta Time`."""
    return " ".join(word[0].upper() + word[1:] for word in name.split("_") if word)


def folded(name: str) -> str:
    """Equal for a keyword and the socket that it means."""
    return "".join(filter(str.isalnum, name)).lower()
