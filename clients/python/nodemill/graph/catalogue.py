"""A server's node types, as `GET /v1/nodes` declares them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from ..errors import GraphError
from ..literals import literal
from ..records import Json
from .types import spelled_type

_PREFIX = re.compile(r"^(Geometry|Function|Shader)?Node")


def suggestion(wrong: str, names: Iterable[str]) -> str:
    return "".join(f" Did you mean '{name}'?" for name in get_close_matches(wrong, list(names), 1))


@dataclass(frozen=True)
class Port:
    """A socket that is available under a node's settings. `key` names it in a document."""

    key: str | None
    label: str
    type: str
    multi: bool
    dynamic: bool  # It has a single value, a field or a list, as they come.
    typed_by: str | None


def _holds(condition: str, settings: Json) -> bool:
    def test(term: str) -> bool:
        name, _, options = term.partition("=")
        value = settings[name.removesuffix("!")]
        return (str(int(value) if isinstance(value, bool) else value) in options.split("|")) != name.endswith("!")

    # An option's name may hold a space, so a term begins only where a setting's name does.
    return any(all(map(test, re.split(r" (?=\w+!?=)", part.strip()))) for part in condition.split(";"))


def _typed_by(sockets: list[Json]) -> dict[str, str]:
    """The setting that decides each socket's type. Some are declared once for each type, to have its default."""
    settings = {socket["identifier"]: socket["type_from"] for socket in sockets if "type_from" in socket}
    declarations = Counter(socket["identifier"] for socket in sockets)
    return settings | {
        socket["identifier"]: setting
        for setting in settings.values()
        for socket in sockets
        if declarations[socket["identifier"]] > 1 and setting in socket.get("when", "")
    }


class NodeType:
    def __init__(self, declaration: Json) -> None:
        self.name = _PREFIX.sub("", declaration["type"])
        self.settings: dict[str, Json] = {setting["name"]: setting for setting in declaration["settings"]}
        self._declaration = declaration

    def written(self, name: str, value: Any) -> Any:
        """A setting's value as a document holds it. Flags may be given as one name, or as a set like Blender's."""
        setting = self.settings[name]
        options, is_flags = setting.get("options"), setting["type"] == "flags"
        chosen = list(value) if is_flags and isinstance(value, set | frozenset | list | tuple) else [value]
        for each in chosen if options else ():
            if each not in setting["options"]:
                raise GraphError(f"{self.name}'s {name} is one of {', '.join(setting['options'])}, not {each!r}.")
        return sorted(chosen) if is_flags else literal(value)

    def ports(self, side: str, given: Json) -> list[Port]:
        """The `inputs` or the `outputs`, under the settings that are given."""
        defaults: Json = {
            name: [{}] * setting["default_count"] if setting["type"] == "items" else setting.get("default")
            for name, setting in self.settings.items()
        }
        return list(self._ports(self._declaration[side], defaults | given))

    def _ports(self, sockets: list[Json], settings: Json) -> Iterator[Port]:
        typed_by = _typed_by(sockets)
        for socket in sockets:
            if "when" in socket and not _holds(socket["when"], settings):
                continue
            identifier, declared = socket["identifier"], socket.get("type", "float")
            suffix = "[]" if socket.get("list") else ""
            kind = (spelled_type(settings[socket["type_from"]]) if "type_from" in socket else declared) + suffix
            multi, dynamic = socket.get("multi", False), socket.get("dynamic", False)
            port = Port(identifier, socket["label"], kind, multi, dynamic, typed_by.get(identifier))
            if "for_each" not in socket:
                yield port
                continue
            for item in settings[socket["for_each"]]:
                spelling = "type_from" not in socket and (item.get("data_type") or item.get("socket_type"))
                own = spelled_type(spelling) + suffix if spelling else kind
                yield replace(port, key=item.get("name"), label=item.get("name", ""), type=own)


class Catalogue:
    def __init__(self, document: Mapping[str, list[Json]]) -> None:
        self._types = {node["type"]: NodeType(node) for node in document["nodes"]}
        self._types |= {node.name: node for node in self._types.values()}
        self.contracts = {contract["name"]: contract for contract in document.get("contracts", [])}

    def __getitem__(self, name: str) -> NodeType:
        if name not in self._types:
            raise GraphError(f"The server has no node type '{name}'.{suggestion(name, self._types)}")
        return self._types[name]
