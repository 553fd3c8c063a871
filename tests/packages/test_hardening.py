"""The program has the defences of tools/hardening.mk, as it is built and as it is packaged."""

import platform
import re

import pytest
from httpkit.process import NODEMILL
from packagekit.shell import DIST, VERSION, run


@pytest.mark.parametrize("is_packaged", [False, True])
def test_the_linker_and_the_c_library_guard_it(is_packaged, tmp_path):
    program = NODEMILL
    if is_packaged:
        [package] = DIST.glob(f"nodemill_{VERSION}_*.deb")
        run("dpkg-deb", "--extract", package, tmp_path)
        program = tmp_path / "usr/bin/nodemill"
    headers = run("readelf", "--wide", "--segments", "--dynamic", "--dyn-syms", program)
    assert re.search(r"FLAGS_1.* NOW PIE", headers)
    assert "GNU_RELRO" in headers
    assert re.search(r"GNU_STACK.* RW ", headers)
    assert "TEXTREL" not in headers
    assert {"__stack_chk_fail", "__snprintf_chk", "__memcpy_chk"} <= set(re.findall(r"__\w+", headers))


def test_each_kind_of_source_is_compiled_with_them():
    """The compiler notes its options in each unit's debugging information."""
    units = run("readelf", "--debug-dump=info", "--dwarf-depth=1", NODEMILL)
    producers = set(re.findall(r"DW_AT_producer.*(GNU C.*)", units))
    branches = {"x86_64": "-fcf-protection=full", "aarch64": "-mbranch-protection=standard"}[platform.machine()]
    assert {producer.split()[1] for producer in producers} == {"C11", "C++17"}
    for producer in producers:
        assert {"-fstack-protector-strong", "-fstack-clash-protection", "-fPIE", branches} <= set(producer.split())
