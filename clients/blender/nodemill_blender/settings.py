"""A node's settings, read from Blender's own description of its type, and what a fresh node would hold."""

from __future__ import annotations

import contextlib
import json
import re
from typing import Any

import bpy

from .document import Json
from .sockets import Mention, available, default_literal, literal

# Editor state, pointers that the document says otherwise, and texture mappings, which only shaders apply.
_NOT_SETTINGS = re.compile(
    r"rna_type|active_\w+|inspection_index|ui_shortcut|textbox_state|select|text|shrink|label_size"
    r"|node_tree|paired_output|enum_definition|(texture|color)_mapping"
)
_COMMON = frozenset(prop.identifier for prop in bpy.types.Node.bl_rna.properties)


def _own_properties(node: Any) -> list[Any]:
    return [
        p for p in node.bl_rna.properties if p.identifier not in _COMMON and not _NOT_SETTINGS.fullmatch(p.identifier)
    ]


def item_lists(node: Any) -> list[Any]:
    """The lists whose items give this node its sockets. A zone keeps them on its output node."""
    owner = getattr(node, "paired_output", None) or node
    return [getattr(owner, prop.identifier) for prop in _own_properties(owner) if prop.type == "COLLECTION"]


def _value(owner: Any, prop: Any, mention: Mention) -> Any:
    value = getattr(owner, prop.identifier)
    if prop.type == "COLLECTION":
        return [_struct(item, mention) for item in value]
    if prop.type == "POINTER" and value is not None and not isinstance(value, bpy.types.ID):
        return _struct(value, mention)
    return literal(value, mention)


def _struct(struct: Any, mention: Mention) -> Json:
    """An item, a colour ramp or a curve mapping. Their read-only values are derived ones."""
    values = {
        prop.identifier: _value(struct, prop, mention)
        for prop in struct.bl_rna.properties
        if not _NOT_SETTINGS.fullmatch(prop.identifier) and (prop.type == "COLLECTION" or not prop.is_readonly)
    }
    return {key: value for key, value in values.items() if value != ""}


def _all_settings(node: Any, mention: Mention) -> Json:
    settings = {prop.identifier: _value(node, prop, mention) for prop in _own_properties(node)}
    if node.bl_idname == "ShaderNodeValue":  # Its value lives on its output socket.
        settings["value"] = default_literal(node.outputs[0], mention)
    return settings


def _nameless(_block: Any) -> str:
    """A fresh node's font is not the one that a document gets by leaving it out, so it must match no name."""
    return ""


class FreshNodes:
    """Makes nodes in a scratch tree, to learn what a document may leave out."""

    def __init__(self, tree: Any, mention: Mention) -> None:
        self._tree = tree
        self._mention = mention
        self._settings: dict[str, Json] = {}
        self._inputs: dict[str, Json] = {}

    def changed_settings(self, node: Any) -> Json:
        """The settings that differ from a fresh node's. Lists and structures are always stated."""
        if node.bl_idname not in self._settings:
            self._settings[node.bl_idname] = self._fresh(node, [])[0]
        fresh = self._settings[node.bl_idname]
        stated = {p.identifier for p in _own_properties(node) if p.type in ("COLLECTION", "POINTER") and p.is_readonly}
        settings = _all_settings(node, self._mention)
        return {
            key: value for key, value in settings.items() if key in stated or key not in fresh or value != fresh[key]
        }

    def input_defaults(self, node: Any, settings: Json) -> Json:
        """By identifier, the literals on a fresh node with these settings."""
        # Pointers change no socket, and setting one would disturb its target's count of users.
        plain = [prop.identifier for prop in _own_properties(node) if prop.type not in ("COLLECTION", "POINTER")]
        modes = {name: settings[name] for name in plain if name in settings}
        key = json.dumps([node.bl_idname, modes])
        if key not in self._inputs:
            self._inputs[key] = self._fresh(node, list(modes))[1]
        return self._inputs[key]

    def _fresh(self, like: Any, copied: list[str]) -> tuple[Json, Json]:
        try:
            node = self._tree.nodes.new(like.bl_idname)
        except RuntimeError:  # Undefined, or not allowed here: nothing is left out.
            return {}, {}
        for name in copied * 2:  # One setting's choices or length may depend on a later one.
            with contextlib.suppress(TypeError, ValueError, AttributeError):
                setattr(node, name, getattr(like, name))
        settings = _all_settings(node, _nameless)
        inputs = {socket.identifier: default_literal(socket, _nameless) for socket in available(node.inputs)}
        self._tree.nodes.remove(node)
        return settings, inputs
