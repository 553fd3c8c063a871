"""Reads and writes the `buffers` format: a JSON document whose arrays lie in one block after it."""

from __future__ import annotations

import json
import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .geometry import LAYOUTS, Attribute, Component, Curves, Geometry, Instances, Mesh, Points
from .records import Json

MEDIA_TYPE = "application/vnd.nodemill.buffers"

_HEADER = struct.Struct("<4sII")
_MAGIC, _VERSION = b"NMBF", 1
_ALIGNMENT = 16
_COMPONENTS: dict[str, type[Component]] = {"mesh": Mesh, "curves": Curves, "points": Points, "instances": Instances}
_ELEMENTS: dict[str, tuple[int, ...]] = {
    "positions": (3,),
    "edges": (2,),
    "face_offsets": (),
    "corner_verts": (),
    "offsets": (),
    "custom_knots": (),
    "reference_index": (),
    "transforms": (4, 4),
}


def _swap_matrix_order(array: NDArray[Any]) -> NDArray[Any]:
    """numpy's matrices go row by row, and the format's column by column."""
    return array.transpose(0, 2, 1) if array.ndim == 3 else array


class _Reader:
    def __init__(self, block: memoryview) -> None:
        self._block = block

    def value(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.value(each) for each in value]
        if not isinstance(value, dict):
            return value
        if "offset" in value:
            return self._array(value, (value["components"],) if "components" in value else ())
        if "bundle" in value:
            return {name: self.value(each) for name, each in value["bundle"].items()}
        return self._geometry(value)

    def _geometry(self, document: Json) -> Geometry:
        parts: Json = {
            key: kind(**self._members(document[key])) for key, kind in _COMPONENTS.items() if key in document
        }
        return Geometry(name=document.get("name"), **parts)

    def _members(self, component: Json) -> Json:
        members: Json = {key: component[key] for key in ("materials", "active_uv", "active_color") if key in component}
        members |= {key: self._array(component[key], shape) for key, shape in _ELEMENTS.items() if key in component}
        if "references" in component:
            members["references"] = [self._geometry(reference) for reference in component["references"]]
        members["attributes"] = {name: self._attribute(each) for name, each in component.get("attributes", {}).items()}
        return members

    def _attribute(self, attribute: Json) -> Attribute:
        element, _ = LAYOUTS[attribute["type"]]
        return Attribute(self._array(attribute["data"], element), attribute["domain"], attribute["type"])

    def _array(self, view: Json | list[float | None], element: tuple[int, ...]) -> NDArray[Any]:
        if isinstance(view, list):
            flat = np.array([math.nan if number is None else number for number in view])
        else:
            dtype = np.dtype(np.bool_ if view["type"] == "uint8" else view["type"]).newbyteorder("<")
            flat = np.frombuffer(self._block, dtype, view["length"], view["offset"])
        return _swap_matrix_order(flat.reshape(-1, *element))


def read(data: bytes) -> Json:
    """A `buffers` or `json` result, in which each geometry is a Geometry. Its arrays are views of `data`."""
    try:
        text, start = data, len(data)
        if data.startswith(_MAGIC):
            _, version, start = _HEADER.unpack_from(data)
            if version != _VERSION:
                raise ValueError(f"it has version {version}, and this client reads version {_VERSION}")
            text = data[_HEADER.size : start]
        document = json.loads(text)
        reader = _Reader(memoryview(data)[start:])
        outputs = {name: reader.value(value) for name, value in document["outputs"].items()}
        return {"outputs": outputs, "warnings": document.get("warnings", [])}
    except (ValueError, KeyError, TypeError, AttributeError, struct.error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"This is not a whole result in the format buffers or json: {cause}.") from None


class _Writer:
    def __init__(self) -> None:
        self.block = bytearray()

    def document(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return self._view(value)
        if isinstance(value, list):
            return [self.document(each) for each in value]
        if isinstance(value, Geometry | Component | Attribute):
            # Members may have been assigned since, and the constructor checks and converts them.
            checked = type(value)(**vars(value))
            value = {key: member for key, member in vars(checked).items() if member is not None}
        if isinstance(value, dict):
            return {key: self.document(member) for key, member in value.items()}
        return value

    def _view(self, array: NDArray[Any]) -> Json:
        dtype = np.dtype(np.uint8 if array.dtype == np.bool_ else array.dtype)
        self.block += bytes(-len(self.block) % _ALIGNMENT)
        view = {"type": dtype.name, "offset": len(self.block), "length": array.size}
        self.block += _swap_matrix_order(array).astype(dtype.newbyteorder("<"), copy=False).tobytes()
        return view


def write(geometry: Geometry | Component) -> bytes:
    """A result whose one output is this geometry, which is how the server takes binary geometry."""
    writer = _Writer()
    document = {"outputs": {"Geometry": writer.document(Geometry.of(geometry))}, "warnings": []}
    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-(_HEADER.size + len(text)) % _ALIGNMENT)
    return _HEADER.pack(_MAGIC, _VERSION, _HEADER.size + len(text)) + text + writer.block
