"""Writes an object's stack of node modifiers as the main group."""

from __future__ import annotations

from typing import Any

from .document import ExportError, Json, unique_name
from .groups import Groups, active_output
from .interface import describe_input, interface_items, interface_keys
from .sockets import interface_type, literal

_ATTRIBUTE_TYPES = {
    "float": "FLOAT",
    "int": "INT",
    "bool": "BOOLEAN",
    "vector": "FLOAT_VECTOR",
    "color": "FLOAT_COLOR",
    "rotation": "QUATERNION",
    "matrix": "FLOAT4X4",
}


def node_modifiers(obj: Any) -> list[Any]:
    """The node modifiers that are on in the viewport. Any other kind has to come before them."""
    modifiers: list[Any] = []
    for modifier in obj.modifiers:
        if not modifier.show_viewport:
            continue
        if modifier.type == "NODES":
            if modifier.node_group:
                modifiers.append(modifier)
        elif modifiers:
            raise ExportError(
                f"The {modifier.bl_rna.name} '{modifier.name}' of '{obj.name}' comes after the node modifier "
                f"'{modifiers[0].name}'. Move it ahead of the node modifiers, or turn it off in the viewport."
            )
    if not modifiers:
        raise ExportError(f"'{obj.name}' has no geometry nodes modifier that is on in the viewport.")
    return modifiers


def _runs(tree: Any) -> bool:
    """Blender skips a modifier whose group gives no geometry."""
    outputs = interface_items(tree, "OUTPUT")
    return bool(outputs and interface_type(outputs[0]) == "geometry" and active_output(tree))


class Stack:
    """Chains the modifiers' groups. Their values become the defaults of its own inputs."""

    def __init__(self, groups: Groups) -> None:
        self._groups = groups
        self._inputs: dict[str, Json] = {"Geometry": {"name": "Geometry", "type": "geometry"}}
        self._nodes: dict[str, Json] = {}
        self._geometry: Json = {"input": "Geometry"}

    def add(self, modifier: Any) -> None:
        tree = modifier.node_group
        if not _runs(tree):
            return
        keys = interface_keys(tree, "INPUT")
        inputs = {}
        for position, item in enumerate(interface_items(tree, "INPUT")):
            takes_geometry = position == 0 and interface_type(item) == "geometry"
            if source := self._geometry if takes_geometry else self._value(modifier, item):
                inputs[keys[item.identifier]] = source
        call = self._node(modifier.name, {"type": "Group", "group": self._groups.add(tree), "inputs": inputs})
        self._geometry = call
        self._store_outputs(modifier, call)

    def write(self, entering: Json) -> Json:
        if entering:
            self._inputs["Geometry"]["default"] = entering
        return {
            "inputs": list(self._inputs.values()),
            "nodes": self._nodes,
            "outputs": [{"name": "Geometry", "type": "geometry", "value": self._geometry}],
        }

    def _node(self, name: str, node: Json) -> Json:
        name = unique_name(name, self._nodes)
        self._nodes[name] = node
        return {"node": name}

    def _value(self, modifier: Any, item: Any) -> Json | None:
        """The source for one of a modifier's inputs; None where the modifier sets nothing."""
        held = getattr(modifier.properties.inputs, item.identifier, None)
        if not hasattr(held, "value"):
            return None
        if held.type == "ATTRIBUTE":
            attribute = {
                "type": "GeometryNodeInputNamedAttribute",
                "data_type": _ATTRIBUTE_TYPES[interface_type(item)],
                "inputs": {"Name": held.attribute_name},
            }
            return self._node(f"Read {held.attribute_name}", attribute)
        name = item.name or "Input"
        name = unique_name(f"{name} ({modifier.name})" if name in self._inputs else name, self._inputs)
        entry = describe_input(item, item.name, lambda _: None) | {"name": name}
        entry.pop("default_input", None)
        entry["default"] = literal(held.value, self._groups.mention)
        self._inputs[name] = entry
        return {"input": name}

    def _store_outputs(self, modifier: Any, call: Json) -> None:
        keys = interface_keys(modifier.node_group, "OUTPUT")
        for item in interface_items(modifier.node_group, "OUTPUT"):
            name = getattr(getattr(modifier.properties.outputs, item.identifier, None), "attribute_name", "")
            if name and interface_type(item) in _ATTRIBUTE_TYPES:
                store = {
                    "type": "GeometryNodeStoreNamedAttribute",
                    "data_type": _ATTRIBUTE_TYPES[interface_type(item)],
                    "domain": item.attribute_domain,
                    "inputs": {
                        "Geometry": self._geometry,
                        "Name": name,
                        "Value": call | {"socket": keys[item.identifier]},
                    },
                }
                self._geometry = self._node(f"Store {name}", store)
