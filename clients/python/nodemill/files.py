"""People's own files as inputs."""

from __future__ import annotations

import base64
import json
import os
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from .records import Json


@dataclass(frozen=True)
class File:
    """A file on this machine, with how to read it. A bare `Path` stands for one without options."""

    path: str | os.PathLike[str]
    _: KW_ONLY
    up: Literal["Y", "Z"] | None = None
    scale: float | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None

    def options(self) -> Json:
        return {key: value for key, value in vars(self).items() if key != "path" and value is not None}

    def read(self) -> bytes:
        """Its bytes. A glTF file gets the buffers that lie in its folder, since an asset must stand alone."""
        path = Path(self.path)
        return _with_buffers(path) if path.suffix.lower() == ".gltf" else path.read_bytes()


def _with_buffers(path: Path) -> bytes:
    data = path.read_bytes()
    try:
        document = json.loads(data)
        names = [(buffer, unquote(buffer.get("uri", ""))) for buffer in document.get("buffers", ())]
    except (ValueError, AttributeError, TypeError):
        return data  # The server says best what is wrong with it.
    for buffer, name in names:
        if name and ":" not in name and not Path(name).is_absolute() and ".." not in Path(name).parts:
            encoded = base64.b64encode((path.parent / name).read_bytes()).decode()
            buffer["uri"] = f"data:application/octet-stream;base64,{encoded}"
    return json.dumps(document).encode()
