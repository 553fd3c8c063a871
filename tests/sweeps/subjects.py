"""What the sweeps run: requests, which are dicts, and uploads, which are bytes."""

import base64
import functools
import hashlib
import json
import subprocess

from formatkit import files, pictures
from httpkit import clipper, functions
from httpkit.spec import ROOT

import recording
from documents import Graph, socket
from test_recorded import CASES, NODEMILL

FORMATS = ["glb", "gltf", "json", "buffers", "obj", "stl", "ply"]
GLTF_OPTIONS = [
    {"instances": "nodes", "attributes": True, "instance_attributes": True, "textures": True},
    {"instances": "realize", "normals": "always", "compression": "meshopt"},
    {"attributes": True, "colors": True, "instance_attributes": True, "compression": "meshopt_lossless"},
]


def node_types(request):
    groups = request["graph"]["groups"].values() if isinstance(request["graph"], dict) else ()
    nodes = [node for group in groups for node in group.get("nodes", {}).values() if not node.get("mute")]
    return {recording.PREFIX.sub("", node["type"]) for node in nodes}


def recorded(names):
    return {name: recording.unpack(CASES[name])["request"] | {"format": "buffers"} for name in names}


def one_case_of_each_type():
    """The first case of each file, and the shortest with each type that those lack."""
    chosen = list({name.partition(":")[0]: name for name in reversed(CASES)}.values())
    types = {name: node_types(json.loads(line)["request"]) for name, line in CASES.items()}
    covered = set().union(*(types[name] for name in chosen))
    for name in sorted(CASES, key=lambda name: len(CASES[name])):
        if types[name] - covered:
            chosen.append(name)
            covered |= types[name]
    return recorded(sorted(chosen))


def own_nodes():
    """Those that no example has."""
    node, body, visit = Graph(), Graph(), Graph()
    numbers = node("JoinLists", node("AppendToList", node("RangeList", 4), 2), node("RangeList", 2))
    lengths = node("CaptureList", node("MeshCube"), node("InputIndex"))
    offset = node("ListToField", node("SliceList", node("JoinLists", numbers, lengths), 1, 9))
    body("LoopEntry", body("Compare", body("Iteration"), 2, operation="LESS_THAN"))
    loop = body.group(Geometry=("geometry", body("SubdivideMesh", body.input("Geometry", "geometry"))))
    moved = node(
        "Loop", Iterations=3, Geometry=node("SetPosition", Geometry=node("MeshCube"), Offset=offset), group="Body"
    )
    each = visit.group(Points=("geometry", visit("Points", 1, visit("EvaluateAtElement", visit("InputIndex")))))
    visited = node("GeometryLoop", Geometry=node("MeshLine", 3), group="Visit")
    flip = Graph()
    modifier = flip.group(Geometry=("geometry", flip("FlipFaces", flip.input("Geometry", "geometry"))))
    stack = node(
        "ApplyStack", node("JoinGeometry", [moved, socket(visited, "Points")]), node.input("Stack", "closure[]")
    )
    graph = node.document(stack, Body=loop, Visit=each, Flip=modifier)
    return {"graph": graph, "inputs": {"Stack": [functions.function("Flip")] * 2}, "profile": True}


def examples(pattern):
    return {
        path.stem: {"graph": json.loads(path.read_text())} for path in sorted(ROOT.glob(f"proto/examples/{pattern}"))
    }


def loops_and_functions():
    borrowed = {"graph": functions.graph({"call": functions.math("ADD", 1, 2)}), "group": "Square"}
    return examples("loops/*.json") | {
        "own nodes": own_nodes(),
        "call": {"graph": functions.host(), "inputs": {"F": borrowed}},
        "bind": {
            "graph": functions.graph(
                {"f": functions.bind("Line", A=3), "call": functions.call({"node": "f"}, functions.x(1))}
            )
        },
        "every key": {"graph": json.loads((ROOT / "tests/description/everything.json").read_text())},
    }


def every_component():
    node = Graph()
    mesh = node("StoreNamedAttribute", Geometry=node("MeshCone", 4), Name="weight", Value=node("InputIndex"))
    mesh = node(
        "StoreNamedAttribute",
        Geometry=mesh,
        Name="UVMap",
        Value=node("InputPosition"),
        data_type="FLOAT2",
        domain="CORNER",
    )
    mesh = node(
        "StoreNamedAttribute", Geometry=mesh, Name="Color", Value=node("InputPosition"), data_type="FLOAT_COLOR"
    )
    mesh = node("SetMaterial", node("SetShadeSmooth", mesh, node("InputIndex")), node("InputIndex"), "Oak")
    parts = node("JoinGeometry", [mesh, node("MeshCube"), node("MeshLine", 2), node("CurveStar", 3), node("Points", 2)])
    copies = node("InstanceOnPoints", Points=node("MeshLine", 3), Instance=parts)
    copies = node("StoreNamedAttribute", Geometry=copies, Name="age", Value=node("InputIndex"), domain="INSTANCE")
    return node.document(node("JoinGeometry", [parts, node("GeometryToInstance", [copies, mesh])]))


def writers():
    graph = every_component()
    plain = {name: {"graph": graph, "format": name} for name in FORMATS}
    packed = {f"glb {i}": {"graph": graph, "format": "glb", "gltf": gltf} for i, gltf in enumerate(GLTF_OPTIONS)}
    return plain | packed | {"turned": {"graph": graph, "format": "ply", "up": "Y", "scale": 2, "cache": False}}


def written(request):
    command = [NODEMILL, "eval", "-", "-o", "-", "--format", request["format"]]
    return subprocess.run(command, input=json.dumps(request).encode(), capture_output=True, check=True).stdout


@functools.cache
def geometry_files():
    by_hand = {"text ply": files.PLY, "text stl": files.STL, "csv": "x,y,z,name\n1,2,3,4\n4,5,6,7\n"}
    made = {name: written(request) for name, request in writers().items()}
    wide = {"wide obj": files.OBJ.encode("utf-16")}
    return (
        made
        | wide
        | {name: text.encode() for name, text in by_hand.items()}
        | {"big-endian ply": files.big_endian_ply()}
    )


def picture_files():
    rows = [[(0, 50, 255), (9, 9, 9)]] * 2
    return {
        "png": pictures.png(rows, interlaced=True),
        "deep png": pictures.png(rows, depth=16),
        "jpeg": pictures.grey_jpeg(),
        "float pixels": pictures.float_pixels([[[0, 1, 2, 0.5]] * 2]),
    }


def font_files():
    from test_fonts import trace

    return {path.name: path.read_bytes() for path in sorted(ROOT.glob("tests/nodes/fonts/sample.*"))} | {
        "trace": trace()
    }


def stored_assets():
    return geometry_files() | picture_files() | font_files()


def stored(content):
    return {"asset": hashlib.blake2b(content, digest_size=32).hexdigest()}


def readers():
    """Each file as an upload, as a stored asset and in place. The graphs derive data from what they are given."""
    node, text = Graph(), Graph()
    shape = node("RealizeInstances", node.input("Shape", "geometry"))
    near = node("SampleNearestSurface", shape, node("InputNormal"))
    smooth = node("SetPosition", Geometry=node("SubdivisionSurface", node("SeparateComponents", shape), 1), Offset=near)
    kinds = [
        (geometry_files(), node.document(smooth), "Shape"),
        (picture_files(), pictures.sampler(), "Picture"),
        (font_files(), text.document(text("StringToCurves", String="ab", Font=text.input("Font", "font"))), "Font"),
    ]
    found = {}
    for contents, graph, name in kinds:
        for kind, content in contents.items():
            in_place = {"asset": {"base64": base64.b64encode(content).decode()}}
            found[f"{kind} uploaded"] = content
            found[f"{kind} stored"] = {"graph": graph, "inputs": {name: stored(content)}, "format": "buffers"}
            found[f"{kind} in place"] = {"graph": graph, "inputs": {name: in_place}, "format": "buffers"}
    return found


def clipper_texts(count=None):
    return {
        name: {"graph": clipper.text(name)}
        for name in sorted(clipper.recorded(), key=lambda name: len(clipper.text(name)))[:count]
    }
