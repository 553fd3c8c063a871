"""The folder that the batch command fills, and resumes from."""

from __future__ import annotations

import json
import os
import re
import unicodedata
import uuid
from collections.abc import Iterable
from pathlib import Path

from .errors import Error
from .records import Json, Row

_MANIFEST = "manifest.json"
_RESULTS = "results"
# What some file system refuses, or reads as a folder, a hidden file or a device.
_UNSAFE = re.compile(
    r'[\x00-\x1f\x7f%~<>:"/\\|?*]|^[. ]|^(?=(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)).', re.IGNORECASE
)
_LONGEST_STEM_BYTES = 200


def _write(path: Path, data: bytes) -> None:
    """Whole or not at all, even if the power fails, so that a file that exists is a result that is saved."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _stem(row: Row, taken: set[str]) -> str:
    whole = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", row["name"])
    stem = whole.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    folded = unicodedata.normalize("NFC", stem).casefold()
    if not stem or folded in taken:
        return f"{stem}~{row['row']}"
    taken.add(folded)
    return stem


class BatchFolder:
    """`manifest.json` names the batch and lists its rows, and `results/` has a file for each that is saved."""

    def __init__(self, path: Path, fingerprint: str, extension: str) -> None:
        """`fingerprint` tells this batch from any other that the folder may hold."""
        self.path = path
        self._extension = extension
        if (path / _MANIFEST).exists():
            self._manifest = self._read(fingerprint)
        elif any((path / _RESULTS).glob("*")):
            raise Error(f"{path / _RESULTS} already has files in it. Choose another folder.")
        else:
            self._manifest = {"fingerprint": fingerprint, "key": uuid.uuid4().hex, "batch": None, "rows": []}
        self._by_name: dict[str, Json] = {row["name"]: row for row in self._manifest["rows"]}
        (path / _RESULTS).mkdir(parents=True, exist_ok=True)
        for partial in [*path.glob(f"{_RESULTS}/.*.part"), *path.glob(f".{_MANIFEST}.*.part")]:  # of an interruption
            partial.unlink(missing_ok=True)
        self.write_manifest()

    def _read(self, fingerprint: str) -> Json:
        try:
            manifest: Json = json.loads((self.path / _MANIFEST).read_bytes())
            theirs, _, _, rows = (manifest[key] for key in ("fingerprint", "key", "batch", "rows"))
        except (ValueError, KeyError, TypeError):
            raise Error(f"{self.path / _MANIFEST} was not written by this command. Choose another folder.") from None
        if theirs == fingerprint:
            return manifest
        if rows:
            raise Error(f"{self.path} holds a batch with another graph, rows or options. Choose another folder.")
        # The earlier one was refused, or never got as far as its rows.
        return manifest | {"fingerprint": fingerprint, "key": uuid.uuid4().hex, "batch": None}

    def write_manifest(self) -> None:
        _write(self.path / _MANIFEST, json.dumps(self._manifest, ensure_ascii=False).encode() + b"\n")

    @property
    def key(self) -> str:
        """The idempotency key. It is on disk before it is sent, so no interruption can make a second batch."""
        return str(self._manifest["key"])

    @property
    def batch(self) -> str | None:
        batch: str | None = self._manifest["batch"]
        return batch

    @property
    def rows(self) -> list[Json]:
        return list(self._by_name.values())

    def begin(self, batch: str, rows: Iterable[Row]) -> None:
        """Records the batch, and gives a file to each row that has none yet."""
        taken: set[str] = set()
        for row in list(rows):
            if row["name"] not in self._by_name:
                self._by_name[row["name"]] = {**row, "file": f"{_RESULTS}/{_stem(row, taken)}.{self._extension}"}
        self._manifest |= {"batch": batch, "rows": self.rows}
        self.write_manifest()

    def forget_batch(self) -> None:
        self._manifest |= {"key": uuid.uuid4().hex, "batch": None}
        self.write_manifest()

    def is_saved(self, name: str) -> bool:
        return self._file(name).exists()

    def save(self, name: str, data: bytes) -> None:
        _write(self._file(name), data)

    def _file(self, name: str) -> Path:
        """Its name is UTF-8 under any locale, even one that cannot spell it."""
        return self.path / os.fsdecode(self._by_name[name]["file"].encode())

    def record(self, row: Row) -> None:
        self._by_name[row["name"]].update({key: value for key, value in row.items() if key != "row"})
