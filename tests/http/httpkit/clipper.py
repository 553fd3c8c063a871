"""The Tree Clipper exports that tests/clipper/record_exports.py made."""

import base64
import functools
import gzip
import json

from httpkit import spec

PREFIX = "TreeClipper::"


@functools.cache
def recorded(version="5.2"):
    """By name, each tree's clipboard `text` and the `positions` that this version of Blender computes."""
    lines = (spec.ROOT / f"tests/clipper/exports/{version}.jsonl").read_text().splitlines()
    return {entry["name"]: entry for entry in map(json.loads, lines)}


def text(name, version="5.2"):
    return recorded(version)[name]["text"]


def export(name, version="5.2"):
    return json.loads(gzip.decompress(base64.b64decode(text(name, version).removeprefix(PREFIX))))


def pack(data):
    return PREFIX + base64.b64encode(gzip.compress(data, 1)).decode()
