"""Geometry as numpy arrays, to the server and back."""

import json

import numpy as np
import pytest
from httpkit import graphs
from numpy.testing import assert_array_equal

from nodemill import Attribute, Curves, Geometry, Instances, Mesh, Points, Result, ServerError
from nodemill.geometry import LAYOUTS

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
ECHO = graphs.echo("geometry")


@pytest.fixture(params=["buffers", "json"])
def echo(client, request):
    return lambda sent: Result.from_bytes(client.export(ECHO, {"In": sent}, format=request.param)).geometry


def test_a_mesh_comes_back_with_its_edges(echo):
    uv = Attribute(np.linspace(0, 1, 14).reshape(7, 2), "CORNER")
    faces = [(0, 1, 2, 3), (1, 4, 2)]
    sent = Mesh.from_faces([*SQUARE, (2, 0, 0)], faces, materials=["Oak", None], attributes={"UV": uv}, active_uv="UV")
    mesh = echo(sent).mesh
    assert_array_equal(mesh.positions, sent.positions, strict=True)
    assert_array_equal(mesh.attributes["UV"].data, uv.data, strict=True)
    assert ([tuple(face) for face in mesh.faces], mesh.edges.shape) == (faces, (6, 2))
    assert (mesh.materials, mesh.active_uv, mesh.attributes["UV"].domain) == (["Oak", None], "UV", "CORNER")


@pytest.mark.parametrize("kind", LAYOUTS)
def test_every_attribute_type_comes_back(echo, kind):
    element, dtype = LAYOUTS[kind]
    data = np.random.default_rng(1).integers(0, 2 if kind == "BYTE_COLOR" else 5, (4, *element)).astype(dtype)
    back = echo(Points(SQUARE, attributes={"a": Attribute(data, type=kind)})).points.attributes["a"]
    assert back.type == kind
    assert_array_equal(back.data, data, strict=True)


def test_every_component_comes_back_and_may_be_sent_again(echo):
    curves = Curves(SQUARE, offsets=[0, 1, 4], attributes={"cyclic": Attribute([False, True], "CURVE")})
    instances = Instances([Mesh(SQUARE), Geometry()], [1, 0], [np.eye(4)] * 2, attributes={"id": [7, 8]})
    sent = Geometry(curves=curves, points=Points([(np.nan, 0, 1)]), instances=instances, name="All")
    back = echo(echo(sent))
    assert (back.name, back.mesh, back.curves.offsets.tolist()) == ("All", None, [0, 1, 4])
    assert_array_equal(back.points.positions, [(np.nan, 0, 1)])
    assert back.instances.attributes["id"].data.tolist() == [7, 8]
    assert_array_equal(back.instances.references[back.instances.reference_index[1]].mesh.positions, SQUARE)


def test_a_transform_is_the_matrix_that_numpy_multiplies_by(client):
    transform = np.array([[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 2, 7], [0, 0, 0, 1]])
    instances = Instances([Points([(1, 2, 3)])], [0], [transform])
    realize = graphs.document({"real": {"type": "RealizeInstances", "inputs": [instances]}}, graphs.link("real"))
    assert_array_equal(client.evaluate(realize).geometry.points.positions, [(transform @ (1, 2, 3, 1))[:3]])
    as_json = json.loads(client.export(ECHO, {"In": instances}, format="json"))["outputs"]["Out"]
    assert as_json["instances"]["transforms"][12:15] == [5, 6, 7]
    assert_array_equal(client.evaluate(ECHO, {"In": instances}).geometry.instances.transforms, [transform])


def test_arrays_of_any_layout_are_sent_by_value(echo):
    positions = np.asfortranarray(np.arange(24, dtype=">f8").reshape(8, 3))[::2]
    mesh = echo(Mesh.from_faces(positions, np.array([[0, 1, 2], [0, 2, 3]], np.uint64))).mesh
    assert_array_equal(mesh.positions, positions)
    assert mesh.face_offsets.tolist() == [0, 3, 6]


@pytest.mark.parametrize("empty", [Geometry(), Mesh(), Mesh.from_faces([], []), Curves(), Points(), Instances()])
def test_empty_geometry(echo, empty):
    assert repr(echo(empty)) == "Geometry()"


def test_a_list_of_geometries(client):
    back = client.evaluate(graphs.echo("geometry[]"), {"In": [Points(SQUARE), Curves(SQUARE)]})["Out"]
    assert repr(back) == "[Geometry(points=<Points: 4>), Geometry(curves=<Curves: 4 points, 1 curves>)]"


def test_a_bundle_is_a_dict_and_a_list_of_numbers_an_array(client):
    items = [{"name": "Shape", "socket_type": "GEOMETRY"}, {"name": "offset", "socket_type": "INT"}]
    combine = {"type": "CombineBundle", "bundle_items": items, "inputs": [Points(SQUARE), 3]}
    bundle = client.evaluate(graphs.document({"both": combine}, graphs.link("both"), kind="bundle"))["Out"]
    assert repr(bundle) == "{'Shape': Geometry(points=<Points: 4>), 'offset': 3}"
    assert_array_equal(client.evaluate(graphs.echo("vector[]"), {"In": SQUARE})["Out"], np.float32(SQUARE), strict=True)


def test_results_are_views_of_the_reply(client):
    data = client.export(graphs.grid(), format="buffers")
    mesh = Result.from_bytes(data).geometry.mesh
    for array in (mesh.positions, mesh.edges, mesh.corner_verts):
        assert np.shares_memory(array, np.frombuffer(data, np.uint8))


def test_a_cut_or_foreign_result_is_refused(client):
    data = client.export(graphs.grid(), format="buffers")
    for spoilt in (data[:6], data[:40], data[:-40], b"NMBF\2" + data[5:], b"[]", b"{}", client.export(graphs.grid())):
        with pytest.raises(ValueError, match="not a whole result"):
            Result.from_bytes(spoilt)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Mesh([(0, 0)]), r"positions must have the shape \(n, 3\), not \(1, 2\)"),
        (lambda: Mesh(SQUARE, edges=[(0, 1.5)]), "edges holds values that int32 cannot"),
        (lambda: Attribute([2**40]), "holds values that int32 cannot"),
        (lambda: Attribute(["a"]), "No attribute type fits"),
        (lambda: Attribute([1], type="DOUBLE"), "no attribute type 'DOUBLE'"),
    ],
)
def test_an_array_that_does_not_fit_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_server_checks_indices(client):
    with pytest.raises(ServerError) as caught:
        client.evaluate(ECHO, {"In": Mesh.from_faces(SQUARE, [(0, 1, 9)])})
    assert caught.value.code == "invalid_geometry"


def test_members_that_are_assigned_later_are_converted_and_checked(echo):
    mesh = Mesh([(0, 0, 0), (1, 0, 0)])
    mesh.positions = mesh.positions + np.array([0, 0, 0.5])
    mesh.edges = [(0, 1)]
    mesh.attributes["wear"] = np.array([0.25, 0.75])
    back = echo(mesh).mesh
    assert (back.positions[:, 2].tolist(), back.edges.tolist()) == ([0.5, 0.5], [[0, 1]])
    assert back.attributes["wear"].data.tolist() == [0.25, 0.75]
    mesh.positions = np.zeros((3, 2))
    with pytest.raises(ValueError, match="positions must have the shape"):
        echo(mesh)
