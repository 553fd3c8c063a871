"""Picture files, made by hand."""

import base64
import struct
import zlib

import numpy as np

GREY, RGB, PALETTE, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6
_ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def png(rows, kind=RGB, depth=8, *, interlaced=False, chunks=(), size=None):
    """`rows` run from the top. `size` is what the header claims."""
    rows = np.array(rows, ">u2" if depth == 16 else "u1")
    passes = [rows[y::down, x::across] for x, y, across, down in _ADAM7] if interlaced else [rows]
    lines = b"".join(b"\0" + row.tobytes() for part in passes for row in part if row.size)
    header = b"IHDR" + struct.pack(">II5B", *(size or rows.shape[1::-1]), depth, kind, 0, 0, interlaced)
    parts = [header, *chunks, b"IDAT" + zlib.compress(lines), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(struct.pack(f">I{len(p)}sI", len(p) - 4, p, zlib.crc32(p)) for p in parts)


def grey_jpeg(size=(16, 16), blocks=4):
    """Of level 128: each block takes two bits, one for no change and one for its end."""
    one_code = bytes([1, *[0] * 15, 0])
    segments = [
        (0xDB, bytes([0, *[1] * 64])),
        (0xC0, struct.pack(">BHH4B", 8, size[1], size[0], 1, 1, 0x11, 0)),
        (0xC4, b"\x00" + one_code + b"\x10" + one_code),
        (0xDA, bytes([1, 1, 0, 0, 63, 0])),
    ]
    head = b"".join(struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body for marker, body in segments)
    return b"\xff\xd8" + head + bytes(blocks // 4) + b"\xff\xd9"


def float_pixels(rows, size=None):
    rows = np.array(rows, "<f4")
    return struct.pack("<4sIII", b"NMPX", *(size or rows.shape[1::-1]), 1) + zlib.compress(rows[::-1].tobytes())


def image(file, **options):
    return {"asset": {"base64": base64.b64encode(file).decode()}, **options}


def sampler(at=(0.5, 0.5, 0)):
    """A graph that gives the colour of its input Picture at a point."""
    texture = {"type": "ImageTexture", "interpolation": "Closest", "inputs": [{"input": "Picture"}, list(at)]}
    group = {
        "inputs": [{"name": "Picture", "type": "image"}],
        "nodes": {"texture": texture},
        "outputs": [{"name": "Color", "type": "color", "value": {"node": "texture"}}],
    }
    return {"version": 1, "groups": {"Main": group}}
