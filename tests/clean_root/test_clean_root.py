"""The Dockerfile's steps and the .deb, in a fresh Debian 12. CLEAN_ROOT_BASE may name one that debootstrap made."""

import os
import socket
import subprocess
from pathlib import Path

import image
import pytest
import yaml
from httpkit.spec import ROOT
from packagekit.shell import assert_serves, fetch, run, serving

COMPOSED = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]["nodemill"]
ENABLED = "/etc/systemd/system/multi-user.target.wants/nodemill.service"


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    if "CLEAN_ROOT_BASE" in os.environ:
        return Path(os.environ["CLEAN_ROOT_BASE"])
    root = tmp_path_factory.mktemp("base")
    run("debootstrap", "--variant=minbase", "bookworm", root)
    root.chmod(0o755)
    return root


@pytest.fixture(scope="module")
def stages(base, tmp_path_factory):
    """Built from the last commit, which is what a fresh clone gives Docker."""
    work = tmp_path_factory.mktemp("images")
    run("git", "clone", "--quiet", ROOT, work / "context")
    run("rm", "-r", work / "context/.git")
    yield image.build(ROOT / "docker/Dockerfile", work / "context", base, work)
    run("rm", "-r", "--one-file-system", work)


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        return f"127.0.0.1:{reserved.getsockname()[1]}"


def test_the_image_serves_as_its_user_keeps_its_data_and_tells_its_health(stages):
    final = stages[1]
    variables = COMPOSED["environment"] | {"NODEMILL_LISTEN": free_address(), "NODEMILL_LOG": "none"}
    start = final.command(*final.program("ENTRYPOINT"), *final.program("CMD"), **variables)
    check = final.command(*final.program("HEALTHCHECK"), **variables)
    examples = final.path("/usr/share/nodemill/examples")
    with serving(*start) as address:
        assert_serves(address, examples)
        run(*check)
        fetch(f"{address}/v1/graphs", (examples / "knot.json").read_bytes())
    assert subprocess.run(check, capture_output=True).returncode != 0
    assert {path.stat().st_uid for path in final.path(final.declared["VOLUME"]).rglob("*")} == {10001}
    with serving(*start) as address:
        assert b'"Knot"' in fetch(f"{address}/v1/graphs")
    assert not final.path("/usr/bin/gcc").exists()


def test_the_image_refuses_to_be_open_to_all_unasked(stages):
    final = stages[1]
    start = final.command(*final.program("ENTRYPOINT"), *final.program("CMD"))
    refusal = subprocess.run(["unshare", "--net", *start], capture_output=True, text=True, timeout=60)
    assert refusal.returncode != 0
    assert "--token-file" in refusal.stderr


def test_the_deb_is_installed_enabled_upgraded_and_purged(stages, base, tmp_path):
    system = image.Image(tmp_path / "root", variables={"DEBIAN_FRONTEND": "noninteractive"})
    image.copy(base, system.root)
    image.copy(stages["build"].path("/packages"), system.path("/packages"))
    system.run("apt-get update -qq && apt-get install -qq --no-install-recommends systemd /packages/*.deb")
    assert run(*system.command("sh", "-c", "systemd-analyze verify nodemill.service 2>&1")) == ""
    assert system.path(ENABLED).is_symlink()
    variables = {"NODEMILL_LISTEN": "127.0.0.1:0", "NODEMILL_DATA": "/var/lib/nodemill", "NODEMILL_LOG": "none"}
    with serving(*system.command("nodemill", "serve", **variables)) as address:
        assert_serves(address, system.path("/usr/share/nodemill/examples"))

    system.run("systemctl disable nodemill && dpkg --install /packages/*.deb")
    assert not system.path(ENABLED).is_symlink()
    system.run("systemctl enable nodemill && dpkg --purge nodemill")
    left = [path for path in ("/usr/bin/nodemill", "/etc/nodemill", ENABLED) if os.path.lexists(system.path(path))]
    assert left == []
    assert any(system.path("/var/lib/nodemill").iterdir())
