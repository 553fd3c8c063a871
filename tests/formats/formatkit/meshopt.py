"""Undoes EXT_meshopt_compression with the library's decoders, which the server does not use."""

import ctypes
import ctypes.util

import numpy as np

EXTENSION = "EXT_meshopt_compression"
_MODES = {"ATTRIBUTES": "VertexBuffer", "TRIANGLES": "IndexBuffer", "INDICES": "IndexSequence"}
_FILTERS = {"OCTAHEDRAL": "Oct", "QUATERNION": "Quat", "EXPONENTIAL": "Exp"}


def decompress(buffer, view):
    packing = view["extensions"][EXTENSION]
    library = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
    packed = buffer[packing["byteOffset"] :][: packing["byteLength"]]
    assert view["byteLength"] == packing["count"] * packing["byteStride"]
    out = np.zeros(view["byteLength"], "u1")
    target = ctypes.c_void_p(out.ctypes.data), ctypes.c_size_t(packing["count"]), ctypes.c_size_t(packing["byteStride"])
    assert library[f"meshopt_decode{_MODES[packing['mode']]}"](*target, packed, ctypes.c_size_t(len(packed))) == 0
    if "filter" in packing:
        library[f"meshopt_decodeFilter{_FILTERS[packing['filter']]}"](*target)
    return out.tobytes()
