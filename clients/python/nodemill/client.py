"""The client of one server."""

from __future__ import annotations

import base64
import json
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self, Unpack
from urllib.parse import quote
from weakref import WeakKeyDictionary

from urllib3 import BaseHTTPResponse

from . import buffers
from .documents import is_clipboard_text, read_document
from .errors import ServerError
from .files import File
from .geometry import Component, Geometry
from .graph import Bound, Group
from .literals import literal, refuse
from .records import Format, JobStatus, Json, Options, State
from .result import Result
from .stored import Asset, StoredGraph, Upload
from .transport import Transport
from .work import Batch, Job, pages

DEFAULT_URL = "http://127.0.0.1:8740"

# An id, a file's path, a graph document or a request, Tree Clipper's JSON or text, a @group, or what `upload` gave.
Graph = str | os.PathLike[str] | Mapping[str, Any] | Group | StoredGraph
Inputs = Mapping[str, Any]


class Client:
    """`url` and `token` default to NODEMILL_URL and NODEMILL_TOKEN. Threads may share a client.

    `timeout` is how many seconds the server may stay silent. `retries` is how often a request is sent again.
    """

    def __init__(
        self, url: str | None = None, *, token: str | None = None, timeout: float | None = 600, retries: int = 5
    ) -> None:
        address = url or os.environ.get("NODEMILL_URL") or DEFAULT_URL
        self._transport = Transport(address, token or os.environ.get("NODEMILL_TOKEN"), timeout, retries)
        self._groups: WeakKeyDictionary[Group, StoredGraph] = WeakKeyDictionary()
        self.url = self._transport.url

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.close()

    def evaluate(self, graph: Graph, inputs: Inputs | None = None, **options: Unpack[Options]) -> Result:
        """Every output, with geometry as numpy arrays."""
        return Result.from_bytes(self.export(graph, inputs, format="buffers", **options))

    def export(
        self, graph: Graph, inputs: Inputs | None = None, *, format: Format = "glb", **options: Unpack[Options]
    ) -> bytes:
        """The result as a file's bytes."""
        reply = self._post("/v1/evaluate", graph, inputs, {"format": format, **options})
        if "Server-Timing" not in reply.headers:
            raise self._transport.stranger(reply)
        return reply.data

    def submit(
        self,
        graph: Graph,
        inputs: Inputs | None = None,
        *,
        format: Format = "buffers",
        priority: int | None = None,
        key: str | None = None,
        **options: Unpack[Options],
    ) -> Job:
        """Queues a job. The same request with the same `key` gives the same job, from any process."""
        return self.job(
            self._queue("/v1/jobs", graph, inputs, {"format": format, "priority": priority, **options}, key)
        )

    def submit_batch(
        self,
        graph: Graph,
        inputs: Inputs | None = None,
        *,
        sweep: Mapping[str, Any] | None = None,
        rows: Iterable[Mapping[str, Any]] | None = None,
        csv: bytes | None = None,
        encoding: str | None = None,
        decimal: Literal["point", "comma"] | None = None,
        format: Format = "glb",
        priority: int | None = None,
        key: str | None = None,
        **options: Unpack[Options],
    ) -> Batch:
        """Queues a job for each combination of `sweep`, each of `rows`, or each line of a `csv` file's bytes."""
        if sum(each is not None for each in (sweep, rows, csv)) != 1:
            raise TypeError("A batch takes one of sweep, rows and csv.")
        table: Any = None if rows is None else list(rows)
        if csv is not None:
            table = _given({"base64": base64.b64encode(csv).decode(), "encoding": encoding, "decimal": decimal})
        members = {"sweep": sweep, "rows": table, "format": format, "priority": priority, **options}
        return self.batch(self._queue("/v1/batches", graph, inputs, members, key))

    def job(self, id: str) -> Job:
        return Job(self._transport, id)

    def batch(self, id: str) -> Batch:
        return Batch(self._transport, id)

    def jobs(self, state: State | None = None) -> Iterator[JobStatus]:
        """The jobs that this token may see, newest first."""
        return pages(self._transport, "/v1/jobs", "jobs", state=state)

    def upload(self, graph: Graph) -> StoredGraph:
        """Stores a graph, so that requests carry only its id. Given an id, it looks that graph up."""
        if isinstance(graph, StoredGraph):
            return graph
        needs: list[Upload] = []
        request = self._request(graph, needs)
        document, upload = request.pop("graph"), None
        if isinstance(document, str) and not is_clipboard_text(document):
            described = self._transport.json("GET", f"/v1/graphs/{quote(document, safe='')}", "interface")
        else:
            upload = Upload("/v1/graphs", "application/json", self._encode(document, needs), tuple(needs))
            described = self._store(upload)
        return StoredGraph(described["id"], described["interface"], described["warnings"], request, upload)

    def upload_geometry(self, geometry: Geometry | Component) -> Asset:
        """Stores a geometry, so that requests carry only its id."""
        upload = Upload("/v1/assets", buffers.MEDIA_TYPE, buffers.write(geometry))
        return Asset(self._store(upload)["id"], upload)

    def upload_file(self, file: File | str | os.PathLike[str]) -> Asset:
        """Stores a mesh file, a table, a text, a picture or a font, so that requests carry only its id."""
        file = file if isinstance(file, File) else File(file)
        # The server checks a table of points at once, unless it is labelled as plain text.
        is_plain = bool(file.encoding or file.decimal) or Path(file.path).suffix.lower() == ".txt"
        is_table = Path(file.path).suffix.lower() in (".csv", ".tsv")
        media_type = "text/plain" if is_plain else "text/csv" if is_table else "application/octet-stream"
        upload = Upload("/v1/assets", media_type, file.read())
        return Asset(self._store(upload)["id"], upload, file.options())

    def delete(self, stored: StoredGraph | Asset) -> None:
        collection = "graphs" if isinstance(stored, StoredGraph) else "assets"
        self._transport.send("DELETE", f"/v1/{collection}/{stored.id}", repeatable=False)

    def document(self, group: Group) -> Json:
        """A group's graph document, built for this server's node types."""
        return group.document(self._catalogue)

    def nodes(self) -> Json:
        """The node types, with their settings and sockets."""
        return self._catalogue

    def status(self) -> Json:
        """Workers, queue, caches and limits."""
        status: Json = self._transport.json("GET", "/v1/status", "workers")
        return status

    @cached_property
    def _catalogue(self) -> Json:
        catalogue: Json = self._transport.json("GET", "/v1/nodes", "nodes")
        return catalogue

    def _stored_group(self, group: Group) -> StoredGraph:
        if group not in self._groups:
            self._groups[group] = self.upload(self.document(group))
        return self._groups[group]

    def _request(self, graph: Graph, needs: list[Upload]) -> Json:
        if isinstance(graph, StoredGraph):
            needs += [graph.upload] if graph.upload else []
            return {**graph.request, "graph": graph.id}
        if isinstance(graph, Group):
            return {"graph": self.document(graph)}
        if is_clipboard_text(graph) or (isinstance(graph, str) and re.fullmatch("[0-9a-f]{64}", graph)):
            return {"graph": graph}
        document = dict(graph) if isinstance(graph, Mapping) else read_document(Path(graph))
        return document if "graph" in document else {"graph": document}

    def _literal(self, value: Any, needs: list[Upload]) -> Any:
        def spell(other: Any) -> Any:
            match other:
                case Asset():
                    needs.append(other.upload)
                    return {"asset": other.id, **other.options}
                case StoredGraph():
                    return self._request(other, needs)["graph"]
                case Group():
                    return spell(other.bind())
                case Bound():
                    stored = self._stored_group(other.group)
                    bound = literal(other.arguments(), spell)
                    return {"graph": spell(stored), "group": stored.interface["name"], "bind": bound}
            return refuse(other)

        return literal(value, spell)

    def _encode(self, document: Json | str, needs: list[Upload]) -> bytes:
        # A document may hold millions of numbers, so only what JSON lacks goes through Python.
        text = json.dumps(document, separators=(",", ":"), allow_nan=False, default=lambda v: self._literal(v, needs))
        return text.encode()

    def _post(self, path: str, graph: Graph, inputs: Inputs | None, members: Json, **options: Any) -> BaseHTTPResponse:
        needs: list[Upload] = []
        request = self._request(graph, needs) | self._literal(_given(members), needs)
        request.pop("profile", None)  # It would wrap the result in a form. A job has its profile anyway.
        own = request.get("inputs") or {}
        if inputs and isinstance(own, Mapping):  # The server says what is wrong with any other.
            request["inputs"] = {**own, **self._literal(inputs, needs)}
        return self._send(path, self._encode(request, needs), needs, **options)

    def _queue(self, path: str, graph: Graph, inputs: Inputs | None, members: Json, key: str | None) -> str:
        if key and not (key.isascii() and key.isprintable()):
            raise ValueError(f"A key is printable ASCII, which {key!r} is not.")
        # The key is what makes it safe to send this again.
        reply = self._post(path, graph, inputs, members, headers={"Idempotency-Key": key or uuid.uuid4().hex})
        return str(self._transport.decode(reply, "id")["id"])

    def _store(self, upload: Upload) -> Any:
        reply = self._send(upload.path, upload.body, upload.needs, headers={"Content-Type": upload.media_type})
        return self._transport.decode(reply, "id")

    def _send(self, path: str, body: bytes, needs: Iterable[Upload], **options: Any) -> BaseHTTPResponse:
        """Posts, and if the server has lost something that `body` names, uploads that again and posts once more."""
        try:
            return self._transport.send("POST", path, body, **options)
        except ServerError as error:
            if error.code != "not_found" or not needs:
                raise
        for upload in dict.fromkeys(needs):
            self._store(upload)
        return self._transport.send("POST", path, body, **options)


def _given(members: Json) -> Json:
    return {key: value for key, value in members.items() if value is not None}
