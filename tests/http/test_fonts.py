"""Fonts as assets, the default font, and damaged files."""

import random
import struct
import zlib

import numpy as np
import pytest
from httpkit.graphs import in_place
from httpkit.spec import ROOT

SAMPLES = ROOT / "tests/nodes/fonts"
FORMATS = {"ttf": "truetype", "otf": "opentype", "pfb": "type1", "woff": "woff", "woff2": "woff2"}


def sample(extension):
    return (SAMPLES / f"sample.{extension}").read_bytes()


def text(string, **inputs):
    nodes = {"text": {"type": "StringToCurves", "inputs": {"String": string, **inputs}}}
    outputs = [{"name": "Text", "type": "geometry", "value": {"node": "text"}}]
    group = {"inputs": [{"name": "Font", "type": "font"}], "nodes": nodes, "outputs": outputs}
    return {"version": 1, "main": "Main", "groups": {"Main": group}}


def evaluate(server, graph, **members):
    return server.post("/v1/evaluate", {"graph": graph, "format": "json", **members})


def trace(contours=1, size=2, types=bytes([2, 0, 0, 2]), points=2, characters="a"):
    """A glyph with points at (0.1, 0) and (0.1, 0.5), the second one bit further right."""
    body = struct.pack("<2f3I", 0.75, 0.25, len(characters), 1, points)
    body += b"".join(struct.pack("<IfI", ord(character), 0.625, contours) for character in characters)
    body += struct.pack("<I12I", size, *[0] * 6, 1, *[0] * 5)
    body += struct.pack("<12h", 100, 0, 0, 500, 200, 0, 0, 500, 200, 0, 0, -500) + types
    return b"NMTRACE1" + struct.pack("<I", len(body)) + zlib.compress(body)


@pytest.mark.parametrize("extension", FORMATS)
def test_a_stored_font_is_described_and_given_to_an_input(server, extension):
    stored = server.post("/v1/assets", sample(extension)).expect(201).json
    assert stored["font"] == {"format": FORMATS[extension], "glyphs": 8 if extension in ("otf", "pfb") else 10}
    given = server.outputs(text("ab", Font={"input": "Font"}), inputs={"Font": {"asset": stored["id"]}})
    assert given == server.outputs(text("ab", Font="Mine") | {"fonts": {"Mine": in_place(sample(extension))}})
    assert [len(shape["curves"]["offsets"]) - 1 for shape in given["Text"]["instances"]["references"]] == [1, 2]


def test_the_default_font_needs_no_set_up_and_stands_in_for_an_unknown_name(server):
    plain = evaluate(server, text("HЖΩé")).expect(200).json
    references = plain["outputs"]["Text"]["instances"]["references"]
    assert ([shape["name"] for shape in references], plain["warnings"]) == (list("HЖΩé"), [])
    assert max(references[0]["curves"]["positions"][1::3]) == pytest.approx(0.727, abs=0.001)
    assert evaluate(server, text("HЖΩé", Font="default")).json == plain
    unknown = evaluate(server, text("HЖΩé", Font="Comic")).json
    assert unknown["outputs"] == plain["outputs"]
    assert "no font 'Comic'" in unknown["warnings"][0]["message"]


def test_a_trace_gives_its_curves_and_the_default_font_what_it_lacks(server):
    result = evaluate(server, text("aH", Font=in_place(trace()), **{"Align Y": "Top"})).expect(200).json
    instances = result["outputs"]["Text"]["instances"]
    assert np.reshape(instances["transforms"], (2, 16))[:, 12:14].tolist() == [[0, -0.75], [0.625, -0.75]]
    traced, substitute = instances["references"]
    left, right = np.float32(traced["curves"]["positions"][::3])
    assert right == np.nextafter(left, np.float32(1))
    handles = traced["curves"]["attributes"]["handle_left"]["data"]
    assert handles == pytest.approx([0.1, 0.5 / 3, 0, 0.3, 0.5, 0])
    assert substitute == server.outputs(text("H"))["Text"]["instances"]["references"][0]
    assert "without U+0048" in result["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sample("ttf")[:300], "cut short"),
        (sample("otf")[:400], "cut short"),
        (sample("pfb")[:300], "cut short"),
        (sample("woff2")[:-40], "cut short"),
        (trace()[:10], "ends in its header"),
        (trace()[:-5], "cut short"),
        (b"NMTRACE1\xff\xff\xff\xff" + trace()[12:], "a length that it cannot have"),
        (trace(points=2**32 - 1), "counts do not fit"),
        (trace(contours=2), "more contours"),
        (trace(size=3), "more than it holds"),
        (trace(size=0), "no points"),
        (trace(types=bytes([9] * 4)), "unknown type"),
        (trace(contours=0, characters="ba"), "not in order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_font_is_refused_with_the_cause(server, content, cause):
    assert cause in server.post("/v1/assets", content).problem(422, "invalid_asset")["detail"]
    problem = server.post("/v1/graphs", text("a") | {"fonts": {"Bad": in_place(content)}}).problem(422, "invalid_asset")
    assert problem["pointer"] == "/fonts/Bad/asset"


def test_what_is_no_font_is_refused(server):
    problem = evaluate(server, text("a", Font=in_place(b"v 0 0 0\n"))).problem(422, "invalid_asset")
    assert "not a font" in problem["detail"]


def test_a_damaged_glyph_is_named_when_it_is_needed(server):
    content = sample("ttf")
    header_of_g = struct.pack(">5h", 1, 20, -210, 440, 480)
    font = in_place(content.replace(header_of_g, b"\x7f\xff" + header_of_g[2:]))
    evaluate(server, text("ab", Font=font)).expect(200)
    problem = evaluate(server, text("abg", Font=font)).problem(422, "invalid_asset")
    assert ("U+0067" in problem["detail"], problem["node"]) == (True, "text")


def test_fonts_with_random_damage_give_a_shape_or_an_error(server):
    rng, outcomes = random.Random(1), set()
    for extension in [*FORMATS] * 30:
        content = bytearray(sample(extension))
        for _ in range(rng.randint(1, 6)):
            content[rng.randrange(5, len(content))] = rng.choice([0, 127, 255, rng.randrange(256)])
        reply = evaluate(server, text("ab-gá\U0001f600\u0301", Font=in_place(content)), limits={"memory_mb": 16})
        outcomes.add(reply.json.get("code", "shape"))
    assert {"shape", "invalid_asset"} <= outcomes <= {"shape", "invalid_asset", "memory_limit"}


def test_justifying_a_line_that_blender_sends_to_infinity_keeps_it_in_its_box(server):
    inputs = {"Font": in_place(sample("ttf")), "Align X": "Justify", "Text Box Width": 1.45}
    transforms = server.outputs(text("a a a", **inputs))["Text"]["instances"]["transforms"]
    assert transforms[12::16][2] + 520 / 970 == pytest.approx(1.45)


def test_a_web_font_that_unpacks_to_too_much_is_refused(server):
    table = zlib.compress(bytes(size := 33 << 20))
    padded = table + bytes(-len(table) % 4)
    header = struct.pack(">4sIIHHI24x", b"wOFF", 0x10000, 64 + len(padded), 1, 0, 28 + size)
    entry = struct.pack(">4sIIII", b"glyf", 64, len(table), size, 0)
    assert server.post("/v1/assets", header + entry + padded).problem(422, "limit_exceeded")["limit"] == "web_font_mb"
