"""Writes Blender's evaluated geometry as geometry documents."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .document import Json, float_array, matrix_array, without_empty

# Attribute type -> the RNA property of an element, its components, and their type. Nodes cannot read strings.
LAYOUTS = {
    "FLOAT": ("value", 1, "f4"),
    "INT": ("value", 1, "i4"),
    "INT8": ("value", 1, "i1"),
    "BOOLEAN": ("value", 1, "?"),
    "INT16_2D": ("value", 2, "i4"),
    "INT32_2D": ("value", 2, "i4"),
    "FLOAT2": ("vector", 2, "f4"),
    "FLOAT_VECTOR": ("vector", 3, "f4"),
    "FLOAT4": ("vector", 4, "f4"),
    "FLOAT_COLOR": ("color", 4, "f4"),
    "BYTE_COLOR": ("color", 4, "f4"),
    "QUATERNION": ("value", 4, "f4"),
    "FLOAT4X4": ("value", 16, "f4"),
}
_STRUCTURAL = ("position", "instance_transform")


def _read(items: Any, prop: str, width: int = 1, dtype: str = "i4") -> NDArray[Any]:
    values = np.empty(len(items) * width, dtype)
    if len(items):
        items.foreach_get(prop, values)
    return values


def _values(attribute: Any) -> list[Any]:
    values = _read(attribute.data, *LAYOUTS[attribute.data_type])
    return float_array(values) if values.dtype.kind == "f" else list(values.tolist())


def _attributes(data: Any, domain: str | None = None) -> Json:
    return {
        attribute.name: {"domain": domain or attribute.domain, "type": attribute.data_type, "data": _values(attribute)}
        for attribute in data.attributes
        if attribute.data_type in LAYOUTS and not attribute.name.startswith(".") and attribute.name not in _STRUCTURAL
    }


class GeometryWriter:
    """Reads from one evaluated dependency graph. `name_material` gives a material's name in the document."""

    def __init__(self, depsgraph: Any, name_material: Callable[[Any], str]) -> None:
        self._depsgraph = depsgraph
        self._name_material = name_material

    def of_object(self, obj: Any) -> Json:
        """An object's evaluated geometry, in its own space."""
        try:
            geometry = obj.evaluated_get(self._depsgraph).evaluated_geometry()
        except TypeError:  # Lights, cameras and plain empties have none.
            return {}
        return self._geometry(geometry)

    def of_mesh(self, mesh: Any) -> Json:
        """A mesh as it is stored, without shape keys or modifiers."""
        return {"mesh": self._mesh(mesh)} if len(mesh.vertices) else {}

    def _geometry(self, geometry: Any) -> Json:
        document: Json = {}
        if (mesh := geometry.mesh) and len(mesh.vertices):
            document["mesh"] = self._mesh(mesh)
        if (curves := geometry.curves) and len(curves.points):
            document["curves"] = self._component(curves, offsets=_read(curves.curve_offset_data, "value").tolist())
        if (points := geometry.pointcloud) and len(points.points):
            document["points"] = self._component(points)
        if (instances := geometry.instances_pointcloud()) and len(instances.points):
            document["instances"] = without_empty(
                {
                    "references": [self._reference(reference) for reference in geometry.instance_references()],
                    "reference_index": _values(instances.attributes[".reference_index"]),
                    "transforms": _values(instances.attributes["instance_transform"]),
                    "attributes": _attributes(instances, "INSTANCE"),  # Python shows instances as points.
                }
            )
        return without_empty({"name": geometry.name, **document}) if document else {}

    def _component(self, data: Any, **own: Any) -> Json:
        return without_empty(
            {
                "positions": _values(data.attributes["position"]),
                **own,
                "materials": [material and self._name_material(material.original) for material in data.materials],
                "attributes": _attributes(data),
            }
        )

    def _mesh(self, mesh: Any) -> Json:
        starts = _read(mesh.polygons, "loop_start").tolist()
        return self._component(
            mesh,
            edges=_read(mesh.edges, "vertices", 2).tolist(),
            face_offsets=[*starts, len(mesh.loops)] if starts else None,
            corner_verts=_read(mesh.loops, "vertex_index").tolist(),
            active_uv=next((layer.name for layer in mesh.uv_layers if layer.active_render), None),
            active_color=mesh.color_attributes.default_color_name,
        )

    def _reference(self, reference: Any) -> Json:
        if reference is None:
            return {}
        if isinstance(reference, bpy.types.Object):
            return {**self.of_object(reference), "name": reference.name}
        if isinstance(reference, bpy.types.Collection):
            return self._collection(reference)
        return self._geometry(reference)

    def _collection(self, collection: Any) -> Json:
        members = [member.evaluated_get(self._depsgraph) for member in collection.all_objects]
        transforms: list[float | None] = []
        for member in members:
            matrix = member.matrix_world.copy()
            matrix.translation -= collection.instance_offset
            transforms += matrix_array(matrix)
        instances = {
            "references": [self._reference(member) for member in members],
            "reference_index": list(range(len(members))),
            "transforms": transforms,
        }
        return without_empty({"name": collection.name, "instances": without_empty(instances)})
