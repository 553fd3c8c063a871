"""Reads what the two programs write."""

import json
import re
import struct

import numpy as np

COMPONENTS = ("mesh", "curves", "points")


def geometry_of(buffers):
    """The first output of a `buffers` result, with arrays that lie in those bytes."""
    (start,) = struct.unpack_from("<I", buffers, 8)

    def resolve(member):
        if member.keys() != {"type", "offset", "length"}:
            return member
        return np.frombuffer(buffers, member["type"], member["length"], start + member["offset"])

    return next(iter(json.loads(bytes(buffers[12:start]), object_hook=resolve)["outputs"].values()))


def element_count(geometry):
    """Vertices, points and instances. What instances refer to is made once, and counts once."""
    instances = geometry.get("instances", {})
    own = sum(len(geometry[kind]["positions"]) // 3 for kind in COMPONENTS if kind in geometry)
    return own + len(instances.get("reference_index", ())) + sum(map(element_count, instances.get("references", ())))


def peak_bytes(profiled):
    """From the profile that leads a multipart reply."""
    return int(re.search(rb'"peak_bytes":\s*(\d+)', profiled)[1])


def triangles_drawn(glb):
    (length,) = struct.unpack_from("<I", glb, 12)
    document, total = json.loads(bytes(glb[20 : 20 + length])), 0
    counts = [accessor["count"] for accessor in document.get("accessors", ())]
    for node in document.get("nodes", ()):
        if "mesh" in node:
            instancing = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
            copies = counts[next(iter(instancing["attributes"].values()))] if instancing else 1
            faces = [part for part in document["meshes"][node["mesh"]]["primitives"] if part.get("mode", 4) == 4]
            total += copies * sum(counts[part.get("indices", part["attributes"]["POSITION"])] // 3 for part in faces)
    return total
