"""The pictures that feed a Principled BSDF in the ways that glTF can hold."""

from __future__ import annotations

from typing import Any

from .document import Json, unique_name
from .pictures import describe_texture_image

# Of base64 in a request: half of what a server takes by default.
_MOST_BYTES = 128 << 20


class Textures:
    """Adds the pictures of materials to a scene's images, while there is room."""

    def __init__(self, images: Json, taken: set[str]) -> None:
        self._images = images
        self._taken = taken
        self._names: dict[Any, str | None] = {}
        self._room = _MOST_BYTES

    def describe(self, node: Any) -> Json | None:
        """The texture that an Image Texture node is."""
        if node.image not in self._names:
            self._names[node.image] = self._add(node.image)
        name = self._names[node.image]
        interpolation = "Closest" if node.interpolation == "Closest" else "Linear"
        return {"image": name, "interpolation": interpolation, "extension": node.extension} if name else None

    def _add(self, image: Any) -> str | None:
        entry = describe_texture_image(image)
        if entry is None or len(entry["asset"]["base64"]) > self._room:
            return None
        if self._images.get(image.name, {}).get("asset") == entry["asset"]:
            return str(image.name)
        self._room -= len(entry["asset"]["base64"])
        name = unique_name(image.name, self._taken)
        self._taken.add(name)
        self._images[name] = entry
        return name


def picture_behind(socket: Any, output: str = "Color") -> Any:
    """The Image Texture node whose output this socket gets, if it lies on the UV map as it is."""
    source = _source(socket)
    node = source and source.node
    if not node or node.bl_idname != "ShaderNodeTexImage" or source.name != output:
        return None
    return node if node.image and node.projection == "FLAT" and _is_uv(node.inputs["Vector"]) else None


def picture_behind_channel(socket: Any, channel: str) -> Any:
    """Likewise for one channel of a picture, or for all of one that is taken to be grey."""
    source = _source(socket)
    if source and source.node.bl_idname == "ShaderNodeSeparateColor":
        return picture_behind(source.node.inputs[0]) if (source.node.mode, source.name) == ("RGB", channel) else None
    return picture_behind(socket)


def _source(socket: Any) -> Any:
    seen = []
    while links := [link for link in socket.links if not link.is_muted and not link.from_node.mute]:
        node = links[0].from_node
        if node.bl_idname != "NodeReroute" or node in seen:
            return links[0].from_socket
        seen.append(node)
        socket = node.inputs[0]
    return None


def _is_uv(socket: Any) -> bool:
    source = _source(socket)
    if source is None:
        return True
    node = source.node
    match node.bl_idname:
        case "ShaderNodeTexCoord":
            return bool(source.name == "UV")
        case "ShaderNodeUVMap":
            return node.uv_map in ("", "UVMap")
        case "ShaderNodeAttribute":
            return (node.attribute_type, node.attribute_name) == ("GEOMETRY", "UVMap")
        case "ShaderNodeMapping":
            neutral = zip(node.inputs[1:], (0, 0, 1), strict=True)
            is_neutral = all(not each.is_linked and set(each.default_value) == {value} for each, value in neutral)
            return (
                is_neutral and node.inputs[0].is_linked and node.inputs[0].links[0].is_valid and _is_uv(node.inputs[0])
            )
    return False
