"""Writes an object's stack of node modifiers as the main group."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from .document import ExportError, Json, Nodes, unique_name
from .drivers import FrameDrivers
from .groups import Groups, active_output
from .interface import describe_hints, describe_socket, interface_items, keyed_items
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
_IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
# A modifier writes these only with their own type and domain, where Store Named Attribute would convert.
_BUILT_IN = {
    "position": [("FLOAT_VECTOR", "POINT")],
    "material_index": [("INT", "FACE"), ("INT", "CURVE")],
    "sharp_edge": [("BOOLEAN", "EDGE")],
    "sharp_face": [("BOOLEAN", "FACE")],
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


def _require_geometry_output(modifier: Any) -> None:
    tree = modifier.node_group
    where = f"The node group '{tree.name}' of the modifier '{modifier.name}'"
    if tree.is_missing:
        raise ExportError(f"{where} comes from a library that is missing.")
    outputs = interface_items(tree, "OUTPUT")
    if not outputs or interface_type(outputs[0]) != "geometry" or not active_output(tree):
        raise ExportError(f"{where} needs a Group Output node whose first socket is a geometry.")


class _StoredOutput(NamedTuple):
    name: str
    data_type: str
    domain: str
    field: Json


class Stack:
    """Chains the modifiers' groups. Their values become the defaults of its own inputs."""

    def __init__(self, owner: Any, groups: Groups) -> None:
        self._groups = groups
        self._inputs: dict[str, Json] = {"Geometry": {"name": "Geometry", "type": "geometry"}}
        self._nodes = Nodes()
        self._drivers = FrameDrivers(owner, self._nodes.add)
        self._geometry: Json = {"input": "Geometry"}

    def add(self, modifier: Any) -> None:
        _require_geometry_output(modifier)
        tree = modifier.node_group
        inputs = {}
        for position, (key, item) in enumerate(keyed_items(tree, "INPUT")):
            takes_geometry = position == 0 and interface_type(item) == "geometry"
            if source := self._geometry if takes_geometry else self._value(modifier, item):
                inputs[key] = source
        call = {"type": "Group", "group": self._groups.add(tree), "inputs": inputs}
        self._geometry = self._nodes.add(modifier.name, call)
        self._store(list(self._stored_outputs(modifier, self._geometry)))

    def write(self, entering: Json) -> Json:
        if entering:
            self._inputs["Geometry"]["default"] = entering
        return {
            "inputs": list(self._inputs.values()),
            "nodes": self._nodes.by_id,
            "outputs": [{"name": "Geometry", "type": "geometry", "value": self._geometry}],
        }

    def _value(self, modifier: Any, item: Any) -> Any:
        """The source for one of a modifier's inputs; None where the modifier sets nothing."""
        held: Any = getattr(modifier.properties.inputs, item.identifier, None)
        if not hasattr(held, "value"):
            # A modifier never applies an implicit input, and holds no value for a matrix.
            return _IDENTITY if item.default_input == "INSTANCE_TRANSFORM" else None
        if held.type == "ATTRIBUTE":
            attribute = {
                "type": "GeometryNodeInputNamedAttribute",
                "data_type": _ATTRIBUTE_TYPES[interface_type(item)],
                "inputs": {"Name": held.attribute_name},
            }
            return self._nodes.add(f"Read {held.attribute_name}", attribute)
        if driven := self._drivers.source(held, "value"):
            return driven
        name = self._input_name(modifier, item)
        default = literal(held.value, self._groups.mention)
        self._inputs[name] = (
            describe_socket(item, item.name) | {"name": name, "default": default} | describe_hints(item)
        )
        return {"input": name}

    def _input_name(self, modifier: Any, item: Any) -> str:
        """The input's label. One that is taken is told apart by its panel or its modifier, else by a number."""
        label = item.name or "Input"
        names = [label, *(f"{label} ({place})" for place in (item.parent and item.parent.name, modifier.name) if place)]
        return next((name for name in names if name not in self._inputs), unique_name(label, self._inputs))

    @staticmethod
    def _stored_outputs(modifier: Any, call: Json) -> Iterator[_StoredOutput]:
        for key, item in keyed_items(modifier.node_group, "OUTPUT"):
            name = getattr(getattr(modifier.properties.outputs, item.identifier, None), "attribute_name", "")
            data_type, domain = _ATTRIBUTE_TYPES.get(interface_type(item)), item.attribute_domain
            if name and data_type and (name not in _BUILT_IN or (data_type, domain) in _BUILT_IN[name]):
                yield _StoredOutput(name, data_type, domain, call | {"socket": key})

    def _store(self, outputs: list[_StoredOutput]) -> None:
        if len(outputs) > 1:  # Blender evaluates them all before it stores any.
            outputs = [output._replace(field=self._capture(output)) for output in outputs]
        for name, data_type, domain, field in outputs:
            store = {
                "type": "GeometryNodeStoreNamedAttribute",
                "data_type": data_type,
                "domain": domain,
                "inputs": {"Geometry": self._geometry, "Name": name, "Value": field},
            }
            self._geometry = self._nodes.add(f"Store {name}", store)

    def _capture(self, output: _StoredOutput) -> Json:
        capture = {
            "type": "GeometryNodeCaptureAttribute",
            "domain": output.domain,
            "capture_items": [{"name": "Value", "data_type": output.data_type}],
            "inputs": {"Geometry": self._geometry, "Value": output.field},
        }
        self._geometry = self._nodes.add(f"Capture {output.name}", capture)
        return self._geometry | {"socket": "Value"}
