"""Jobs and batches on a server."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any, Generic, TypeVar
from urllib.parse import quote

from .records import BatchStatus, JobStatus, Json, Row, State
from .result import Result
from .transport import Transport

_UNFINISHED = ("queued", "running")
_PAGE = 1000
_LONGEST_WAIT_SECONDS = 20  # of one request, which keeps it within a proxy's patience

Status = TypeVar("Status", JobStatus, BatchStatus)


def pages(transport: Transport, path: str, key: str, **query: Any) -> Iterator[Any]:
    """Every entry of a paged list."""
    cursor = None
    while True:
        page = transport.json("GET", path, key, query={**query, "limit": _PAGE, "cursor": cursor})
        yield from page[key]
        if (cursor := page["next"]) is None:
            return


class _Work(Generic[Status]):
    _collection: str

    def __init__(self, transport: Transport, id: str) -> None:
        self.id = id
        self._transport = transport
        self._path = f"/v1/{self._collection}/{quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.id}>"

    def status(self) -> Status:
        return self._call("GET")

    def cancel(self) -> Status:
        """What is running stops a moment later. It may be called again."""
        return self._call("POST", "/cancel")

    def follow(self) -> Iterator[Status]:
        """The status as it is, then as it changes, until the end. A dropped connection is made again."""
        for status in self._transport.events(f"{self._path}/events"):
            yield status
            if status["state"] not in _UNFINISHED:
                return

    def _call(self, method: str, action: str = "", **options: Any) -> Status:
        status: Status = self._transport.json(method, self._path + action, "state", **options)
        return status


class Job(_Work[JobStatus]):
    _collection = "jobs"

    def wait(self, timeout: float | None = None) -> JobStatus:
        """The status once the job has ended, in any way. After `timeout` seconds, a TimeoutError; the job goes on."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        longest = min(_LONGEST_WAIT_SECONDS, (self._transport.timeout or float("inf")) / 2)
        while True:
            seconds = min(max(deadline - time.monotonic(), 0), longest)
            status = self._call("GET", query={"wait": f"{seconds:.3f}"})
            if status["state"] not in _UNFINISHED:
                return status
            if time.monotonic() >= deadline:
                raise TimeoutError(f"The job {self.id} is still {status['state']}.")

    def download(self, timeout: float | None = None) -> bytes:
        """Waits for the result, in the job's format. A job that failed or was cancelled raises ServerError."""
        self.wait(timeout)
        return self._transport.send("GET", f"{self._path}/result").data

    def result(self, timeout: float | None = None) -> Result:
        """As `download`, and reads it. The job's format must be `buffers` or `json`."""
        return Result.from_bytes(self.download(timeout))

    def profile(self) -> Json:
        """Time and memory for each node, once the job has ended."""
        profile: Json = self._transport.json("GET", f"{self._path}/profile", "nodes")
        return profile


class Batch(_Work[BatchStatus]):
    _collection = "batches"

    def wait(self) -> BatchStatus:
        """The status once every row has ended."""
        return next(status for status in self.follow() if status["state"] not in _UNFINISHED)

    def rows(self, state: State | None = None) -> Iterator[Row]:
        """The rows as they are now, in order."""
        return pages(self._transport, f"{self._path}/rows", "rows", state=state)

    def finished(self) -> Iterator[Row]:
        """Each row as it ends, beginning with those that already have."""
        cursor = None
        for _ in self._transport.events(f"{self._path}/events"):
            while True:
                page = self._transport.json(
                    "GET", f"{self._path}/finished", "rows", query={"limit": _PAGE, "cursor": cursor}
                )
                yield from page["rows"]
                cursor = page["cursor"] or None
                if page["done"]:
                    return
                if len(page["rows"]) < _PAGE:
                    break

    def download(self, row: Row) -> bytes:
        """The result of a row that has ended, in the batch's format. One that failed raises ServerError."""
        return self._transport.send("GET", f"/v1/jobs/{quote(row['job'], safe='')}/result").data

    def retry(self) -> BatchStatus:
        """Queues the failed rows again."""
        return self._call("POST", "/retry", repeatable=False)

    def delete(self) -> None:
        """Deletes a batch that is over, with its results."""
        self._transport.send("DELETE", self._path, repeatable=False)
