"""Images as entries of a scene: their files where the server reads those as Blender does, else their pixels."""

from __future__ import annotations

import base64
import struct
import zlib
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .document import ExportError, Json
from .scratch import Scratch

_PNG = b"\x89PNG\r\n\x1a\n"
_MEDIA_TYPES = {_PNG: "image/png", b"\xff\xd8\xff": "image/jpeg"}
_COLOR_SPACES = ("sRGB", "Linear Rec.709", "Non-Color")


def describe_image(image: Any, scratch: Scratch) -> Json | None:
    """For the nodes that read it. None if its file is missing."""
    if image.source in ("MOVIE", "SEQUENCE"):
        raise ExportError(
            f"The image '{image.name}' is a {image.source.lower()}, and nodemill reads only stills. Save a frame of it."
        )
    if 0 in image.size:
        return None
    space = image.colorspace_settings.name
    is_plain = space in _COLOR_SPACES and bpy.data.colorspace.working_space == "Linear Rec.709"
    asset = _file(image) if is_plain else None
    if asset is None:
        asset = _asset(_float_pixels(image, scratch), "application/octet-stream")
        space = "Non-Color" if image.colorspace_settings.is_data else "Linear Rec.709"
    return {"asset": asset, "color_space": space, "alpha_mode": image.alpha_mode}


def describe_texture_image(image: Any) -> Json | None:
    """For glTF, which holds PNG and JPEG alone. None if it is not one picture."""
    if image.source not in ("FILE", "GENERATED") or 0 in image.size:
        return None
    return {"asset": _file(image) or _asset(_png(image), "image/png")}


def _asset(data: bytes, media_type: str) -> Json:
    return {"media_type": media_type, "base64": base64.b64encode(data).decode()}


def _file(image: Any) -> Json | None:
    """None unless the image is what a PNG or a JPEG holds."""
    if image.source != "FILE" or image.is_dirty:
        return None
    try:
        path = Path(bpy.path.abspath(image.filepath, library=image.library))
        data = image.packed_file.data if image.packed_file else path.read_bytes()
    except OSError:
        return None
    return next((_asset(data, kind) for start, kind in _MEDIA_TYPES.items() if data.startswith(start)), None)


def _pixels(image: Any) -> NDArray[np.float32]:
    """RGBA, in rows from the bottom up."""
    width, height = image.size
    own = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(own)
    channels = own.reshape(height, width, -1)
    pixels = np.ones((height, width, 4), np.float32)
    pixels[..., : max(channels.shape[2], 3)] = channels
    return pixels


def _float_pixels(image: Any, scratch: Scratch) -> bytes:
    """Blender turns an image into linear floats when a node first samples it, so one is made to."""
    tree = scratch.tree()
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    texture, points, output = map(tree.nodes.new, ("GeometryNodeImageTexture", "GeometryNodePoints", "NodeGroupOutput"))
    texture.inputs["Image"].default_value = image
    tree.links.new(texture.outputs["Alpha"], points.inputs["Radius"])
    tree.links.new(points.outputs[0], output.inputs[0])
    scratch.empty_object().modifiers.new("Sample", "NODES").node_group = tree
    bpy.context.evaluated_depsgraph_get()
    has_alpha = image.depth // (4 if image.is_float else 1) in (16, 32)
    header = struct.pack("<4sIII", b"NMPX", *image.size, has_alpha)
    return header + zlib.compress(_pixels(image).astype("<f4").tobytes(), 1)


def _png(image: Any) -> bytes:
    pixels = np.nan_to_num(_pixels(image)[::-1])
    if image.is_float and not image.colorspace_settings.is_data:
        color, alpha = pixels[..., :3], pixels[..., 3:]
        if image.alpha_mode in ("STRAIGHT", "PREMUL"):
            np.divide(color, alpha, out=color, where=alpha > 0)
        color[...] = np.where(color < 0.0031308, color * 12.92, 1.055 * np.abs(color) ** (1 / 2.4) - 0.055)
    rows = np.rint(pixels.clip(0, 1) * 255).astype(np.uint8).reshape(len(pixels), -1)
    chunks = (
        b"IHDR" + struct.pack(">II5B", *image.size, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()),
        b"IEND",
    )
    return _PNG + b"".join(struct.pack(f">I{len(each)}sI", len(each) - 4, each, zlib.crc32(each)) for each in chunks)
