"""Lists as inputs and outputs of a request, and bundles as outputs."""

import base64
import json
import struct
from urllib.parse import urlencode

import pytest
from httpkit.graphs import TRIANGLE, echo, menu
from httpkit.process import nodemill
from test_list_nodes import SAMPLES

from documents import Graph, items

LISTS = {f"{kind}[]": members for kind, members in SAMPLES.values()}
LISTS["geometry[]"] = [{"points": {"positions": [1, 2, 3], "materials": [], "attributes": {}}}, {}]


def as_asset(data, output="Out"):
    return {"asset": {"base64": base64.b64encode(data).decode()}, "output": output}


def split(buffers):
    """The outputs and the block."""
    (start,) = struct.unpack_from("<I", buffers, 8)
    return json.loads(buffers[12:start])["outputs"], buffers[start:]


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_goes_in_and_comes_out(mill, kind):
    graph = mill.upload(echo(kind))
    assert mill.outputs(graph) == {"Out": []}
    assert mill.outputs(graph, inputs={"In": LISTS[kind]}) == {"Out": LISTS[kind]}
    for form in ("json", "buffers"):
        for members in (LISTS[kind], []):
            result = mill.reply(graph, inputs={"In": members}, format=form).expect(200).body
            assert mill.outputs(graph, inputs={"In": as_asset(result)}) == {"Out": members}


@pytest.mark.parametrize("kind", ["int[]", "vector[]", "string[]", "menu[]"])
def test_the_interface_shows_the_type_and_the_default(mill, kind):
    interface = mill.get(f"/v1/graphs/{mill.upload(echo(kind, default=LISTS[kind]))}").expect(200).json["interface"]
    assert (interface["inputs"][0]["type"], interface["outputs"][0]["type"]) == (kind, kind)
    assert interface["inputs"][0]["default"] == LISTS[kind]


def test_the_interface_sums_up_each_default_geometry(mill):
    stored = mill.get(f"/v1/graphs/{mill.upload(echo('geometry[]', default=LISTS['geometry[]']))}").expect(200)
    assert stored.json["interface"]["inputs"][0]["default_summary"] == [{"points": {"points": 1}}, {}]


@pytest.mark.parametrize(
    ("kind", "view", "block"),
    [
        ("int[]", {"type": "int32", "length": 3}, struct.pack("<3i", 1, -2, 3)),
        ("bool[]", {"type": "uint8", "length": 3}, b"\1\0\1"),
        ("vector[]", {"type": "float32", "length": 9, "components": 3}, struct.pack("<9f", *range(1, 10))),
    ],
)
def test_numbers_are_a_typed_array_in_buffers(mill, kind, view, block):
    result = mill.reply(echo(kind), inputs={"In": LISTS[kind]}, format="buffers").expect(200).body
    assert split(result) == ({"Out": view | {"offset": 0}}, block)


def test_a_float_that_is_not_finite_is_null_and_reads_back(mill):
    assert mill.outputs(echo("float[]"), inputs={"In": ["inf", None, 1]}) == {"Out": [None, None, 1]}


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("int[]", "[1, 2]", [1, 2]),
        ("int[]", "1,2", [1, 2]),
        ("int[]", "5", [5]),
        ("int[]", "", []),
        ("vector[]", "[1,2,3]", [[1, 2, 3]]),
        ("vector[]", "[1,2,3],[4,5,6]", [[1, 2, 3], [4, 5, 6]]),
        ("vector[]", "[[1,2,3]]", [[1, 2, 3]]),
        ("string[]", "a,,12", ["a", "", "12"]),
        ("string[]", '["a,b"]', ["a,b"]),
        ("string[]", "", []),
    ],
)
def test_a_list_as_text(mill, kind, text, expected):
    graph = echo(kind, default=LISTS[kind])
    by_url = mill.get(f"/v1/graphs/{mill.upload(graph)}/result.json?{urlencode({'In': text})}").expect(200)
    by_flag = nodemill("eval", "-", "-o", "-", "--format", "json", "--set", f"In={text}", stdin=graph)
    assert by_url.json["outputs"] == json.loads(by_flag.stdout)["outputs"] == {"Out": expected}


@pytest.mark.parametrize(
    ("kind", "given", "code", "place", "words"),
    [
        ("int[]", 3, "wrong_type", "", "a list of int"),
        ("int[]", [1, "two"], "wrong_type", "/1", "whole number"),
        ("int[]", [1, 2, 2.5], "wrong_type", "/2", "whole number"),
        ("int[]", [1, 10], "out_of_range", "/1", "at most 9"),
        ("vector[]", [[1, 2, 3], [1, -1, 1]], "out_of_range", "/1", "at least 0"),
        ("vector[]", [1, 2, 3], "wrong_type", "/0", "an array of its own"),
        ("geometry[]", [{}, {"mesh": {"positions": [1]}}], "invalid_geometry", "/1/mesh/positions", "multiple of 3"),
        ("int[]", {"asset": "0" * 32, "output": "Out"}, "wrong_type", "/asset", "in place"),
        ("int[]", as_asset(b'{"outputs": {"Our": []}}'), "unknown_socket", "/output", "Did you mean 'Our'"),
        ("int[]", as_asset(b'{"outputs": {"Out": [1, []]}}'), "wrong_type", "/asset/base64", "at /outputs/Out/1"),
        ("int[]", as_asset(b'{"outputs": {"Out": [1, 10]}}'), "out_of_range", "", "at most 9"),
        ("int[]", as_asset(b"{"), "invalid_json", "/asset/base64", "line 1"),
    ],
)
def test_an_error_points_at_the_member(mill, kind, given, code, place, words):
    problem = mill.reply(echo(kind, min=0, max=9), inputs={"In": given}).json
    assert (problem["code"], problem["pointer"]) == (code, f"/inputs/In{place}")
    assert words in problem["detail"]


def test_a_typed_array_of_other_members_is_refused(mill):
    vectors = mill.reply(echo("vector[]"), inputs={"In": LISTS["vector[]"]}, format="buffers").expect(200).body
    assert "3 numbers" in mill.reply(echo("float[]"), inputs={"In": as_asset(vectors)}).json["detail"]
    assert "past the end" in mill.reply(echo("vector[]"), inputs={"In": as_asset(vectors[:-1])}).json["detail"]


def test_each_member_is_an_item_of_the_menu_that_it_reaches(mill):
    body, g = menu()["groups"]["Main"], Graph()
    body["inputs"][0]["iterator"] = True
    graph = g.document(g("ListLoop", g.input("Amounts", "menu[]"), group="Pick"), "int[]", Pick=body)
    interface = mill.get(f"/v1/graphs/{mill.upload(graph)}").expect(200).json["interface"]
    assert interface["inputs"][0]["items"] == ["Few", "Many"]
    assert mill.value(graph, inputs={"Amounts": ["Many", "Few"]}) == [50, 3]
    problem = mill.reply(graph, inputs={"Amounts": ["Many", "Fee"]}).problem(422, "unknown_mode")
    assert problem["pointer"] == "/inputs/Amounts/1"


def test_each_geometry_of_a_list_is_a_root_in_gltf(mill):
    g = Graph()
    main = g.group(Parts=("geometry[]", [TRIANGLE, {}, TRIANGLE]), Sizes=("vector[]", [[1, 2, 3]]))
    gltf = json.loads(mill.reply({"groups": {"Main": main}}, format="gltf").expect(200).body)
    roots = [gltf["nodes"][root] for root in gltf["scenes"][0]["nodes"]]
    assert [(root["name"], root["mesh"]) for root in roots] == [("Parts[0]", 0), ("Parts[2]", 0)]
    assert gltf["extras"]["outputs"] == {"Sizes": [[1, 2, 3]]}


def test_a_bundle_shows_its_items(mill):
    g = Graph()
    inner = g("CombineBundle", ["a"], bundle_items=items(Tags="STRING"))
    kinds = items(Size="FLOAT", Shape="GEOMETRY", Inner="BUNDLE", Field="INT", Unset="BUNDLE")
    whole = g("CombineBundle", 2, {"name": "A"}, inner, g("InputIndex"), bundle_items=kinds)
    shown = {"Field": None, "Inner": {"bundle": {"Tags": ["a"]}}, "Shape": {"name": "A"}, "Size": 2, "Unset": None}
    assert list(mill.value(g.document(whole, "bundle"))["bundle"].items()) == list(shown.items())


def test_a_bundle_nested_without_end_is_walked_but_not_written(mill):
    g = Graph()
    path = "a/" * 100_000 + "b"
    deep = g("StoreBundleItem", None, path, 5)
    assert mill.value(g.document(g("GetNestedBundlePaths", deep), "string[]")) == [path]
    assert "100 (value_depth)" in mill.reply(g.document(deep, "bundle")).problem(422, "limit_exceeded")["detail"]


def test_a_bundle_with_too_many_paths_is_refused(mill):
    g = Graph()
    doubled = g("StoreBundleItem", None, "leaf", 1)
    for _ in range(60):
        doubled = g("CombineBundle", doubled, doubled, bundle_items=items(a="BUNDLE", b="BUNDLE"))
    problem = mill.reply(g.document(g("GetNestedBundlePaths", doubled), "string[]")).problem(422, "limit_exceeded")
    assert "paths" in problem["detail"]


@pytest.mark.parametrize("form", ["json", "buffers"])
def test_the_first_geometry_of_a_result_is_no_list_and_no_bundle(mill, form):
    g = Graph()
    main = g.group(A=("int[]", [1]), B=("bundle", g("CombineBundle")), C=("geometry", {"name": "C"}))
    result = mill.reply({"groups": {"Main": main}}, format=form).expect(200).body
    assert mill.outputs(echo("geometry"), inputs={"In": {"asset": as_asset(result)["asset"]}}) == {"Out": {"name": "C"}}
