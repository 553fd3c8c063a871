"""Finds all the nodes that a server lacks. The server itself names only the first that it meets."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Any

import bpy

from .document import Json


def _linked_ids(sources: Any) -> Iterator[str]:
    for source in sources.values() if isinstance(sources, dict) else sources:
        for link in source if isinstance(source, list) else [source]:
            if isinstance(link, dict) and "node" in link and not link.get("mute"):
                yield link["node"]


def _nodes_in_use(graph: Json) -> Iterator[tuple[str, str, Json]]:
    """Each node that is linked towards its group's outputs, in the groups that such nodes call."""
    called = [graph["main"]]
    for name in called:
        group = graph["groups"][name]
        waiting = list(_linked_ids([output.get("value") for output in group.get("outputs", [])]))
        seen = set()
        while waiting:
            if (node_id := waiting.pop()) in seen:
                continue
            seen.add(node_id)
            node = group["nodes"][node_id]
            waiting += _linked_ids(node.get("inputs", []))
            if not node.get("mute"):
                yield name, node_id, node
                if node.get("group") in graph["groups"] and node["group"] not in called:
                    called.append(node["group"])


def lacking_nodes(graph: Json, built: Container[str]) -> list[str]:
    """A sentence for each type that is in use and not among those `built`."""
    places: dict[str, list[str]] = {}
    for group, node_id, node in _nodes_in_use(graph):
        if node["type"] != "Group" and node["type"] not in built:
            places.setdefault(node["type"], []).append(f"'{node_id}' in '{group}'")
    sentences = []
    for kind, found in sorted(places.items()):
        label = getattr(bpy.types, kind).bl_rna.name if hasattr(bpy.types, kind) else kind
        others = f", and {len(found) - 1} more" if len(found) > 1 else ""
        sentences.append(f"The server lacks the node {label}: {min(found)}{others}.")
    return sentences
