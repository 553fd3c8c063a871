"""How long a cancel can go unseen: the longest gap between polls, for each of large_inputs.py.

Usage: cancel.py [PATTERN]

Filling the limits with each input would take hours. So it runs at a million elements, and each gap that grows with the
input is scaled by how much more the default limits allow: memory, list items, nodes or the size of a body.
"""

import collections
import functools
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from large_inputs import scenarios

from test_recorded import NODEMILL

GAPS = Path(NODEMILL).with_name("gaps")
ELEMENTS, MOST_SECONDS = 1 << 20, 1
MEMORY_BYTES, BODY_BYTES, LIST_ITEMS, NODES = 4096 << 20, 256 << 20, 1e8, 2e6
TARGET, NOISE = 0.1, 0.002
# A gap does not grow with the input if a timer ends it, or if it is one of so many like it.
BOUNDED, LEAST_STRIDES = "bounded", 16


@functools.cache
def gaps_program():
    return subprocess.Popen([GAPS, str(MOST_SECONDS)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@functools.cache
def symbols():
    return subprocess.Popen(
        ["addr2line", "-fise", GAPS, "-p", "-a"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )


@functools.cache
def places(address):
    """The functions at an address, from the innermost that was inlined. Address 0 marks the end of the answer."""
    symbols().stdin.write(f"{address:#x}\n0x0\n")
    symbols().stdin.flush()
    lines = iter(symbols().stdout.readline, "")
    text = "".join(iter(lambda: (line := next(lines)) and ("" if line.startswith("0x" + "0" * 16) else line), ""))
    return re.findall(r"(\w+)[.\w]* at (\S+\.c(?:pp)?):(\d+)", text)


def where(gap):
    """The lines in which a gap was spent, the dearest first, each with its caller."""
    stacks = [[place for address in sample for place in places(address)] for sample in gap["samples"]]
    counts = collections.Counter(stack[0][0] for stack in stacks if stack)
    first = {stack[0][0]: stack for stack in reversed(stacks) if stack}
    common = [name for name, count in counts.most_common(4) if count >= len(stacks) / 8]
    return [f"{name} ({' < '.join(':'.join(place[1:]) for place in first[name][:2])})" for name in common] or ["?"]


def run_once(build, count):
    """The longest gap in each function, and how many times this input the limits allow; None if it was cut short."""
    content = build(count)
    is_upload = isinstance(content, bytes)
    with tempfile.NamedTemporaryFile(suffix=".upload" if is_upload else ".request", buffering=0) as file:
        size = file.write(content if is_upload else json.dumps(content).encode())
        print(file.name, file=gaps_program().stdin, flush=True)
        answer = gaps_program().stdout.readline()
    if not answer:
        status = gaps_program().wait()
        gaps_program.cache_clear()
        return {"?": (2.0 * MOST_SECONDS, f"at least; it ended with status {status}")}, None
    result, longest = json.loads(answer), {}
    if result["error"] not in ("", "cancelled", "limit_exceeded", "memory_limit"):
        raise ValueError(result["error"])
    gaps = [(gap["seconds"], gap["is_timed"], where(gap)) for gap in result["gaps"] if gap["seconds"] > NOISE / 4]
    for seconds, is_timed, lines in sorted(gaps):
        file = lines[0].partition("(")[2].partition(":")[0]
        alike = sum(other > seconds / 3 and f"({file}:" in "".join(others) for other, _, others in gaps)
        longest[BOUNDED if is_timed or alike >= LEAST_STRIDES else lines[0].split()[0]] = seconds, ", ".join(lines)
    factors = [MEMORY_BYTES / max(result["peak_bytes"], 1), BODY_BYTES / size]
    graph = {} if is_upload or isinstance(content["graph"], str) else content["graph"]["groups"]["Main"]["nodes"]
    factors += [NODES / (4 * len(graph))] if graph else []
    factors += [LIST_ITEMS / (4 * count)] if any(node["type"] == "ListLength" for node in graph.values()) else []
    return longest, None if result["error"] else min(factors)


def measure(build):
    """Each gap as (at the limit, as measured, elements, where)."""
    found, larger, count = [], {}, ELEMENTS
    longest, factor = run_once(build, count)
    while factor is None and count > 256:
        found += [(seconds, seconds, count, lines) for seconds, lines in longest.values()]
        larger, count = longest, count // 8
        longest, factor = run_once(build, count)
    doubtful = {
        name for name, (seconds, _) in longest.items() if seconds > NOISE and seconds * (factor or 1) > TARGET
    } - {BOUNDED}
    smaller = run_once(build, count // 4)[0] if doubtful else {}
    for name, (seconds, lines) in longest.items():
        grows = name in doubtful and seconds > 2 * smaller.get(name, [0])[0]
        grows &= name not in larger or larger[name][0] > 2 * seconds
        found.append((seconds * (factor or 1) if grows else seconds, seconds, count, lines))
    return sorted(found, reverse=True)


def main(pattern=""):
    chosen = {name: build for name, build in scenarios().items() if re.search(pattern, name)}
    print("| Input | ms at the limit | ms measured | Elements | Where |\n|---|---|---|---|---|")
    worst = []
    for name, build in chosen.items():
        try:
            gaps = measure(build)
        except ValueError as error:
            print(f"| {name} | failed | | | {error} |", flush=True)
            gaps = [(float("inf"),)]
        worst.append(gaps[0][0] if gaps else 0)
        for scaled, seconds, count, lines in [gap for gap in gaps if TARGET < gap[0] < float("inf")]:
            print(f"| {name} | {scaled * 1e3:.0f} | {seconds * 1e3:.1f} | {count} | {lines} |", flush=True)
    over = [sum(seconds > bound for seconds in worst) for bound in (TARGET, 0.25, 1)]
    print(f"\nOf {len(worst)} inputs, {over[0]} pass 100 ms, {over[1]} pass 250 ms and {over[2]} pass a second.")
    return over[1] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
