from casekit import *

MESH_DOMAINS = ["POINT", "EDGE", "FACE"]
MODES = modes("DeleteGeometry", "mode")


def index_is(index):
    return node("Compare", node("InputIndex"), index, data_type="INT", operation="EQUAL")


def both_outputs(geometry, selection, domain):
    made = node("SeparateGeometry", geometry, selection, domain=domain)
    return node("GeometryToInstance", [out(made, "Selection"), out(made, "Inverted")])


@cases(domain=MESH_DOMAINS, mode=MODES)
def delete_from_mesh(domain, mode):
    return node("DeleteGeometry", sample_mesh(True, materials=True), index_is(0), domain=domain, mode=mode)


@cases(domain=MESH_DOMAINS, mode=MODES, selection=[False, True])
def delete_by_single_value(domain, mode, selection):
    return node("DeleteGeometry", sample_mesh(), selection, domain=domain, mode=mode)


@cases(domain=MESH_DOMAINS)
def field_that_deletes_nothing_drops_loose_parts(domain):
    return node("DeleteGeometry", sample_mesh(), index_is(-1), domain=domain)


@cases(domain=["EDGE", "FACE"], mode=MODES, selection={"single": lambda: False, "field": lambda: index_is(0)})
def delete_from_empty_domain(domain, mode, selection):
    wire = mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], (), [(0, 1)] if domain == "FACE" else ())
    return node("DeleteGeometry", wire, selection(), domain=domain, mode=mode)


@case
def delete_with_every_type():
    return node("DeleteGeometry", sample_mesh("all"), index_is(5))


@cases(domain=MESH_DOMAINS)
def mesh_in_two(domain):
    return both_outputs(sample_mesh(True), named(f"{domain.lower()}_bool", "BOOLEAN"), domain)


@cases(domain=["POINT", "CURVE"])
def curves_in_two(domain):
    return both_outputs(sample_curves(True), named(f"{domain.lower()}_bool", "BOOLEAN"), domain)


@cases(domain=["POINT", "CURVE"], curve_type=["POLY", "BEZIER", "NURBS", "CATMULL_ROM"])
def attributes_go_with_their_type_of_curve(domain, curve_type):
    stored = node("StoreNamedAttribute", sample_curves(), Name="nurbs_weight", Value=2)
    kind = ["CATMULL_ROM", "POLY", "BEZIER", "NURBS"].index(curve_type)
    chosen = node("Compare", named("curve_type", "INT"), kind, data_type="INT", operation="EQUAL")
    return node("SeparateGeometry", stored, chosen, domain=domain)


@cases(deleted=[-1, 0])
def materials_of_points(deleted):
    return node("DeleteGeometry", points([(0, 0, 0), (1, 0, 0)], materials=["Oak"]), index_is(deleted))


@case
def points_in_two():
    return both_outputs(sample_points(True), named("point_bool", "BOOLEAN"), "POINT")


@case
def instances_in_two():
    return both_outputs(sample_instances(True), index_is(1), "INSTANCE")


@cases(domain=modes("SeparateGeometry", "domain"))
def nested_instances(domain):
    return both_outputs(sample_instances(), index_is(0), domain)
