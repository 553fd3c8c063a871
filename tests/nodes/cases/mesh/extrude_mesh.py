from casekit import *

KINDS = {
    "vertices": ("POINT", {"mode": "VERTICES"}),
    "edges": ("EDGE", {"mode": "EDGES"}),
    "individual": ("FACE", {"mode": "FACES", "Individual": True}),
    "regions": ("FACE", {"mode": "FACES", "Individual": False}),
}


def extrude(kind, geometry, **inputs):
    domain, settings = kind
    made = node("ExtrudeMesh", geometry, **settings, **inputs)
    top = store(made, out(made, "Top"), domain=domain)
    return store(top, out(made, "Side"), domain="EDGE" if domain == "POINT" else "FACE")


def index_is_not(index):
    return node("Compare", node("InputIndex"), index, data_type="INT", operation="NOT_EQUAL")


@cases(kind=KINDS)
def along_normals(kind):
    return extrude(kind, sample_mesh(materials=True))


@cases(kind=KINDS)
def selection_and_fields(kind):
    offset = named(f"{kind[0].lower()}_vector", "FLOAT_VECTOR")
    return extrude(kind, sample_mesh(True), Selection=index_is_not(0), Offset=offset, Offset_Scale=named("point_float"))


@cases(kind=KINDS)
def single_offset(kind):
    return extrude(kind, sample_mesh(), Offset=node("CombineXYZ", 0.1, 0.2, 0.7), Offset_Scale=-0.3)


@cases(kind=KINDS)
def nothing_selected(kind):
    return extrude(kind, sample_mesh(), Selection=False)


@cases(kind={name: KINDS[name] for name in ("vertices", "edges", "individual")})
def every_type(kind):
    return extrude(kind, sample_mesh("all"), Selection=node("BooleanMath", index_is_not(0), operation="NOT"))


@cases(kind={name: KINDS[name] for name in ("vertices", "edges")})
def means_of_nothing(kind):
    """A loose vertex has no edges to take values from, and a loose edge no faces."""
    values = {
        "QUATERNION": (0.8, 0.6, 0, 0),
        "FLOAT_COLOR": (1, 0.5, 0, 0.5),
        "BYTE_COLOR": (1, 0, 1, 0),
        "FLOAT4X4": matrix((1, 2, 3)),
    }
    own = {
        f"{domain} {data_type}": attribute(domain, data_type, [value] * count)
        for domain, count in (("EDGE", 4), ("FACE", 1), ("CORNER", 3))
        for data_type, value in values.items()
    }
    loose = mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0), (2, 2, 0), (3, 2, 1)], [(0, 1, 2)], [(2, 3)], own)
    unused = node("Compare", node("InputIndex"), 4 if kind[0] == "POINT" else 0, data_type="INT", operation="EQUAL")
    return extrude(kind, loose, Selection=unused)


@cases(kind={name: KINDS[name] for name in ("edges", "regions")}, left_out=[-1, 0, 2, 4])
def fins_and_mixed_winding(kind, left_out):
    """Three faces on the edge (0, 1), one wound against its neighbour, and one that meets the rest in a vertex."""
    positions = [
        (0, 0, 0),
        (0, 1, 0),
        (1, 0.5, 0.1),
        (-1, 0.5, 0.2),
        (0.1, 0.5, 1),
        (1, 1.5, 0),
        (2, 0, 0),
        (2, 1, 0.3),
    ]
    faces = [(0, 2, 1), (1, 3, 0), (0, 1, 4), (2, 1, 5), (2, 6, 7)]
    own = {"edge": attribute("EDGE", "FLOAT", range(12)), "corner": attribute("CORNER", "FLOAT", range(15))}
    return extrude(kind, mesh(positions, faces, (), own), Selection=index_is_not(left_out))


@case
def closed_region_only_moves():
    return extrude(KINDS["regions"], node("MeshCube"))


@case
def nested_instances():
    return node("ExtrudeMesh", sample_instances())


@case
def no_geometry():
    return node("ExtrudeMesh")
