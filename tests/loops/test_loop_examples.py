"""The loop examples in proto/examples, and the graphs in docs/loops.md."""

import json
import re

import numpy as np
import pytest
from httpkit.spec import ROOT

EXAMPLES = ROOT / "proto/examples/loops"
PAGE = (ROOT / "docs/loops.md").read_text()

# An example, its inputs, and its outputs in order.
VALUES = [
    ("add_ten", {}, [50]),
    ("add_ten", {"Times": 0}, [0]),
    ("fibonacci", {}, [55]),
    ("fibonacci", {"N": 1}, [1]),
    ("fibonacci", {"N": 46}, [1836311903]),
    ("list_01_indices", {}, [[0, 1, 2, 3, 4]]),
    ("list_02_fractions", {}, [[0, 0.25, 0.5, 0.75, 1]]),
    ("list_03_several", {}, [[0, 0, 0, 1, 1, 1, 2, 4, 8, 3, 9, 27]]),
    ("list_04_even_indices", {}, [[0, 2, 4, 6, 8]]),
    ("list_05_even_members", {}, [[8, -4, 0, 12]]),
    ("list_05_even_members", {"Numbers": [-3]}, [[]]),
    ("list_06_products", {}, [[10, 40, 90, 160]]),
    ("list_07_scaled", {}, [[2.5, 5, 7.5, 10]]),
    ("list_09_reassigned", {}, [[1, 1, 1, 1, 2, 2, 2]]),
    ("list_10_greatest", {}, [14.5]),
    ("list_10_greatest", {"Numbers": [-5, -2, -3]}, [-2]),
    ("list_11_first_index", {}, [2, 2]),
    ("list_11_first_index", {"Wanted": 4}, [0, 0]),
    ("list_11_first_index", {"Wanted": 3}, [5, 5]),
    ("list_11_first_index", {"Wanted": 100}, [-1, 6]),
    ("list_12_neighbours", {}, [[2, 3, 2, 3, 4, 3, 2, 3, 2], 4]),
]


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def main_group(document):
    return document["groups"][document["main"]]


def positions(component):
    return np.reshape(component["positions"], (-1, 3))


@pytest.mark.parametrize(("name", "inputs", "expected"), VALUES, ids=[name for name, *_ in VALUES])
def test_an_example_gives_its_value(mill, name, inputs, expected):
    assert list(mill.outputs(example(name), inputs=inputs).values()) == expected


def test_each_storey_is_extruded_from_the_last(mill):
    mesh = mill.outputs(example("extrude"), inputs={"Storeys": 5})["Geometry"]["mesh"]
    rings, storeys = positions(mesh).reshape(6, 6, 3), np.arange(6)[:, None]
    np.testing.assert_allclose(rings[..., 2] - 0.4 * storeys, 0, atol=1e-6)
    np.testing.assert_allclose(np.hypot(rings[..., 0], rings[..., 1]) / 0.8**storeys, 1, atol=1e-6)
    assert len(mesh["face_offsets"]) - 1 == 5 * 6 + 1


def test_each_point_has_a_circle_of_its_random_number_of_vertices(mill):
    document = example("circles")
    main = main_group(document)
    for kind, field in (("INT", "vertices"), ("VECTOR", "position")):
        main["nodes"][kind] = {"type": "CaptureList", "data_type": kind, "inputs": [{"node": "grid"}, {"node": field}]}
        main["outputs"].append({"name": field, "type": f"{kind.lower()}[]", "value": {"node": kind}})
    circles, counts, centres = mill.outputs(document).values()
    mesh = circles["mesh"]
    assert (np.diff(mesh["face_offsets"]).tolist(), set(counts)) == (counts, set(range(3, 9)))
    np.testing.assert_allclose(np.linalg.norm(positions(mesh) - np.repeat(centres, counts, 0), axis=1), 0.4, atol=1e-5)


def test_the_points_of_each_face_have_one_colour(mill):
    cloud = mill.outputs(example("confetti"))["Geometry"]["points"]
    colours, face = np.unique(np.reshape(cloud["attributes"]["Color"]["data"], (-1, 4)), axis=0, return_inverse=True)
    assert len(colours) == 20
    for colour in range(20):
        points = positions(cloud)[face.ravel() == colour]
        assert len(points) > 500
        assert np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[2] < 1e-3  # They lie in one plane.


def test_each_different_reference_is_extruded_once(mill):
    instances = mill.outputs(example("references"))["Geometry"]["instances"]
    used = [instances["references"][reference] for reference in set(instances["reference_index"])]
    assert len(instances["reference_index"]) == 36
    assert sorted(len(shape["mesh"]["face_offsets"]) - 1 for shape in used) == [6 * 5, 20 * 4]


def test_the_chained_loops_count_the_members_above_the_mean(mill):
    document = example("list_08_chained")
    main_group(document)["outputs"].append({"name": "Numbers", "type": "float[]", "value": {"node": "numbers"}})
    mean, above, numbers = mill.outputs(document).values()
    assert (len(numbers), mean, above) == (10, pytest.approx(np.mean(numbers)), sum(n > mean for n in numbers))


def test_the_chained_loops_have_no_room_for_a_copy_and_need_none(mill):
    document = example("list_08_chained")
    # The list takes 1.6 MB. One from the cache would not count against the limit.
    request = {"inputs": {"Length": 400_000}, "limits": {"memory_mb": 3}, "cache": False}
    assert mill.outputs(document, **request)["Mean"] == pytest.approx(0.5, abs=0.01)
    nodes = main_group(document)["nodes"]
    nodes["copy"] = {"type": "Math", "inputs": [nodes["second"]["inputs"]["Number"], 0]}
    nodes["second"]["inputs"]["Number"] = {"node": "copy"}
    assert mill.reply(document, **request).problem(422, "memory_limit")["node"] == "copy"


def test_neighbours_are_counted_in_place(mill):
    """A copy of the counts for each end of each edge would move 4 TB, and never finish."""
    expected = np.full((700, 700), 4)
    expected[[0, -1]] -= 1
    expected[:, [0, -1]] -= 1
    outputs = mill.outputs(example("list_12_neighbours"), inputs={"Side": 700, "Vertex": 1})
    assert list(outputs.values()) == [expected.ravel().tolist(), 3]


def test_the_page_links_to_every_example():
    linked = set(re.findall(r"\]\(\.\./proto/examples/loops/(\w+\.json)\)", PAGE))
    assert linked == {path.name for path in EXAMPLES.iterdir()}
    assert len(linked) == 18


SNIPPETS = re.findall(r"```json\n(.*?)```\n\n(?:.*?)[Gg]ives `(.*?)`", PAGE, re.DOTALL)


def test_every_graph_on_the_page_states_what_it_gives():
    assert len(SNIPPETS) == PAGE.count("```json") > 0


@pytest.mark.parametrize(("graph", "stated"), SNIPPETS, ids=range(len(SNIPPETS)))
def test_a_graph_on_the_page_gives_what_it_states(mill, graph, stated):
    assert mill.reply(json.loads(graph)).expect(200).json == {"outputs": json.loads(stated), "warnings": []}
