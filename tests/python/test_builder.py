"""Nodes, operators and groups. Where Python can compute the same thing, it gives the expected value."""

import operator
from typing import Annotated

import numpy as np
import pytest
from clientkit import plain

from nodemill import Geometry, GraphError, Material, Points
from nodemill.graph import Color, Input, Matrix, Menu, Rotation, Socket, Vector, choose, group, nodes, typed, where
from nodemill.graph.calls import add_call
from nodemill.graph.catalogue import Catalogue

BINARY = "add sub mul truediv floordiv mod lt le gt ge eq ne".split()  # noqa: SIM905
FUNCTIONS = "sin cos tan arcsin arccos arctan sinh cosh tanh sqrt exp log floor ceil trunc sign radians degrees"


def value_of(client, function, **inputs):
    return client.evaluate(group(function), inputs)["Value"]


@pytest.mark.parametrize(("a", "b"), [(7, 2), (-7, 2), (7, -2), (3, 3), (7.5, -2), (2, 0.25), (1.0, 1.0005)])
def test_operators_compute_as_pythons_do(client, a, b):
    def results(a=a, b=b, literal_a=None):
        pairs = {"linked": (a, b), "reflected": (a if literal_a is None else literal_a, b)}
        table = {f"{name} {how}": getattr(operator, name)(*pair) for name in BINARY for how, pair in pairs.items()}
        return table | {"negated": -a, "absolute": abs(a), "squared": a**2, "least": np.minimum(a, b)}

    first = a
    outputs = client.evaluate(group(lambda a=a, b=b: results(a, b, first))).outputs
    assert outputs == pytest.approx(results(), abs=1e-6)


def test_integers_stay_exact_beyond_a_floats_reach(client):
    assert value_of(client, lambda n=2**24: (n + 1) * 3 % 10) == (2**24 + 1) * 3 % 10


def test_numpys_functions(client):
    def results(x=0.4):
        return {name: getattr(np, name)(x) for name in FUNCTIONS.split()} | {"angle": np.arctan2(x, -1)}

    assert client.evaluate(group(results)).outputs == pytest.approx(results(), rel=1e-6)


def test_logic_on_booleans_and_bits_of_integers(client):
    def results(yes=True, no=False, n=12):
        return {"and": yes & no, "or": yes | no, "xor": yes ^ yes, "not": ~no, "bits": (n & 6) | 1, "count": yes + yes}

    expected = {"and": False, "or": True, "xor": False, "not": True, "bits": 5, "count": 2}
    assert client.evaluate(group(results)).outputs == expected


def test_vectors_colours_and_matrices(client):
    transform = np.array([[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 2, 7], [0, 0, 0, 1]])

    @group
    def results(v: Vector = (1, 2, 3), paint: Color = (0.5, 0.25, 0), m: Matrix = transform):
        return {
            "scaled": 2 * v + (0, 0, v.x),
            "dot": v @ np.array([1, 1, 0]),
            "moved": m @ v,
            "twice": (m @ m).translation,
            "turned": typed((0, 0, np.pi / 2), Rotation) @ v,
            "swapped": (paint.green, paint.red, 0, 1),
        }

    expected = [(2, 4, 7), 3, (3, 7, 13), (transform @ transform)[:3, 3], (-2, 1, 3), (0.25, 0.5, 0, 1)]
    for got, wanted in zip(client.evaluate(results).outputs.values(), expected, strict=True):
        np.testing.assert_allclose(got, wanted, atol=1e-6)


def test_lists_are_made_indexed_and_computed_with(client):
    @group
    def results(numbers: list[int] = (4, 5, 6), x: float = 0.5):
        made = typed([x, 2], list[float])
        return {
            "ends": [numbers[0], numbers[-1]],
            "scaled": numbers * x,
            "sum": made + [10, 20],
            "some": numbers[[2, 0]],
        }

    assert plain(client.evaluate(results)) == {
        "ends": [4, 6],
        "scaled": [2, 2.5, 3],
        "sum": [10.5, 22],
        "some": [6, 4],
    }


def test_where_and_choose(client):
    @group
    def results(flag: bool = False, size: Menu = "Small", index: int = 2):
        return {
            "where": where(flag, 1, 2.5),
            "menu": choose(size, {"Small": (1, 1, 1), "Large": 9}),
            "index": choose(index, ["a", "b", "c"]),
        }

    assert client.evaluate(results).outputs == {"where": 2.5, "menu": [1, 1, 1], "index": "c"}
    changed = client.evaluate(results, {"Flag": True, "Size": "Large", "Index": 0})
    assert changed.outputs == {"where": 1, "menu": [9, 9, 9], "index": "a"}


def test_nodes_take_settings_inputs_and_fields_and_give_named_outputs(client):
    @group
    def roof(pitch: float = 0.5):
        grid = nodes.MeshGrid(2, 2, vertices_x=3, vertices_y=2)
        raised = nodes.SetPosition(grid, offset=(0, 0, (1 - abs(nodes.InputPosition().x)) * pitch))
        mapped = nodes.StoreNamedAttribute(raised, name="uv", value=grid.uv_map, domain="CORNER")
        painted = nodes.SetMaterial(mapped, material=Material("Tile", base_color=(1, 0, 0)))
        joined = nodes.JoinGeometry(painted, Points([(0, 0, 9)]))
        return {"Roof": joined, "Faces": nodes.AttributeDomainSize(joined)["Face Count"]}

    result = client.evaluate(roof)
    mesh = result.geometry.mesh
    assert mesh.positions[:, 2].tolist() == [0, 0, 0.5, 0.5, 0, 0]
    assert (mesh.attributes["uv"].type, mesh.materials[-1], result["Faces"]) == ("FLOAT_VECTOR", "Tile", 2)
    assert result.geometry.points.positions.tolist() == [[0, 0, 9]]


def test_a_data_type_follows_links_and_tuples_but_not_plain_numbers(client):
    def types(whole: int = 1):
        draws = [(0, 1), (0, whole), (whole, 2.5), ((0, 0, 0), (1, 1, 1))]
        return {str(n): nodes.RandomValue(min=low, max=high, id=0) for n, (low, high) in enumerate(draws)}

    outputs = client.upload(group(types)).interface["outputs"]
    assert [output["type"] for output in outputs] == ["float", "int", "float", "vector"]


@pytest.mark.parametrize(
    ("given", "written"), [("LEFT", ["LEFT"]), (["RIGHT"], ["RIGHT"]), ({"RIGHT", "LEFT"}, ["LEFT", "RIGHT"]), ((), [])]
)
def test_flags_are_one_name_or_several(client, given, written):
    document = client.document(group(lambda: nodes.CurveSetHandles(mode=given), name="Main"))
    assert document["groups"]["Main"]["nodes"]["CurveSetHandles"]["mode"] == written
    client.upload(document)


def test_a_node_with_items(client):
    @group
    def captured():
        items = [{"name": "Was", "data_type": "FLOAT_VECTOR"}]
        capture = nodes.CaptureAttribute(Points([(1, 2, 3)]), capture_items=items, was=nodes.InputPosition())
        moved = nodes.SetPosition(capture, position=(0, 0, 0))
        return nodes.SetPosition(moved, offset=(capture.was.z, 0, 0))

    assert client.evaluate(captured).geometry.points.positions.tolist() == [[3, 0, 0]]


def test_the_server_knows_every_socket_that_the_builder_gives_a_node(client):
    catalogue = Catalogue(client.nodes())
    declared = [node["type"] for node in client.nodes()["nodes"] if node["inputs"]]
    takes_interface = {"group", "signature", "paired_output", "parameter"}
    own_sockets = [name for name in declared if not takes_interface & catalogue[name].settings.keys()]

    @group
    def everything():
        anything = nodes.Reroute()
        for name in own_sockets:
            modes = [{key: option} for key, it in catalogue[name].settings.items() for option in it.get("options", ())]
            for mode in [{}, *modes]:
                inputs = [anything] * len(catalogue[name].ports("inputs", mode))
                for output in add_call(name, *inputs, **mode).values():
                    nodes.Reroute(Socket(output))
        return 1

    document = client.document(everything)
    assert len(document["groups"]["Everything"]["nodes"]) > 1000
    assert client.evaluate(document)["Value"] == 1


def test_parameters_become_the_interface(client):
    @group(name="Shelf")
    def shelf(
        base: Geometry,
        board_count: Annotated[int, Input(min=1, max=9, panel="Boards", description="How many")] = 3,
        uv: Annotated[Vector, Input(name="UV scale")] = (1, 1, 1),
    ) -> float:
        """Holds books."""
        return board_count

    interface = client.upload(shelf).interface
    assert (interface["name"], interface["description"]) == ("Shelf", "Holds books.")
    assert [entry["name"] for entry in interface["inputs"]] == ["Base", "Board Count", "UV scale"]
    expected = {"type": "int", "default": 3, "min": 1, "max": 9, "panel": "Boards", "description": "How many"}
    assert expected.items() <= interface["inputs"][1].items()
    assert interface["outputs"] == [{"name": "Value", "type": "float"}]


def test_groups_call_groups_and_see_the_values_around_them(client):
    @group
    def divide(a: int, by: int = 2):
        return {"Whole": a // by, "Left over": a % by}

    @group
    def main(n: int = 17, scale: int = 100):
        @group
        def scaled(value: int):
            return value * scale + n

        return scaled(divide(n)) + divide(n, by=5).left_over

    assert client.evaluate(main)["Value"] == 8 * 100 + 17 + 2
    assert list(client.document(main)["groups"]) == ["Main", "Divide", "Scaled"]


def test_a_renamed_input_is_still_passed_by_its_parameter(client):
    @group
    def double(x: Annotated[float, Input(name="Amount")] = 1):
        return 2 * x

    assert client.evaluate(group(lambda: double(x=3) + double(amount=4), name="Main"))["Value"] == 14


def test_equal_nodes_are_written_once(client):
    document = client.document(group(lambda v=(1, 2, 3): (v.x + v.y) * (v.x + v.y)))
    [written] = document["groups"].values()
    assert [node["type"] for node in written["nodes"].values()] == ["SeparateXYZ", "Math", "Math"]


@group
def endless(n: int = 1):
    return endless(n)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: nodes.MeshGird(), "no node type 'MeshGird'. Did you mean 'MeshGrid'"),
        (lambda: nodes.MeshGrid(vertices=3), "MeshGrid has no input or setting 'vertices'. Did you mean 'vertices_"),
        (lambda: nodes.MeshGrid(1, size_x=2), "'Size X' is given twice"),
        (lambda: nodes.MeshGrid(1, 2, 3, 4, 5), "has 4 inputs with these settings, but is given 5"),
        (lambda: nodes.Math(operation="PLUS"), "operation is one of ADD, "),
        (lambda: nodes.MeshGrid().uv, "no output or part 'uv'. It has Mesh, UV Map"),
        (lambda: nodes.MeshGrid() + 1, "No node does 'add' with geometry and int"),
        (lambda x=1.0: np.cbrt(x), "No node does 'cbrt' with float"),
        (lambda x=1.0: 1 if x > 0 else 2, r"Use `where\("),
        (lambda x=1.0: max(x, 2), "np.maximum"),
        (lambda n=1: sum(range(n)), "Use `repeat` for `range`"),
        (lambda n=1: n[0], "no list"),
        (lambda x: x, "'x' of .* needs a type or a default"),
        (lambda: None, "returns nothing"),
        (lambda: {"Nothing": []}, "An empty list has no type"),
        (lambda: object(), "is not a value that a graph takes"),
        (lambda: endless(), "'Endless' calls itself"),
    ],
)
def test_a_mistake_is_named_where_it_is_made(client, function, message):
    with pytest.raises(GraphError, match=message):
        client.document(group(function))
    with pytest.raises(GraphError, match="only be used inside a function that is marked @group"):
        nodes.MeshCube()
