"""Random values and awkward geometry, as code."""

import json

NAMES = ["a", "b", "id", "radius", "point_float", "point_int", "point_vector", "face_bool", "edge_float", "curve_int"]
_STRINGS = [
    "",
    "a",
    "Oak tree",
    " 12.5 m ",
    "-3",
    "né,ß,日本",
    "aXbXa",
    "ab g-ba\nb\u0301 a",
    "point_*",
    "{}",
    "{A} of {:.2f}",
]
_NAME_SOCKETS = {"Name", "Old", "New", "Attribute Names"}
_CURVE_TYPES = ["POLY", "BEZIER", "CATMULL_ROM", "NURBS"]

# What decides how much gets made, or means nothing outside a range, stays within these.
BOUNDED = {
    "Density": (0.5, 6),
    "Density Max": (0.5, 8),
    "Density Factor": (0, 1),
    "Detail": (0, 4),
    "Length": (0.2, 1.5),
    "Rotations": (0, 3),
    "Sides": (2.1, 9),  # Two have no shape.
    "Temperature": (500, 14000),
}


def number(rng):
    return rng.choice([0, 1, -1, 0.5, 2]) if rng.random() < 0.2 else round(rng.uniform(-0.7, 2), 2)


def _vector(rng, length=3):
    return tuple(round(rng.uniform(-1.5, 1.5), 2) if rng.random() < 0.85 else 0 for _ in range(length))


def _object(rng):
    return f"place({geometry(rng, rng.choice(['mesh', 'curves', 'points']))}, {_vector(rng)}, {_vector(rng)})"


def _picture(rng):
    form = rng.choice(['"PNG", "RGBA"', '"PNG", "RGBA", 16', '"PNG", "BW"', '"JPEG", "RGB"', '"OPEN_EXR", "RGBA", 32'])
    space = rng.choice(["sRGB", "sRGB", "Non-Color", "Linear Rec.709", "Display P3"])
    alpha = rng.choice(["STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"])
    return f'picture({form}, space="{space}", alpha_mode="{alpha}", seed={rng.randrange(100)})'


def literal(rng, kind, label, width=3):
    """None where the type has none."""
    match kind:
        case "VALUE":
            return str(round(rng.uniform(*BOUNDED[label]), 2) if label in BOUNDED else number(rng))
        case "INT":
            return str(rng.randint(0, 2) if label in ("Level", "Subdivisions") else rng.choice([-1, *range(7), 2, 3]))
        case "BOOLEAN":
            return str(label == "Selection" or rng.random() < 0.5)
        case "VECTOR" | "ROTATION":
            return str(_vector(rng, width))
        case "RGBA":
            return str(tuple(round(rng.random(), 2) for _ in range(4)))
        case "STRING":
            return json.dumps(rng.choice(NAMES if label in _NAME_SOCKETS or label == "Path" else _STRINGS))
        case "FONT":
            return f'font("{rng.choice(["ttf", "otf", "pfb"])}")'
        case "MATERIAL":
            return f'material("{rng.choice(["Oak", "Brass", "Slate"])}")'
        case "IMAGE":
            return _picture(rng)
        case "OBJECT":
            return _object(rng)
        case "COLLECTION":
            return f'collection("Parts", [{_object(rng)}], [collection("More", [{_object(rng)}])])'
    return None


def _places(rng):
    return sorted(round(rng.random(), 2) for _ in range(rng.randint(2, 5)))


def _file_text(rng, extension):
    points = _positions(rng, rng.randint(4, 7))
    rows = [" ".join(map(str, point)) for point in points]
    faces = list(
        {frozenset(face): face for face in (rng.sample(range(len(rows)), rng.randint(3, 4)) for _ in "abc")}.values()
    )
    match extension:
        case "obj":
            lines = [f"v {row}" for row in rows]
            for index, face in enumerate(faces):
                lines += [
                    rng.choice([f"o {index}", f"usemtl {index}", "s 1"]),
                    "f " + " ".join(str(v + 1) for v in face),
                ]
        case "ply":
            lines = ["ply", "format ascii 1.0", f"element vertex {len(rows)}", *(f"property float {a}" for a in "xyz")]
            lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header", *rows]
            lines += [" ".join(map(str, [len(face), *face])) for face in faces]
        case "stl":
            lines = ["solid a"]
            for face in faces:
                lines += [
                    "facet normal 0 0 1",
                    "outer loop",
                    *(f"vertex {rows[v]}" for v in face[:3]),
                    "endloop",
                    "endfacet",
                ]
            lines.append("endsolid a")
        case _:
            lines = [",".join(rng.sample(NAMES, 3)), *(row.replace(" ", ",") for row in rows)]
    return "\n".join(lines) + "\n"


def shaped_node(rng, kind):
    """Code for a node of a type that holds a ramp or curves or reads a file, or None."""
    if kind.startswith("GeometryNodeImport"):
        extension = kind.removeprefix("GeometryNodeImport").lower().replace("text", "txt")
        return f'node("{kind}", file("part.{extension}", {json.dumps(_file_text(rng, extension))}))'
    if kind == "ShaderNodeValToRGB":
        stops = [(place, tuple(round(rng.random(), 2) for _ in range(4))) for place in _places(rng)]
        interpolation = rng.choice(["LINEAR", "EASE", "CARDINAL", "B_SPLINE", "CONSTANT"])
        mode = rng.choice(["RGB", "RGB", "HSV", "HSL"])
        return f'color_ramp(None, {stops}, interpolation="{interpolation}", color_mode="{mode}")'
    if kind in ("ShaderNodeFloatCurve", "ShaderNodeVectorCurve", "ShaderNodeRGBCurve"):
        shapes = [[(place, round(rng.random(), 2)) for place in _places(rng)] for _ in range(4)]
        handles, extend = rng.choice(["AUTO", "AUTO_CLAMPED", "VECTOR"]), rng.choice(["HORIZONTAL", "EXTRAPOLATED"])
        return f'drawn(node("{kind}"), {shapes}, "{handles}", extend="{extend}")'
    return None


def _positions(rng, count):
    """In general position, or now and then on a coarse grid: repeated, collinear and flat."""
    if rng.random() < 0.2:
        return [(rng.randint(0, 2), rng.randint(0, 2), 0) for _ in range(count)]
    return [_vector(rng) for _ in range(count)]


def _tangled_mesh(rng):
    count = rng.randint(1, 7)
    faces = {frozenset(face): face for face in (rng.sample(range(count), min(count, rng.randint(3, 5))) for _ in "abc")}
    edges = [rng.sample(range(count), 2) for _ in range(rng.randint(0, 2) if count > 1 else 0)]
    return f"mesh({_positions(rng, count)}, {[face for face in faces.values() if len(face) > 2]}, {edges})"


def _short_curves(rng):
    splines = [_positions(rng, rng.choice([1, 2, 3, 4, 5, 6])) for _ in range(rng.randint(1, 3))]
    kind = rng.choice(_CURVE_TYPES)
    types = [kind if rng.random() < 0.8 else "POLY" for _ in splines]
    return f"curves({splines}, {json.dumps(types)}, {[rng.random() < 0.5 for _ in splines]})"


def geometry(rng, component):
    if component in ("mesh", "curves") and rng.random() < 0.45:
        return _tangled_mesh(rng) if component == "mesh" else _short_curves(rng)
    materials = ", materials=True" if component == "mesh" and rng.random() < 0.4 else ""
    return f"sample_{component}(attributes={rng.random() < 0.6}{materials})"
