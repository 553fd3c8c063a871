"""People's files on their way in: as stored assets, through the Import nodes, and from `eval`'s command line."""

import json

import pytest
from formatkit import files
from httpkit import graphs
from httpkit.process import nodemill

ECHO = graphs.echo("geometry")


def importing(kind, path, **scene):
    output = {"name": "Out", "type": "string" if kind == "Text" else "geometry", "value": {"node": "file"}}
    inputs = [{"name": "Name", "type": "string"}]
    group = {"inputs": inputs, "nodes": {"file": {"type": f"Import{kind}", "inputs": {"Path": path}}}}
    return {"version": 1, "groups": {"Main": {**group, "outputs": [output]}}, **scene}


def evaluated(path, graph, *settings):
    path.write_text(json.dumps(graph))
    done = nodemill("eval", path, "-o", "-", "--format", "json", *settings)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["outputs"]["Out"]


def test_a_stored_file_is_read_as_the_same_file_in_place_is(server):
    for content in (files.OBJ.encode(), files.binary_stl(), files.PLY.encode(), files.glb(), files.gltf().encode()):
        stored = server.post("/v1/assets", content).expect(201).json
        assert stored["geometry"] == {"mesh": {"vertices": 4, "edges": 5, "faces": 2}}
        for options in ({}, {"up": "Y"}, {"up": "Z", "scale": 2}):
            named = server.outputs(ECHO, inputs={"In": {"asset": stored["id"], **options}})
            in_place = server.outputs(ECHO, inputs={"In": files.asset(content, **options)})
            assert named["Out"]["mesh"]["positions"] == in_place["Out"]["mesh"]["positions"]


def test_a_table_is_points_or_text_by_its_columns_and_its_label(server):
    def upload(content, media_type):
        return server.post("/v1/assets", content, {"Content-Type": media_type})

    assert "points" in upload(b"x,y,z\n1,2,3\n", "text/csv").expect(201).json["geometry"]
    assert upload(b"a,b\n1,2\n", "text/csv").expect(201).json["text"] == {"lines": 2}
    doubtful = b"x;y\n1.234;2\n"
    assert "Line 2, column 1" in upload(doubtful, "text/csv").json["detail"]
    table = {"asset": upload(doubtful, "text/plain").expect(201).json["id"], "decimal": "comma"}
    assert server.outputs(ECHO, inputs={"In": table})["Out"]["points"]["positions"] == [1234, 2, 0]


def test_a_cut_file_is_not_stored(server):
    problem = server.post("/v1/assets", files.binary_stl()[:-1]).problem(422, "invalid_geometry")
    assert problem["detail"].startswith("Byte 80: ")
    assert server.status()["store"]["assets"] == 0


def test_an_import_node_reads_a_stored_asset(server):
    note = server.post("/v1/assets", "Größe".encode("cp1252"), {"Content-Type": "text/plain"}).expect(201).json["id"]
    graph = importing("Text", "note", files={"note": {"asset": note, "encoding": "windows-1252"}})
    assert server.outputs(graph) == {"Out": "Größe"}


def test_a_bad_file_of_a_graph_is_refused_by_its_name(server):
    graph = importing("OBJ", "a.obj", files={"a.obj": files.asset("v 1 2\n")})
    problem = server.post("/v1/graphs", graph).problem(422, "invalid_geometry")
    assert (problem["pointer"], problem["detail"][:19]) == ("/files/a.obj/asset", "In 'a.obj': Line 1:")


def test_a_server_opens_no_path(server, tmp_path):
    (tmp_path / "note.txt").write_text("private")
    (tmp_path / "part.bin").write_bytes(files.gltf_parts()[1])
    (tmp_path / "part.obj").write_text(files.OBJ)
    result = server.post("/v1/evaluate", {"graph": importing("Text", str(tmp_path / "note.txt")), "format": "json"})
    assert result.expect(200).json["outputs"] == {"Out": ""}
    assert "never opened" in result.json["warnings"][0]["message"]
    outside = files.gltf({"buffers/0/uri": str(tmp_path / "part.bin")}).encode()
    assert "another file" in server.post("/v1/assets", outside).problem(422, "invalid_geometry")["detail"]
    assert server.get(f"/v1/graphs/{server.upload(ECHO)}/result.json?In=@{tmp_path}/part.obj").status == 422


def test_eval_sets_an_input_from_a_file_with_its_buffers_and_options(tmp_path):
    (tmp_path / "a, b.gltf").write_text(files.gltf({"buffers/0/uri": "my%20part.bin"}))
    (tmp_path / "my part.bin").write_bytes(files.gltf_parts()[1])
    part = evaluated(tmp_path / "graph.json", ECHO, "--set", f"In=@{tmp_path}/a, b.gltf,up=Z,scale=2")
    assert part["mesh"]["positions"][-3:] == [0, 4, 6]


def test_eval_leaves_a_string_that_starts_with_an_at_sign(tmp_path):
    assert evaluated(tmp_path / "graph.json", graphs.echo("string"), "--set", "In=@home") == "@home"


def test_eval_names_a_file_that_is_missing(tmp_path):
    done = nodemill("eval", "-", "-o", "-", "--set", f"In=@{tmp_path}/absent.stl", stdin=ECHO)
    assert (done.returncode, "absent.stl" in done.stderr) == (1, True)


@pytest.mark.parametrize("path", ["note.txt", "//note.txt", {"input": "Name"}])
def test_eval_reads_the_files_that_import_nodes_name(tmp_path, path):
    (tmp_path / "note.txt").write_text("Hello")
    assert evaluated(tmp_path / "graph.json", importing("Text", path), "--set", f"Name={tmp_path}/note.txt") == "Hello"
