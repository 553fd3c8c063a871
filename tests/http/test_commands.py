"""The command line."""

import json
import re
import resource
import signal
import subprocess

import pytest
from httpkit import graphs
from httpkit.process import NODEMILL, PATIENCE, nodemill, read_reply, wait_for


def test_help_and_version():
    assert re.search(rb"serve .*\n +eval .*\n +check .*\n +nodes ", nodemill("--help").stdout)
    assert re.fullmatch(rb"nodemill [\d.]+\nblender: 5\.2\nvector:( \w+)+\n", nodemill("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ([], "Usage"),
        (["evl"], "'eval'?"),
        (["eval", "-o", "x.glb"], "needs REQUEST.json"),
        (["eval", "-"], "-o result.glb"),
        (["eval", "-", "-o"], "needs a value"),
        (["eval", "a", "b"], "unexpected argument 'b'"),
        (["eval", "-", "--treads=2"], "'threads'?"),
        (["eval", "-", "--threads", "0"], "from 1 to"),
        (["serve", "--workers", "1.5"], "whole number"),
    ],
)
def test_wrong_usage_exits_2(arguments, says):
    done = nodemill(*arguments)
    assert (done.returncode, done.stdout) == (2, b"")
    assert says in done.stderr


def test_an_instruction_set_is_selected_by_name(serve):
    narrowest = nodemill("--version").stdout.decode().partition("vector:")[2].split()[0]
    assert serve(NODEMILL_SIMD=narrowest).status()["vector"] == narrowest
    assert f"has: {narrowest}" in nodemill("nodes", NODEMILL_SIMD="mmx").stderr


@pytest.mark.parametrize(("name", "start"), [("a.glb", b"glTF"), ("a.b.GLB", b"glTF"), ("a.json", b'{"outputs"')])
def test_the_extension_picks_the_format(tmp_path, name, start):
    (tmp_path / "request").write_text(json.dumps({"graph": graphs.grid(), "format": "buffers"}))
    assert nodemill("eval", tmp_path / "request", "-o", tmp_path / name).returncode == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    assert {path.name for path in tmp_path.iterdir()} == {"request", name}


def test_options_win_over_the_request():
    def outputs(request, *options):
        return json.loads(nodemill("eval", "-", "-o", "-", "--format", "json", *options, stdin=request).stdout)[
            "outputs"
        ]

    assert (
        graphs.width(outputs({"graph": graphs.grid(), "inputs": {"Size": 3}}, "--set", "Size=5", "--set=Side=3")) == 5
    )
    assert outputs({"graph": graphs.clock(), "frame": 24}, "--frame", "-12") == {"Out": -0.5}


def test_warnings_go_to_standard_error(tmp_path):
    done = nodemill("eval", "-", "-o", tmp_path / "out.glb", stdin=graphs.warns())
    assert (done.returncode, done.stdout) == (0, b"")
    assert "node 'ring' of group 'Main'" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "request_", "says"),
    [
        (["{}/absent.json", "-o", "{}/a.glb"], b"", "absent.json: No such file"),
        (["{}", "-o", "{}/a.glb"], b"", "Is a directory"),
        (["-", "-o", "{}/absent/a.glb"], graphs.grid(), "a.glb: No such file"),
        (["-", "-o", "{}/a.fbx"], graphs.grid(), "no format 'fbx'"),
        (["-", "-o", "{}/a.glb", "--set", "Size"], graphs.grid(), "NAME=VALUE"),
        (["-", "-o", "{}/a.glb", "--set", "Size=0"], graphs.grid(), "at least 0.1"),
        (["-", "-o", "{}/a.glb"], {"graph": "0" * 64}, "only a server"),
    ],
)
def test_failure_exits_1_and_leaves_no_file(tmp_path, arguments, request_, says):
    done = nodemill("eval", *(argument.format(tmp_path) for argument in arguments), stdin=request_)
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert says in done.stderr


def test_a_write_that_fails_halfway_spares_the_old_file(tmp_path):
    old = tmp_path / "out.glb"
    old.write_text("old")
    done = subprocess.run(
        [NODEMILL, "eval", "-", "-o", old, "--set", "Side=100"],
        input=json.dumps(graphs.grid()),
        text=True,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        timeout=PATIENCE,
    )
    assert (done.returncode, done.stderr) == (1, f"nodemill: cannot write {old}: File too large\n")
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_replacing_a_file_keeps_its_mode_and_links_to_it(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link.glb"
    target.touch(0o640)
    link.symlink_to(target)
    assert nodemill("eval", "-", "-o", link, stdin=graphs.grid()).returncode == 0
    assert (link.is_symlink(), target.read_bytes()[:4], target.stat().st_mode & 0o777) == (True, b"glTF", 0o640)


def test_serve_reads_variables_and_options_win(serve, tmp_path):
    status = serve("--workers", 3, "--data", tmp_path, NODEMILL_WORKERS="5", NODEMILL_MEMORY_MB="77").status()
    assert (status["workers"]["count"], status["limits"]["memory_mb"]) == (3, 77)
    assert "NODEMILL_QUEUE is 'long'" in nodemill("serve", NODEMILL_QUEUE="long").stderr


def test_serve_says_why_it_cannot_listen(server):
    for address, says in [
        (f"127.0.0.1:{server.port}", "in use"),
        ("8740", "HOST:PORT"),
        ("127.0.0.1:99999", "HOST:PORT"),
    ]:
        done = nodemill("serve", "--listen", address)
        assert done.returncode == 1
        assert says in done.stderr


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_all_work_and_answers_every_caller(server, signal_number):
    events = server.events(server.submit(graphs.endless()))
    callers = [server.send("POST", "/v1/evaluate", {"graph": graphs.endless()}) for _ in range(3)]
    server.await_workers(busy=3, waiting=1)
    server.submit(graphs.endless())
    server.process.send_signal(signal_number)
    for caller in callers:
        read_reply(caller).problem(503, "shutting_down")
        caller.close()
    assert list(events)
    assert server.process.wait(PATIENCE) == 0


def test_an_idle_server_gives_its_spare_memory_back(serve):
    patient, hasty = serve("--spare-seconds", 1000), serve("--spare-seconds", 0.1)
    for server in (patient, hasty):
        server.post("/v1/evaluate", {"graph": graphs.grid(), "inputs": {"Side": 500}}).expect(200)
    if not patient.status()["memory"]["spare_bytes"]:
        pytest.skip("a sanitizer build keeps no spare memory")
    wait_for(lambda: hasty.status()["memory"]["spare_bytes"] == 0)
    assert patient.status()["memory"]["spare_bytes"] > 0
