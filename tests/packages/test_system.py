"""`make install` and the .deb, without touching this system. tests/clean_root installs the .deb for real."""

import re
import shlex
import tomllib
import zipfile

from httpkit.spec import ROOT
from packagekit.files import read_service
from packagekit.shell import DIST, VERSION, assert_serves, run, serving


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def assert_the_unit_starts_a_server(root, unit, prefix, tmp_path):
    program, action, *_ = shlex.split(read_service(root / unit)["ExecStart"])
    assert program == f"{prefix}/bin/nodemill"
    with serving(f"{root}{program}", action, cwd=tmp_path, NODEMILL_DATA=str(tmp_path / "data")) as address:
        assert_serves(address, root / prefix[1:] / "share/nodemill/examples")


def test_make_install_honours_prefix_and_destdir_and_is_undone(tmp_path):
    stage = tmp_path / "a stage"
    make = ["make", "--directory", ROOT, f"DESTDIR={stage}", "PREFIX=/opt/mill", "--assume-old=build/nodemill"]
    run(*make, "install")
    assert all(
        path.is_relative_to(stage / "opt/mill") and path.stat().st_mode & 0o006 == 0o004 for path in files(stage)
    )
    assert_the_unit_starts_a_server(stage, "opt/mill/lib/systemd/system/nodemill.service", "/opt/mill", tmp_path)
    run(*make, "uninstall")
    assert files(stage) == []


def test_the_deb_holds_a_working_service_and_names_its_libraries(tmp_path):
    [package] = DIST.glob(f"nodemill_{VERSION}_*.deb")
    root = tmp_path / "root"
    run("dpkg-deb", "--raw-extract", package, root)
    run("md5sum", "--check", "--quiet", "DEBIAN/md5sums", cwd=root)
    assert_the_unit_starts_a_server(root, "lib/systemd/system/nodemill.service", "/usr", tmp_path)

    depends = run("dpkg-deb", "--field", package, "Depends")
    libraries = re.findall(r"NEEDED +(lib\S+)", run("objdump", "--private-headers", root / "usr/bin/nodemill"))
    folder = run("dpkg-architecture", "--query", "DEB_HOST_MULTIARCH").strip()  # there may be 32-bit twins elsewhere
    owners = {run("dpkg-query", "--search", f"*/{folder}/{library}").partition(":")[0] for library in libraries}
    assert "libjansson4" in owners
    assert owners <= set(re.findall(r"[\w.+-]+", depends))

    [settings] = (root / "DEBIAN/conffiles").read_text().split()
    assert settings in (root / "lib/systemd/system/nodemill.service").read_text()
    options = run(root / "usr/bin/nodemill", "serve", "--help")
    for name in re.findall(r"^#NODEMILL_(\w+)=", (root / settings[1:]).read_text(), re.MULTILINE):
        assert f"--{name.lower().replace('_', '-')} " in options


def test_the_extensions_zip_holds_the_whole_package_at_its_root():
    source = ROOT / "clients/blender/nodemill_blender"
    with zipfile.ZipFile(DIST / f"nodemill_blender-{VERSION}.zip") as archive:
        assert tomllib.loads(archive.read("blender_manifest.toml").decode())["version"] == VERSION
        wanted = {str(path.relative_to(source)) for path in files(source) if "__pycache__" not in path.parts}
        assert set(archive.namelist()) == wanted | {"LICENSE"}
