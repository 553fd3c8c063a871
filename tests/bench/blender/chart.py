"""Draws each workload's ratios as bars that start at 1x, on a logarithmic scale."""

import math
from html import escape

from tables import eval_ratio, glb_ratio, ratio, slowest_first

WIDTH, LEFT, RIGHT, TOP, ROW, BAR = 860, 300, 810, 76, 32, 11
SERIES = (("eval", "Evaluate", eval_ratio), ("glb", "To GLB", glb_ratio))
TICKS = [step * 10**power for power in range(-3, 6) for step in (1, 2, 5)]
# It has a background of its own, since a page's theme need not be the system's.
STYLE = """
text { font: 13px system-ui, sans-serif; fill: #1f2328 } .value { font-size: 11px } .title { font-weight: 600 }
.page { fill: #fff } .grid { stroke: #d8dee4 } .even { stroke: #1f2328; stroke-width: 1.5 }
.eval { fill: #0b62c4 } .glb { fill: #e08a1e }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .page { fill: #0d1117 } .grid { stroke: #30363d } .even { stroke: #e6edf3 }
  .eval { fill: #58a6ff } .glb { fill: #f0a848 }
}
"""


def text(x, y, words, anchor="start", kind="label"):
    return f'<text class="{kind}" x="{x:.1f}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def box(kind, x, y, width, height):
    return f'<rect class="{kind}" x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}"/>'


def chart(workloads):
    rows = slowest_first(workloads)
    ratios = [of(row) for row in rows for *_, of in SERIES]
    low = max(tick for tick in TICKS if tick <= min(0.5, min(ratios) / 1.5))  # With room for a label on the left.
    high, bottom = max(2, *ratios), TOP + ROW * len(rows)

    def across(value):
        return LEFT + (RIGHT - LEFT) * math.log(value / low) / math.log(high / low)

    title = "How many times as fast as Blender, slowest first"
    parts = [box("page", 0, 0, WIDTH, bottom + 32), text(16, 26, title, kind="title")]
    for place, (kind, name, _) in enumerate(SERIES):
        parts += [box(kind, 620 + 110 * place, 16, 22, BAR), text(648 + 110 * place, 26, name)]
    parts += [text(across(1) - 8, TOP - 14, "← slower", "end"), text(across(1) + 8, TOP - 14, "faster →")]
    for tick in (tick for tick in TICKS if low <= tick <= high):
        kind, top = ("even", TOP - 28) if tick == 1 else ("grid", TOP - 4)
        parts.append(f'<path class="{kind}" d="M{across(tick):.1f} {top}V{bottom}"/>')
        parts.append(text(across(tick), bottom + 18, f"{tick:g}x", "middle"))
    for index, row in enumerate(rows):
        parts.append(text(16, TOP + ROW * index + 17, row["title"]))
        for place, (kind, _, of) in enumerate(SERIES):
            y, value = TOP + ROW * index + (BAR + 1) * place, of(row)
            start, end = sorted((across(1), across(value)))
            x, anchor = (end + 4, "start") if value >= 1 else (start - 4, "end")
            parts += [box(kind, start, y, end - start, BAR), text(x, y + 10, ratio(value), anchor, "value")]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 32}" width="{WIDTH}" role="img">'
    return "\n".join([head, f"<title>{title}</title>", f"<style>{STYLE}</style>", *parts, "</svg>\n"])
