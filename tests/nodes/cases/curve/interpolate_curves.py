from casekit import *

UNEVEN = [[(0, 0, 0), (0, 0, 1), (1, 0, 3)], [(4, 0, 0), (4, 1, 1), (4, 1, 2), (4, 3, 2), (4, 3, 6)], [(0, 7, 0)]]
EVEN = [[(x, y, 0), (x, y + 0.1 * x, 1), (x + y, y, 5)] for x, y in [(0, 0), (4, 0), (0, 7)]]
ROOTS = [(1, 0, 0), (4, 0, 0), (2.5, 3, 1)]


def grown(guides, roots=None, **inputs):
    made = node("InterpolateCurves", guides, Points=roots or points(ROOTS), **inputs)
    return store(made, out(made, "Closest Index"), out(made, "Closest Weight"), domain="CURVE")


@cases(guides={"even": EVEN, "uneven": UNEVEN}, neighbors=[0, 2, 9])
def neighbors(guides, neighbors):
    return grown(curves(guides), Max_Neighbors=unbounded(neighbors))


@case
def attributes():
    return grown(sample_curves(True), sample_points(True))


@cases(data_type=["INT", "BOOLEAN", "FLOAT_COLOR", "QUATERNION"])
def blending(data_type):
    every = sample_attributes("all", POINT=9, CURVE=3)
    own = {name: entry for name, entry in every.items() if entry[1] == data_type}
    return grown(curves(UNEVEN, attributes=own, materials=["Hair"]), Point_Group_ID=odd())


@case
def groups():
    return grown(curves(UNEVEN), Guide_Group_ID=odd(), Point_Group_ID=node("InputIndex"))


@cases(up={"turned": (0, 3, 4), "opposite": (0, 0, -1), "zero": (0, 0, 0)})
def up_vectors(up):
    return grown(curves(EVEN), Guide_Up=node("InputVector", vector=(0, 0, 2)), Point_Up=node("InputVector", vector=up))


@case
def up_fields():
    return grown(curves(EVEN), Guide_Up=node("InputPosition"), Point_Up=node("InputPosition"))


@case
def halfway_between_guides_none_counts():
    return grown(curves(EVEN), points([(2, 0, 0)]), Max_Neighbors=1)


@cases(domain=["POINT", "CURVE"])
def a_single_value_reaches_roots_without_guides(domain):
    guides = node("StoreNamedAttribute", curves(EVEN), Name="constant", Value=2.5, domain=domain)
    return grown(guides, Point_Group_ID=odd())


@case
def roots_from_a_mesh():
    return grown(curves(EVEN), mesh(ROOTS, [(0, 1, 2)], attributes=sample_attributes(True, POINT=3)))


@cases(absent=["Guide Curves", "Points"])
def empty(absent):
    given = {"Guide Curves": curves(EVEN), "Points": points(ROOTS)}
    return wire(node("InterpolateCurves"), {name: value for name, value in given.items() if name != absent})
