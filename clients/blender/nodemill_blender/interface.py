"""A node group's inputs and outputs."""

from __future__ import annotations

from typing import Any

from .document import Json, float_literal, without_empty
from .sockets import default_literal, interface_type, socket_keys

# Blender stores "no bound" as the largest value of the type.
_UNBOUNDED = {"float": 3.4e38, "vector": 3.4e38, "int": 2**31 - 1}


def called_tree(node: Any) -> Any:
    """The tree that a group node calls; None for other nodes, and when it is missing."""
    tree = getattr(node, "node_tree", None)
    return None if tree is None or tree.is_missing else tree


def interface_items(tree: Any, side: str) -> list[Any]:
    """A tree's "INPUT" or "OUTPUT" sockets, in order."""
    return [item for item in tree.interface.items_tree if item.item_type == "SOCKET" and item.in_out == side]


def keyed_items(tree: Any, side: str) -> list[tuple[str, Any]]:
    """Each socket with what links call it. Identifiers repeat in some files, so nodes are matched to these by order."""
    items = interface_items(tree, side)
    return list(zip(socket_keys(items), items, strict=True))


def describe_socket(item: Any, key: str) -> Json:
    """What inputs and outputs both have. `key` is what links call the socket."""
    return without_empty(
        {
            "name": item.name or key,
            "identifier": key if key != item.name else None,
            "type": interface_type(item),
            "description": item.description,
        }
    )


def describe_input(item: Any, key: str) -> Json:
    """A default that is a data-block is left out: each call states its own, and may have cleared it."""
    entry = describe_socket(item, key)
    if item.default_input != "VALUE":
        return entry | {"default_input": item.default_input}
    if (default := default_literal(item)) is not None:
        entry["default"] = default
    return entry | describe_hints(item)


def describe_hints(item: Any) -> Json:
    hints: Json = {"panel": item.parent.name if item.parent else None}
    if (subtype := getattr(item, "subtype", "NONE")) != "NONE":
        hints["subtype"] = subtype
    for key in ("min", "max"):
        bound = getattr(item, f"{key}_value", None)
        if bound is not None and abs(bound) < _UNBOUNDED[interface_type(item)]:
            hints[key] = float_literal(bound) if isinstance(bound, float) else bound
    return without_empty(hints)
