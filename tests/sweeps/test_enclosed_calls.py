"""An enclosed library may be abandoned at any instruction, so it must call nothing that locks or allocates unseen."""

import subprocess

from httpkit.spec import ROOT

FORBIDDEN = (
    "alloc",
    "memalign",
    "free",
    "strdup",
    "qsort",
    "_Sp_locker",
    "__cxa_guard",
    "__tls",
    "pthread_once",
    "thread",
)
# Manifold's mutexes lie in its own objects.
HARMLESS = ("nm_enclosed_", "_ZN8manifold", "_ZNK8manifold", "pthread_mutex_", "__libc_single_threaded")
THROWING = ("_ZSt17__throw_bad_allocv", "__cxa_allocate_exception", "__cxa_free_exception")


def test_manifold_allocates_and_locks_only_through_the_enclosure():
    command = ["nm", "--undefined-only", "--format=just-symbols", *ROOT.glob("build/manifold-*/enclosed.a")]
    calls = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert "nm_enclosed_malloc" in calls
    doubtful = {call for call in calls if any(word in call for word in FORBIDDEN)}
    assert {call for call in doubtful if not call.startswith(HARMLESS + THROWING)} == set()
