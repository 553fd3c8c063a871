"""Sweeps, rows and CSV files: what they mean, and how they are refused."""

import base64

import pytest
from httpkit import batches, graphs
from httpkit.batches import Batch
from httpkit.process import Server

CLEAN = """\
name,Größe,Step Count,Closed,Label,Offset,Amount
small,1.5,3,true,"a ""b"", c","0,0,1",Few
007,1234.5,1200,false,é,,Many
"""
CLEAN_ROWS = [
    (
        "small",
        {"Größe": 1.5, "Step Count": 3, "Closed": True, "Label": 'a "b", c', "Offset": [0, 0, 1], "Amount": "Few"},
    ),
    ("007", {"Größe": 1234.5, "Step Count": 1200, "Closed": False, "Label": "é", "Amount": "Many"}),
]
SEMICOLONS = """\
name;Größe;Step Count;Closed;Label;Offset;Amount
small;1,5;3;WAHR;"a ""b"", c";0,0,1;Few
007;1.234,5;1.200;FALSCH;é;;Many
"""


@pytest.fixture(scope="module")
def server():
    server = Server("--batch-rows", 1000, "--body-mb", 1)
    yield server
    server.stop()


@pytest.fixture
def graph(server):
    return server.upload(batches.form())


def rows_of(server, reply):
    return [(row["name"], row["inputs"]) for row in Batch(server, reply.expect(202).json["id"]).rows()]


def post_csv(server, graph, text, query=""):
    body = text.encode() if isinstance(text, str) else text
    return server.post(f"/v1/batches?graph={graph}&{query}", body, {"Content-Type": "text/csv"})


def refusal(server, post):
    """The problem, having checked that nothing was made."""
    before = server.get("/v1/jobs?limit=1").json["jobs"]
    problem = post().expect(422).json
    assert [job["id"] for job in server.get("/v1/jobs?limit=1").json["jobs"]] == [job["id"] for job in before]
    return problem


def test_a_sweep_is_every_combination_with_the_last_name_varying_fastest(server, graph):
    sweep = {"Offset": [[0, 0, 1], [0, 0, 2]], "Weights": [[], [1, 2, 3]], "frame": {"from": 10, "to": 20, "count": 2}}
    shared = {"Label": "all", "Offset": [9, 9, 9]}
    outputs = Batch.submit(server, graph, format="json", inputs=shared, sweep=sweep).outputs().values()
    assert [(out["Offset"], out["Weights"], out["Frame"], out["Label"]) for out in outputs] == [
        (offset, weights, frame, "all")
        for offset in sweep["Offset"]
        for weights in sweep["Weights"]
        for frame in (10, 20)
    ]


@pytest.mark.parametrize(
    ("span", "values"),
    [
        ({"from": 1, "to": 3}, [1, 2, 3]),
        ({"from": 3, "to": 1}, [3, 2, 1]),
        ({"from": 5, "to": 5}, [5]),
        ({"from": 0, "to": 0.3, "step": 0.1}, [0, 0.1, 0.2, 0.3]),
        ({"from": -0.3, "to": 0.1, "step": 0.1}, [-0.3, -0.2, -0.1, 0, 0.1]),
        ({"from": 0, "to": 1, "step": 0.4}, [0, 0.4, 0.8]),
        ({"from": 1, "to": 0, "count": 5}, [1, 0.75, 0.5, 0.25, 0]),
        ({"from": 1, "to": 9, "count": 1}, [1]),
    ],
)
def test_a_range_includes_both_ends(server, graph, span, values):
    assert [row["inputs"]["Größe"] for row in Batch.submit(server, graph, sweep={"Größe": span}).rows()] == values


def test_rows_replace_the_requests_inputs_and_frame(server, graph):
    rows = [{"name": "full", "inputs": {"Größe": 0.1}, "frame": 7}, {"name": "flat", "Label": "own", "frame": 8}, {}]
    outputs = Batch.submit(server, graph, format="json", frame=5, inputs={"Label": "all"}, rows=rows).outputs()
    assert {name: (out["Größe"], out["Label"], out["Frame"]) for name, out in outputs.items()} == {
        "full": (0.1, "all", 7),
        "flat": (1, "own", 8),
        "3": (1, "all", 5),
    }


def test_an_input_wins_over_a_rows_own_name(server):
    graph = server.upload(graphs.echo("string", "name"))
    rows = [{"name": "in"}, {"name": "row", "inputs": {"name": "in"}}]
    expected = [("1", {"name": "in"}), ("row", {"name": "in"})]
    assert rows_of(server, server.post("/v1/batches", {"graph": graph, "rows": rows})) == expected
    assert rows_of(server, post_csv(server, graph, "NAME\nin")) == expected[:1]
    graph = server.upload(graphs.echo("string", "Name"))
    assert rows_of(server, post_csv(server, graph, "name,Name\nrow,in")) == [("row", {"Name": "in"})]
    assert "several columns" in post_csv(server, graph, "NAME\nin").problem(422, "unknown_input")["detail"]


@pytest.mark.parametrize(
    ("members", "code", "pointer", "says"),
    [
        ({}, "invalid_document", None, "neither"),
        ({"rows": [{}], "sweep": {}}, "invalid_document", None, "both"),
        ({"rows": []}, "invalid_document", "/rows", "at least one row"),
        ({"rows": 3}, "invalid_document", "/rows", "array"),
        ({"rows": [{}], "inputs": {"Closed": "x"}}, "wrong_type", "/inputs/Closed", ""),
        ({"rows": [{}], "priority": 1.5}, "wrong_type", "/priority", "whole"),
        ({"rows": [{}], "priority": 101}, "out_of_range", "/priority", "100"),
        ({"rows": [{}, 4]}, "invalid_document", "/rows/1", "Row 2: "),
        ({"rows": [{}, {"Lable": "x"}]}, "unknown_input", "/rows/1/Lable", "Row 2, column 'Lable': "),
        ({"rows": [{"inputs": {"frame": 1}}]}, "unknown_input", "/rows/0/inputs/frame", "Row 1, column 'frame'"),
        ({"rows": [{"inputs": {}, "Label": "x"}]}, "invalid_document", "/rows/0/Label", "Row 1: "),
        ({"rows": [{"inputs": {"Weights": [1, "x"]}}]}, "wrong_type", "/rows/0/inputs/Weights/1", "column 'Weights'"),
        ({"rows": [{}, {}, {"Größe": -1e7}]}, "out_of_range", "/rows/2/Größe", "Row 3, column 'Größe'"),
        ({"rows": [{"frame": 1e9}]}, "out_of_range", "/rows/0/frame", "Row 1, column 'frame'"),
        ({"rows": [{"name": 7}]}, "invalid_document", "/rows/0/name", "Row 1, column 'name'"),
        ({"rows": [{"name": "é" * 101}]}, "out_of_range", "/rows/0/name", "202 bytes"),
        ({"rows": [{"name": "a"}, {"name": "a"}]}, "invalid_document", "/rows/1", "Row 2: Row 1 of the batch"),
        ({"rows": [{}] * 1001}, "limit_exceeded", "/rows", "--batch-rows"),
        ({"rows": {"base64": "!"}}, "invalid_document", "/rows/base64", "not base64"),
        ({"rows": {"csv": "Closed\n3"}}, "wrong_type", "/rows", "Row 1 (line 2), column 'Closed'"),
        ({"sweep": {}}, "invalid_document", "/sweep", "at least one row"),
        ({"sweep": {"Lable": ["x"]}}, "unknown_input", "/sweep/Lable", "Did you mean 'Label'?"),
        ({"sweep": {"Label": "x"}}, "wrong_type", "/sweep/Label", "array"),
        ({"sweep": {"Label": []}}, "wrong_type", "/sweep/Label", "found none"),
        ({"sweep": {"Amount": ["Few", "All"]}}, "unknown_mode", "/sweep/Amount/1", "Value 2 of 'Amount'"),
        ({"sweep": {"Offset": [1, 2, 3]}}, "wrong_type", "/sweep/Offset/0", "brackets of its own"),
        ({"sweep": {"Weights": [1, 2]}}, "wrong_type", "/sweep/Weights/0", "brackets of its own"),
        ({"sweep": {"Weights": {"from": 1, "to": 2}}}, "wrong_type", "/sweep/Weights", "array"),
        ({"sweep": {"Step Count": {"from": 1, "to": 2, "step": 0.5}}}, "wrong_type", "/sweep/Step Count", "1.5"),
        ({"sweep": {"frame": {"from": 1}}}, "invalid_document", "/sweep/frame", "'from' and 'to'"),
        ({"sweep": {"frame": {"from": 1, "to": 2, "step": 0}}}, "out_of_range", "/sweep/frame/step", "never leads"),
        ({"sweep": {"frame": {"from": 1, "to": 2, "step": -1}}}, "out_of_range", "/sweep/frame/step", "never leads"),
        ({"sweep": {"frame": {"from": 1, "to": 2, "count": 0}}}, "out_of_range", "/sweep/frame/count", "from 1"),
        ({"sweep": {"frame": {"from": 1, "to": 2, "step": 1e-300}}}, "limit_exceeded", "/sweep", "--batch-rows"),
        ({"sweep": {"frame": [1] * 40, "Größe": [1] * 40}}, "limit_exceeded", "/sweep", "1600 rows"),
        ({"sweep": {"Label": ["x" * 9000], "frame": [1] * 200}}, "limit_exceeded", None, "--body-mb"),
    ],
)
def test_a_wrong_batch_is_refused_whole(server, graph, members, code, pointer, says):
    problem = refusal(server, lambda: server.post("/v1/batches", {"graph": graph, **members}))
    assert (problem["code"], problem.get("pointer")) == (code, pointer)
    assert says in problem["detail"]


SAVED = {
    "clean": CLEAN,
    "byte-order mark": "\ufeff" + CLEAN,
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF and a DOS end": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR and no last line end": CLEAN.replace("\n", "\r")[:-1],
    "a title and empty rows": "Sizes, final\n,,,\n\n" + CLEAN.replace("\n", "\n,,,,,,\n\n"),
    "a title that is a column's": "Label\n" + CLEAN,
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "other case": CLEAN.replace("name,Größe,Step Count", "Name,GRÖßE,step_count")
    .replace("true", "TRUE")
    .replace("Few", "FEW"),
    "capitals": CLEAN.replace("name,Größe,Step Count", "name,Größe,Step Count".upper()),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "spaces": CLEAN.replace("small,1.5,3,true,", " small\u00a0, 1.5 ,3.0,yes, "),
    "thousands": CLEAN.replace("1234.5,1200", '"1,234.5","1,200"'),
    "exponents": CLEAN.replace("1.5,3", "+1.5E+00,.3e1"),
    "semicolons": SEMICOLONS,
    "a separator line": "sep=;\n" + SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t").replace("1.234", "1\u202f234"),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_a_table_gives_the_same_rows_however_it_was_saved(server, graph, saved):
    assert rows_of(server, post_csv(server, graph, saved)) == CLEAN_ROWS


def test_a_row_is_taken_for_a_total_only_by_its_name_and_its_numbers_together(server, graph):
    rows = rows_of(server, post_csv(server, graph, "name,Größe\na,1\nb,2\nc,3\nTotal,5"))
    assert [(name, inputs["Größe"]) for name, inputs in rows] == [("a", 1), ("b", 2), ("c", 3), ("Total", 5)]


def test_a_table_may_stand_in_a_request(server, graph):
    as_bytes = {"base64": base64.b64encode(CLEAN.encode("cp1252")).decode(), "encoding": "windows-1252"}
    for rows in ({"csv": CLEAN}, as_bytes):
        assert rows_of(server, server.post("/v1/batches", {"graph": graph, "rows": rows})) == CLEAN_ROWS


def test_the_query_holds_the_rest_of_a_tables_request(server, graph):
    reply = post_csv(server, graph, 'Weights,frame\n"1,2",\n3,9', "format=json&frame=4&priority=-3").expect(202)
    outputs = Batch(server, reply.json["id"]).outputs().values()
    assert [(out["Weights"], out["Frame"]) for out in outputs] == [([1, 2], 4), ([3], 9)]
    assert reply.json["priority"] == -3
    post_csv(server, graph, CLEAN, "Label=x").problem(400, "invalid_query")
    server.post("/v1/batches?format=json", CLEAN.encode()).problem(400, "invalid_query")
    assert "?graph=ID" in server.post("/v1/batches", CLEAN.encode()).problem(400, "invalid_json")["detail"]


@pytest.mark.parametrize(
    ("text", "query", "values"),
    [
        ("Größe\n1,5\n1,234", "", [1.5, 1.234]),
        ("Größe\n1.234", "", [1.234]),
        ("name;Größe\na;0.125\nb;1.234", "", [0.125, 1.234]),
        ("name;Größe\na;1.234", "decimal=comma", [1234]),
        ("name;Größe\na;1,234", "decimal=comma", [1.234]),
        ("name;Größe\na;1,234", "decimal=point", [1234]),
        ("Größe\n\u22121'234.5", "", [-1234.5]),
    ],
)
def test_the_decimal_mark_comes_from_the_file_or_the_caller(server, graph, text, query, values):
    assert [inputs["Größe"] for _, inputs in rows_of(server, post_csv(server, graph, text, query))] == values


@pytest.mark.parametrize(
    ("text", "query", "says"),
    [
        ("", "", "empty"),
        ("Label\n", "", "at least one row"),
        ("Label\n\né".encode("cp1252"), "", "Line 3 is not UTF-8: it has the byte 0xE9"),
        ("Label\nx", "encoding=klingon", "no encoding 'klingon'"),
        ("Label\nx", "decimal=dot", "point or comma"),
        (b"PK\3\4\0\0", "", "Save the sheet as CSV"),
        ("Label\nx\0y", "", "Line 2 has a zero byte"),
        ("Title\nname,Lable\na,b", "", "Line 2, column 2: The graph has no input 'Lable'. Did you mean 'Label'?"),
        ("Lable,Clsed\na,b", "", "Line 1, column 1: The graph has no input 'Lable'"),
        ("Label,label\na,b", "", "Column 1 is 'Label' too"),
        ("name,Größe\na,1,5", "", "Line 2 has '5' in column 3, which has no title"),
        ('name,Label\na,"open\nb,x', "", "Line 2: A quote is opened and never closed"),
        ('name,Label\n"a\nb",x\nc,"d"e', "", "Line 4: There is text after a closing quote"),
        ("name,Größe\n\na,1\nb,12 cm", "", "Row 2 (line 4), column 'Größe': '12 cm' is not a number"),
        ("name,Größe\na,50%", "", "'50%' is not a number"),
        ("name,Größe\na,1e999", "", "'1e999' is not a number"),
        ("name;Größe\na;1.234", "", "'1.234' is 1.234 with a decimal point and 1234 with a decimal comma"),
        ('name,Größe\na,"1,234"', "", "Give 'decimal'"),
        ("Größe\n1.5\n2,5\n1,234", "", "Row 3 (line 4), column 'Größe': '1,234' is 1234"),
        ("Größe\n1.5", "decimal=comma", "not a number with a decimal comma"),
        ("name;Weights\na;1,5", "", "may part numbers or mark decimals"),
        ("name;Offset\na;1,5, 2, 3", "", "may part numbers or mark decimals"),
        ("name;Größe\na;1,5\nb;2\nTOTAL;3,5", "", "Line 4, 'TOTAL', adds up the rows above it"),
        ("Step Count\n2.5", "", "whole number"),
        ("Closed\n-1", "", "neither true nor false"),
        ("name\na\n\na", "", "Line 4: Row 1 of the batch is named 'a' too"),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused_whole(server, graph, text, query, says):
    assert says in refusal(server, lambda: post_csv(server, graph, text, query))["detail"]
