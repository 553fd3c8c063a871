"""The files under recorded/: a line for each case, with its request and Blender's answer.

The geometry that cases start from lives in recorded/fixtures/, named by its hash. Wherever a line would repeat a part
of a fixture, it holds "@HASH/path/inside" instead.
"""

import functools
import hashlib
import json
import re
from pathlib import Path

RECORDED = Path(__file__).parent / "recorded"
FIXTURES = RECORDED / "fixtures"
PREFIX = re.compile(r"^(Geometry|Function|Shader)?Node")
_WORTH_A_REFERENCE = 48  # characters


def _text(value):
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def _children(value):
    if isinstance(value, dict):
        return value.items()
    return enumerate(value) if isinstance(value, list) and value and isinstance(value[0], dict) else ()


def _index(value, path, paths):
    if len(text := _text(value)) > _WORTH_A_REFERENCE:
        paths.setdefault(text, path)
        for key, child in _children(value):
            if "/" not in str(key):
                _index(child, f"{path}/{key}", paths)


def _shorten(value, paths):
    if path := paths.get(_text(value)):
        return path
    shortened = {key: _shorten(child, paths) for key, child in _children(value)}
    return shortened if isinstance(value, dict) else list(shortened.values()) or value


def pack(case, geometries):
    """The line for a case. Writes those of its starting geometries that are worth a file."""
    paths = {}
    for geometry in geometries:
        if len(text := _text(geometry)) > 4 * _WORTH_A_REFERENCE:
            name = hashlib.sha256(text.encode()).hexdigest()[:10]
            FIXTURES.mkdir(parents=True, exist_ok=True)
            (FIXTURES / f"{name}.json").write_text(text + "\n", encoding="utf-8")
            _index(geometry, f"@{name}", paths)
    return _text(_shorten(case, paths)) + "\n"


@functools.cache
def _fixture(name):
    return json.loads((FIXTURES / f"{name}.json").read_text(encoding="utf-8"))


def _expand(value):
    if isinstance(value, str) and value.startswith("@"):
        name, *path = value[1:].split("/")
        value = _fixture(name)
        for key in path:
            value = value[int(key) if isinstance(value, list) else key]
        return value
    if isinstance(value, dict):
        return {key: _expand(child) for key, child in value.items()}
    return [_expand(child) for child in value] if isinstance(value, list) else value


def blender_types(catalogue):
    """The entries of nodemill's catalogue that Blender has too. Its own have no prefix."""
    return [entry for entry in json.loads(catalogue)["nodes"] if PREFIX.match(entry["type"])]


def files():
    return sorted(RECORDED.glob("*/*.jsonl"))


def title(path):
    return f"{path.parent.name}/{path.stem}"


def lines(path):
    """The packed lines of a file, by the name of their case, which each begins with."""
    start, decoder = len('{"name":'), json.JSONDecoder()
    return {decoder.raw_decode(line, start)[0]: line for line in path.read_text(encoding="utf-8").splitlines()}


def unpack(line):
    """A case: `name`, `request`, and Blender's `geometry` and `warnings`."""
    return _expand(json.loads(line))


if __name__ == "__main__":
    import sys

    family_and_node, _, wanted = sys.argv[1].partition(":")
    print(json.dumps(unpack(lines(RECORDED / f"{family_and_node}.jsonl")[wanted])[sys.argv[2]]))
