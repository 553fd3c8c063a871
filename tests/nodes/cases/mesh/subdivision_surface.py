from casekit import *

GRID = [(0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 7, 6), (4, 5, 8, 7)]
SHAPES = {
    "closed": [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4), (3, 2, 1, 0)],
    "open": [(0, 1, 4, 3), (1, 2, 5, 6, 4)],
    "fin": [*GRID[:2], (1, 4, 6, 7)],
    "bow_tie": [(0, 1, 4, 3), (4, 2, 5)],
    "flipped": [GRID[0], GRID[1][::-1]],
}


def spot(vert):
    return vert % 3 + vert * vert % 5 / 8, vert // 3 + vert % 2 / 4, vert * vert % 7 / 4


def bumpy(faces, edges=(), attributes=None):
    count = 1 + max(max(element) for element in [*faces, *edges])
    return mesh([spot(vert) for vert in range(count)], faces, edges, attributes)


def sampled(geometry, value, data_type="FLOAT_VECTOR", domain="POINT", step=7):
    """Some of a result that is too large to record."""
    index = node("Math", node("InputIndex"), step, operation="MULTIPLY")
    own = node("SampleIndex", geometry, value, index, data_type=data_type, domain=domain, clamp=True)
    return store(node("Points", 40), own)


@case
def attributes():
    return node("SubdivisionSurface", sample_mesh(True, materials=True))


@cases(shape=SHAPES, limit=[False, True])
def shapes(shape, limit):
    return node("SubdivisionSurface", bumpy(shape), Limit_Surface=limit)


@cases(boundary=menu_items("SubdivisionSurface", "Boundary Smooth"), limit=[False, True])
def between_the_refined_points(boundary, limit):
    smooth = node("SubdivisionSurface", bumpy(SHAPES["open"]), 4, Limit_Surface=limit, Boundary_Smooth=boundary)
    return sampled(smooth, node("InputPosition"), step=15)


@cases(socket=["Edge_Crease", "Vertex_Crease"], limit=[False, True], level=[1, 4])
def creases(socket, limit, level):
    smooth = node("SubdivisionSurface", bumpy(GRID), level, Limit_Surface=limit, **{socket: ramp(0.13, -0.1)})
    return sampled(smooth, node("InputPosition"), step=level**2)


@cases(limit=[False, True])
def the_last_bits_of_positions(limit):
    smooth = node("SubdivisionSurface", bumpy(SHAPES["open"]), 4, Limit_Surface=limit)
    enlarged = node("VectorMath", node("InputPosition"), (2**16,) * 3, operation="MULTIPLY")
    return sampled(smooth, node("VectorMath", enlarged, operation="FRACTION"), step=15)


@cases(limit=[False, True])
def a_large_result(limit):
    smooth = node("SubdivisionSurface", bumpy(SHAPES["open"]), 8, ramp(0.1, -0.2), Limit_Surface=limit)
    return sampled(smooth, node("InputPosition"), step=3701)


@cases(quality=[0, 2, 12])
def qualities(quality):
    smooth = node("SubdivisionSurface", bumpy(SHAPES["closed"]), 3, 0.6, Quality=unbounded(quality))
    return sampled(smooth, node("InputPosition"))


@cases(mode=menu_items("SubdivisionSurface", "UV Smooth"), limit=[False, True])
def uv_smoothing(mode, limit):
    uvs = [[value + (face == GRID[3]) for value in spot(vert)[:2]] for face in GRID for vert in face]
    own = bumpy(GRID, attributes={"uv": attribute("CORNER", "FLOAT2", uvs)})
    smooth = node("SubdivisionSurface", own, 2, Limit_Surface=limit, UV_Smooth=mode)
    return sampled(smooth, named("uv", "FLOAT_VECTOR"), domain="CORNER", step=6.5)


@case
def a_uv_map_is_cut_where_it_folds_over():
    uvs = [(0, 0), (1, 0), (1, 1), (0, 1), (1, 0), (0.2, 0.1), (0.4, 1.3), (1, 1)]
    own = bumpy(GRID[:2], attributes={"uv": attribute("CORNER", "FLOAT2", uvs)})
    return node("SubdivisionSurface", own, UV_Smooth="All")


@case
def loose_edges():
    edges = [(4, 2), (2, 5), (6, 5), (6, 7), (6, 8), (10, 11), (11, 12), (12, 10)]
    return node("SubdivisionSurface", bumpy(GRID[:1], edges), 2)


@case
def crease_attributes_are_only_carried():
    own = {"crease_edge": attribute("EDGE", "FLOAT", [1, 0, 0.5, 0])}
    return node("SubdivisionSurface", bumpy([(0, 1, 3, 2)], attributes=own))


@cases(limit=[False, True])
def many_runs_of_faces(limit):
    sphere = node("MeshUVSphere", 24, 12)
    mapped = node(
        "StoreNamedAttribute", sphere, Name="uv", Value=out(sphere, "UV Map"), data_type="FLOAT2", domain="CORNER"
    )
    smooth = node("SubdivisionSurface", mapped, 2, Limit_Surface=limit)
    value = node("VectorMath", node("InputPosition"), named("uv", "FLOAT_VECTOR"))
    return sampled(smooth, value, domain="CORNER", step=461)


@cases(change=["nothing", "crease", "level"])
def the_same_topology_again(change):
    def again(iteration, a):
        moved = node(
            "SetPosition", base, Offset=node("VectorMath", node("InputPosition"), iteration, operation="MULTIPLY")
        )
        level = node("Math", iteration, 1) if change == "level" else 1
        return node("SubdivisionSurface", moved, level, iteration if change == "crease" else 0.0)

    base = bumpy(GRID)
    earlier = repeat(2, lambda iteration, a: node("JoinGeometry", [a, again(iteration, a)]), A=node("MeshLine", 1))
    return sampled(earlier, node("InputPosition"), step=2.5)


@cases(level=[-1, 16])
def levels(level):
    shape = bumpy([(0, 1, 2)]) if level < 0 else node("MeshLine")  # with faces, the second is refused
    return node("SubdivisionSurface", shape, unbounded(level))


@case
def nested_instances():
    return node("SubdivisionSurface", sample_instances())


@case
def empty():
    return node("SubdivisionSurface")
