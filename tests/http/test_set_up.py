"""tools/install-packages, on machines made of stand-in commands."""

import subprocess

import pytest
from httpkit.spec import ROOT

COMPILERS = {"cc": "true", "g++": "true"}
ALL_BUT_JANSSON = {**COMPILERS, "pkg-config": '[ "$2" != jansson ]'}
APT = {"apt-get": 'echo "apt-get $*"', "env": 'shift; "$@"'}


def install(folder, commands):
    for name, script in commands.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    command = [ROOT / "tools/install-packages", "build"]
    return subprocess.run(command, env={"PATH": str(folder), "DEFAULT_FONT": __file__}, capture_output=True, text=True)


def test_nothing_is_said_or_done_when_nothing_is_missing(tmp_path):
    done = install(tmp_path, {**COMPILERS, "pkg-config": "true", **APT})
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(("user", "prefix"), [(0, ""), (1000, "sudo ")])
def test_what_is_missing_is_announced_and_then_installed(tmp_path, user, prefix):
    done = install(tmp_path, {**ALL_BUT_JANSSON, **APT, "id": f"echo {user}", "sudo": 'printf "sudo "; "$@"'})
    announcement, update, installation = done.stdout.splitlines()
    assert announcement == f"Installing missing packages with {prefix}apt-get: libjansson-dev"
    assert update.startswith(f"{prefix}apt-get update")
    assert installation.startswith(f"{prefix}apt-get install")
    assert installation.endswith(" libjansson-dev")


@pytest.mark.parametrize("machine", [{}, {**APT, "id": "echo 1000"}], ids=["no apt", "no sudo"])
def test_where_it_cannot_install_it_names_the_packages(tmp_path, machine):
    done = install(tmp_path, ALL_BUT_JANSSON | machine)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith(" libjansson-dev\n")
