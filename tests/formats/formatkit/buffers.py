"""Reads and writes the `buffers` format, from docs/formats.md alone."""

import json
import struct

import numpy as np

HEADER = struct.Struct("<4sII")
ALIGNMENT = 16


def read(data):
    """The document, with a numpy array in the place of each view."""
    magic, version, start = HEADER.unpack_from(data)
    assert (magic, version, start % ALIGNMENT) == (b"NMBF", 1, 0)

    def view(member):
        if member.keys() != {"type", "offset", "length"}:
            return member
        assert member["offset"] % ALIGNMENT == 0
        return np.frombuffer(data, member["type"], member["length"], start + member["offset"])

    return json.loads(data[HEADER.size : start], object_hook=view)


def write(document):
    """Numpy arrays go to the block, packed with no padding."""
    block = bytearray()

    def view(array):
        offset = len(block)
        block.extend(array.tobytes())
        return {"type": array.dtype.name, "offset": offset, "length": array.size}

    text = json.dumps(document, default=view).encode()
    return HEADER.pack(b"NMBF", 1, HEADER.size + len(text)) + text + bytes(block)
