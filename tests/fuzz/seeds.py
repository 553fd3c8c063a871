"""Writes each fuzzer's first inputs and its dictionary, from the tests, the examples and the parsers' source.

Usage: seeds.py FOLDER
"""

import base64
import contextlib
import copy
import hashlib
import importlib
import json
import re
import shutil
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import pytest
from formatkit import files, pictures
from httpkit import clipper, process

import recording

ROOT = Path(__file__).parents[2]
MOST_BYTES = {"clipper": 100_000, "documents": 12_000, "graphs": 12_000}
TESTS_THAT_BUILD_GRAPHS = ["loops", "http/test_functions.py", "http/test_function_literals.py"]
SOURCES = {
    "documents": ["proto/graph/*.c", "proto/request.c", "proto/gltf/options.c", "core/geometry/types.c"],
    "clipper": ["proto/clipper/*.c"],
    "graphs": ["core/geometry/builtins.c", "core/geometry/types.c"],
    "geometry": ["proto/*_reader.c", "proto/files/gltf_*.c", "core/geometry/builtins.c", "core/geometry/types.c"],
    "files": ["proto/files/[cops]*.c", "proto/text/*.c"],
    "text": ["server/batch/*.c", "server/http/tokens.c", "proto/text/*.c", "tests/fuzz/text.c"],
    "http": ["server/http/*.c", "server/api/*.c", "server/batch/check.c", "server/work/url.c", "proto/request.c"],
}
HEADERS = [
    'Range: bytes=2-9\nIf-Range: "a"',
    "Range: bytes=-5\nX-Request-Id: a-1",
    'If-None-Match: W/"a", "b-gzip", *\nAccept-Encoding: br, gzip;q=0.5, *;q=0',
    "Origin: http://page.test\nAccess-Control-Request-Method: POST\nAccess-Control-Request-Headers: a, b",
    "Host: mill.test:80\nSec-Fetch-Site: cross-site\nReferer: http://page.test/a\nX-Forwarded-For: a",
    "Host: [::1]:80\nLast-Event-ID: 1\nIdempotency-Key: a\nContent-Type: text/csv\nExpect: 100-continue",
    *(f"Authorization: Bearer {role}-0123456789abcdef" for role in ("admin", "submit", "evaluate", "slow")),
]
QUERIES = ["limit=2&cursor=1", "state=failed,succeeded", "wait=0.01", "access_token=admin-0123456789abcdef"]
QUERIES += ['Size=2&frame=3&up=Y&gltf={"normals":"never"}', "graph=$graph&format=obj&decimal=comma&encoding=latin1"]
REQUEST = {"graph": "$graph", "inputs": {"Shape": {"asset": "$asset"}}, "limits": {"seconds": 1}, "format": "json"}
BODIES = {
    "/v1/evaluate": [REQUEST],
    "/v1/jobs": [REQUEST | {"priority": 1}],
    "/v1/batches": [REQUEST | {"sweep": {"Size": [1, 2]}}, REQUEST | {"rows": {"base64": "U2l6ZQox"}}, "Size\n1,5"],
    "/v1/graphs": [pictures.sampler()],
    "/v1/assets": [files.OBJ],
}
TEXTS = [
    'table\nname,Size,Count,On,Label,Offset,Finish\na,1.5,2,yes,"b,""c","1,2,3",old oak\nb,2,3,WAHR\nTotal,3.5,5',
    "table\nA title\n\nGröße_m;Sizes;Labels;frame;Tint\n1.234,5;[1.5, 2];a,b;3;1\n1 234;;;;",
    'rows\n[{"name":"a","inputs":{"Size":1,"Finish":"Gold","Path":[[0,0,1]]},"frame":2},{"name":"A","Count":1}]',
    'rows\n{"Size":{"from":1,"to":2,"step":0.25},"Count":{"from":1,"to":9,"count":2},"frame":[1],"Label":["a"]}',
    *(f"value\n{text}" for text in ("1,2,3", "Gold", "[[0,0,1]]", '{"asset":{"base64":"MSwyLDMK"}}')),
    *(f"number\n{text}" for text in ("-12.5e-3", "0.000123456789012345678901", "1e38")),
    "format\n{x:*^+12.3e} {n:#06x} {s:>{n}.2?} {:##.##} {{}}",
    "base64\nQUJD\r\nRA==",
    "tokens\n# A note\nann submit submit-0123456789abcdef rate=2 body_mb=1\r\nb evaluate b-0123456789abcdef seconds=1",
]

Seed = tuple[str, Any]


def as_bytes(value: Any) -> bytes:
    if isinstance(value, dict | list):
        value = json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())
    return value if isinstance(value, bytes) else value.encode(errors="replace")


def parts(value: Any) -> Iterator[Any]:
    """A value and all that it holds. A test holds its parameters and the constants in its code."""
    if isinstance(value, types.FunctionType):
        value = [[mark.args for mark in getattr(value, "pytestmark", [])], value.__code__.co_consts]
    yield value
    if isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from parts(part)


def of_tests(*modules: str) -> Iterator[Any]:
    for module in modules:
        yield from parts([value for name, value in vars(importlib.import_module(module)).items() if name[0] != "_"])


def file_seed(content: str | bytes) -> Seed:
    return "geometry" if as_bytes(content).startswith((b"{", b"glTF", b"NMBF")) else "files", content


def sorted_out(values: Iterator[Any]) -> Iterator[Seed]:
    for value in values:
        if not isinstance(value, dict):
            continue
        if isinstance(value.get("groups"), dict):
            yield from (("documents", {"graph": value}), ("graphs", {"graph": value, "format": "json"}))
        elif value.keys() & {"mesh", "curves", "points", "instances"}:
            yield "geometry", value
        elif isinstance(value.get("base64"), str):
            with contextlib.suppress(ValueError):
                yield file_seed(base64.b64decode(value["base64"]))


def from_recordings() -> Iterator[Seed]:
    for path in recording.files():
        for index, line in enumerate(recording.lines(path).values()):
            request = recording.unpack(line)["request"]
            yield "graphs", request
            yield from (seed for seed in sorted_out(parts(request)) if seed[0] != "graphs" and index == 0)
            yield from (seed for seed in sorted_out(parts(request)) if seed[0] == "files")
            if path.stem == "format_string":
                yield from (("text", f"format\n{text}") for text in parts(request) if str(text).startswith("{:"))


def from_documents() -> Iterator[Seed]:
    texts = [
        path.read_text() for path in [*ROOT.glob("proto/examples/**/*.json"), *ROOT.glob("tests/*/everything.json")]
    ]
    for page in ROOT.glob("docs/*.md"):
        texts += re.findall(r"```json\n(.*?)```", page.read_text(), re.DOTALL)
    for text in texts:
        with contextlib.suppress(ValueError):
            yield from sorted_out(parts(json.loads(text)))
    for version in ("5.1", "5.2"):
        yield from (("clipper", clipper.export(name, version)) for name in clipper.recorded(version))
    yield "clipper", min((clipper.text(name) for name in clipper.recorded()), key=len)


def from_tests() -> Iterator[Seed]:
    modules = [path.stem for folder in ("http", "loops", "formats") for path in ROOT.glob(f"tests/{folder}/test_*.py")]
    yield from sorted_out(of_tests(*modules))
    for value in of_tests("test_files_in", "test_files", "test_pictures", "test_fonts", "test_bad_geometry"):
        if isinstance(value, bytes) or (isinstance(value, str) and re.search(r"\n|^\{", value)):
            yield file_seed(value)
    for value in of_tests("test_batch_rows"):
        if isinstance(value, bytes | str) and b"\n" in as_bytes(value):
            yield "text", b"table\n" + as_bytes(value)
    yield from (("files", path.read_bytes()) for path in ROOT.glob("tests/nodes/fonts/sample.*"))
    yield "files", importlib.import_module("test_fonts").trace()
    yield "files", pictures.float_pixels([[[0, 1, 2, 0.5]] * 2])
    yield from (("text", text) for text in TEXTS)
    yield from ((path.parent.name, path.read_bytes()) for path in ROOT.glob("tests/fuzz/inputs/*/*"))


def from_traffic() -> Iterator[Seed]:
    """Most graphs with loops and functions are put together while their tests run."""
    bodies = []

    def keep(body: Any, encode: Any = process.encode) -> Any:
        bodies.append(copy.deepcopy(body))
        return encode(body)

    with mock.patch.object(process, "encode", keep):
        pytest.main(["--disable-warnings", *(str(ROOT / "tests" / path) for path in TESTS_THAT_BUILD_GRAPHS)])
    for body in (body for body in bodies if isinstance(body, dict)):
        request = {"graph": body} if "groups" in body else body
        if isinstance(request.get("graph"), dict):
            yield from (("documents", request), ("graphs", request))


def from_writers(geometries: list[bytes]) -> Iterator[Seed]:
    ports = {"name": "In", "type": "geometry"}
    graph = {"groups": {"Main": {"inputs": [ports], "outputs": [ports | {"value": {"input": "In"}}]}}}
    kinds = ["glb", "gltf", "buffers", "obj", "ply", "stl", "glb"]
    for index, geometry in enumerate(geometries):
        gltf = {"attributes": True, "compression": ["none", "meshopt", "meshopt_lossless"][index % 3]}
        request = {"graph": graph, "inputs": {"In": json.loads(geometry)}, "gltf": gltf}
        written = process.nodemill("eval", "-", "-o", "-", "--format", kinds[index % len(kinds)], stdin=request)
        yield file_seed(written.stdout)


def from_routes() -> Iterator[Seed]:
    for path, item in json.loads((ROOT / "proto/openapi.json").read_text())["paths"].items():
        thing = re.sub("e?s$", "", path.split("/")[2]) if "{id}" in path else ""
        target = path.format(id=f"${thing}", format="glb", file="index.html", name="knot")
        for method in sorted(item.keys() - {"parameters"}) + ["head", "options"]:
            for body in BODIES.get(path, [""]) if method == "post" else [""]:
                heads = [f"{target}\n{headers}" for headers in HEADERS] + [f"{target}?{query}" for query in QUERIES]
                yield from (("http", f"{method.upper()} {head}\n\n".encode() + as_bytes(body)) for head in heads)


def words(patterns: list[str]) -> list[str]:
    source = "".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))
    return sorted(set(re.findall(r'"([\w.$/=-]{1,40})"', source, re.ASCII)))


def main(folder: Path) -> None:
    seeds: dict[str, set[bytes]] = {name: set() for name in SOURCES}
    for source in (from_traffic(), from_recordings(), from_documents(), from_tests(), from_routes()):
        for name, value in source:
            seeds[name].add(as_bytes(value))
    geometries = [text for text in sorted(seeds["geometry"]) if text.startswith(b'{"') and b'"attributes":{"' in text]
    for name, value in from_writers([text for text in geometries if len(text) < 4000][:140]):
        seeds[name].add(value)
    for name, inputs in seeds.items():
        shutil.rmtree(folder / name, ignore_errors=True)
        (folder / name).mkdir(parents=True)
        for content in inputs:
            if len(content) <= MOST_BYTES.get(name, 4000):
                (folder / name / hashlib.sha256(content).hexdigest()[:16]).write_bytes(content)
        (folder / f"{name}.dict").write_text("".join(f'"{word}"\n' for word in words(SOURCES[name])))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
