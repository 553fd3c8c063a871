"""Images for cases, of random pixels with some that are white, opaque or clear."""

import tempfile
from pathlib import Path

import bpy
import numpy as np


def _paint(image, seed):
    pixels = np.random.default_rng(seed).random((image.size[0] * image.size[1], 4), "f4")
    pixels[0], pixels[1::5, 3], pixels[2::7, 3] = 1, 1, 0
    image.pixels.foreach_set(pixels.ravel())


def painted(floats=False, alpha=True, size=(4, 3), seed=0):
    image = bpy.data.images.new("Painted", *size, alpha=alpha, float_buffer=floats)
    _paint(image, seed)
    return image


def picture(file_format="PNG", channels="RGBA", depth=8, *, space=None, alpha_mode=None, size=(4, 3), seed=0):
    """A file as Blender saves it, packed."""
    source, scene = painted(size=size, seed=seed, floats=depth > 8), bpy.context.scene
    settings = scene.render.image_settings
    settings.file_format, settings.color_mode, settings.color_depth = file_format, channels, str(depth)
    scene.view_settings.view_transform = "Standard"
    for name in dir(scene.render):
        if name.startswith("use_stamp"):  # Metadata would change with each recording.
            setattr(scene.render, name, False)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Picture")
        source.save_render(str(path))
        image = bpy.data.images.load(str(path))
        image.pack()
    bpy.data.images.remove(source)
    image.colorspace_settings.name = space or image.colorspace_settings.name
    image.alpha_mode = alpha_mode or image.alpha_mode
    return image
