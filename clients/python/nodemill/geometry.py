"""Geometry as numpy arrays. Z is up, and names, domains and types are Blender's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

# An attribute's type -> the shape of an element, and its numbers. The first that fits is the one inferred.
LAYOUTS: dict[str, tuple[tuple[int, ...], DTypeLike]] = {
    "FLOAT": ((), np.float32),
    "INT": ((), np.int32),
    "BOOLEAN": ((), np.bool_),
    "FLOAT2": ((2,), np.float32),
    "FLOAT_VECTOR": ((3,), np.float32),
    "FLOAT_COLOR": ((4,), np.float32),
    "FLOAT4X4": ((4, 4), np.float32),
    "INT32_2D": ((2,), np.int32),
    "INT8": ((), np.int8),
    "INT16_2D": ((2,), np.int16),
    "FLOAT4": ((4,), np.float32),
    "BYTE_COLOR": ((4,), np.float32),
    "QUATERNION": ((4,), np.float32),
}


def _array(name: str, values: ArrayLike, element: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """`values` as rows of the shape `element`, with no copy where they already are."""
    given = np.asarray(values)
    if given.size == 0:
        return np.empty((0, *element), dtype)
    if given.ndim == 0 or given.shape[1:] != element:
        wanted = ", ".join(map(str, ("n", *element)))
        raise ValueError(f"{name} must have the shape ({wanted}), not {given.shape}.")
    with np.errstate(invalid="ignore"):
        converted = given.astype(dtype, copy=False)
    if converted is not given and converted.dtype.kind != "f" and not np.array_equal(converted, given):
        raise ValueError(f"{name} holds values that {converted.dtype} cannot.")
    return converted


def _infer_type(data: NDArray[Any]) -> str:
    kind = "i" if data.dtype.kind == "u" else data.dtype.kind
    for name, (element, dtype) in LAYOUTS.items():
        if element == data.shape[1:] and np.dtype(dtype).kind == kind:
            return name
    raise ValueError(f"No attribute type fits {data.dtype} of the shape {data.shape}. Name one with type=.")


class Attribute:
    """A value for each element of a domain. Without `type`, the array's shape and kind of number decide."""

    def __init__(self, data: ArrayLike, domain: str = "POINT", type: str | None = None) -> None:
        self.domain = domain
        self.type = type or _infer_type(np.asarray(data))
        if self.type not in LAYOUTS:
            raise ValueError(f"There is no attribute type '{self.type}'. The types are {', '.join(LAYOUTS)}.")
        self.data = _array(f"A {self.type} attribute", data, *LAYOUTS[self.type])

    def __repr__(self) -> str:
        return f"<Attribute: {len(self.data)} {self.type} on {self.domain}>"


Attributes = Mapping[str, Attribute | ArrayLike]


def _attributes(given: Attributes | None, domain: str) -> dict[str, Attribute]:
    return {
        name: each if isinstance(each, Attribute) else Attribute(each, domain) for name, each in (given or {}).items()
    }


class _Component:
    def __init__(self, positions: ArrayLike, materials: Iterable[str | None], attributes: Attributes | None) -> None:
        self.positions: NDArray[np.float32] = _array("positions", positions, (3,), np.float32)
        self.materials = list(materials)
        self.attributes = _attributes(attributes, "POINT")


class Mesh(_Component):
    """Face `i` has the vertices `corner_verts[face_offsets[i]:face_offsets[i + 1]]`. Missing edges are derived."""

    def __init__(
        self,
        positions: ArrayLike = (),
        *,
        edges: ArrayLike = (),
        face_offsets: ArrayLike = (0,),
        corner_verts: ArrayLike = (),
        materials: Iterable[str | None] = (),
        attributes: Attributes | None = None,
        active_uv: str | None = None,
        active_color: str | None = None,
    ) -> None:
        super().__init__(positions, materials, attributes)
        self.edges: NDArray[np.int32] = _array("edges", edges, (2,), np.int32)
        self.face_offsets: NDArray[np.int32] = _array("face_offsets", face_offsets, (), np.int32)
        self.corner_verts: NDArray[np.int32] = _array("corner_verts", corner_verts, (), np.int32)
        self.active_uv = active_uv
        self.active_color = active_color

    @classmethod
    def from_faces(cls, positions: ArrayLike, faces: Sequence[Sequence[int]] | NDArray[Any], **others: Any) -> Self:
        """From an array with a row of vertices for each face, or from lists of any lengths."""
        if isinstance(faces, np.ndarray) and faces.ndim == 2:
            offsets, corners = np.arange(len(faces) + 1) * faces.shape[1], faces.ravel()
        else:
            offsets, corners = np.cumsum([0, *map(len, faces)]), np.array(list(chain.from_iterable(faces)))
        return cls(positions, face_offsets=offsets, corner_verts=corners, **others)

    @property
    def faces(self) -> list[NDArray[np.int32]]:
        """Each face's vertices."""
        return [self.corner_verts[start:end] for start, end in pairwise(self.face_offsets)]

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.positions)} vertices, {len(self.face_offsets) - 1} faces>"


class Curves(_Component):
    """Curve `i` has the points `positions[offsets[i]:offsets[i + 1]]`. Without `offsets` there is one curve."""

    def __init__(
        self,
        positions: ArrayLike = (),
        *,
        offsets: ArrayLike | None = None,
        custom_knots: ArrayLike = (),
        materials: Iterable[str | None] = (),
        attributes: Attributes | None = None,
    ) -> None:
        super().__init__(positions, materials, attributes)
        whole = sorted({0, len(self.positions)})
        self.offsets: NDArray[np.int32] = _array("offsets", whole if offsets is None else offsets, (), np.int32)
        self.custom_knots: NDArray[np.float32] = _array("custom_knots", custom_knots, (), np.float32)

    def __repr__(self) -> str:
        return f"<Curves: {len(self.positions)} points, {len(self.offsets) - 1} curves>"


class Points(_Component):
    """A point cloud."""

    def __init__(
        self, positions: ArrayLike = (), *, materials: Iterable[str | None] = (), attributes: Attributes | None = None
    ) -> None:
        super().__init__(positions, materials, attributes)

    def __repr__(self) -> str:
        return f"<Points: {len(self.positions)}>"


class Instances:
    """Instance `i` places `references[reference_index[i]]` by `transforms[i]`, whose last column is its location."""

    def __init__(
        self,
        references: Iterable[Geometry | Component] = (),
        reference_index: ArrayLike = (),
        transforms: ArrayLike = (),
        *,
        attributes: Attributes | None = None,
    ) -> None:
        self.references = [Geometry.of(reference) for reference in references]
        self.reference_index: NDArray[np.int32] = _array("reference_index", reference_index, (), np.int32)
        self.transforms: NDArray[np.float32] = _array("transforms", transforms, (4, 4), np.float32)
        self.attributes = _attributes(attributes, "INSTANCE")

    def __repr__(self) -> str:
        return f"<Instances: {len(self.transforms)} of {len(self.references)} references>"


Component = Mesh | Curves | Points | Instances


class Geometry:
    """At most one component of each kind. Wherever a geometry is taken, so is a component on its own."""

    def __init__(
        self,
        *,
        mesh: Mesh | None = None,
        curves: Curves | None = None,
        points: Points | None = None,
        instances: Instances | None = None,
        name: str | None = None,
    ) -> None:
        self.mesh = mesh
        self.curves = curves
        self.points = points
        self.instances = instances
        self.name = name

    @classmethod
    def of(cls, value: Geometry | Component) -> Geometry:
        match value:
            case Geometry():
                return value
            case Mesh():
                return cls(mesh=value)
            case Curves():
                return cls(curves=value)
            case Points():
                return cls(points=value)
            case Instances():
                return cls(instances=value)
        raise TypeError(f"Expected a Geometry or one of its components, not {type(value).__name__}.")

    def __repr__(self) -> str:
        return f"Geometry({', '.join(f'{key}={part!r}' for key, part in vars(self).items() if part is not None)})"
