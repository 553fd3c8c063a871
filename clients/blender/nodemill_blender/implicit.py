"""Implicit fields. A muted node passes them on, and since its entry is read without its type, has to spell them out."""

from __future__ import annotations

from typing import Any

from .interface import called_tree, interface_items
from .sockets import available

_NODES = {
    "POSITION": "GeometryNodeInputPosition",
    "NORMAL": "GeometryNodeInputNormal",
    "INDEX": "GeometryNodeInputIndex",
    "ID_OR_INDEX": "GeometryNodeInputID",
}


def implicit_field(socket: Any) -> str | None:
    """The type of the node whose field an input reads while it is unlinked, if there is one."""
    if tree := called_tree(socket.node):
        item = interface_items(tree, "INPUT")[available(socket.node.inputs).index(socket)]
        return _NODES.get(item.default_input)
    # For its own nodes Blender does not tell Python, but their labels follow a pattern.
    if not socket.hide_value:
        return None
    if socket.type == "INT" and socket.name.endswith("Index"):
        return _NODES["INDEX"]
    if socket.type == "VECTOR" and (socket.name.endswith("Position") or "Tex" in socket.node.bl_idname):
        return _NODES["POSITION"]
    return None
