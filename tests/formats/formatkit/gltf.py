"""Reads glTF as a renderer would, and turns what it finds back to Z up."""

import base64
import json
import struct
from dataclasses import dataclass

import numpy as np

from . import meshopt

POINTS, LINES, TRIANGLES = 0, 1, 4
INSTANCING = "EXT_mesh_gpu_instancing"
_DTYPES = {5120: "i1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_Z_UP = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]], "f8")


def compose(translation=(0, 0, 0), rotation=(0, 0, 0, 1), scale=(1, 1, 1)):
    x, y, z, w = np.asarray(rotation, "f8")
    assert abs(x * x + y * y + z * z + w * w - 1) < 1e-5
    skew = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * skew + 2 * skew @ skew) * np.asarray(scale, "f8")
    matrix[:3, 3] = translation
    return matrix


@dataclass
class Primitive:
    mode: int
    material: str | None
    attributes: dict  # POSITION and NORMAL have Z up
    elements: np.ndarray  # a row of vertices for each triangle, line or point

    @property
    def corners(self):
        return self.attributes["POSITION"][self.elements]

    def at_corners(self, semantic):
        return self.attributes[semantic][self.elements]


@dataclass
class Placement:
    mesh: int
    matrix: np.ndarray
    attributes: dict  # of a GPU instance, or the extras of a node
    winding_flipped: bool  # as a renderer decides it: from the node, never from a GPU instance


class Gltf:
    def __init__(self, data):
        if data[:4] == b"glTF":
            version, size, text_size, kind = struct.unpack_from("<III4s", data, 4)
            assert (version, size, kind, text_size % 4) == (2, len(data), b"JSON", 0)
            self.json = json.loads(data[20 : 20 + text_size])
            self.buffer = data[28 + text_size :]
        else:
            self.json = json.loads(data)
            uri = self.json["buffers"][0]["uri"] if "buffers" in self.json else ","
            self.buffer = base64.b64decode(uri.split(",")[1], validate=True)
        assert len(self.buffer) == sum(buffer["byteLength"] for buffer in self.json.get("buffers", [])[:1])

    def accessor(self, index):
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        is_packed = "extensions" in view
        data = (
            meshopt.decompress(self.buffer, view)
            if is_packed
            else self.buffer[view["byteOffset"] :][: view["byteLength"]]
        )
        values = np.frombuffer(data, _DTYPES[accessor["componentType"]]).reshape(accessor["count"], -1)
        width = _WIDTHS[accessor["type"]]
        assert values[0].nbytes == view.get("byteStride", width * values.itemsize)
        values = values[:, :width]
        if accessor.get("normalized"):
            values = values / np.iinfo(values.dtype).max
        assert np.isfinite(values).all()
        if "min" in accessor:
            assert (values.min(0) == np.float32(accessor["min"])).all()
            assert (values.max(0) == np.float32(accessor["max"])).all()
        return values

    def _primitive(self, primitive):
        attributes = {semantic: self.accessor(index) for semantic, index in primitive["attributes"].items()}
        for semantic in {"POSITION", "NORMAL"} & attributes.keys():
            attributes[semantic] = attributes[semantic] @ _Z_UP[:3, :3].T
        mode = primitive.get("mode", TRIANGLES)
        count = len(attributes["POSITION"])
        indices = self.accessor(primitive["indices"]) if "indices" in primitive else np.arange(count)
        assert len(np.unique(indices)) == count, "some vertex is never drawn"
        material = self.json["materials"][primitive["material"]]["name"] if "material" in primitive else None
        return Primitive(mode, material, attributes, indices.reshape(-1, {POINTS: 1, LINES: 2, TRIANGLES: 3}[mode]))

    def primitives(self, mesh=0):
        return [self._primitive(primitive) for primitive in self.json["meshes"][mesh]["primitives"]]

    def primitive(self):
        assert len(self.json["meshes"]) == 1
        (only,) = self.primitives()
        return only

    def _instances(self, node):
        accessors = node.get("extensions", {}).get(INSTANCING, {}).get("attributes")
        if not accessors:
            yield np.eye(4), node.get("extras", {})
            return
        columns = {semantic: self.accessor(index) for semantic, index in accessors.items()}
        if self.json["accessors"][accessors["ROTATION"]].get("normalized"):
            columns["ROTATION"] /= np.linalg.norm(columns["ROTATION"], axis=1, keepdims=True)
        poses = zip(*(columns.pop(key) for key in ("TRANSLATION", "ROTATION", "SCALE")), strict=True)
        for index, pose in enumerate(poses):
            yield compose(*pose), {semantic: values[index].tolist() for semantic, values in columns.items()}

    def _walk(self, index, parent):
        node = self.json["nodes"][index]
        world = parent @ compose(**{key: node[key] for key in ("translation", "rotation", "scale") if key in node})
        if "mesh" in node:
            for matrix, attributes in self._instances(node):
                yield Placement(node["mesh"], _Z_UP @ world @ matrix @ _Z_UP.T, attributes, np.linalg.det(world) < 0)
        for child in node.get("children", []):
            yield from self._walk(child, world)

    def placements(self):
        roots = self.json["scenes"][self.json["scene"]].get("nodes", [])
        return [placement for root in roots for placement in self._walk(root, np.eye(4))]

    def warnings(self):
        return [warning["message"] for warning in self.json["extras"]["warnings"]]
