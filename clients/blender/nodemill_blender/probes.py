"""Asks Blender what geometry nodes see, through temporary objects whose own nodes just hand it on.

That one way covers shape keys, earlier modifiers, legacy curves, text, and objects that the view layer leaves out.
"""

from __future__ import annotations

from typing import Any

from .document import ExportError, Json
from .geometry import GeometryWriter
from .scratch import Scratch

# Python does not list vertex groups among a mesh's attributes, so a probe copies them to attributes with this prefix.
_VERTEX_GROUP = "nodemill vertex group "


class Probe:
    """Make every probe first and read them afterwards: Blender then evaluates the scene once."""

    def __init__(self, scratch: Scratch, host: Any, subject: Any) -> None:
        if subject.mode == "EDIT":
            raise ExportError(f"'{subject.name}' is in Edit Mode. Leave it, so that its geometry can be read.")
        self._host = host
        self._vertex_groups = [group.name for group in subject.vertex_groups]
        self._tree = scratch.tree()
        for side in ("INPUT", "OUTPUT"):
            self._tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")

    @classmethod
    def entering(cls, scratch: Scratch, obj: Any, modifier: Any) -> Probe:
        """The geometry that enters one of an object's modifiers."""
        host = scratch.copy_of(obj)
        host.animation_data_clear()
        for later in list(host.modifiers)[obj.modifiers.find(modifier.name) :]:
            later.show_viewport = False  # Removing it would leave its materials with a user too many.
        probe = cls(scratch, host, obj)
        probe._hand_on(probe._node("NodeGroupInput").outputs[0])
        return probe

    @classmethod
    def object_info(cls, scratch: Scratch, obj: Any) -> Probe:
        """The geometry that Object Info gives."""
        probe = cls(scratch, scratch.empty_object(), obj)
        info = probe._node("GeometryNodeObjectInfo")
        info.inputs["Object"].default_value = obj
        probe._hand_on(info.outputs["Geometry"])
        return probe

    def read(self, writer: GeometryWriter) -> Json:
        geometry = writer.of_object(self._host)
        for kind in ("mesh", "curves", "points"):
            attributes = geometry.get(kind, {}).get("attributes", {})
            for index, name in enumerate(self._vertex_groups):
                weights = attributes.pop(f"{_VERTEX_GROUP}{index}", None)
                if weights and kind == "mesh":
                    attributes.setdefault(name, weights)
        return geometry

    def _node(self, kind: str) -> Any:
        return self._tree.nodes.new(kind)

    def _hand_on(self, geometry: Any) -> None:
        link = self._tree.links.new
        for index, name in enumerate(self._vertex_groups):
            weights = self._node("GeometryNodeInputNamedAttribute")
            weights.inputs["Name"].default_value = name
            store = self._node("GeometryNodeStoreNamedAttribute")
            store.inputs["Name"].default_value = f"{_VERTEX_GROUP}{index}"
            link(geometry, store.inputs["Geometry"])
            link(weights.outputs["Attribute"], store.inputs["Value"])
            geometry = store.outputs["Geometry"]
        link(geometry, self._node("NodeGroupOutput").inputs[0])
        self._host.modifiers.new("Probe", "NODES").node_group = self._tree
