from casekit import *

DOMAINS = modes("DuplicateElements", "domain")


def with_ids(geometry, domain="POINT"):
    return store(geometry, id=node("RandomValue", data_type="INT"), domain=domain)


SOURCES = {
    "vertices": ("POINT", lambda: with_ids(sample_mesh(True, materials=True))),
    "cloud": ("POINT", lambda: with_ids(sample_points(True))),
    "curve_points": ("POINT", lambda: with_ids(sample_curves(True))),
    "edges": ("EDGE", lambda: with_ids(sample_mesh(True))),
    "faces": ("FACE", lambda: sample_mesh(True, materials=True)),
    "curves": ("SPLINE", lambda: with_ids(sample_curves(True))),
    "instances": ("INSTANCE", lambda: with_ids(sample_instances(True), "INSTANCE")),
}


@cases(source=SOURCES)
def fields(source):
    """Amounts of 3, 1 and below zero, for every other element."""
    domain, geometry = source
    even = node("BooleanMath", odd(), operation="NOT")
    copies = node("DuplicateElements", geometry(), even, ramp(-1, 3), domain=domain)
    return store(copies, out(copies, "Duplicate Index"), domain=domain.replace("SPLINE", "CURVE"))


@cases(domain=DOMAINS)
def every_component(domain):
    return node("DuplicateElements", sample_geometry(), odd(), domain=domain)


@cases(domain=["POINT", "EDGE", "FACE", "INSTANCE"])
def no_copies(domain):
    return node("DuplicateElements", sample_geometry(), Amount=0, domain=domain)


@case
def edges_without_a_mesh():
    return node("DuplicateElements", sample_points(), domain="EDGE")


@case
def ids_of_faces():
    return node("DuplicateElements", with_ids(sample_mesh()), True, ramp(-1, 2), domain="FACE")


@case
def ids_on_another_domain_go():
    return node("DuplicateElements", with_ids(sample_mesh(), "FACE"), odd(), 2, domain="FACE")


@case
def ids_of_another_type_stay_only_on_curves():
    geometry = store(node("JoinGeometry", [sample_points(), node("CurvePrimitiveLine")]), id=ramp(0.5))
    return node("DuplicateElements", geometry, odd(), 2)
