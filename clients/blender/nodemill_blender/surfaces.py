"""The mesh object that a hair object's curves grow on."""

from __future__ import annotations

from typing import Any

from .document import Json, matrix_array, without_empty
from .geometry import GeometryWriter
from .probes import Probe
from .scratch import Scratch

# With the UV map, these are all that Deform Curves on Surface reads.
_READ = {"rest_position", "sharp_edge", "sharp_face", "custom_normal"}


class Surface:
    def __init__(self, scratch: Scratch, hair: Any) -> None:
        self._object = hair.surface
        self._uv_map = hair.surface_uv_map
        self._deformed = Probe.object_info(scratch, hair.surface)

    @classmethod
    def of(cls, scratch: Scratch, obj: Any) -> Surface | None:
        attached = obj.type == "CURVES" and obj.data.surface and obj.data.surface.type == "MESH"
        return cls(scratch, obj.data) if attached else None

    def describe(self, writer: GeometryWriter, depsgraph: Any) -> Json:
        return without_empty(
            {
                "transform": matrix_array(self._object.evaluated_get(depsgraph).matrix_world),
                "uv_map": self._uv_map,
                "original": self._trimmed(writer.of_mesh(self._object.data)),
                "deformed": self._trimmed(self._deformed.read(writer)),
            }
        )

    def _trimmed(self, geometry: Json) -> Json:
        if not (mesh := geometry.get("mesh")):
            return {}
        kept = {name: own for name, own in mesh.get("attributes", {}).items() if name in {*_READ, self._uv_map}}
        shape = {key: mesh.get(key) for key in ("positions", "edges", "face_offsets", "corner_verts")}
        return {"mesh": without_empty({**shape, "attributes": kept})}
