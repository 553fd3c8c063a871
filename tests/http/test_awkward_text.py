"""Awkward names, sent through each place where a name is written."""

import base64
import csv
import io
import json
import re
import struct
from pathlib import PurePosixPath
from urllib.parse import quote

import pytest
from httpkit import graphs
from httpkit.batches import Batch
from httpkit.graphs import document, link
from httpkit.process import Server, nodemill

NAMES = {
    "line breaks": "a\r\nSet-Cookie: b\n\ndata: c\rv 9 9 9",
    "other line breaks": "a\x85b\u2028c\u2029d\x0be\x0cf",
    "controls": "a\x1b[2J\x7f\tb",
    "quotes": "a\"b'c\\",
    "parent folder": "a/../../b\\..\\c",
    "root": "/etc/a:b",
    "markup": '<img src="x" onerror="a()">',
    "sql": "'); DROP TABLE jobs; --",
    "formula": '=HYPERLINK("a")',
    "format": "%s%n%00{0}",
    "end of a PLY header": "end_header",
    "cut inside a character": "a" + "\U0001f600" * 40,
    "very long": "aé€" * 5000,
}
NOT_TEXT = {
    "nul": b"a\0b",
    "stray byte": b"a\xffb",
    "cut character": b"a\xe2\x82b",
    "overlong": b"a\xc0\xafb",
    "surrogate": b"a\xed\xa0\x80b",
    "past Unicode": b"a\xf4\x90\x80\x80b",
    "five bytes": b"a\xf8\x88\x80\x80\x80b",
}
CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


@pytest.fixture(scope="module")
def server():
    started = Server("--workers", 2)
    yield started
    started.stop()


def is_start_of(shown, name):
    return shown == name or (len(shown) > 30 and name.startswith(shown))


def named(name):
    """A triangle whose output, material and attribute have the name."""
    attribute = {"domain": "POINT", "type": "FLOAT", "data": [1, 2, 3]}
    graph = graphs.constant({"mesh": graphs.TRIANGLE["mesh"] | {"materials": [name], "attributes": {name: attribute}}})
    graph["groups"]["Main"]["outputs"][0]["name"] = name
    return graph


def warning(name):
    return document({"it": {"type": "Warning", "inputs": [True, name]}}, link("it"), kind="bool")


def failing(name):
    """It compiles, and the node of this name fails when it runs."""
    return document({name: {"type": "MeshGrid", "inputs": [1, 1, 65536, 65536]}}, link(name))


def with_file(content):
    asset = {"asset": {"base64": base64.b64encode(content).decode()}}
    return {"graph": graphs.echo("geometry"), "inputs": {"In": asset}, "format": "json"}


def table(*rows):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue().encode()


def written(server, graph, kind, **members):
    return server.post("/v1/evaluate", {"graph": graph, "format": kind, **members}).expect(200)


def in_json(server, name):
    mesh = json.loads(written(server, named(name), "json").body.decode())["outputs"][name]["mesh"]
    assert (mesh["materials"], mesh["attributes"][name]["data"]) == ([name], [1, 2, 3])


def in_gltf(server, name):
    glb = written(server, named(name), "glb", gltf={"attributes": True}).body
    gltf = json.loads(glb[20 : 20 + struct.unpack_from("<I", glb, 12)[0]].decode())
    assert (gltf["nodes"][0]["name"], gltf["materials"][0]["name"]) == (name, name)
    [own] = set(gltf["meshes"][0]["primitives"][0]["attributes"]) - {"POSITION", "NORMAL"}
    assert re.fullmatch("_[A-Z0-9_\x80-\U0010ffff]+", own)


def in_obj(server, name):
    lines = written(server, named(name), "obj").body.decode().splitlines()
    assert [line.split()[0] for line in lines] == ["#", "o", "v", "v", "v", "vn", "s", "usemtl", "f"]
    assert lines[-2] == "usemtl " + CONTROLS.sub("_", name).replace("\\", "_")


def in_ply(server, name):
    header, body = written(server, named(name), "ply").body.split(b"end_header\n", 1)
    assert all(re.fullmatch(r"[\w .]+", line) for line in header.decode("ascii").splitlines())
    assert len(body) == 3 * 4 * header.count(b"property float") + 13


def in_a_header(server, name):
    reply = written(server, warning(name), "json")
    assert all(re.fullmatch("[ -~]+", value) for value in reply.headers.values())
    [said] = reply.json["warnings"]
    assert is_start_of(said["message"], name)
    fits = len(json.dumps(said)) < 2000
    assert json.loads(reply.headers.get("Nodemill-Warnings", "[]")) == [said] * fits


def in_a_warning_that_quotes_it(server, name):
    reply = server.post("/v1/evaluate", with_file(table(["x", "y", "z", name], [0, 0, 0, 1], [1, 1, 1, "a"])))
    [said] = json.loads(reply.expect(200).body.decode())["warnings"]
    assert f"'{name[:10].splitlines()[0]}" in said["message"]
    assert json.loads(reply.headers["Nodemill-Warnings"])[0]["message"] == said["message"]


def in_a_problem(server, name):
    problem = server.post("/v1/evaluate", {"graph": graphs.grid(), "up": name}).expect(422).json
    assert name[:10] in problem["detail"]


def in_events_and_the_store(server, name):
    job = server.submit(failing(name))
    *_, last = server.events(job)
    assert is_start_of(last["error"]["node"], name)
    assert server.job(job)["error"] == last["error"]


def in_the_library(server, name):
    graph = graphs.grid()
    graph["groups"] = {name: graph["groups"]["Main"]}
    stored = server.upload(graph)
    assert {listed["id"]: listed["name"] for listed in server.get("/v1/graphs").json["graphs"]}[stored] == name


def in_a_query(server, name):
    reply = server.get(f"/v1/graphs/{server.upload(graphs.echo('string'))}/result.json?In={quote(name[:3000])}")
    assert reply.expect(200).json["outputs"] == {"Out": name[:3000]}


def in_the_log_and_metrics(server, name):
    reply = server.get(f"/v1/jobs/{quote(name[:3000], safe='')}", {"X-Request-Id": quote(name[:100]) + '"'}).expect(404)
    [line] = server.await_log(request_id=reply.headers["X-Request-Id"])
    assert re.fullmatch(r"/v1/jobs/[\w./-]*", line["path"], re.ASCII)
    labels = set(re.findall(r'route="(.*?)"[,}]', server.get("/metrics").body.decode()))
    assert set() < labels <= {"other", *server.get("/openapi.json").json["paths"]}


def in_a_table_and_an_archive(server, name):
    title = name.encode()[:200].decode(errors="ignore")
    target = f"/v1/batches?graph={server.upload(graphs.echo('string'))}&format=json"
    batch = Batch(server, server.post(target, table(["name", "In"], [title, name])).expect(202).json["id"])
    batch.await_end()
    archive = batch.archive()
    [row] = json.loads(archive.read("manifest.json"))["rows"]
    assert archive.namelist() == [row["file"], "manifest.json"]
    assert PurePosixPath(row["file"]).parent == PurePosixPath("results")
    assert re.fullmatch(r'results/[^.][^\x00-\x1f\x7f\\:*?"<>|]{0,250}', row["file"])
    # A cell's line breaks are all read as one kind.
    assert row["name"].splitlines() == title.splitlines()
    assert json.loads(archive.read(row["file"]))["outputs"]["Out"].splitlines() == name.splitlines()


def on_a_terminal(_, name):
    lines = nodemill("eval", "-", "-o", "-", "--format", "json", stdin=failing(name)).stderr.split("\n")
    assert lines[1].startswith(f"  in node '{CONTROLS.sub(' ', name)[:30]}")
    assert lines[2:] == [""]


@pytest.mark.parametrize("name", NAMES.values(), ids=NAMES)
@pytest.mark.parametrize(
    "check",
    [
        in_json,
        in_gltf,
        in_obj,
        in_ply,
        in_a_header,
        in_a_warning_that_quotes_it,
        in_a_problem,
        in_events_and_the_store,
        in_the_library,
        in_a_query,
        in_the_log_and_metrics,
        in_a_table_and_an_archive,
        on_a_terminal,
    ],
)
def test_a_name_stays_text(server, check, name):
    check(server, name)


@pytest.mark.parametrize("name", NOT_TEXT.values(), ids=NOT_TEXT)
def test_what_is_not_text_goes_no_further(server, name):
    graph = server.upload(graphs.echo("string"))
    server.post("/v1/evaluate", b'{"graph": "%s"}' % name).problem(400, "invalid_json")
    server.get(f"/v1/graphs/{graph}/result.json?In={quote(name)}").problem(400, "invalid_query")
    server.get(f"/v1/graphs/{graph}/result.json?{quote(name)}=a").problem(400, "invalid_query")
    assert f"'{graph}?" in server.get(f"/v1/graphs/{graph}{quote(name[1:])}").problem(404, "not_found")["detail"]
    refusal = server.post(f"/v1/batches?graph={graph}", b"In\n%s\n" % name).problem(422, "invalid_document")
    assert ("zero byte" if 0 in name else f"0x{name[1]:02X}") in refusal["detail"]

    reply = server.post("/v1/evaluate", with_file(b"v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl %s\nf 1 2 3\n" % name))
    if 0 in name:
        reply.expect(422)
    else:
        [material] = json.loads(reply.expect(200).body.decode())["outputs"]["Out"]["mesh"]["materials"]
        assert name in (material.encode("cp1252", "replace"), material.encode("latin-1", "replace"))


def test_a_header_that_is_given_back_may_hold_a_tab(serve):
    asked = {
        "Origin": "https://shop.example",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,\tcontent-type",
    }
    connection = serve("--allow-origin", "*").send("OPTIONS", "/v1/evaluate", None, asked)
    assert connection.getresponse().headers["Access-Control-Allow-Headers"] == "authorization, content-type"
    connection.close()


def test_a_library_prints_nothing_among_the_results():
    """Triangles that share one vertex, with more edges there than OpenSubdiv takes."""
    count = 32768
    mesh = {
        "positions": [0] * 3 * (2 * count + 1),
        "face_offsets": list(range(0, 3 * count + 1, 3)),
        "corner_verts": [vert for face in range(count) for vert in (0, 2 * face + 1, 2 * face + 2)],
    }
    graph = document({"it": {"type": "SubdivisionSurface", "inputs": {"Mesh": {"mesh": mesh}}}}, link("it"))
    done = nodemill("eval", "-", "-o", "-", "--format", "json", "--threads", 1, stdin=graph)
    assert (done.returncode, done.stdout) == (1, b"")
    assert "edges" in done.stderr
