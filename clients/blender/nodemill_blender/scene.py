"""The materials, objects and collections that a graph reads."""

from __future__ import annotations

from typing import Any

import bpy

from .cameras import describe_camera
from .document import Json, float_array, matrix_array, unique_name, without_empty
from .geometry import GeometryWriter
from .materials import describe_material
from .pictures import describe_image
from .probes import Probe
from .scratch import Scratch
from .surfaces import Surface
from .textures import Textures

_IMAGE_READERS = {"GeometryNodeImageTexture", "GeometryNodeImageInfo"}


class Names:
    """Unique names for data-blocks of one kind. Blender's own repeat across libraries."""

    def __init__(self) -> None:
        self.blocks: dict[str, Any] = {}
        self._names: dict[Any, str] = {}

    def __call__(self, block: Any) -> str:
        if block not in self._names:
            self._names[block] = unique_name(block.name, self.blocks)
            self.blocks[self._names[block]] = block
        return self._names[block]


class Scene:
    """Collects data-blocks as a graph mentions them, then writes them all."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner
        self._materials = Names()
        self._images = Names()
        self._objects = Names()
        self._collections: dict[str, Json] = {}
        self._collection_names = Names()
        self.fonts = Names()
        self._objects(owner)

    def mention(self, block: Any) -> str | None:
        """The literal that stands for a data-block; None for kinds that the document does not hold."""
        if isinstance(block, bpy.types.Material):
            return self._materials(block)
        if isinstance(block, bpy.types.Image):
            return self._images(block)
        if isinstance(block, bpy.types.Object):
            return self._objects(block)
        if isinstance(block, bpy.types.Collection):
            return self._collection(block)
        if isinstance(block, bpy.types.VectorFont):
            return self.fonts(block)
        return None

    def write(self, scratch: Scratch, first_modifier: Any, types: set[str]) -> tuple[Json, Json]:
        """The scene's part of the graph document, and the geometry that enters the owner's first node modifier.

        `types` are those of the graph's nodes.
        """
        images = {
            name: entry
            for name, image in self._images.blocks.items()
            if types & _IMAGE_READERS and (entry := describe_image(image, scratch))
        }
        textures = Textures(images, set(self._images.blocks))
        camera = bpy.context.scene.camera if "GeometryNodeInputActiveCamera" in types else None
        camera_name = self._objects(camera) if camera else None
        surface = Surface.of(scratch, self._owner) if "GeometryNodeDeformCurvesOnSurface" in types else None
        entering = Probe.entering(scratch, self._owner, first_modifier)
        # The owner's geometry is what the graph computes, and Blender does not let a graph read it either.
        probes = {obj: Probe.object_info(scratch, obj) for obj in self._objects.blocks.values() if obj != self._owner}
        depsgraph = bpy.context.evaluated_depsgraph_get()
        writer = GeometryWriter(depsgraph, self._materials)
        geometry = entering.read(writer)
        objects = {
            name: without_empty(
                {
                    "transform": None
                    if (matrix := obj.evaluated_get(depsgraph).matrix_world).is_identity
                    else matrix_array(matrix),
                    "geometry": probes[obj].read(writer) if obj in probes else None,
                    "camera": describe_camera(obj, depsgraph) if obj.type == "CAMERA" else None,
                    "surface": surface.describe(writer, depsgraph) if surface and obj == self._owner else None,
                }
            )
            for name, obj in self._objects.blocks.items()
        }
        scene = {
            "materials": {name: describe_material(each, textures) for name, each in self._materials.blocks.items()},
            "images": images,
            "objects": objects,
            "collections": self._collections,
            "self": self._objects(self._owner),
            "camera": camera_name,
        }
        return without_empty(scene), geometry

    def _collection(self, collection: Any) -> str:
        name = self._collection_names(collection)
        if name not in self._collections:
            self._collections[name] = without_empty(
                {
                    "objects": [self._objects(obj) for obj in collection.objects],
                    "children": [self._collection(child) for child in collection.children],
                    "instance_offset": float_array(collection.instance_offset)
                    if any(collection.instance_offset)
                    else None,
                }
            )
        return name
