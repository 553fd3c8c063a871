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


def test_sides_without_partners_do_not_reach_manifold(tmp_path):
    """It would follow an index that it has not set, which crashes under ASan."""
    positions = [
        1.29,
        -0.71,
        0.29,
        -0.71,
        0.39,
        0.29,
        0.39,
        1.115,
        0.29,
        0.29,
        2.29,
        0.29,
        -0.396,
        0.39,
        0.29,
        0.386,
        0.29,
        0.29,
    ]
    node = Graph()
    torn = {
        "mesh": {
            "positions": positions,
            "face_offsets": [0, 10, 13],
            "corner_verts": [0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 2, 0, 5],
        }
    }
    assert result_of(node, node("MeshBoolean", torn, [node("MeshCube")], solver="MANIFOLD"), tmp_path) == {}


def test_nothing_less_a_plane_is_nothing(tmp_path):
    node = Graph()
    nothing = {"mesh": {"positions": []}}
    assert (
        result_of(node, node("MeshBoolean", nothing, [node("MeshGrid", 1, 1, 2, 2)], solver="MANIFOLD"), tmp_path) == {}
    )
