"""Holds a geometry document against Blender's, element for element or in any order."""

import numpy as np
from verdict import judge

TOLERANCE = 1e-5  # relative and absolute, for every float of every case

_TOPOLOGY = {"mesh": {"edges": 2, "face_offsets": 1, "corner_verts": 1}, "curves": {"offsets": 1}, "points": {}}
_WIDTHS = {
    "FLOAT2": 2,
    "INT16_2D": 2,
    "INT32_2D": 2,
    "FLOAT_VECTOR": 3,
    "FLOAT4": 4,
    "FLOAT_COLOR": 4,
    "BYTE_COLOR": 4,
    "QUATERNION": 4,
    "FLOAT4X4": 16,
}


def differences(ours, blenders, path=""):
    """Yields a sentence for each array that differs, naming its first wrong element."""
    for kind, topology in _TOPOLOGY.items():
        got, want = _component(ours, kind, "positions"), _component(blenders, kind, "positions")
        where = path + kind
        for key, width in topology.items():
            yield from _array(f"{where}.{key}", _topology(got, key), _topology(want, key), width, exact=True)
        yield from _array(f"{where}.positions", got.get("positions", []), want.get("positions", []), 3, exact=False)
        if got.get("materials", []) != want.get("materials", []):
            yield f"{where}.materials: {got.get('materials', [])}, in Blender {want.get('materials', [])}"
        yield from _attributes(where, got, want)
    got, want = (_component(geometry, "instances", "reference_index") for geometry in (ours, blenders))
    yield from _instances(f"{path}instances", got, want)


def differences_in_any_order(ours, blenders):
    """The same shape and values, by the parity verdict, and a mesh with as many elements and the same layers."""
    verdict, why = judge(blenders, ours)
    if verdict == "differs":
        yield why
    got, want = (_outline(_component(geometry, "mesh", "positions")) for geometry in (ours, blenders))
    yield from (f"mesh.{key}: {got[key]}, in Blender {want[key]}" for key in want if got[key] != want[key])


def _outline(mesh):
    sizes = {key: len(_topology(mesh, key)) // width for key, width in (_TOPOLOGY["mesh"] | {"positions": 3}).items()}
    layouts = {name: _layout(attribute) for name, attribute in mesh.get("attributes", {}).items()}
    return sizes | {"materials": mesh.get("materials", []), "attributes": layouts}


def _component(geometry, kind, elements):
    """A component without elements is as good as none."""
    component = geometry.get(kind) or {}
    return component if component.get(elements) else {}


def _topology(component, key):
    values = component.get(key, [])
    return [] if key.endswith("offsets") and values == [0] else values


def _instances(where, got, want):
    yield from _array(f"{where}.transforms", got.get("transforms", []), want.get("transforms", []), 16, exact=False)
    yield from _attributes(where, got, want)
    # How references are numbered shows nowhere in a result; what each instance refers to does.
    first_use = {}
    for index, pair in enumerate(zip(got.get("reference_index", []), want.get("reference_index", []), strict=False)):
        first_use.setdefault(pair, index)
    for (ours, blenders), index in first_use.items():
        yield from differences(got["references"][ours], want["references"][blenders], f"{where}[{index}].")


def _attributes(where, got, want):
    got, want = got.get("attributes", {}), want.get("attributes", {})
    for name in sorted(got.keys() | want.keys()):
        ours, blenders = _layout(got.get(name)), _layout(want.get(name))
        if ours != blenders:
            yield f"{where} attribute {name!r}: {ours}, in Blender {blenders}"
            continue
        kind = want[name]["type"]
        exact = kind.startswith(("INT", "BOOLEAN"))
        yield from _array(
            f"{where} attribute {name!r}", got[name]["data"], want[name]["data"], _WIDTHS.get(kind, 1), exact
        )


def _layout(attribute):
    return f"{attribute['type']} on {attribute['domain']}" if attribute else "absent"


def _array(where, got, want, width, exact):
    if len(got) != len(want):
        yield f"{where}: {len(got) // width} elements, in Blender {len(want) // width}"
        return
    if got == want:
        return
    a, b = np.array(got, "f8"), np.array(want, "f8")  # null, a number that is not finite, becomes NaN
    same = a == b if exact else np.isclose(a, b, rtol=TOLERANCE, atol=TOLERANCE, equal_nan=True)
    wrong = np.flatnonzero(~same.reshape(-1, width).all(axis=1))
    if len(wrong):
        element, share = slice(wrong[0] * width, (wrong[0] + 1) * width), f"{len(wrong)} of {len(want) // width}"
        yield f"{where}[{wrong[0]}]: {got[element]}, in Blender {want[element]} ({share} differ)"
