"""The Dockerfile's steps and the .deb, in a fresh Debian 12. CLEAN_ROOT_BASE may name one that debootstrap made."""

import os
import re
import socket
import subprocess
from dataclasses import replace
from pathlib import Path
from urllib.error import HTTPError

import image
import pytest
import yaml
from httpkit.spec import ROOT
from packagekit.files import blocks, read_service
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


def start_as_systemd_would(system):
    """The unit's command, with its user, state folder and variables. No systemd runs in a chroot."""
    service = read_service(system.path("/lib/systemd/system/nodemill.service"))
    user, state = service["User"], f"/var/lib/{service['StateDirectory']}"
    system.run(f"install --directory --owner {user} --mode {service['StateDirectoryMode']} {state}")
    lines = [service["Environment"], *system.path(service["EnvironmentFile"].lstrip("-")).read_text().splitlines()]
    variables = dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))
    variables |= {"NODEMILL_LISTEN": "127.0.0.1:0", "NODEMILL_LOG": "none"}
    return replace(system, user=f"{user}:{user}").command(*service["ExecStart"].split(), **variables)


def test_the_deb_is_installed_enabled_upgraded_and_purged(stages, base, tmp_path):
    system = image.Image(tmp_path / "root", variables={"DEBIAN_FRONTEND": "noninteractive"})
    image.copy(base, system.root)
    image.copy(stages["build"].path("/packages"), system.path("/packages"))
    system.run("apt-get update -qq && apt-get install -qq --no-install-recommends systemd /packages/*.deb")
    assert run(*system.command("sh", "-c", "systemd-analyze verify nodemill.service 2>&1")) == ""
    assert system.path(ENABLED).is_symlink()
    with serving(*start_as_systemd_would(system)) as address:
        assert_serves(address, system.path("/usr/share/nodemill/examples"))

    [(_, adding_a_token)] = [block for block in blocks("docs/installing.md") if "/etc/nodemill/tokens" in block[1]]
    system.run("set -e\n" + re.sub(r"^systemctl .*", "", adding_a_token, flags=re.MULTILINE))
    token = system.path("/etc/nodemill/tokens").read_text().split()[-1]
    with serving(*start_as_systemd_would(system)) as address:
        assert b'"admin"' in fetch(f"{address}/v1/caller?access_token={token}")
        with pytest.raises(HTTPError, match="401"):
            fetch(f"{address}/v1/caller")
    system.path("/etc/nodemill/tokens").unlink()

    system.run("systemctl disable nodemill && dpkg --install /packages/*.deb")
    assert "\nNODEMILL_TOKEN_FILE=" in system.path("/etc/nodemill/nodemill.env").read_text()
    assert not system.path(ENABLED).is_symlink()
    system.run("systemctl enable nodemill && dpkg --purge nodemill")
    left = [path for path in ("/usr/bin/nodemill", "/etc/nodemill", ENABLED) if os.path.lexists(system.path(path))]
    assert left == []
    assert any(system.path("/var/lib/nodemill").iterdir())
