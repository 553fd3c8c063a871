"""What an evaluation gives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from . import buffers
from .geometry import Geometry
from .records import NodeWarning


@dataclass(frozen=True)
class Result:
    """The outputs by name, in the interface's order. Arrays are read-only views of the reply: copy to change them."""

    outputs: dict[str, Any]
    warnings: list[NodeWarning]

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Reads a result in the format `buffers` or `json`, such as a saved file."""
        return cls(**buffers.read(data))

    def __getitem__(self, name: str) -> Any:
        return self.outputs[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.outputs)

    @property
    def geometry(self) -> Geometry:
        """The first output that is a geometry."""
        for value in self.outputs.values():
            if isinstance(value, Geometry):
                return value
        raise LookupError(f"None of the outputs is a geometry: {', '.join(self.outputs)}.")
