"""`nodemill-batch`, against the real server."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import threading
from contextlib import suppress

import numpy as np
import pytest
from clientkit.relay import lose_reply, pass_on
from httpkit import graphs, spec
from httpkit.process import PATIENCE, wait_for

from nodemill import Client, Result, batch_command


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.json").write_text(json.dumps(graphs.grid()))
    return tmp_path / "out"


@pytest.fixture
def run(relay, folder, capsys):
    def run(*arguments, graph="grid.json"):
        if isinstance(graph, dict):
            (folder.parent / "other.json").write_text(json.dumps(graph))
            graph = "other.json"
        status = batch_command.main([graph, "-o", "out", "--server", relay.url, "--format", "json", *arguments])
        return status, "".join(capsys.readouterr())

    return run


def spawn(relay, *arguments, **streams):
    command = [sys.executable, "-m", "nodemill.batch_command", "grid.json", "-o", "out", "--format", "json"]
    environment = os.environ | {"PYTHONPATH": str(spec.ROOT / "clients/python"), "NODEMILL_URL": relay.url}
    return subprocess.Popen([*command, *arguments], env=environment, **streams)


def saved(folder):
    return {path.stem: Result.from_bytes(path.read_bytes())["Out"] for path in sorted(folder.glob("results/[!.]*"))}


def widths(folder):
    return {name: np.ptp(geometry.mesh.positions[:, 0]) for name, geometry in saved(folder).items()}


def jobs_run(server):
    return len(server.get("/v1/jobs").json["jobs"])


def test_a_sweep_saves_a_file_for_each_combination(run, folder):
    assert run("--sweep", "Size=1..2:0.5", "--sweep", "Side=2,3") == (0, "6 of 6 results are in out/results.\n")
    assert widths(folder) == {"1": 1, "2": 1, "3": 1.5, "4": 1.5, "5": 2, "6": 2}
    last = json.loads((folder / "manifest.json").read_text())["rows"][-1]
    assert (last["file"], last["state"], last["inputs"]) == ("results/6.json", "succeeded", {"Size": 2, "Side": 3})


@pytest.mark.parametrize(
    ("kind", "arguments", "expected"),
    [
        ("string", ["--sweep", "In=1, two"], ["1", "two"]),
        ("vector", ["--sweep", "In=[0,0,1],[2,0,0]"], [[0, 0, 1], [2, 0, 0]]),
        ("int", ["--sweep", "In=-1..1"], [-1, 0, 1]),
        ("string", ["--set", "In=1,2"], ["1,2"]),
        ("vector", ["--set", "In=1,2,3"], [[1, 2, 3]]),
        ("bool", ["--set", "In=true"], [True]),
        ("int[]", ["--set", "In=4"], [[4]]),
        ("string[]", ["--set", "In=a,2"], [["a", "2"]]),
    ],
)
def test_values_are_read_by_their_inputs_type(run, folder, kind, arguments, expected):
    one_row = ["--sweep", "frame=1"] if "--set" in arguments else []
    assert run(*arguments, *one_row, graph=graphs.echo(kind))[0] == 0
    assert list(saved(folder).values()) == expected


def test_any_name_stays_one_file_in_the_folder(run, folder):
    names = ["../up", "a/b", "Tür", "tÜr", "CON", ".hidden", "?" * 150 + "1", "?" * 150 + "2"]
    lines = ["name,Size", *(f"{name},{size}" for size, name in enumerate(names, 1))]
    (folder.parent / "rows.csv").write_text("\r\n".join(lines), encoding="utf-16")
    assert run("--csv", "rows.csv")[0] == 0
    long = ("%3F" * 150)[:200]
    stems = ["%2E.%2Fup", "a%2Fb", "Tür", "tÜr~4", "%43ON", "%2Ehidden", long, f"{long}~8"]
    assert widths(folder) == {stem: size for size, stem in enumerate(stems, 1)}


def test_a_failed_rows_name_cannot_steer_the_terminal(run, folder):
    (folder.parent / "rows.csv").write_text('name,Side\n"a\x1b[2J\nb",65536\n')
    status, said = run("--csv", "rows.csv")
    assert (status, len(said.splitlines())) == (1, 2)
    assert said.splitlines()[1].startswith("Row 'a [2J b': ")


def test_a_locale_that_cannot_spell_a_name_still_saves_it(folder, relay, monkeypatch):
    for variable, value in {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}.items():
        monkeypatch.setenv(variable, value)
    (folder.parent / "rows.csv").write_bytes("name,Size\nTür,3\n".encode())
    assert (spawn(relay, "--csv", "rows.csv").wait(PATIENCE), widths(folder)) == (0, {"Tür": 3})


def test_a_failed_row_fails_alone_and_runs_again_when_asked(run, folder, relay):
    limited = {"graph": graphs.grid(), "limits": {"memory_mb": 4}}
    status, said = run("--sweep", "Side=2,3000,3", graph=limited)
    assert (status, list(saved(folder))) == (1, ["1", "3"])
    assert said.startswith("2 of 3 results are in out/results.\nRow '2': ")
    assert json.loads((folder / "manifest.json").read_text())["rows"][1]["error"]["code"] == "memory_limit"
    for options, retries in [([], 0), (["--retry-failed"], 1)]:
        assert run("--sweep", "Side=2,3000,3", *options, graph=limited) == (status, said)
        assert sum(request.endswith("/retry") for request in relay.seen) == retries


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_it_resumes_and_runs_no_job_twice(run, folder, relay, server, ending):
    held = threading.Event()
    relay.faults["/result"] = [pass_on] * 3 + [lambda _: held.wait()] * 9
    process = spawn(relay, "--sweep", "Size=1..12", stderr=subprocess.PIPE, text=True)
    wait_for(lambda: len(saved(folder)) == 3)
    process.send_signal(ending)
    said = process.communicate(timeout=PATIENCE)[1]
    held.set()
    if ending == signal.SIGINT:
        assert (process.returncode, said) == (130, f"{batch_command.INTERRUPTED_MESSAGE}\n")
    relay.faults, relay.seen = {}, []
    assert run("--sweep", "Size=1..12")[0] == 0
    assert list(widths(folder).values()) == list(range(1, 13))
    assert (jobs_run(server), sum(request.endswith("/result") for request in relay.seen)) == (12, 9)


def test_a_kill_before_the_reply_makes_no_second_batch(run, folder, relay, server):
    def kill(handler):
        lose_reply(handler)
        process.kill()

    relay.faults["POST /v1/batches"] = [kill]
    process = spawn(relay, "--sweep", "Size=1,2")
    assert process.wait(PATIENCE) == -signal.SIGKILL
    assert run("--sweep", "Size=1,2")[0] == 0
    assert (widths(folder), jobs_run(server)) == ({"1": 1, "2": 2}, 2)


def test_a_batch_that_the_server_has_forgotten_runs_only_what_is_missing(run, folder, relay, server):
    run("--sweep", "Size=1..3")
    Client(relay.url).batch(json.loads((folder / "manifest.json").read_text())["batch"]).delete()
    assert (run("--sweep", "Size=1..3")[0], jobs_run(server)) == (0, 0)
    (folder / "results/2.json").unlink()
    assert run("--sweep", "Size=1..3") == (0, "3 of 3 results are in out/results.\n")
    assert (widths(folder), jobs_run(server)) == ({"1": 1, "2": 2, "3": 3}, 1)


def test_cancelled_rows_run_when_asked_and_no_others_again(run, folder, relay, server):
    blockers = [server.submit(graphs.endless()) for _ in range(2)]
    server.await_workers(2)

    def cancel_second_row(handler):
        server.cancel(json.loads((folder / "manifest.json").read_text())["rows"][1]["job"])
        for job in blockers:
            server.cancel(job)
        pass_on(handler)

    relay.faults["/events"] = [cancel_second_row]
    for _ in range(2):
        assert (run("--sweep", "Size=1..3")[0], list(saved(folder))) == (1, ["1", "3"])
    assert run("--sweep", "Size=1..3", "--retry-failed")[0] == 0
    assert (widths(folder), jobs_run(server)) == ({"1": 1, "2": 2, "3": 3}, len(blockers) + 4)


@pytest.mark.parametrize(("decimal", "size"), [("point", 1250), ("comma", 1.25)])
def test_an_ambiguous_number_is_read_as_the_refusal_advises(run, folder, decimal, size):
    (folder.parent / "rows.csv").write_text('In\n"1,250"\n')
    status, said = run("--csv", "rows.csv", graph=graphs.echo("float"))
    assert (status, decimal in said) == (1, True)
    assert run("--csv", "rows.csv", "--decimal", decimal, graph=graphs.echo("float"))[0] == 0
    assert saved(folder) == {"1": size}


@pytest.mark.parametrize("members", [{"format": 3}, {"inputs": [1]}, {"frame": "late"}, {"graph": None}])
def test_a_wrong_request_is_one_sentence(relay, folder, capsys, members):
    (folder.parent / "odd.json").write_text(json.dumps({"graph": graphs.grid(), **members}))
    arguments = ["odd.json", "-o", "out", "--server", relay.url, "--sweep", "Size=1", "--set", "Side=2"]
    assert (batch_command.main(arguments), capsys.readouterr().err.count("\n")) == (1, 1)


def test_sweeps_in_another_order_are_another_batch(run):
    assert run("--sweep", "Size=1,2", "--sweep", "Side=2,3")[0] == 0
    assert "Choose another folder" in run("--sweep", "Side=2,3", "--sweep", "Size=1,2")[1]


def test_a_folder_keeps_what_it_holds(run, folder):
    status, said = run("--sweep", "Sise=1")
    assert (status, said.count("\n"), "Did you mean 'Size'?" in said) == (1, 1, True)
    assert run("--sweep", "Size=1")[0] == 0
    assert run("--sweep", "Size=2") == (
        1,
        "out holds a batch with another graph, rows or options. Choose another folder.\n",
    )
    (folder / "manifest.json").write_text("{}")
    assert "was not written by this command" in run("--sweep", "Size=2")[1]
    (folder / "manifest.json").unlink()
    assert "already has files in it" in run("--sweep", "Size=2")[1]
    assert widths(folder) == {"1": 1}


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["--csv", "none.csv"], "none.csv: No such file or directory."),
        (["--sweep", "Size=1", "--sweep", "Size=2"], "'Size' is given twice."),
        (["--sweep", "Size=1", "-o", "grid.json"], "grid.json/results: Not a directory."),
        (["--sweep", "Size=1", "--server", "ftp://localhost"], "'ftp://localhost' is not a server's address"),
    ],
)
def test_a_mistake_is_one_sentence(run, arguments, sentence):
    status, said = run(*arguments)
    assert (status, said.count("\n")) == (1, 1)
    assert said.startswith(sentence)


def test_a_terminal_shows_a_progress_bar(folder, relay):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    process = spawn(relay, "--sweep", "Size=1..3", stderr=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # which is how a terminal ends
        while part := os.read(screen, 4096):
            shown += part
    os.close(screen)
    assert (process.wait(PATIENCE), b"100%|" in shown, b" 3/3 " in shown) == (0, True, True)
