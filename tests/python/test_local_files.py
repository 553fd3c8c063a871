"""Files on the client's side, as inputs."""

from formatkit import files
from httpkit import graphs

from nodemill import File


def last_position(client, value):
    return client.evaluate(graphs.echo("geometry"), {"In": value}).geometry.mesh.positions[-1].tolist()


def test_a_file_is_a_geometry_in_place_or_stored(client, tmp_path):
    path = tmp_path / "part.gltf"
    path.write_text(files.gltf({"buffers/0/uri": "my%20part.bin"}))
    (tmp_path / "my part.bin").write_bytes(files.gltf_parts()[1])
    assert last_position(client, path) == last_position(client, client.upload_file(path)) == [0, -3, 2]
    upright = File(path, up="Z", scale=2)
    assert last_position(client, upright) == last_position(client, client.upload_file(upright)) == [0, 4, 6]


def test_a_table_is_stored_with_its_options(client, tmp_path):
    (tmp_path / "points.csv").write_text("x;y\n1.234;2\n")
    table = client.upload_file(File(tmp_path / "points.csv", decimal="point", scale=1000))
    points = client.evaluate(graphs.echo("geometry"), {"In": table}).geometry.points
    assert points.positions.round().tolist() == [[1234, 2000, 0]]
