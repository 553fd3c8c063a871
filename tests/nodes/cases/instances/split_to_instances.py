from casekit import *


def split(geometry, selection, group, domain):
    pieces = node("SplitToInstances", geometry, selection, group, domain=domain)
    return store(pieces, out(pieces, "Group ID"), domain="INSTANCE")


@cases(domain=["POINT", "EDGE", "FACE"])
def mesh_pieces(domain):
    return split(sample_mesh(True, materials=True), True, ramp(-0.6 if domain == "FACE" else -0.15), domain)


@cases(domain=modes("SplitToInstances", "domain"))
def every_component(domain):
    return split(sample_geometry(), node("RandomValue", data_type="BOOLEAN", Probability=0.8), odd(), domain)


@case
def one_group_loses_loose_parts():
    return split(sample_mesh(), True, None, "FACE")


@cases(step=[0, 1])
def pieces_of_curves_lose_their_materials(step):
    lines = curves([[(0, 0, 0), (1, 0, 0)], [(0, 1, 0), (1, 1, 0)]], ["BEZIER", "POLY"], materials=("Oak",))
    return split(lines, True, ramp(step), "CURVE")


@cases(spread=[12, 1_000_000])
def order_of_scattered_ids(spread):
    ids = node("RandomValue", data_type="INT", Min=-spread, Max=spread)
    return split(node("Points", 18), True, ids, "POINT")


@case
def nothing_selected():
    return split(sample_mesh(), False, None, "POINT")
