"""Writes the sample fonts beside this file: a few made-up letters in each format. Needs fonttools and brotli."""

import itertools
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.misc import eexec
from fontTools.misc.psCharStrings import T1CharString
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen, TTGlyphPointPen

HERE = Path(__file__).parent
CHARACTERS = {
    " ": "space",
    "-": "hyphen",
    "a": "a",
    "b": "b",
    "g": "g",
    "\u0301": "acutecomb",
    "\u0323": "dotbelowcomb",
}
ADVANCES = {
    ".notdef": 700,
    "space": 250,
    "hyphen": 330,
    "a": 520,
    "b": 610,
    "g": 470,
    "acutecomb": 0,
    "dotbelowcomb": 0,
}
# Contours of points on the curve, and of control points, which have a third item.
STRAIGHT = {
    ".notdef": [[(0, 0), (0, 700), (600, 0)]],
    "hyphen": [[(40, 250), (150, 330), (290, 250)]],
    "a": [[(30, 0), (260, 520), (490, 0)]],
    "g": [[(20, 480), (440, 450), (200, -210)]],
    "acutecomb": [[(-260, 560), (-130, 720), (-90, 690)]],
    "dotbelowcomb": [[(-250, -60), (-190, -60), (-220, -150)]],
}
HOLE = [(200, 150), (380, 150), (250, 320)]
QUADRATIC = STRAIGHT | {
    "b": [[(60, 0), (60, 700), (300, 760, 0), (420, 500), (540, 240, 0), (620, -40, 0)], HOLE],
    "odd": [
        [(0, 0, 0), (0, 300, 0), (300, 300, 0), (300, 0, 0)],
        [(400, 0, 0), (400, 300), (600, 300)],
        [(50, 500)],
        [(100, 400), (100, 600), (300, 600), (100, 400)],
        # Nearly smooth at the second point on the curve, and a corner at the third.
        [(0, -200), (100, -100, 0), (300, -100), (600, -99, 0), (700, -150), (600, -200, 0)],
    ],
}
CUBIC = STRAIGHT | {
    "b": [[(60, 0), (60, 700), (300, 800, 0), (380, 600, 0), (420, 500), (500, 300, 0), (700, -60, 0), (60, 0)], HOLE]
}


def builder(is_truetype, characters, advances):
    font = FontBuilder(1000, isTTF=is_truetype)
    font.updateHead(created=0x7C25B080, modified=0x7C25B080)
    font.font.recalcTimestamp = False
    font.setupGlyphOrder(list(advances))
    font.setupCharacterMap({ord(character): name for character, name in characters.items()})
    return font


def finish(font, advances, outlines):
    lefts = {name: min(point[0] for contour in contours for point in contour) for name, contours in outlines.items()}
    font.setupHorizontalMetrics({name: (advance, lefts.get(name, 0)) for name, advance in advances.items()})
    font.setupHorizontalHeader(ascent=850, descent=-260)
    font.setupNameTable({"familyName": "Sample", "styleName": "Regular"}, mac=False)
    font.setupPost(keepGlyphNames=False)
    return font.font


def truetype():
    advances = ADVANCES | {"odd": 750, "aacute": 520}
    font = builder(True, CHARACTERS | {"\U0001f600": "odd", "á": "aacute"}, advances)
    glyphs = {}
    for name in advances:
        pen = TTGlyphPointPen(None)
        for contour in QUADRATIC.get(name, []):
            pen.beginPath()
            for point in contour:
                pen.addPoint(point[:2], None if point[2:] else "qcurve")
            pen.endPath()
        glyphs[name] = pen.glyph()
    composite = TTGlyphPen(glyphs)
    composite.addComponent("a", (1, 0, 0, 1, 0, 0))
    composite.addComponent("acutecomb", (0.5, 0, 0, 1, 400, 20))
    font.setupGlyf(glyphs | {"aacute": composite.glyph()})
    return finish(font, advances, QUADRATIC | {"aacute": STRAIGHT["a"]})


def segments(contour):
    """Each stretch after the first point, as its control points and its end."""
    points = []
    for point in contour[1:]:
        points.append(point[:2])
        if not point[2:]:
            yield points
            points = []


def opentype():
    font = builder(False, CHARACTERS, ADVANCES)
    strings = {}
    for name, advance in ADVANCES.items():
        pen = T2CharStringPen(advance, None)
        for contour in CUBIC.get(name, []):
            pen.moveTo(contour[0])
            for points in segments(contour):
                (pen.curveTo if points[1:] else pen.lineTo)(*points)
            pen.closePath()
        strings[name] = pen.getCharString()
    font.setupCFF("Sample", {}, strings, {})
    return finish(font, ADVANCES, CUBIC)


def type1_glyph(name):
    program, at = [0, ADVANCES[name], "hsbw"], (0, 0)
    for contour in CUBIC.get(name, []):
        for index, points in enumerate([contour[:1], *segments(contour)]):
            program += [b[axis] - a[axis] for a, b in itertools.pairwise([at, *points]) for axis in (0, 1)]
            program.append("rmoveto" if index == 0 else "rrcurveto" if points[1:] else "rlineto")
            at = points[-1]
        program.append("closepath")
    string = T1CharString(program=[*program, "endchar"])
    string.compile()
    code = eexec.encrypt(bytes(4) + string.bytecode, 4330)[0]
    return b"/%s %d RD %s ND\n" % (name.encode(), len(code), code)


def type1():
    public = (
        b"%!PS-AdobeFont-1.0: Sample\n/FontName /Sample def\n/FontType 1 def\n/FontMatrix [0.001 0 0 0.001 0 0] def\n"
        b"/Encoding StandardEncoding def\n/FontBBox {-260 -210 700 800} def\ncurrentfile eexec\n"
    )
    glyphs = b"".join(map(type1_glyph, ADVANCES))
    private = b"XXXXdup /Private 1 dict dup begin\n/CharStrings %d dict dup begin\n%send\nclosefile\n"
    parts = [(1, public), (2, eexec.encrypt(private % (len(ADVANCES), glyphs), 55665)[0]), (1, b"cleartomark\n")]
    return b"".join(bytes([128, kind]) + len(part).to_bytes(4, "little") + part for kind, part in parts) + b"\x80\x03"


if __name__ == "__main__":
    opentype().save(HERE / "sample.otf")
    (HERE / "sample.pfb").write_bytes(type1())
    for flavor in (None, "woff", "woff2"):
        made = truetype()
        made.flavor = flavor
        made.save(HERE / f"sample.{flavor or 'ttf'}")
