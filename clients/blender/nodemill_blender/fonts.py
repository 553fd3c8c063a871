"""Fonts as assets: their files, or traces of what Blender draws where there is no file, as for its built-in font."""

from __future__ import annotations

import base64
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from .document import Json
from .scratch import Scratch

_UNIT = np.float32(0.001)
_VECTOR_HANDLE = 2
_CHARACTERS_AT_ONCE = 200  # A socket holds 1,023 bytes.
_ASCII = frozenset(map(chr, range(0x20, 0x7F)))
_LATIN = frozenset(map(chr, [*range(0xA0, 0x180), *range(0x2010, 0x2040), 0x20AC, 0x2122, 0x2212]))


class _Glyph(NamedTuple):
    """As a trace holds it; docs/text.md gives the format."""

    advance: float
    sizes: NDArray[Any]
    corrections: NDArray[Any]
    steps: NDArray[Any]
    types: NDArray[Any]


def describe_fonts(fonts: dict[str, Any], groups: Json) -> Json:
    """The document's `fonts`. A trace holds the characters of the strings in `groups`, and its own Latin ones."""
    entries = {}
    for name, font in fonts.items():
        content = _file_of(font) or _trace(font, _characters_in(groups))
        entries[name] = {"asset": {"base64": base64.b64encode(content).decode()}}
    return entries


def _file_of(font: Any) -> bytes | None:
    if font.packed_file:
        return bytes(font.packed_file.data)
    try:
        return Path(bpy.path.abspath(font.filepath, library=font.library)).read_bytes()
    except OSError:
        return None


def _strings(source: Any) -> Iterator[str]:
    if isinstance(source, str):
        yield source
    elif isinstance(source, list):
        for part in source:
            yield from _strings(part)
    elif isinstance(source, dict):
        yield from _strings(source.get("unlinked"))


def _characters_in(groups: Json) -> set[str]:
    sources = []
    for group in groups.values():
        sources += [socket.get("default") for socket in group.get("inputs", [])]
        sources += [socket.get("value") for socket in group.get("outputs", [])]
        for node in group.get("nodes", {}).values():
            inputs = node.get("inputs", [])
            sources += [node.get("string"), *(inputs.values() if isinstance(inputs, dict) else inputs)]
    text = "".join(_strings(sources))
    return {character for character in text + text.upper() + text.lower() if character >= " "}


class _Setter:
    """A temporary object that sets texts in a font."""

    def __init__(self, scratch: Scratch, font: Any) -> None:
        tree = scratch.tree()
        tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
        node = tree.nodes.new("GeometryNodeStringToCurves")
        tree.links.new(node.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
        self._inputs = node.inputs
        self._inputs["Font"].default_value = font
        self._host = scratch.empty_object()
        self._host.modifiers.new("Probe", "NODES").node_group = tree

    def _set(self, text: str, align_y: str) -> tuple[NDArray[Any], list[Any]]:
        """Each character's place and geometry. The latter is valid until the next call."""
        self._inputs["String"].default_value = text
        self._inputs["Align Y"].default_value = align_y
        self._geometry = self._host.evaluated_get(bpy.context.evaluated_depsgraph_get()).evaluated_geometry()
        cloud, references = self._geometry.instances_pointcloud(), self._geometry.instance_references()
        places = _read(cloud, "instance_transform", "value", 16, "f4")[:, 12:14]
        return places, [references[i] for i in _read(cloud, ".reference_index", "value", 1, "i4")[:, 0]]

    def baseline(self, align_y: str) -> float:
        return float(self._set("x", align_y)[0][0, 1])

    def glyphs(self, characters: list[str]) -> Iterator[tuple[str, _Glyph]]:
        for start in range(0, len(characters), _CHARACTERS_AT_ONCE):
            batch = characters[start : start + _CHARACTERS_AT_ONCE]
            # A line feed stands at the exact advance of the character before it.
            places, shapes = self._set("\n".join(batch) + "\n", "Top Baseline")
            for character, advance, shape in zip(batch, places[1::2, 0], shapes[::2], strict=True):
                yield character, _encode(float(advance), shape and shape.curves)


def _read(data: Any, name: str, prop: str, width: int, dtype: str) -> NDArray[Any]:
    items = data.attributes[name].data
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(prop, values)
    return values.reshape(-1, width)


def _encode(advance: float, curves: Any) -> _Glyph:
    """Coordinates become thousandths, and the difference in bits from what those give. That is mostly zero."""
    if not curves or not len(curves.points):
        return _Glyph(advance, *[np.empty(0)] * 4)
    places = np.stack(
        [_read(curves, name, "vector", 3, "f4")[:, :2] for name in ("position", "handle_left", "handle_right")], axis=1
    )
    types = np.hstack([_read(curves, f"handle_type_{side}", "value", 1, "i4") for side in ("left", "right")])
    straight = (types == _VECTOR_HANDLE)[:, :, None]
    grid = np.rint(places[:, :1] / _UNIT).clip(-16000, 16000)
    reach = np.rint((places[:, 1:] / _UNIT - grid) * np.where(straight, 3, 1)).clip(-32000, 32000).astype("f4")
    grid, reach = grid + np.float32(0), reach + np.float32(0)  # An integer has no negative zero.
    handles = np.where(straight, grid * _UNIT + reach * _UNIT / np.float32(3), (grid + reach) * _UNIT)
    guesses = np.concatenate([grid * _UNIT, handles], axis=1)
    return _Glyph(
        advance,
        np.array([len(curve.points) for curve in curves.curves], "<u4"),
        (places.view("u4") - guesses.view("u4")).astype("<u4"),
        np.concatenate([np.diff(grid, axis=0, prepend=0), reach], axis=1).astype("<i2"),
        types.astype("u1"),
    )


def _trace(font: Any, needed: set[str]) -> bytes:
    needed = needed | _ASCII
    with Scratch() as scratch:
        setter = _Setter(scratch, font)
        ascent, descent = -setter.baseline("Top"), setter.baseline("Bottom")
        # What lies off the grid comes from one of Blender's fallback fonts, and takes ten times the room.
        glyphs = {
            character: glyph
            for character, glyph in setter.glyphs(sorted(needed | _LATIN))
            if character in needed or not glyph.corrections.any()
        }
    contours = sum(len(glyph.sizes) for glyph in glyphs.values())
    points = sum(len(glyph.types) for glyph in glyphs.values())
    parts = [struct.pack("<2f3I", ascent, descent, len(glyphs), contours, points)]
    parts += [struct.pack("<IfI", ord(key), glyph.advance, len(glyph.sizes)) for key, glyph in glyphs.items()]
    for array in ("sizes", "corrections", "steps", "types"):
        parts += [getattr(glyph, array).tobytes() for glyph in glyphs.values()]
    body = b"".join(parts)
    return b"NMTRACE1" + struct.pack("<I", len(body)) + zlib.compress(body, 9)
