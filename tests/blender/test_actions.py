"""Publish, Save Request and Verify against the real server, from the editor and from the command line."""

import json
import os
import re
import socket as sockets
import subprocess
import sys
import webbrowser
from pathlib import Path
from types import SimpleNamespace

import bpy
import pytest

import nodemill_blender
from casekit import group, material, modifier, node, simulation, socket
from nodemill_blender import actions, command, editor
from nodemill_blender.server import Server, ServerError


@pytest.fixture
def address(server, monkeypatch):
    monkeypatch.setenv("NODEMILL_URL", url := f"http://127.0.0.1:{server.port}")
    return url


@pytest.fixture
def registered(host, address):
    bpy.context.view_layer.objects.active = host
    nodemill_blender.register()
    yield
    nodemill_blender.unregister()


def cube(size=socket("Float", 2.0)):
    return node("SetMaterial", node("MeshCube", size), Material=material("Oak"))


def volumetric():
    """These nodes are a long way from being built. The third reaches no output."""
    node("VolumeCube")
    inner = group(lambda: node("VolumeToMesh", node("MeshToVolume", node("MeshCube"))))
    return node("JoinGeometry", [node(inner), node("VolumeToMesh")])


class Layout:
    """Stands in for a panel's layout, which only a window can make, and holds each call against the real one's."""

    def __init__(self):
        self.texts, self.operators = [], []

    def __getattr__(self, name):
        parameters = bpy.types.UILayout.bl_rna.functions[name].parameters

        def call(*arguments, **options):
            assert options.keys() <= set(parameters.keys())
            assert "icon" not in options or options["icon"] in parameters["icon"].enum_items
            self.texts += [options["text"]] if name == "label" else []
            self.operators += arguments if name == "operator" else []
            return self

        return call


def drawn():
    context = SimpleNamespace(
        active_object=bpy.context.active_object, preferences=bpy.context.preferences, region=SimpleNamespace(width=300)
    )
    layout = Layout()
    editor.ViewportPanel.draw(SimpleNamespace(layout=layout), context)
    return layout


def test_publish_stores_the_graph_and_opens_its_viewer(host, server, address, registered, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    modifier(host, group(cube), Size=3.0)
    bpy.context.scene.frame_set(7)
    assert bpy.ops.nodemill.publish() == {"FINISHED"}
    [link] = opened
    stored = re.fullmatch(rf"{address}/#/graph/(\w+)\?frame=7&fps=24", link)[1]
    assert max(server.outputs(stored)["Geometry"]["mesh"]["positions"]) == 1.5
    layout = drawn()
    assert layout.operators == ["nodemill.publish", "export_scene.nodemill", "nodemill.verify", "wm.url_open"]
    assert (layout.url, layout.texts) == (link, ["'Host' is published."])


@pytest.mark.parametrize("state", ["plain", "hidden", "in Edit Mode"])
def test_verify_finds_the_same_geometry_and_changes_nothing(host, server, registered, state):
    modifier(host, group(cube))
    if state == "in Edit Mode":
        bpy.ops.object.mode_set(mode="EDIT")
    host.hide_viewport = state == "hidden"
    before = (host.mode, set(bpy.data.all_ids))
    assert actions.verify(host, Server()) == actions.Report(True, "'Host' is identical on the server.")
    assert (host.mode, set(bpy.data.all_ids)) == before
    assert server.get("/v1/graphs").json["graphs"] == []


def test_verify_finds_a_difference(host, address):
    modifier(host, group(cube))
    skewed = Server()
    skewed.evaluate = lambda request: Server().evaluate(request | {"inputs": {"Size": 2.2}})
    why = "The server has 8 vertices and Blender 8; one lies 0.173 from any of the other's."
    assert actions.verify(host, skewed) == actions.Report(False, "'Host' differs on the server.", [why])


def test_verify_plays_a_simulation_up_to_the_current_frame(host, address):
    def rising():
        return simulation(lambda _, shape: node("Transform", shape, Translation=(0, 0, 1)), Shape=node("MeshCube"))

    modifier(host, group(rising))
    bpy.context.scene.frame_set(6)
    assert actions.verify(host, Server()).headline == "'Host' is identical on the server."
    assert bpy.context.scene.frame_current == 6
    bpy.context.scene.frame_start = 3
    host.update_tag()
    assert actions.verify(host, Server()).details[-1].endswith("this scene starts at frame 3.")


@pytest.mark.parametrize("operator", ["publish", "verify"])
def test_every_node_that_the_server_lacks_is_named(host, registered, operator):
    modifier(host, group(volumetric))
    with pytest.raises(RuntimeError) as caught:
        getattr(bpy.ops.nodemill, operator)()
    expected = [
        "The server cannot evaluate 'Host'.",
        "The server lacks the node Mesh to Volume: 'Mesh to Volume' in 'lambda'.",
        "The server lacks the node Volume to Mesh: 'Volume to Mesh' in 'lambda', and 1 more.",
    ]
    assert str(caught.value).removeprefix("Error: ").splitlines() == expected
    assert " ".join(drawn().texts) == " ".join(expected)


def test_another_blender_is_warned_of(registered, monkeypatch):
    assert (actions.version_notice(), drawn().texts) == (None, [])
    notice = actions.version_notice((5, 3, 1))
    assert notice == "This is Blender 5.3 and nodemill follows 5.2, so results may differ."
    monkeypatch.setattr(actions, "version_notice", lambda: notice)
    assert " ".join(drawn().texts) == notice


def test_a_remote_server_needs_online_access(host, registered, monkeypatch):
    monkeypatch.setattr(nodemill_blender.server, "_is_local", lambda _: False)
    modifier(host, group(cube))
    with pytest.raises(RuntimeError, match="turn on Allow Online Access"):
        bpy.ops.nodemill.verify()


def test_a_wrong_address_or_token_is_one_sentence(serve, address, tmp_path):
    (tokens := tmp_path / "tokens").write_text("artist submit 0123456789abcdef rate=1\n")
    guarded = f"127.0.0.1:{serve('--token-file', tokens).port}"
    with sockets.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for arguments, sentence in [
            (
                [f"127.0.0.1:{reserved.getsockname()[1]}"],
                r"No server answers at http://127.0.0.1:\d+: Connection refused\.",
            ),
            (["ftp://localhost"], "'ftp://localhost' is not a server's address, .*"),
            (["localhost:port"], "'localhost:port' is not a server's address, .*"),
            ([guarded, "fedcba9876543210"], ".*token.*"),
            ([guarded, "Tür"], "The token holds a character that no token has."),
        ]:
            with pytest.raises(ServerError, match=f"^{sentence}$"):
                Server(*arguments).node_types()
    limited = Server(guarded, "0123456789abcdef")
    assert all("GeometryNodeMeshCube" in limited.node_types() for _ in range(3))


@pytest.fixture
def run(host, address, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modifier(host, group(cube))
    bpy.context.scene.collection.objects.link(fog := bpy.data.objects.new("Fog", host.data))
    modifier(fog, group(volumetric))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    capsys.readouterr()
    return lambda *arguments: (command.main(list(arguments)), *capsys.readouterr())


def test_the_command_line_does_the_same(run, server, tmp_path):
    assert run("verify", "scene.blend", "Host") == (0, "'Host' is identical on the server.\n", "")
    assert run("save", "scene.blend", "Host", "--frame", "9", "-o", "host.json")[0] == 0
    request = json.loads((tmp_path / "host.json").read_text())
    assert request["frame"] == 9
    status, said, _ = run("publish", "scene.blend", "Host")
    assert (status, server.upload(request["graph"]) in said.splitlines()[-1]) == (0, True)


def test_the_package_runs_as_a_program(run):
    environment = os.environ | {"PYTHONPATH": str(Path(nodemill_blender.__file__).parents[1])}
    program = [sys.executable, "-m", "nodemill_blender", "verify", "scene.blend", "Fog"]
    done = subprocess.run(program, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.splitlines()[0]) == (1, "The server cannot evaluate 'Fog'.")


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["verify", "none.blend"], "There is no file none.blend."),
        (["verify", __file__], f"Blender cannot open {__file__}: "),
        (["verify", "scene.blend"], "Name an object. These have geometry nodes: 'Fog', 'Host'."),
        (["publish", "scene.blend", "Hots"], "There is no object 'Hots'. These have"),
        (["verify", "scene.blend", "Fog"], "The server cannot evaluate 'Fog'.\nThe server lacks the node Mesh to"),
        (["save", "scene.blend", "Host", "-o", "none/host.json"], "none/host.json cannot be written: No such file"),
    ],
)
def test_the_command_line_fails_with_the_cause(run, arguments, sentence):
    status, _, complaint = run(*arguments)
    assert status == 1
    assert complaint.startswith(sentence)
