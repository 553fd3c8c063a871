"""The smallest graph for each property that tests/properties has found broken."""

import pytest

from documents import Graph, items, socket
from test_curves import refusal_of, result_of


def attribute(domain, kind, data):
    return {"domain": domain, "type": kind, "data": data}


@pytest.mark.parametrize("kind", ["GEOMETRY", "STRING", "MENU"])
def test_capturing_what_no_attribute_can_hold_is_refused(kind, tmp_path):
    node = Graph()
    captured = node("CaptureAttribute", node("MeshCube"), capture_items=items(Thing=kind))
    bundle = node("NodeCombineBundle", socket(captured, "Thing"), bundle_items=items(Thing=kind))
    assert "'Thing' has the type" in refusal_of(node, node("SetGeometryBundle", captured, bundle), tmp_path)


def test_a_curve_without_a_guide_has_a_resolution(tmp_path):
    node = Graph()
    guide = {"positions": [0, 0, 0], "offsets": [0, 1], "attributes": {"resolution": attribute("CURVE", "INT", [5])}}
    grown = node("InterpolateCurves", Guide_Curves={"curves": guide}, Points=node("Points"), Point_Group_ID=1)
    assert result_of(node, grown, tmp_path)["curves"]["attributes"]["resolution"]["data"] == [1]


def test_an_odd_number_of_open_triangles_does_not_reach_manifold(tmp_path):
    """It would read a side that it has not set, which ASan fills with a wild index."""
    positions = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 2, 0, -1, 1, 0, -1, 0, 0, -1, -1, 0]
    node = Graph()
    fan = {"mesh": {"positions": positions, "face_offsets": [0, 7], "corner_verts": list(range(7))}}
    assert result_of(node, node("MeshBoolean", fan, [node("MeshCube")], solver="MANIFOLD"), tmp_path) == {}


def test_nothing_less_a_plane_is_nothing(tmp_path):
    node = Graph()
    nothing = {"mesh": {"positions": []}}
    assert (
        result_of(node, node("MeshBoolean", nothing, [node("MeshGrid", 1, 1, 2, 2)], solver="MANIFOLD"), tmp_path) == {}
    )
