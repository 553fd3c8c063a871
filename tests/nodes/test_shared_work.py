"""Work that is split between threads by letter or by patch gives what it gives in one piece."""

import json

from documents import Graph
from test_recorded import run


def evaluate(graph, result, threads, folder):
    request, reply = folder / "graph.json", folder / "result.json"
    request.write_text(json.dumps(graph.document(result)))
    run("eval", request, "-o", reply, "--threads", threads)
    return json.loads(reply.read_text())["outputs"]["Result"]


def test_letters_that_are_filled_together_are_those_filled_one_by_one(tmp_path):
    def filled(group_id, threads):
        node = Graph()
        text = node("StringToCurves", "Sphinx of black quartz, judge my vow")
        # The same letters at two depths, and curves that are no instance.
        nested = node("InstanceOnPoints", Points=node("MeshLine", 2), Instance=text)
        curves = node("JoinGeometry", [nested, node("GeometryToInstance", [text]), text, node("CurveStar")])
        meshes = node("RealizeInstances", node("FillCurve", curves, group_id(node)))
        return evaluate(node, meshes, threads, tmp_path)

    one_by_one = filled(lambda node: node("Math", node("InputIndex"), 0, operation="MULTIPLY"), "1")
    assert "curves" not in one_by_one
    assert len(json.dumps(one_by_one["mesh"])) > 100_000
    assert filled(lambda node: 0, "4") == one_by_one


def test_a_boolean_of_many_patches_is_the_same_on_any_number_of_threads(tmp_path):
    node = Graph()
    cubes = node("InstanceOnPoints", Points=node("MeshGrid", 8, 8, 7, 7), Instance=node("MeshCube"))
    holed = node("MeshBoolean", node("MeshCube", [10, 10, 0.5]), [cubes], operation="DIFFERENCE", solver="EXACT")
    alone = evaluate(node, holed, "1", tmp_path)
    assert set(alone["mesh"]["positions"][2::3]) == {-0.25, 0.25}  # nothing of the cubes sticks out
    assert len(alone["mesh"]["face_offsets"]) > 4 * 49  # every hole has its walls
    assert evaluate(node, holed, "4", tmp_path) == alone
