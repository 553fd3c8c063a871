"""The batch command's arguments."""

from __future__ import annotations

import argparse
import json
import re
from importlib import metadata
from pathlib import Path
from typing import Any, get_args

from .client import DEFAULT_URL
from .errors import Error
from .records import Format, Interface, Json

_NAMED_TYPES = ("string", "menu", "material", "object", "collection")
_NUMBER = r"([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?)"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(parser.prog, metadata.version("nodemill"))
        parser.exit()


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    return name, value


def parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="nodemill-batch",
        description="Runs a graph for each row of a CSV file, or each combination of a sweep, and saves the results.",
        epilog="To resume after an interruption, run the same command again.",
    )
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a graph document, a request, a Tree Clipper export, or a stored graph's id")
    add("-o", "--output", metavar="FOLDER", type=Path, required=True, help="where results and manifest.json go")
    rows = parser.add_mutually_exclusive_group(required=True)
    rows.add_argument("--csv", metavar="FILE", type=Path, help="a header of inputs, then a line for each job")
    rows.add_argument(
        "--sweep",
        metavar="NAME=VALUES",
        type=_assignment,
        action="append",
        help="Seed=1,2,3 or Seed=1..100 or Size=1..2:0.25; repeat it for every combination",
    )
    add("--set", metavar="NAME=VALUE", type=_assignment, action="append", default=[], help="an input of every row")
    add("--format", choices=get_args(Format), help="default: the request's, else glb")
    add("--frame", type=float, metavar="N")
    add("--priority", type=int, metavar="N", help="from -100 to 100")
    add("--encoding", metavar="NAME", help="of the CSV file, where the server says that it cannot tell")
    add("--decimal", choices=("point", "comma"), help="likewise its decimal mark")
    add("--retry-failed", action="store_true", help="on resuming, run the rows that failed or were cancelled again")
    add("--server", metavar="URL", help=f"default: NODEMILL_URL, else {DEFAULT_URL}; NODEMILL_TOKEN holds the token")
    add("--version", action=_Version, nargs=0, help="show the version and exit")
    return parser.parse_args(arguments)


def _json_or(text: str, otherwise: Any) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return otherwise


def _value(text: str, kind: str) -> Any:
    if kind in _NAMED_TYPES:
        return text
    if not kind.endswith("[]"):
        return _json_or(text, _json_or(f"[{text}]", text))
    whole = _json_or(text, None)
    return whole if isinstance(whole, list) else _values(text, kind.removesuffix("[]"))


def _values(text: str, kind: str) -> list[Any]:
    members = [member.strip() for member in text.split(",")] if text else []
    return members if kind in _NAMED_TYPES else list(_json_or(f"[{text}]", members))


def _swept(text: str, kind: str) -> Any:
    if kind not in _NAMED_TYPES and (found := _RANGE.fullmatch(text.strip())):
        parts = zip(("from", "to", "step"), found.groups(), strict=True)
        return {key: float(number) for key, number in parts if number}
    return _values(text, kind)


def _by_name(assignments: list[tuple[str, str]], interface: Interface, read: Any) -> Json:
    kinds = {entry["name"]: entry["type"] for entry in interface["inputs"]}
    values: Json = {}
    for name, text in assignments:
        if name in values:
            raise Error(f"'{name}' is given twice.")
        values[name] = read(text, kinds.get(name, "float"))
    return values


def inputs(options: argparse.Namespace, interface: Interface) -> Json:
    return _by_name(options.set, interface, _value)


def rows(options: argparse.Namespace, interface: Interface) -> Json:
    """The arguments of `submit_batch` that make its rows."""
    if options.sweep:
        return {"sweep": _by_name(options.sweep, interface, _swept)}
    return {"csv": options.csv.read_bytes(), "encoding": options.encoding, "decimal": options.decimal}
