"""Real Blender data for cases. Geometry builders return an object, which any geometry or object socket takes."""

import tempfile
import zlib
from pathlib import Path

import bpy
import numpy as np
from mathutils import Euler, Matrix

from nodemill_blender.geometry import LAYOUTS

from .graph import finish, modifier, new_tree, node, out

CURVE_TYPES = {"CATMULL_ROM": 0, "POLY": 1, "BEZIER": 2, "NURBS": 3}


def attribute(domain, data_type, values):
    """One of a builder's `attributes`: a value for each element."""
    return domain, data_type, values


def matrix(location=(0, 0, 0), rotation=(0, 0, 0), scale=(1, 1, 1)):
    return Matrix.LocRotScale(location, Euler(rotation), scale)


def file(name, content):
    """The path of a file with these bytes, or this text. Blender remembers a file by its path, so each has its own."""
    data = content if isinstance(content, bytes) else content.encode()
    path = Path(tempfile.gettempdir(), "nodemill-cases", f"{zlib.crc32(data):08x}", name)
    path.parent.mkdir(exist_ok=True, parents=True)
    path.write_bytes(data)
    return str(path)


def material(name):
    return bpy.data.materials.get(name) or bpy.data.materials.new(name)


def font(extension="ttf"):
    """One of the samples in fonts/. Blender's built-in font is under the GPL, so no case may use it."""
    return bpy.data.fonts.load(str(Path(__file__).parents[1] / f"fonts/sample.{extension}"), check_existing=True)


def add_attributes(data, attributes):
    for name, (domain, data_type, values) in attributes.items():
        if name not in data.attributes:
            data.attributes.new(name, data_type, domain)
        prop, _, dtype = LAYOUTS[data_type]
        flat = np.array(values, dtype)
        if flat.ndim == 3:  # Matrices are given by row and stored by column.
            flat = flat.transpose(0, 2, 1)
        data.attributes[name].data.foreach_set(prop, flat.ravel())


def _object(data, attributes, materials):
    add_attributes(data, attributes or {})
    for name in materials:
        data.materials.append(name and material(name))
    return bpy.data.objects.new("Data", data)


def mesh(positions, faces=(), edges=(), attributes=None, materials=()):
    """`edges` are the loose ones. They come first, then those of the faces in order of appearance."""
    every = {frozenset(edge): tuple(edge) for edge in edges}
    corners = [(a, b) for face in faces for a, b in zip(face, [*face[1:], face[0]], strict=True)]
    for edge in corners:
        every.setdefault(frozenset(edge), edge)
    index = {key: i for i, key in enumerate(every)}
    data = bpy.data.meshes.new("Mesh")
    data.vertices.add(len(positions))
    data.vertices.foreach_set("co", np.array(positions, "f4").ravel())
    data.edges.add(len(every))
    data.edges.foreach_set("vertices", [vertex for edge in every.values() for vertex in edge])
    data.loops.add(len(corners))
    data.loops.foreach_set("vertex_index", [a for a, _ in corners])
    data.loops.foreach_set("edge_index", [index[frozenset(edge)] for edge in corners])
    data.polygons.add(len(faces))
    data.polygons.foreach_set("loop_start", np.cumsum([0, *map(len, faces)], dtype="i4")[:-1])
    data.update()
    return _object(data, attributes, materials)


def curves(splines, types="POLY", cyclic=False, attributes=None, materials=()):
    """`splines` holds the positions of each curve; `types` and `cyclic` are one value for all, or one for each.

    Bézier handles are free and lean along the curve, unless `attributes` has handle_left, handle_right and their types.
    """
    types = [types] * len(splines) if isinstance(types, str) else types
    cyclic = [cyclic] * len(splines) if isinstance(cyclic, bool) else cyclic
    positions = np.array([point for spline in splines for point in spline], "f4")
    data = bpy.data.hair_curves.new("Curves")
    data.add_curves([len(spline) for spline in splines])
    for kind in dict.fromkeys(types):
        data.set_types(type=kind, indices=[i for i, own in enumerate(types) if own == kind])
    if [curve.points_length for curve in data.curves] != [len(spline) for spline in splines]:
        raise ValueError("Blender changed the number of points while setting curve types")
    own = {"position": ("POINT", "FLOAT_VECTOR", positions)}
    if any(cyclic):
        own["cyclic"] = ("CURVE", "BOOLEAN", cyclic)
    if "BEZIER" in types:
        lean = np.concatenate([np.roll(s, -1, 0) - np.roll(s, 1, 0) for s in splines]) / 4 + (0.125, 0, 0.0625)
        own["handle_left"] = ("POINT", "FLOAT_VECTOR", positions - lean)
        own["handle_right"] = ("POINT", "FLOAT_VECTOR", positions + lean / 2 + (0, 0.125, 0))
        own["handle_type_left"] = own["handle_type_right"] = ("POINT", "INT8", [0] * len(positions))
    return _object(data, own | (attributes or {}), materials)


def points(positions, attributes=None, materials=()):
    data = bpy.data.pointclouds.new("Points")
    data.resize(len(positions))
    return _object(data, {"position": ("POINT", "FLOAT_VECTOR", positions), **(attributes or {})}, materials)


def instances(references, reference_index, transforms, attributes=None):
    """`references` come from these builders, `transforms` from matrix(); attributes are on the INSTANCE domain."""
    own = {"pick": ("POINT", "INT", reference_index), "place": ("POINT", "FLOAT4X4", transforms)}
    own |= {name: ("POINT", *rest) for name, (_, *rest) in (attributes or {}).items()}
    with new_tree("Instances") as tree:
        made = node(
            "InstanceOnPoints",
            points([(0, 0, 0)] * len(transforms), own),
            Instance=node("GeometryToInstance", list(references)),
            Pick_Instance=True,
            Instance_Index=node("InputNamedAttribute", "pick", data_type="INT"),
        )
        made = node("SetInstanceTransform", made, Transform=node("InputNamedAttribute", "place", data_type="FLOAT4X4"))
        for name in {"pick", "place", "radius"} - set(attributes or ()):
            made = node("RemoveAttribute", made, Name=name)
        finish(tree, out(made))
    obj = bpy.data.objects.new("Data", bpy.data.meshes.new("Instances"))
    modifier(obj, tree)
    return obj


def place(obj, location=(0, 0, 0), rotation=(0, 0, 0), scale=(1, 1, 1), name=None):
    """Moves and names an object, for Object Info and collections. None makes an empty."""
    obj = obj or bpy.data.objects.new("Empty", None)
    obj.location, obj.rotation_euler, obj.scale, obj.name = location, rotation, scale, name or obj.name
    return obj


def collection(name, objects=(), children=(), instance_offset=(0, 0, 0)):
    made = bpy.data.collections.new(name)
    made.instance_offset = instance_offset
    for obj in objects:
        made.objects.link(obj)
    for child in children:
        made.children.link(child)
    return made
