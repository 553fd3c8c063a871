"""Holds nodemill against Blender on random graphs, and shrinks each mismatch to a case for tests/nodes/cases."""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path += [str(TESTS / "nodes"), str(TESTS.parent / "clients/blender")]

from shrink import shrink
from trial import MATCHES, UNJUDGED, Blender, Outcome, catalogue

# A document says the first two with its interface. The others give nothing that geometry can depend on.
NEVER_FEATURED = re.compile("GroupInput|GroupOutput|Gizmo|Viewer|NodeFrame")


def seeds(text):
    spans = [[int(end) for end in span.split("-")] for span in text.split(",")]
    return [seed for span in spans for seed in range(span[0], span[-1] + 1)]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=seeds, help="such as 1-2000, or 7,19")
    parser.add_argument("--uses", default="", metavar="REGEX", help="only graphs with such a node type")
    parser.add_argument("--need", type=float, default=98, metavar="PERCENT", help="fail when fewer match")
    parser.add_argument("--identical", action="store_true", help="also shrink graphs that match in another order")
    parser.add_argument("--no-shrink", action="store_true")
    parser.add_argument("--out", type=Path, default=Path("build/parity"), help="where the cases go")
    return parser.parse_args()


def try_seed(blender, seed, uses):
    """To agree on nothing proves little, so a graph whose result is empty on both sides gives way to another."""
    for attempt in range(5):
        recipe = blender.generate(seed, attempt)
        if not recipe or not any(re.search(uses, kind) for kind in recipe.kinds()):
            return recipe, Outcome(UNJUDGED, "Blender crashed while the graph was chosen")
        outcome = blender.judge(recipe)
        if outcome.verdict != "identical" or not outcome.is_empty:
            break
    return recipe, outcome


def write_case(blender, seed, recipe, outcome, options):
    if not options.no_shrink:
        recipe = shrink(recipe, lambda smaller: blender.judge(smaller).verdict == outcome.verdict)
        outcome = blender.judge(recipe)
    options.out.mkdir(parents=True, exist_ok=True)
    code = recipe.code(f"seed_{seed}()")
    (options.out / f"seed_{seed}.py").write_text(f"from casekit import *\n\n\n# {outcome.why}\n@case\n{code}")
    kinds = " ".join(sorted(re.sub(".*?Node", "", kind, count=1) for kind in recipe.kinds() if kind))
    print(f"{outcome.verdict:11}{seed}: {outcome.why} [{kinds}]", flush=True)


def main():
    options, blender = arguments(), Blender()
    verdicts, kinds, empty = Counter(), set(), 0
    for seed in options.seeds:
        recipe, outcome = try_seed(blender, seed, options.uses)
        if outcome.verdict == UNJUDGED:
            if not options.uses:
                print(f"{UNJUDGED:11}{seed}: {outcome.why}", flush=True)
            continue
        verdicts[outcome.verdict] += 1
        kinds |= recipe.kinds()
        empty += outcome.is_empty
        if outcome.verdict not in (MATCHES[:1] if options.identical else MATCHES):
            write_case(blender, seed, recipe, outcome, options)
    blender.close()

    matched, total = sum(verdicts[verdict] for verdict in MATCHES), verdicts.total()
    percent = 100 * matched / max(total, 1)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"{matched} of {total} match ({percent:.1f}%): {counts}. {empty} are empty in Blender.")
    absent = [e["type"] for e in catalogue() if e["type"] not in kinds and not NEVER_FEATURED.search(e["type"])]
    print(f"{len(absent)} node types did not appear" + (f": {', '.join(absent)}" if 0 < len(absent) < 20 else "."))
    mostly_unjudged = total < len(options.seeds) / 2 and not options.uses
    return int(percent < options.need or verdicts["crashed"] > 0 or mostly_unjudged)


if __name__ == "__main__":
    sys.exit(main())
