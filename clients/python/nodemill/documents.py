"""Graphs and requests in files."""

from __future__ import annotations

import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

from .errors import GraphError
from .records import Json


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"an object has the key '{key}' twice")
    return members


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a number that JSON holds")
    return number


def is_clipboard_text(graph: object) -> bool:
    """Whether it is a node tree as Tree Clipper copies it."""
    return isinstance(graph, str) and graph.lstrip().startswith("TreeClipper::")


def read_document(path: Path) -> Json:
    """A JSON object, or a request for Tree Clipper's text, in any of Unicode's encodings."""
    try:
        data = path.read_bytes()
        text = data.decode(json.detect_encoding(data), "surrogatepass")
        if is_clipboard_text(text):
            return {"graph": text}
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_finite, parse_constant=_finite)
    except OSError as error:
        raise GraphError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise GraphError(f"{path} is not JSON in UTF-8 or UTF-16.") from None
    except (ValueError, RecursionError) as error:
        raise GraphError(f"{path} is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise GraphError(f"{path} holds neither a graph document nor a request.")
    return document
