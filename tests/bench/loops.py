"""Measures loops with the program that measure.c builds. Run it with `make bench-loops`, on a quiet machine."""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

from documents import Graph, items, socket

EXAMPLES = Path(__file__).resolve().parents[2] / "proto/examples"


def measure(graph, threads=1, runs=5, **members):
    """`seconds` of the best run; `allocations`, `peak_bytes` and the result's `digest` of the first."""
    with tempfile.TemporaryDirectory() as folder:
        request, result = Path(folder, "request.json"), Path(folder, "result")
        request.write_text(json.dumps({"graph": graph, "format": "buffers", **members}))
        command = [sys.argv[1], request, result, str(threads), str(runs)]
        figures = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        return SimpleNamespace(**figures, digest=hashlib.sha256(result.read_bytes()).hexdigest())


def looped(count, kind, initial, step, shown=None):
    """A Loop that feeds one value back. `shown(node, value)` makes the result a single number."""
    body, node = Graph(), Graph()
    group = body.group(Value=(kind, step(body, body.input("Value", kind))))
    loop = node("Loop", count, initial(node), group="Body")
    return node.document(shown(node, loop) if shown else loop, "float", Body=group)


def length(node, numbers):
    return node("ListLength", numbers, data_type="INT")


def point_count(node, geometry):
    return node("AttributeDomainSize", geometry, component="POINTCLOUD")


def single_values(count):
    def step(node, value):
        return node("Math", value, 0.5, node("Iteration"), operation="MULTIPLY_ADD")

    return looped(count, "float", lambda _: 0, step)


def appends(count):
    def step(node, numbers):
        return node("AppendToList", numbers, node("Iteration"), data_type="INT")

    return looped(count, "int[]", lambda _: [], step, length)


def element_sets(count):
    def step(node, numbers):
        return node("SetListItem", numbers, node("Iteration"), 1, data_type="INT")

    return looped(count, "int[]", lambda node: node("FillList", count, data_type="INT"), step, length)


def fed_back(count):
    """Each iteration captures a new attribute, and moves the points by it."""

    def step(node, points):
        listed = [{"name": "Value", "data_type": "FLOAT"}]
        wave = node("Math", node("Math", node("InputIndex"), node("Iteration")), operation="SINE")
        captured = node("CaptureAttribute", capture_items=listed, Geometry=points, Value=wave)
        return node("SetPosition", Geometry=captured, Offset=socket(captured, "Value"))

    return looped(count, "geometry", lambda node: node("Points", 1000), step, point_count)


def neighbours(side):
    example = json.loads((EXAMPLES / "loops/list_12_neighbours.json").read_text())
    return measure(example, inputs={"Side": side})


def heavy_geometry_loop():
    """A rough sphere of 2,562 vertices on each of 400 points."""
    body, node = Graph(), Graph()
    noise = body("TexNoise", noise_dimensions="4D", W=body("Iteration"), Detail=8)
    moved = body("VectorMath", socket(noise, "Color"), body.input("Place", "vector", single=True))
    rock = body("SetPosition", Geometry=body("MeshIcoSphere", 0.4, 5), Offset=moved)
    grid = node("MeshGrid", 20, 20, 20, 20)
    loop = node("GeometryLoop", group="Body", mode="POINT", Geometry=grid, Place=node("InputPosition"))
    return node.document(loop, Body=body.group(Rock=("geometry", rock)))


def steady_stream():
    """A hundred points are born in each frame and live for fifty. Their age is a field item of the zone."""
    node = Graph()

    def step(start):
        points, age = node("JoinGeometry", [socket(start, "Points"), node("Points", 100)]), socket(start, "Age")
        risen = node("SetPosition", Geometry=points, Offset=socket(start, "Delta Time"))
        return {"Points": node("DeleteGeometry", risen, node("Compare", age, 49.5)), "Age": node("Math", age, 1)}

    zone = node.zone("Simulation", [], step, state_items=items(Points="GEOMETRY", Age="FLOAT"))
    return node.document(point_count(node, zone), "float")


def milliseconds(cost):
    return f"{1000 * cost.seconds:.1f} ms"


def iteration_cost():
    fewer, million = measure(single_values(100_000)), measure(single_values(1_000_000))
    each = (million.allocations - fewer.allocations) / 900_000
    return f"{milliseconds(million)}, {each:g} allocations for each (targets: under 100 ms, 0)"


def tenfold(smaller, larger):
    ratio = larger.seconds / smaller.seconds
    return f"{milliseconds(smaller)} and {milliseconds(larger)}, {ratio:.1f} times (target: at most 13)"


def speedup():
    one, two = (measure(heavy_geometry_loop(), threads) for threads in (1, 2))
    assert one.digest == two.digest, "the thread count changed the result"
    ratio = one.seconds / two.seconds
    return f"{milliseconds(one)} and {milliseconds(two)}, {ratio:.2f} times as fast, same bytes (target: at least 1.7)"


def peaks(shorter, longer):
    return f"{shorter.peak_bytes / 1000:,.1f} kB and {longer.peak_bytes / 1000:,.1f} kB (target: the same)"


def main():
    print("a million iterations over single values:", iteration_cost())
    for name, build in [("appends", appends), ("element sets", element_sets)]:
        print(f"100,000 and a million {name}:", tenfold(measure(build(100_000)), measure(build(1_000_000))))
    print("counting neighbours over 100,000 and a million edges:", tenfold(neighbours(224), neighbours(707)))
    print("a heavy GeometryLoop on one thread and two:", speedup())
    memory = [measure(fed_back(count), runs=0) for count in (1000, 100_000)]
    print("peak memory of 1,000 and 100,000 iterations that feed geometry back:", peaks(*memory))
    memory = [measure(steady_stream(), runs=0, frame=frame) for frame in (100, 10_000)]
    print("peak memory of 100 and 10,000 frames of a steady stream:", peaks(*memory))


if __name__ == "__main__":
    main()
