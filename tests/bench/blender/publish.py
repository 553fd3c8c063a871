"""Writes the figures that run.py kept into docs/speed.md and its chart: publish.py FIGURES."""

import json
import sys
from pathlib import Path

from chart import chart
from tables import sections

PAGE = Path(__file__).resolve().parents[3] / "docs/speed.md"


def publish(figures):
    if not figures["is_whole"]:
        sys.exit("These figures are of a partial run, of another size, or of a workload that did not match.")
    page = PAGE.read_text()
    for name, section in sections(figures).items():
        before, start, rest = page.partition(f"<!-- {name} -->")
        _, end, after = rest.partition(f"<!-- /{name} -->")
        if not end:
            sys.exit(f"{PAGE} lacks <!-- {name} --> or <!-- /{name} -->")
        page = f"{before}{start}\n\n{section}\n\n{end}{after}"
    PAGE.write_text(page)
    PAGE.with_suffix(".svg").write_text(chart(figures["workloads"]))


if __name__ == "__main__":
    publish(json.loads(Path(sys.argv[1]).read_text()))
