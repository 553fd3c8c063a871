"""Small geometry documents."""

import numpy as np


def flat(values):
    return np.asarray(values).ravel().tolist()


def attribute(domain, kind, values):
    return {"domain": domain, "type": kind, "data": flat(values)}


def mesh(positions, faces=(), attributes=None, **members):
    return {
        "mesh": {
            "positions": flat(positions),
            "face_offsets": flat(np.cumsum([0, *map(len, faces)])),
            "corner_verts": [int(vert) for face in faces for vert in face],
            "attributes": attributes or {},
            **members,
        }
    }


def flat_shaded(face_count):
    return {"sharp_face": attribute("FACE", "BOOLEAN", [True] * face_count)}


CUBE_POSITIONS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
CUBE_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLE_POSITIONS = [(0, 0, 0), (1, 0, 0), (0, 2, 3)]


def cube(attributes=None, **members):
    return mesh(CUBE_POSITIONS, CUBE_FACES, attributes, **members)


def triangle(attributes=None, **members):
    return mesh(TRIANGLE_POSITIONS, [(0, 1, 2)], attributes, **members)


def grid_arrays(columns, rows, roughness=0.0):
    """Positions and quads of a grid of `columns` by `rows` vertices, one unit apart, with seeded heights."""
    x, y = np.divmod(np.arange(columns * rows), rows)
    positions = np.stack([x, y, np.random.default_rng(1).random(len(x)) * roughness], axis=1).astype("f4")
    first = np.flatnonzero((x < columns - 1) & (y < rows - 1))
    return positions, np.stack([first, first + rows, first + rows + 1, first + 1], axis=1)


def matrix(linear=None, translation=(0, 0, 0)):
    result = np.eye(4)
    result[:3, :3] = np.eye(3) if linear is None else linear
    result[:3, 3] = translation
    return result


def in_a_row(count):
    return [matrix(translation=(index, 0, 0)) for index in range(count)]


def instances(references, matrices, indices=None, attributes=None):
    return {
        "instances": {
            "references": references,
            "reference_index": list(indices or [0] * len(matrices)),
            "transforms": flat([np.transpose(each) for each in matrices]),
            "attributes": attributes or {},
        }
    }
