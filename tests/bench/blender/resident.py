"""The memory of a running process. What `wait4` reports would include that of the parent which started it."""

import re
from pathlib import Path


def resident_bytes(process, measure):
    """`measure` is VmRSS for now, or VmHWM for the peak."""
    return 1024 * int(re.search(rf"{measure}:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())[1])
