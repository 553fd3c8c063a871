"""A batch of 500 jobs on three NATS servers, with the default lease, while one process of each kind is killed."""

import contextlib
import random
import sys
import tempfile
from pathlib import Path

from httpkit.faults import survive_faults
from httpkit.nats import replicated

JOBS, MOST_SECONDS = 500, 30

seed = int(sys.argv[1]) if len(sys.argv) > 1 else random.randrange(10**6)
print(f"Seed {seed}", flush=True)
with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
    seconds = survive_faults([stack.enter_context(server) for server in replicated(Path(folder))], JOBS, seed)
print(f"All {JOBS} jobs ended once, with a single machine's bytes. The dead worker's ran elsewhere in {seconds:.1f} s.")
sys.exit(seconds > MOST_SECONDS)
