"""The files that a graph's Import nodes read. A server opens no path, so they travel in the document."""

from __future__ import annotations

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

from .document import Json

_EXTENSIONS = {
    "GeometryNodeImportCSV": ".csv",
    "GeometryNodeImportOBJ": ".obj",
    "GeometryNodeImportPLY": ".ply",
    "GeometryNodeImportSTL": ".stl",
    "GeometryNodeImportText": ".txt",
}


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        for member in value.values():
            yield from _strings(member)
    elif isinstance(value, list) and value and not isinstance(value[0], int | float):
        for member in value:
            yield from _strings(member)


def _paths(groups: Json) -> set[str]:
    """A linked path may come from any string, so each that is named as such a file counts."""
    paths, extensions = set(), set()
    for group in groups.values():
        for node in group.get("nodes", {}).values():
            path = node.get("inputs", {}).get("Path") if node["type"] in _EXTENSIONS else None
            if isinstance(path, str):
                paths.add(path)
            elif path is not None:
                extensions.add(_EXTENSIONS[node["type"]])
    if extensions:
        paths |= {text for text in _strings(groups) if text.lower().endswith(tuple(extensions))}
    return paths


def imported_files(groups: Json) -> Json:
    """The document's `files`. One that cannot be read is left out, and its node then warns, as it does in Blender."""
    files = {}
    for path in sorted(_paths(groups)):
        try:
            data = Path(bpy.path.abspath(path)).read_bytes()
        except OSError:
            continue
        files[path] = {"asset": {"base64": base64.b64encode(data).decode()}}
    return files
