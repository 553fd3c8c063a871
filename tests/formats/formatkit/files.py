"""Small files, written by hand."""

import base64
import json
import struct

import numpy as np

POSITIONS = [(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 2, 3)]
TRIANGLES = [(0, 1, 2), (0, 2, 3)]
OBJ = "v 0 0 0\nv 1 0 0\nv 1 2 0\nv 0 2 3\nf 1 2 3\nf 1 3 4\n"
PLY_HEADER = (
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
)
PLY = PLY_HEADER + "0 0 0\n1 0 0\n1 2 0\n0 2 3\n3 0 1 2\n3 0 2 3\n"
STL = (
    "solid a part\n"
    + "".join(
        "facet normal 0 0 1\nouter loop\n"
        + "".join("vertex {} {} {}\n".format(*POSITIONS[vert]) for vert in triangle)
        + "endloop\nendfacet\n"
        for triangle in TRIANGLES
    )
    + "endsolid\n"
)


def asset(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return {"asset": {"base64": base64.b64encode(data).decode()}, **options}


def binary_stl(title=b"", count=2):
    facets = (bytes(12) + np.float32(POSITIONS)[list(triangle)].tobytes() + bytes(2) for triangle in TRIANGLES)
    return title.ljust(80) + struct.pack("<I", count) + b"".join(facets)


def big_endian_ply(count=4, line_end="\n"):
    header = (
        f"ply\nformat binary_big_endian 1.0\ncomment Größe end_header\nelement vertex {count}\nproperty short rank\n"
        "property double x\nproperty float y\nproperty list uchar ushort seen_by\nproperty int8 z\n"
        "element camera 1\nproperty float focal\n"
        "element face 2\nproperty uchar flags\nproperty list int uint vertex_index\nend_header\n"
    )
    vertices = b"".join(struct.pack(">hdfBHb", 2560 - 3000 * z, x, y, 1, 9, z) for x, y, z in POSITIONS)
    faces = b"".join(struct.pack(">Bi3I", 7, 3, *triangle) for triangle in TRIANGLES)
    return header.replace("\n", line_end).encode("cp1252") + vertices + struct.pack(">f", 35) + faces


def gltf_parts():
    """Positions interleaved with colours. The last is wrong until a sparse accessor mends it."""
    vertices = b"".join(struct.pack("<4B3f", 255, 0, 51, 255, *at) for at in [*POSITIONS[:3], (9, 9, 9)])
    data = vertices + struct.pack("<3f6BH", *POSITIONS[3], 0, 1, 2, 0, 2, 3, 3)
    sparse = {
        "count": 1,
        "indices": {"bufferView": 1, "byteOffset": 18, "componentType": 5123},
        "values": {"bufferView": 1},
    }
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2}]}],
        "accessors": [
            {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "type": "VEC3", "count": 4, "sparse": sparse},
            {"bufferView": 0, "componentType": 5121, "normalized": True, "type": "VEC4", "count": 4},
            {"bufferView": 1, "byteOffset": 12, "componentType": 5121, "type": "SCALAR", "count": 6},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 64, "byteStride": 16},
            {"buffer": 0, "byteOffset": 64, "byteLength": 20},
        ],
        "buffers": [{"byteLength": len(data)}],
    }
    return document, data


def gltf(changes=None):
    """With members replaced, by their paths such as "nodes/0/mesh"."""
    document, data = gltf_parts()
    document["buffers"][0]["uri"] = f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"
    for path, value in (changes or {}).items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
        holder = document
        for key in parents:
            holder = holder[key]
        holder[last] = value
    return json.dumps(document)


def glb():
    document, data = gltf_parts()
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
