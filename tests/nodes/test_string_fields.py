"""The recorded cases are too small for a field of strings to be split between threads."""

import json

import pytest

from documents import Graph, socket
from test_recorded import run

COUNT = 10_000


@pytest.mark.parametrize("threads", ["1", "4"])
def test_every_item_and_warning_of_a_long_field(threads, tmp_path):
    node = Graph()
    digits = node("ValueToString", data_type="INT", Value=node("InputIndex"))
    number = node("StringToValue", data_type="INT", String=digits)
    refused = node("StringLength", node("FormatString", Format=node("ReplaceString", digits, "999", "{")))
    points = node("Points", COUNT)
    for name, value in {"number": socket(number, "Value"), "refused": refused}.items():
        points = node("StoreNamedAttribute", data_type="INT", Geometry=points, Name=name, Value=value)
    request, result = tmp_path / "graph.json", tmp_path / "result.json"
    request.write_text(json.dumps(node.document(points)))
    run("eval", request, "-o", result, "--threads", threads)
    answer = json.loads(result.read_text())
    assert answer["outputs"]["Result"]["points"]["attributes"]["number"]["data"] == list(range(COUNT))
    assert sum(warning["count"] for warning in answer["warnings"]) == sum("999" in str(i) for i in range(COUNT))
