"""What Blender cannot record about duplicating, sorting and splitting elements."""

import json

import pytest

from documents import Graph
from test_curves import KNOTS, refusal_of, result_of, with_custom_knots
from test_recorded import run

EVEN_KNOTS = [0, 0, 0, 1, 2, 3, 3, 3]


def with_different_knots(graph):
    curves = with_custom_knots(graph)
    graph.inputs[-1]["default"]["curves"]["custom_knots"] = KNOTS + EVEN_KNOTS
    return curves


def test_duplicates_have_the_knots_of_their_originals(tmp_path):
    node = Graph()
    copies = node("DuplicateElements", with_different_knots(node), node("InputIndex"), 3, domain="SPLINE")
    assert result_of(node, copies, tmp_path)["curves"]["custom_knots"] == EVEN_KNOTS * 3


def test_knots_move_with_sorted_curves(tmp_path):
    node = Graph()
    backwards = node("Math", 0, node("InputIndex"), operation="SUBTRACT")
    curves = node("SortElements", with_different_knots(node), True, 0, backwards, domain="CURVE")
    assert result_of(node, curves, tmp_path)["curves"]["custom_knots"] == EVEN_KNOTS + KNOTS


def test_each_piece_has_its_own_knots(tmp_path):
    node = Graph()
    pieces = node("SplitToInstances", with_different_knots(node), True, node("InputIndex"), domain="CURVE")
    references = result_of(node, pieces, tmp_path)["instances"]["references"]
    assert [piece["curves"]["custom_knots"] for piece in references] == [KNOTS, EVEN_KNOTS]


def test_copies_of_a_selected_face_have_the_ids_of_its_vertices(tmp_path):
    """The cone's base is larger than the faces before it, which is where Blender leaves ids unset."""
    node = Graph()
    cone = node("SetID", node("MeshCone", 5), True, node("InputIndex"))
    is_base = node("Compare", node("InputMeshFaceNeighbors"), 3)
    base = result_of(node, node("DuplicateElements", cone, is_base, 1, domain="FACE"), tmp_path)["mesh"]
    assert sorted(base["attributes"]["id"]["data"]) == [1, 2, 3, 4, 5]


def test_a_weight_that_is_not_a_number_sorts_last(tmp_path):
    node = Graph()
    weights = {"w": {"domain": "POINT", "type": "FLOAT", "data": [2, None, -1, None, 0]}}
    cloud = {"positions": [x for index in range(5) for x in (index, 0, 0)], "attributes": weights}
    points = node.input("Points", "geometry", default={"points": cloud})
    ordered = node("SortElements", points, True, 0, node("InputNamedAttribute", "w"))
    assert result_of(node, ordered, tmp_path)["points"]["positions"][::3] == [2, 4, 0, 1, 3]


@pytest.mark.parametrize("domain", ["POINT", "EDGE", "FACE"])
def test_more_duplicates_than_an_index_can_count(domain, tmp_path):
    node = Graph()
    copies = node("DuplicateElements", node("MeshCube"), True, 2**31 - 1, domain=domain)
    assert "duplicates" in refusal_of(node, copies, tmp_path)


@pytest.mark.parametrize("mirror", [1, -1], ids=["plain", "negative zeros"])
@pytest.mark.parametrize("mode", ["VERTICES", "EDGES", "FACES"])
def test_extruding_by_nothing_gives_what_the_normals_would(mode, mirror, tmp_path):
    results = []
    for hides_normal in (False, True):
        node = Graph()
        place = node("VectorMath", node("InputPosition"), [1, 1, mirror], operation="MULTIPLY")
        mesh = node("SetPosition", Geometry=node("MeshGrid"), Position=place)
        normal = node("InputNormal")
        offset = node("VectorMath", normal, [1, 1, 1], operation="MULTIPLY") if hides_normal else normal
        extruded = node("ExtrudeMesh", mode=mode, Mesh=mesh, Offset=offset, Offset_Scale=0)
        (tmp_path / "request.json").write_text(json.dumps(node.document(extruded)))
        run("eval", tmp_path / "request.json", "-o", tmp_path / "result.buffers")
        results.append((tmp_path / "result.buffers").read_bytes())
    assert results[0] == results[1]
