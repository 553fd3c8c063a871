"""What has been uploaded. Each keeps its bytes, to be sent again to a server that has lost it."""

from __future__ import annotations

from dataclasses import dataclass, field

from .records import Interface, Json, NodeWarning


@dataclass(frozen=True)
class Upload:
    path: str
    media_type: str
    body: bytes
    needs: tuple[Upload, ...] = ()


@dataclass(frozen=True)
class StoredGraph:
    """A graph on the server. `request` is what else the request held that it came from, such as its frame."""

    id: str
    interface: Interface = field(repr=False, hash=False)
    warnings: list[NodeWarning] = field(repr=False, hash=False)
    request: Json = field(repr=False, hash=False)
    upload: Upload | None = field(repr=False)


@dataclass(frozen=True)
class Asset:
    """A geometry or a file on the server. It stands wherever that does."""

    id: str
    upload: Upload = field(repr=False)
    options: Json = field(default_factory=dict, hash=False)
