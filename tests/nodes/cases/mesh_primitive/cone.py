from casekit import *

FILLS = modes("MeshCone", "fill_type")


def with_outputs(kind, *values, fill="NGON"):
    made = wire(node(kind, *map(unbounded, values)), {"fill_type": fill})
    geometry = store(made, uv=out(made, "UV Map"), domain="CORNER")
    for domain in ("POINT", "FACE"):
        parts = {f"{domain}_{part}".lower(): out(made, part) for part in ("Top", "Side", "Bottom")}
        geometry = store(geometry, domain=domain, **parts)
    return geometry


@cases(fill=FILLS, segments=[(1, 1), (2, 3)], radii={"cut": (0.7, 2.0), "up": (0.0, 2.0), "down": (2.0, 0.0)})
def cone(fill, segments, radii):
    return with_outputs("MeshCone", 4, *segments, *radii, 3.0, fill=fill)


@cases(fill=FILLS)
def cylinder(fill):
    return with_outputs("MeshCylinder", 5, 2, 2, 0.7, 3.0, fill=fill)


@cases(kind=["MeshCone", "MeshCylinder"], depth=[3.0, 0.0, -3.0], radius=[0.0, -1.0])
def degenerate(kind, depth, radius):
    return with_outputs(kind, 3, 2, 1, *[radius] * (2 if kind == "MeshCone" else 1), depth)


@cases(kind=["MeshCone", "MeshCylinder"], counts=[(2, 1, 1), (3, 0, 1), (3, 1, 0)])
def too_few(kind, counts):
    return with_outputs(kind, *counts)
