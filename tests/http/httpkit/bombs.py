"""Small requests that ask for more than any machine has, and a bystander who must not notice them."""

import base64
import contextlib
import functools
import struct
import threading
import zlib
from collections.abc import Callable
from dataclasses import dataclass

from documents import Graph, items, socket
from httpkit import clipper, functions, graphs

CODES = {
    "seconds": "time_limit",
    "memory_mb": "memory_limit",
    "server_memory_mb": "memory_limit",
    "json_depth": "invalid_json",
}


@dataclass
class Bomb:
    """It is refused by `limit`; or it only looks like too much, and its reply must be `fits`."""

    request: Callable[[], dict | bytes]
    limit: str | None = None
    fits: Callable[[dict], bool] | None = None

    def check_problem(self, problem):
        assert (problem["code"], problem.get("limit")) == (CODES.get(self.limit, "limit_exceeded"), self.limit), problem
        assert 400 <= problem["status"] < 500
        assert f"({self.limit})" in problem["detail"]

    def check(self, reply):
        if self.limit:
            assert 400 <= reply.status < 500, reply.body[:1000]
            self.check_problem(reply.json)
        else:
            assert self.fits(reply.expect(200).json), reply.body[:1000]


def built(build, kind="geometry", **members):
    def request():
        g = Graph()
        return {"graph": g.document(build(g), kind), "format": "json", **members}

    return request


def gives(value):
    return lambda result: result["outputs"]["Result"] == value


def repeated(g, times, start, step, kind="GEOMETRY"):
    def body(zone):
        return [step(socket(zone, "Value"))]

    return g.zone("Repeat", [times, start], body, repeat_items=items(Value=kind))


def count(g, geometry, component="POINTCLOUD"):
    name = "Instance Count" if component == "INSTANCES" else "Point Count"
    return socket(g("AttributeDomainSize", geometry, component=component), name)


def trillion(g, levels=4, each=1000):
    """Few geometries, and many instances of each."""
    points = g("Points", each)
    return repeated(g, levels, g("MeshCube"), lambda inner: g("InstanceOnPoints", Points=points, Instance=inner))


def forks(g, levels=40, leaf=None):
    """Each level refers twice to the one below, so a trillion paths lead to the cube."""
    return repeated(g, levels, leaf or g("MeshCube"), lambda inner: g("GeometryToInstance", Geometry=[inner, inner]))


def subdivided(node, level):
    return built(lambda g: g(node, g("MeshCube"), level))


def doubling_groups(depth=40, calls=2):
    groups = {}
    for level in range(depth + 1):
        g = Graph()
        value = g.input("X", "float")
        for _ in range(calls):
            value = g("Group", value, group=f"G{level + 1}") if level < depth else g("Math", value, 1)
        groups[f"G{level}"] = g.group(Result=("float", value))
    return {"graph": {"main": "G0", "groups": groups}, "format": "json"}


def nested_loops(g, times):
    def loop(depth, value):
        return repeated(g, times, value, functools.partial(loop, depth - 1), "FLOAT") if depth else g("Math", value, 1)

    return loop(3, 0)


def doubling_mesh(g):
    return repeated(g, 60, g("MeshCube"), lambda mesh: g("JoinGeometry", Geometry=[mesh, mesh]))


def doubling_string(g, times=60):
    return g("StringLength", repeated(g, times, "x", lambda text: g("StringJoin", Strings=[text, text]), "STRING"))


def doubling_list(g, times=60):
    listed = g("FillList", 1)
    for _ in range(times):
        listed = g("JoinLists", listed, listed)
    return g("ListLength", listed)


def calls_itself(times):
    nodes = {"a": functions.call(functions.function("Again"), functions.x(functions.given("X")))}
    nodes["b"] = functions.call(functions.function("Again"), functions.x(graphs.link("a")))
    again = functions.group([functions.entry("X")], nodes, functions.out(graphs.link("ab"[times - 1])))
    first = functions.call(functions.function("Again"), functions.x(1))
    return {"graph": functions.graph({"call": first}, groups={"Again": again}), "format": "json"}


def chain(g, length=100_000):
    value = g.input("X", "float")
    for _ in range(length):
        value = g("Math", value, 1)
    return value


def field_chain(g):
    value = g("InputIndex")
    for _ in range(100_000):
        value = g("Math", value, 1)
    return g("SampleIndex", g("Points", 3), value, 2)


def coincident_vertices(g):
    merged = g("MergeByDistance", g("PointsToVertices", g("Points", 1_000_000)))
    return count(g, merged, "MESH")


def split_many_references(g, size=200_000):
    index = g("InputIndex")
    singles = g("SplitToInstances", g("Points", size), True, index)
    return count(g, g("SplitToInstances", singles, True, index, domain="INSTANCE"), "INSTANCES")


def through_a_simulation(g):
    start = forks(g)
    kept = g.zone("Simulation", [start], lambda zone: {"It": socket(zone, "It")}, state_items=items(It="GEOMETRY"))
    return count(g, kept, "INSTANCES")


@functools.cache
def deflated_zeros(megabytes, wrapper):
    """A megabyte is compressed once and repeated. The checksum at the end is missing, and no reader gets there."""
    packer = zlib.compressobj(9, wbits=wrapper)
    first, again = (packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    return first + again * (megabytes - 1)


def inflating_text():
    return {"graph": clipper.PREFIX + base64.b64encode(deflated_zeros(1024, 31) + bytes(8)).decode()}


def inflating_picture(side):
    """One bit for each pixel, which takes four bytes once it is decoded."""

    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", deflated_zeros(side * side // 8 // 2**20 + 2, 15))
    png = b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b"")
    asset = {"asset": {"media_type": "image/png", "base64": base64.b64encode(png).decode()}}
    g = Graph()
    color = g("ImageTexture", Image=g.input("Picture", "image"), Vector=[0.5, 0.5, 0])
    return {"graph": g.document(color, "color"), "inputs": {"Picture": asset}, "format": "json"}


def on_forks(node):
    return Bomb(built(lambda g: count(g, g(node, forks(g)), "INSTANCES"), "int"), fits=gives(2))


BOMBS = {
    "a grid of 65,536 squared": Bomb(built(lambda g: g("MeshGrid", 1, 1, 65536, 65536)), "indices"),
    "a grid of 30,000 squared": Bomb(built(lambda g: g("MeshGrid", 1, 1, 30000, 30000)), "elements"),
    "a grid of 10,000 squared": Bomb(built(lambda g: g("MeshGrid", 1, 1, 10000, 10000)), "memory_mb"),
    **{
        f"{node}, level {level}": Bomb(subdivided(node, level), "indices")
        for node in ("SubdivideMesh", "SubdivisionSurface")
        for level in (15, 30)
    },
    **{
        f"{nest.__name__}, realised": Bomb(built(lambda g, nest=nest: g("RealizeInstances", nest(g))), "indices")
        for nest in (trillion, forks)
    },
    **{
        f"{nest.__name__}, as {format_}": Bomb(built(nest, format=format_), limit)
        for nest in (trillion, forks)
        for format_, limit in {
            "glb": "file_mb",
            "gltf": "file_mb",
            "obj": "indices",
            "stl": "indices",
            "ply": "indices",
        }.items()
    },
    "trillion, as json": Bomb(built(trillion), fits=lambda result: "instances" in result["outputs"]["Result"]),
    "forks, as json": Bomb(built(forks), "references"),
    "forks, as buffers": Bomb(built(forks, format="buffers"), "references"),
    "a large grid, spelled out 65,536 times": Bomb(
        built(lambda g: forks(g, 16, g("MeshGrid", 1, 1, 300, 300))), "result_mb"
    ),
    **{
        f"forks, through {node}": on_forks(node)
        for node in ("BoundBox", "SubdivideMesh", "SetShadeSmooth", "Triangulate")
    },
    "forks, through a simulation": Bomb(built(through_a_simulation, "int", frame=3), fits=gives(2)),
    "instances a thousand deep": Bomb(built(lambda g: forks(g, 1000)), "instance_depth"),
    "200,000 references, split": Bomb(built(split_many_references, "int"), fits=gives(200_000)),
    "groups that call the next twice": Bomb(doubling_groups, "nodes"),
    "groups a thousand deep": Bomb(lambda: doubling_groups(1000, 1), "group_depth"),
    "a loop of two billion": Bomb(built(lambda g: nested_loops(g, 2 * 10**9), "float"), "iterations"),
    "loops within loops": Bomb(built(lambda g: nested_loops(g, 10**6), "float", limits={"seconds": 0.3}), "seconds"),
    "a mesh that doubles": Bomb(built(doubling_mesh), "memory_mb"),
    "a string that doubles": Bomb(built(doubling_string, "int"), "string_mb"),
    "a list that doubles": Bomb(built(doubling_list, "int"), "list_items"),
    "a closure that calls itself": Bomb(lambda: calls_itself(1), "call_depth"),
    "a closure that calls itself twice": Bomb(lambda: calls_itself(2), "call_depth"),
    "a chain of 100,000 nodes": Bomb(built(chain, "float"), fits=gives(100_000)),
    "a field of 100,000 nodes": Bomb(built(field_chain, "float"), fits=gives(100_002)),
    "a million coincident points": Bomb(
        built(lambda g: count(g, g("MergeByDistance", g("Points", 1_000_000))), "int"), fits=gives(1)
    ),
    "a million coincident vertices": Bomb(built(coincident_vertices, "int"), fits=gives(1)),
    "text that inflates to a gigabyte": Bomb(inflating_text, "inflated_mb"),
    "a picture that inflates to 14 GB": Bomb(lambda: inflating_picture(60_000), "picture_megapixels"),
    "JSON a million deep": Bomb(lambda: b"[" * 10**6, "json_depth"),
}


@contextlib.contextmanager
def bystander(server):
    """Another client, who asks for small grids from before the block until after it, and must get every one."""
    done, failures = threading.Event(), []

    def ask():
        assert graphs.width(server.outputs(graphs.grid(), cache=False)) == 2

    def keep_asking():
        try:
            while not done.wait(0.02):
                ask()
        except Exception as failure:
            failures.append(failure)

    ask()
    thread = threading.Thread(target=keep_asking)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
    assert failures == []
    ask()
