"""Writes node trees as the groups of a graph document."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from .document import Json, Nodes, without_empty
from .drivers import FrameDrivers
from .interface import describe_input, describe_socket, interface_items, interface_keys
from .scene import Names
from .settings import FreshNodes, item_lists
from .sockets import Mention, available, converts, default_literal, socket_keys, socket_type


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


def _keys(node: Any, sockets: Any) -> dict[str, str | int]:
    """By identifier, what the document calls a node's inputs or outputs."""
    usable = available(sockets)
    keys = socket_keys(usable)
    lists = [] if node.mute else item_lists(node)
    # Blender's identifiers of items tell a file's history, which a document does not keep.
    unnamed = any(not getattr(item, "name", "") for items in lists for item in items)
    if lists and (unnamed or any(keys[socket.identifier] != socket.name for socket in usable)):
        return {socket.identifier: position for position, socket in enumerate(usable)}
    return dict(keys)


def _call_defaults(node: Any) -> Json:
    """By identifier, the literals that a group node need not state. Under an implicit input, that is any."""
    sockets = {socket.identifier: socket for socket in node.inputs}
    return {
        item.identifier: default_literal(item if item.default_input == "VALUE" else sockets.get(item.identifier))
        for item in interface_items(node.node_tree, "INPUT")
    }


class _TreeWriter:
    def __init__(self, tree: Any, groups: Groups) -> None:
        self._tree = tree
        self._groups = groups
        self._nodes = Nodes(node.name for node in tree.nodes)
        self._drivers = FrameDrivers(tree, self._nodes.add)
        self._input_keys = interface_keys(tree, "INPUT")
        self._output_keys: dict[Any, dict[str, str | int]] = {}
        self._links: dict[Any, list[Any]] = defaultdict(list)
        for link in sorted(tree.links, key=lambda link: -link.multi_input_sort_id):
            if len(available([link.from_socket, link.to_socket])) == 2:
                self._links[link.to_socket].append(link)

    def write(self) -> Json:
        for node in self._tree.nodes:
            if node.bl_idname not in ("NodeGroupInput", "NodeGroupOutput"):
                self._nodes.by_id[node.name] = self._node(node)
        inputs = [describe_input(i, self._input_keys[i.identifier]) for i in interface_items(self._tree, "INPUT")]
        outputs = self._outputs()
        return without_empty(
            {"description": self._tree.description, "inputs": inputs, "nodes": self._nodes.by_id, "outputs": outputs}
        )

    def _outputs(self) -> list[Json]:
        node = active_output(self._tree)
        sockets = {socket.identifier: socket for socket in node.inputs} if node else {}
        keys = interface_keys(self._tree, "OUTPUT")
        outputs = []
        for item in interface_items(self._tree, "OUTPUT"):
            outputs.append(describe_socket(item, keys[item.identifier]))
            if socket := sockets.get(item.identifier):
                value = self._linked(socket)
                value = default_literal(socket, self._groups.mention) if value is None else value
                if value is not None:
                    outputs[-1]["value"] = value
        return outputs

    def _node(self, node: Any) -> Json:
        if node.mute:
            return self._muted(node)
        if not hasattr(node, "node_tree"):
            settings = self._groups.fresh.changed_settings(node)
            entry = {"type": node.bl_idname, **settings}
            # A reroute that a muted link reaches gives its own value, unlike one that states none.
            states_all = item_lists(node) or (node.bl_idname == "NodeReroute" and self._links[node.inputs[0]])
            defaults = {} if states_all else self._groups.fresh.input_defaults(node, settings)
        elif node.node_tree is None or node.node_tree.is_missing:
            return {"type": "Group", "mute": True, "internal_links": []}
        else:
            entry, defaults = {"type": "Group", "group": self._groups.add(node.node_tree)}, _call_defaults(node)
        if paired := getattr(node, "paired_output", None):
            entry["paired_output"] = paired.name
        return entry | without_empty({"label": node.label, "inputs": self._inputs(node, node.inputs, defaults)})

    def _muted(self, node: Any) -> Json:
        inputs, outputs = _keys(node, node.inputs), _keys(node, node.outputs)
        links = [
            link
            for link in node.internal_links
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
        keys = _keys(node, node.inputs)
        sources = {keys[socket.identifier]: self._source(socket, defaults) for socket in available(sockets)}
        if 0 in sources:
            return list(sources.values())
        return {str(key): source for key, source in sources.items() if source is not None}

    def _source(self, socket: Any, defaults: Json) -> Any:
        """What feeds an input; None when a fresh node says the same."""
        if (linked := self._linked(socket)) is not None:
            return linked
        value = default_literal(socket, self._groups.mention)
        if socket.is_multi_input or (socket.identifier in defaults and value == defaults[socket.identifier]):
            return None
        return {"unlinked": value} if socket.hide_value and value is not None else value

    def _linked(self, socket: Any) -> Any:
        """The source that computes an input's value, if any does."""
        sources = [self._link(link) for link in self._links[socket] if self._carries(link)]
        if socket.is_multi_input and not socket.node.mute:
            return sources or None
        return sources[0] if sources else self._drivers.source(socket, "default_value")

    def _carries(self, link: Any) -> bool:
        """Blender ignores a link that is muted, has no conversion, or comes from reroutes that start nowhere."""
        if link.is_muted or not converts(socket_type(link.from_socket), socket_type(link.to_socket)):
            return False
        seen = set()
        while (node := link.from_node).bl_idname == "NodeReroute" and node not in seen:
            seen.add(node)
            if not self._links[node.inputs[0]]:
                return False
            link = self._links[node.inputs[0]][0]
        return True

    def _link(self, link: Any) -> Any:
        node, socket = link.from_node, link.from_socket
        if node.bl_idname == "NodeGroupInput":
            return {"input": self._input_keys[socket.identifier]}
        if not node.mute and (driven := self._drivers.source(socket, "default_value")):
            return driven
        if node not in self._output_keys:
            self._output_keys[node] = _keys(node, node.outputs)
        keys = self._output_keys[node]
        if next(iter(keys)) == socket.identifier and not node.mute:
            return {"node": node.name}
        return {"node": node.name, "socket": keys[socket.identifier]}
