"""The figures of a run as Markdown, and how they stand against the targets."""

import math
import operator
from statistics import geometric_mean

SMALL = "cabinet"
BOUNDS = {"at least": operator.ge, "at most": operator.le, "under": operator.lt}


def number(value, digits=3):
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(value or 1)))}f}"


def ms(seconds):
    return number(1000 * seconds, 3 if seconds >= 1e-3 else 2)


def mb(size):
    return number(size / 1e6, 2)


def ratio(value):
    return f"{number(value, 3 if 10 <= value < 30 else 2)}x"


def eval_ratio(row):
    return row["blender_eval"] / row["eval"]


def glb_ratio(row):
    return row["blender_glb"] / row["glb"]


def slowest_first(workloads):
    return sorted(workloads.values(), key=eval_ratio)


def family(row):
    return row["title"].partition(":")[0]


def table(heads, rows, align="--:"):
    lines = [f"| {' | '.join(cells)} |" for cells in (heads, *rows)]
    return "\n".join([lines[0], "|---|" + f"{align}|" * (len(heads) - 1), *lines[1:]])


def compared(slow, fast):
    return ms(slow), ms(fast), ratio(slow / fast)


def times(rows):
    def cells(row, key):
        return *compared(row[f"blender_{key}"], row[key]), ms(row[f"{key}_floor"])

    ours = ("nodemill", "Ratio", "Floor")
    return table(
        ("Workload", "Triangles", "Evaluate: Blender", *ours, "To GLB: Blender", *ours),
        [(family(row), f"{row['triangles']:,}", *cells(row, "eval"), *cells(row, "glb")) for row in rows],
    )


def resources(rows):
    heads = ("Cold start: Blender", "`serve`", "`eval`", "Peak MB: Blender", "nodemill")
    return table(
        ("Workload", *heads, "Two threads against one", "Ten times the size: time", "Memory"),
        [
            (
                family(row),
                *(ms(row[key]) for key in ("blender_cold", "cold_server", "cold_command")),
                *(mb(row[key]) for key in ("blender_peak", "peak")),
                *map(ratio, (row["one_thread"] / row["two_threads"], row["time_growth"], row["memory_growth"])),
            )
            for row in rows
        ],
    )


def sliders(rows):
    return table(
        ("The slider", "Evaluate: in full", "Moved", "Ratio", "To GLB: in full", "Moved", "Ratio"),
        [
            (row["title"], *compared(row["full_eval"], row["eval"]), *compared(row["full_glb"], row["glb"]))
            for row in rows
        ],
    )


def target(measure, value, bound, limit, unit="x"):
    shown = ratio(value) if unit == "x" else number(value) + unit
    return measure, shown, f"{bound} {limit}{unit}", "met" if BOUNDS[bound](value, limit) else "**missed**"


def cold_ratio(row):
    return row["blender_cold"] / row["cold_server"]


def targets(figures):
    if rows := slowest_first(figures["workloads"]):
        yield target("Evaluate, geometric mean", geometric_mean(map(eval_ratio, rows)), "at least", 6)
        yield target(f"Evaluate, the worst ({family(rows[0])})", eval_ratio(rows[0]), "at least", 1.2)
        yield target("To GLB, geometric mean", geometric_mean(map(glb_ratio, rows)), "at least", 25)
        if small := figures["workloads"].get(SMALL):
            yield target(f"Cold start by `serve` ({family(small)})", cold_ratio(small), "at least", 25)
        yield target("Cold start by `serve`, geometric mean", geometric_mean(map(cold_ratio, rows)), "at least", 25)
        for what, limit in (("time", 13), ("memory", 11)):
            worst = max(rows, key=operator.itemgetter(f"{what}_growth"))
            over = sum(row[f"{what}_growth"] > limit for row in rows)
            measure = f"Ten times the size, the worst {what} ({family(worst)}; {over} of {len(rows)} are over)"
            yield target(measure, worst[f"{what}_growth"], "at most", limit)
    if moves := figures["sliders"].values():
        for what, key in (("evaluate", "eval"), ("to GLB", "glb")):
            gain = min(row[f"full_{key}"] / row[key] for row in moves)
            yield target(f"A slider against a full run, {what}, the worst", gain, "at least", 20)
    yield target("Resident memory of an idle server", figures["idle"] / 1e6, "under", 40, " MB")


def sections(figures):
    """By the name of their place in docs/speed.md. A part that was not run has none."""
    found = {"machine": figures["machine"]}
    if rows := slowest_first(figures["workloads"]):
        found |= {"times": times(rows), "resources": resources(rows)}
    if figures["sliders"]:
        found["sliders"] = sliders(figures["sliders"].values())
    return found | {"targets": table(("Measure", "Figure", "Target", "Verdict"), targets(figures), "---")}
