from casekit import *

PARAGRAPHS = "ag a  ga-a\n\na g "


def text(string, extension="ttf", **inputs):
    return node("StringToCurves", string, Font=font(extension), **inputs)


def with_fields(letters):
    return store(letters, out(letters, "Line"), out(letters, "Word"), out(letters, "Pivot Point"), domain="INSTANCE")


def places(letters, **fields):
    """A point for each character, which keeps the case small."""
    numbered = store(letters, out(letters, "Line"), out(letters, "Word"), domain="INSTANCE", **fields)
    return node("InstancesToPoints", numbered)


@cases(extension=["ttf", "otf", "pfb", "woff", "woff2"])
def outlines(extension):
    return with_fields(text("b b", extension, Size=1.5, Align_Y="Middle"))


@case
def unicode_composites_and_odd_contours():
    return text("á\U0001f600")


@case
def missing_and_control_characters():
    return places(text("a中g\ta\r\x01\x10a\u00a0g\t"))


@case
def empty():
    return with_fields(text(""))


@case
def no_font():
    letters = text("a")
    letters.inputs["Font"].default_value = None
    return letters


@case
def font_node():
    return node("StringToCurves", "a", Font=node("InputFont", font=font("otf")))


@case
def realized_and_filled():
    return node("FillCurve", node("RealizeInstances", node("SetSplineResolution", text("ab", "otf"), Resolution=2)))


@cases(align=menu_items("StringToCurves", "Align X"), width=[0, 2.4])
def align_x(align, width):
    return places(text(PARAGRAPHS, Align_X=align, Text_Box_Width=width, Character_Spacing=1.1))


@cases(align=menu_items("StringToCurves", "Align Y"), height=[0, 2.6])
def align_y(align, height):
    box = {"Overflow": "Truncate", "Text_Box_Height": height}
    return places(text("a\ng\na\ng", Size=0.8, Align_Y=align, Line_Spacing=1.3, **box))


@case
def lone_line_wider_than_its_box():
    return places(text("aaa", Align_Y="Bottom", Overflow="Truncate", Text_Box_Width=0.7, Text_Box_Height=3))


@cases(pivot=menu_items("StringToCurves", "Pivot Point"))
def pivot(pivot):
    letters = text("b g", Size=2, Pivot_Point=pivot)
    return places(letters, pivot=out(letters, "Pivot Point"))


@cases(spacing=[-0.5, 0.4, 1.8])
def spacing(spacing):
    spacings = {"Character_Spacing": unbounded(spacing), "Word_Spacing": 2.5, "Line_Spacing": unbounded(spacing)}
    return places(text("ag a ga\na", Align_X="Right", Text_Box_Width=2, **spacings))


@cases(box={"width": (1.2, 0), "height": (0, 1.7), "both": (1.2, 2.2), "roomy": (9, 9)})
def truncate(box):
    letters = text("ag a ga\na g", Overflow="Truncate", Text_Box_Width=box[0], Text_Box_Height=box[1])
    return places(letters, remainder=hashed(out(letters, "Remainder")))


@cases(box={"width": (1.2, 0), "height": (0, 1.7), "both": (1.5, 1.6), "roomy": (9, 9)})
def scale_to_fit(box):
    box = {"Overflow": "Scale To Fit", "Text_Box_Width": box[0], "Text_Box_Height": box[1]}
    return text("aa a aa\na", Size=1.4, Align_X="Center", Align_Y="Top", **box)


@case
def one_word_scaled_to_fit():
    return places(text("aga", Align_Y="Middle", Overflow="Scale To Fit", Text_Box_Width=0.7, Text_Box_Height=3))


@case
def break_after_a_line_feed():
    return places(text("a\n-ag g", Align_X="Flush", Text_Box_Width=0.7))


@case
def justified_break_that_is_set_twice():
    return places(text(" - ", Align_X="Justify", Text_Box_Width=0.2, Character_Spacing=1.9, Word_Spacing=0.4))


@case
def accents():
    return places(text("\u0301a\u0301\u0301\u0323-\u0301\u0323b\u0301 g\u0323", Text_Box_Width=2, Word_Spacing=1.5))


@case
def no_size():
    return places(text("a g\na", Size=0, Align_X="Center", Overflow="Scale To Fit", Text_Box_Width=1))


@case
def negative_height_and_line_spacing():
    upwards = {"Text_Box_Height": unbounded(-0.36), "Line_Spacing": unbounded(-0.16)}
    return places(text("a\ng", Align_Y="Middle", Overflow="Scale To Fit", **upwards))
