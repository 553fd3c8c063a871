"""`nodemill-batch`: submits a batch, saves its results as they finish, and resumes where it was interrupted."""

from __future__ import annotations

import argparse
import hashlib
import json
import re
import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from multiprocessing.pool import AsyncResult, ThreadPool
from threading import Lock

from tqdm import tqdm

from . import batch_options
from .batch_folder import BatchFolder
from .client import Client
from .errors import Error, ServerError
from .records import Json, Row
from .work import Batch

_DOWNLOADS_AT_ONCE = 4
_RETRIES_UNDER_WAY = 20  # About a minute, which outlasts a server's restart.
_INTERRUPTED = 130
INTERRUPTED_MESSAGE = "Interrupted. The server carries on: run the same command again to resume."


def _one_line(message: str) -> str:
    """Names must not end the line, or steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", message)


def _resume(client: Client, folder: BatchFolder) -> Batch | None:
    """The folder's batch, if the server still has it."""
    if folder.batch is None:
        return None
    batch = client.batch(folder.batch)
    try:
        batch.status()
    except ServerError as error:
        if error.code != "not_found":
            raise
        folder.forget_batch()
        return None
    return batch


def _unsaved_rows(folder: BatchFolder) -> list[Json]:
    return [
        {key: row[key] for key in ("name", "inputs", "frame") if key in row}
        for row in folder.rows
        if not folder.is_saved(row["name"])
    ]


def _collect(batch: Batch, folder: BatchFolder) -> None:
    saved = sum(folder.is_saved(row["name"]) for row in folder.rows)
    progress = tqdm(total=len(folder.rows), initial=saved, unit="row", disable=None)
    counting = Lock()

    def collect(row: Row) -> None:
        try:
            folder.save(row["name"], batch.download(row))
        except ServerError as error:
            if error.status in (401, 403, 429, 503):  # These are not about the row.
                raise
            tqdm.write(_one_line(f"Row '{row['name']}': {error}"), sys.stderr)
        with counting:
            progress.update()

    pending: deque[AsyncResult[None]] = deque()
    # Unlike an executor, this pool does not make Ctrl-C wait for a download that has stalled.
    with progress, ThreadPool(_DOWNLOADS_AT_ONCE) as pool:
        for row in batch.finished():
            folder.record(row)
            if folder.is_saved(row["name"]):
                continue
            while pending and (pending[0].ready() or len(pending) >= _DOWNLOADS_AT_ONCE):
                pending.popleft().get()
            pending.append(pool.apply_async(collect, [row]))
        for download in pending:
            download.get()


def _complete(client: Client, folder: BatchFolder, submit: Callable[..., Batch], rows: Json, retry: bool) -> None:
    unsaved = _unsaved_rows(folder)
    if folder.rows and not unsaved:
        return
    batch = resumed = _resume(client, folder)
    if batch is None:
        batch = submit(key=folder.key, **({"rows": unsaved} if folder.rows else rows))
        folder.begin(batch.id, batch.rows())
    elif retry:
        batch.retry()
    try:
        _collect(batch, folder)
    finally:
        folder.write_manifest()
    # The server retries no cancelled row, so these need a batch of their own.
    if retry and resumed and any(row["state"] == "cancelled" for row in folder.rows):
        folder.forget_batch()
        _complete(client, folder, submit, rows, retry=False)


def _fingerprint(*parts: object) -> str:
    """Folders outlive releases, so it must not depend on the order of keys or on how Python prints."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=bytes.hex).encode()).hexdigest()


def _run(options: argparse.Namespace) -> int:
    with Client(options.server, retries=2) as first_contact:
        graph = first_contact.upload(options.graph)
    inputs = batch_options.inputs(options, graph.interface)
    rows = batch_options.rows(options, graph.interface)
    shared = {"format": options.format or graph.request.get("format") or "glb", "frame": options.frame}
    order = list(rows.get("sweep", ()))  # It decides which row is which.
    fingerprint = _fingerprint(graph.id, graph.request, inputs, rows, order, shared)
    folder = BatchFolder(options.output, fingerprint, str(shared["format"]).lower())
    with Client(options.server, retries=_RETRIES_UNDER_WAY) as client:
        submit = partial(client.submit_batch, graph, inputs, priority=options.priority, **shared)
        _complete(client, folder, submit, rows, options.retry_failed)
    total, unsaved = len(folder.rows), len(_unsaved_rows(folder))
    print(f"{total - unsaved} of {total} results are in {folder.path / 'results'}.")
    return 1 if unsaved else 0


def main(arguments: list[str] | None = None) -> int:
    options = batch_options.parse(arguments)
    try:
        return _run(options)
    except Error as error:
        print(_one_line(str(error)), file=sys.stderr)
    except OSError as error:
        print(f"{error.filename or options.output}: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        print(INTERRUPTED_MESSAGE, file=sys.stderr)
        return _INTERRUPTED
    return 1


if __name__ == "__main__":
    sys.exit(main())
