"""Times nodemill beside Blender. Run it with `make bench-blender`, on a quiet machine; docs/speed.md has the method."""

import argparse
import json
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

import bpy
import measures
import tables
from workloads import SLIDERS, WORKLOADS


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    names = ", ".join(workload.name for workload in WORKLOADS + SLIDERS)
    parser.add_argument("figures", type=Path, help="where to keep the figures, for publish.py")
    parser.add_argument("--only", default="", metavar="REGEX", help=f"some of: {names}")
    parser.add_argument("--size", type=float, default=1, help="of each workload; 0.1 makes a quick trial")
    options = parser.parse_args()
    if not any(re.search(options.only, workload.name) for workload in WORKLOADS + SLIDERS):
        parser.error(f"--only matches none of: {names}")
    return options


def machine():
    processor = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", processor)
    widest = next((name for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in processor), None)
    return (
        f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"
        f"{f' with {widest}' if widest else ''}, {platform.freedesktop_os_release()['PRETTY_NAME']}, "
        f"Blender {bpy.app.version_string}. The load average before the run was {os.getloadavg()[0]:.1f}."
    )


def main():
    options = arguments()
    report = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender talks on standard output.
    figures = {"machine": machine(), "idle": measures.idle_bytes(), "workloads": {}, "sliders": {}}
    bpy.ops.wm.read_factory_settings(use_empty=True)
    mismatched = False
    parts = (("workloads", WORKLOADS, measures.of_workload), ("sliders", SLIDERS, measures.of_slider))
    with tempfile.TemporaryDirectory() as folder:
        for part, workloads, measure in parts:
            for workload in filter(lambda one: re.search(options.only, one.name), workloads):
                print(f"Measuring {workload.name}", file=report)
                try:
                    found = measure(workload, options.size, Path(folder))
                    figures[part][workload.name] = {"title": workload.title, **found}
                except measures.MismatchError as error:
                    print(f"  no figures: {error}", file=report)
                    mismatched = True
    figures["is_whole"] = not (mismatched or options.only or options.size != 1)
    options.figures.write_text(json.dumps(figures, indent=1))
    print("", *tables.sections(figures).values(), sep="\n\n", file=report)
    return int(mismatched)


if __name__ == "__main__":
    sys.exit(main())
