from casekit import *

MESH_DOMAINS = ["POINT", "EDGE", "FACE", "CORNER"]
FIELD_TYPES = modes("FieldOnDomain", "data_type")
OTHER_TYPES = {"INT8": "INT", "INT16_2D": "FLOAT_VECTOR", "INT32_2D": "FLOAT_VECTOR", "BYTE_COLOR": "FLOAT_COLOR"}
STORED_NAMES = {"BOOLEAN": "bool", "FLOAT_VECTOR": "vector", "FLOAT_COLOR": "color", "FLOAT4X4": "matrix"}


def sample(domain, data_type, read_as=None):
    return named(f"{domain.lower()}_{STORED_NAMES.get(data_type, data_type.lower())}", read_as or data_type)


def spread(geometry, field, source, targets):
    for target in targets:
        if target != source:
            geometry = store(geometry, domain=target, **{f"{source} to {target}": field})
    return geometry


def results_only(geometry):
    for prefix in ("point", "edge", "face", "corner"):
        geometry = node("RemoveAttribute", geometry, "Wildcard", f"{prefix}*")
    return geometry


@cases(data_type=FIELD_TYPES)
def on_mesh(data_type):
    geometry = sample_mesh("all")
    for domain in MESH_DOMAINS:
        field = node("FieldOnDomain", sample(domain, data_type), domain=domain, data_type=data_type)
        geometry = spread(geometry, field, domain, MESH_DOMAINS)
    return results_only(geometry)


@cases(data_type=list(OTHER_TYPES))
def stored_types(data_type):
    """An attribute is interpolated in its own type, and then converted."""
    geometry = sample_mesh("all")
    for domain in MESH_DOMAINS:
        geometry = spread(geometry, sample(domain, data_type, OTHER_TYPES[data_type]), domain, MESH_DOMAINS)
    return results_only(geometry)


@cases(data_type=["FLOAT", "INT", "BOOLEAN", "FLOAT_VECTOR"])
def on_curves(data_type):
    geometry = sample_curves(True)
    for domain in ("POINT", "CURVE"):
        field = node("FieldOnDomain", sample(domain, data_type), domain=domain, data_type=data_type)
        geometry = spread(geometry, field, domain, ("POINT", "CURVE"))
    return geometry


@cases(domain=MESH_DOMAINS)
def constants_on_loose_elements(domain):
    flag = node("FieldOnDomain", True, domain=domain, data_type="BOOLEAN")
    number = node("FieldOnDomain", 3, domain=domain)
    return store(store(sample_mesh(), flag=flag, number=number), edge_flag=flag, edge_number=number, domain="EDGE")


@case
def missing_domain():
    fields = {kind: node("FieldOnDomain", domain="FACE", data_type=kind) for kind in FIELD_TYPES}
    return store(node("JoinGeometry", [mesh([(0, 0, 0)]), points([(1, 0, 0)])]), **fields)


AWKWARD_MIXES = {
    "FLOAT4X4": MATRICES,
    "QUATERNION": [rotation.to_quaternion() for rotation in ROTATIONS[3:]]
    + [(-0.5, 0.5, 0.5, 0.5), (2, 1, 0, 0), (-1, 0, 0, 0)],
    "INT": [value * 2000003 + 1 for value in INTS],
}


@cases(data_type=list(AWKWARD_MIXES))
def awkward_values(data_type):
    """Mirrored, sheared and flat matrices, rotations the long way round, and integers that no float holds."""
    faces = [(i, i + 4, (i + 9) % 12) for i in range(4)]
    geometry = mesh([(0, 0, 0)] * 12, faces, attributes={"a": attribute("POINT", data_type, AWKWARD_MIXES[data_type])})
    return spread(geometry, named("a", data_type), "POINT", ["EDGE", "FACE"])
