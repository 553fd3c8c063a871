from casekit import *

POSITIONS = [(0, 0, 0), (4, 0, 0), (4, 4, 2), (0, 4, 0), (8, 2, 0), (9, 9, 9)]


@case
def attributes():
    return node("SubdivideMesh", sample_mesh(True, materials=True))


@cases(level=[-1, 2, 3])
def levels(level):
    return node("SubdivideMesh", mesh(POSITIONS, [(0, 1, 2, 3), (2, 1, 4)], [(5, 4)]), unbounded(level))


@cases(data_type=["INT", "BOOLEAN", "INT32_2D", "QUATERNION"])
def blending(data_type):
    values = {
        name: entry for name, entry in sample_attributes("all", POINT=6, CORNER=7).items() if entry[1] == data_type
    }
    return node("SubdivideMesh", mesh(POSITIONS, [(2, 1, 4), (0, 1, 2, 3)], [(5, 4)], values), 2)


@cases(level=[15, 16])
def highest_level(level):
    fine = node("SubdivideMesh", mesh(POSITIONS[:2], edges=[(1, 0)]), unbounded(level))
    sampled = node("SampleIndex", fine, node("InputPosition"), 20000, data_type="FLOAT_VECTOR")
    return table(sampled, out(node("AttributeDomainSize", fine), "Edge Count"))


@cases(domain=["POINT", "CORNER"])
def custom_normals(domain):
    own = {"custom_normal": attribute(domain, "FLOAT_VECTOR", [(0, 0, 1), (0, 1, 0), (1, 0, 0)])}
    return node("SubdivideMesh", mesh(POSITIONS[:3], [(0, 1, 2)], attributes=own))


@case
def a_single_value_covers_new_edges():
    return node("SubdivideMesh", node("StoreNamedAttribute", sample_mesh(), Name="constant", Value=3.5, domain="EDGE"))


@case
def nested_instances():
    return node("SubdivideMesh", sample_instances())
