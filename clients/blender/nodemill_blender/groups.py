"""Writes node trees as the groups of a graph document."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

from .document import Json, Nodes, without_empty
from .drivers import FrameDrivers
from .implicit import implicit_field
from .interface import called_tree, describe_input, describe_socket, interface_items, keyed_items
from .scene import Names
from .settings import FreshNodes, item_lists
from .sockets import Mention, available, converts, default_literal, socket_keys, socket_type
from .zones import is_muted, is_unpaired

_ITEM_IDENTIFIER = re.compile(r"[A-Z][a-z]+_\d+")


class Groups:
    """Every tree that is added, and the trees that those call."""

    def __init__(self, fresh: FreshNodes, mention: Mention) -> None:
        self.written: dict[str, Json] = {}
        self.fresh = fresh
        self.mention = mention
        self._names = Names()

    def add(self, tree: Any) -> str:
        """The tree's name in the document."""
        name = self._names(tree)
        if name not in self.written:
            self.written[name] = {}
            self.written[name] = _TreeWriter(tree, self).write()
        return name


def active_output(tree: Any) -> Any:
    outputs = [node for node in tree.nodes if node.bl_idname == "NodeGroupOutput"]
    return next((node for node in outputs if node.is_active_output), outputs[0] if outputs else None)


def _keys(node: Any, side: str) -> dict[str, str | int]:
    """By identifier, what the document calls a node's "INPUT" or "OUTPUT" sockets."""
    sockets = available(node.inputs if side == "INPUT" else node.outputs)
    identifiers = [socket.identifier for socket in sockets]
    if node.bl_idname == "NodeGroupInput":
        return dict(zip(identifiers, socket_keys(interface_items(node.id_data, "INPUT")), strict=False))
    if called := called_tree(node):
        return dict(zip(identifiers, socket_keys(interface_items(called, side)), strict=False))
    keys = socket_keys(sockets)
    lists = [] if is_muted(node) else item_lists(node)
    # Blender's identifiers of items tell a file's history, which a document does not keep.
    names = [getattr(item, "name", "") for items in lists for item in items]
    unclear = any(not name or _ITEM_IDENTIFIER.fullmatch(name) for name in names)
    if lists and (unclear or keys != [socket.name for socket in sockets]):
        return {identifier: position for position, identifier in enumerate(identifiers)}
    return dict(zip(identifiers, keys, strict=True))


def _call_defaults(node: Any) -> Json:
    """By identifier, the literals that a group node need not state. Under an implicit input, that is any."""
    return {
        socket.identifier: default_literal(item if item.default_input == "VALUE" else socket)
        for socket, item in zip(available(node.inputs), interface_items(node.node_tree, "INPUT"), strict=False)
    }


class _TreeWriter:
    def __init__(self, tree: Any, groups: Groups) -> None:
        self._tree = tree
        self._groups = groups
        self._nodes = Nodes(node.name for node in tree.nodes)
        self._drivers = FrameDrivers(tree, self._nodes.add)
        self._output_keys: dict[Any, dict[str, str | int]] = {}
        self._links: dict[Any, list[Any]] = defaultdict(list)
        for link in sorted(tree.links, key=lambda link: -link.multi_input_sort_id):
            if len(available([link.from_socket, link.to_socket])) == 2:
                self._links[link.to_socket].append(link)

    def write(self) -> Json:
        for node in self._tree.nodes:
            if node.bl_idname not in ("NodeGroupInput", "NodeGroupOutput"):
                self._nodes.by_id[node.name] = self._node(node)
        inputs = [describe_input(item, key) for key, item in keyed_items(self._tree, "INPUT")]
        outputs = self._outputs()
        return without_empty(
            {"description": self._tree.description, "inputs": inputs, "nodes": self._nodes.by_id, "outputs": outputs}
        )

    def _outputs(self) -> list[Json]:
        outputs = [describe_socket(item, key) for key, item in keyed_items(self._tree, "OUTPUT")]
        node = active_output(self._tree)
        for output, socket in zip(outputs, available(node.inputs) if node else (), strict=False):
            value = self._linked(socket) or default_literal(socket, self._groups.mention)
            if value is not None:
                output["value"] = value
        return outputs

    def _node(self, node: Any) -> Json:
        if is_muted(node):
            return self._muted(node)
        if not hasattr(node, "node_tree"):
            settings = self._groups.fresh.changed_settings(node)
            entry = {"type": node.bl_idname, **settings}
            # A reroute that a muted link reaches gives its own value, unlike one that states none.
            states_all = item_lists(node) or (node.bl_idname == "NodeReroute" and self._links[node.inputs[0]])
            defaults = {} if states_all else self._groups.fresh.input_defaults(node, settings)
        elif not called_tree(node):
            return {"type": "Group", "mute": True, "internal_links": []}
        else:
            entry, defaults = {"type": "Group", "group": self._groups.add(node.node_tree)}, _call_defaults(node)
        if paired := getattr(node, "paired_output", None):
            entry["paired_output"] = paired.name
        return entry | without_empty({"label": node.label, "inputs": self._inputs(node, node.inputs, defaults)})

    def _muted(self, node: Any) -> Json:
        inputs, outputs = _keys(node, "INPUT"), _keys(node, "OUTPUT")
        links = [
            link
            for link in (() if is_unpaired(node) else node.internal_links)
            if link.from_socket.identifier in inputs and link.to_socket.identifier in outputs
        ]
        pairs = [
            {
                "from_socket": inputs[link.from_socket.identifier],
                "from_type": socket_type(link.from_socket),
                "to_socket": outputs[link.to_socket.identifier],
                "to_type": socket_type(link.to_socket),
            }
            for link in links
        ]
        passed = self._inputs(node, [link.from_socket for link in links], {})
        return {"type": node.bl_idname, "mute": True, "internal_links": pairs} | without_empty({"inputs": passed})

    def _inputs(self, node: Any, sockets: Any, defaults: Json) -> Json | list[Any]:
        keys = _keys(node, "INPUT")
        sources = {keys[socket.identifier]: self._source(socket, defaults) for socket in available(sockets)}
        if 0 in sources:
            return list(sources.values())
        return {str(key): source for key, source in sources.items() if source is not None}

    def _source(self, socket: Any, defaults: Json) -> Any:
        """What feeds an input; None when a fresh node says the same."""
        if (linked := self._linked(socket)) is not None:
            return linked
        if is_muted(socket.node) and (field := implicit_field(socket)):
            return self._nodes.add("Implicit", {"type": field})
        value = default_literal(socket, self._groups.mention)
        if socket.is_multi_input or (socket.identifier in defaults and value == defaults[socket.identifier]):
            return None
        if value is None:  # A bare null would mean the default.
            return {"unlinked": None} if socket.type == "FONT" and socket.identifier in defaults else None
        return {"unlinked": value} if socket.hide_value else value

    def _linked(self, socket: Any) -> Any:
        """The source that computes an input's value, if any does."""
        sources = [self._link(link) for link in self._links[socket] if self._carries(link)]
        if socket.is_multi_input and not is_muted(socket.node):
            return sources or None
        return sources[0] if sources else self._drivers.source(socket, "default_value")

    def _carries(self, link: Any) -> bool:
        """Blender ignores a link that is muted, has no conversion, starts nowhere, or starts at half of a zone."""
        if link.is_muted or not converts(socket_type(link.from_socket), socket_type(link.to_socket)):
            return False
        seen = set()
        while (node := link.from_node).bl_idname == "NodeReroute" and node not in seen:
            seen.add(node)
            if not self._links[node.inputs[0]]:
                return False
            link = self._links[node.inputs[0]][0]
        return not is_unpaired(node)

    def _link(self, link: Any) -> Any:
        node, socket = link.from_node, link.from_socket
        if not is_muted(node) and (driven := self._drivers.source(socket, "default_value")):
            return driven
        if node not in self._output_keys:
            self._output_keys[node] = _keys(node, "OUTPUT")
        keys = self._output_keys[node]
        if node.bl_idname == "NodeGroupInput":
            return {"input": keys[socket.identifier]}
        if next(iter(keys)) == socket.identifier and not is_muted(node):
            return {"node": node.name}
        return {"node": node.name, "socket": keys[socket.identifier]}
