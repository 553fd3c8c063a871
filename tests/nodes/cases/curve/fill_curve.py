import math

from casekit import *

MODES = menu_items("FillCurve", "Mode")
RULES = menu_items("FillCurve", "Fill Rule")
FRAME = [(0, 0), (4, 0.25), (4.5, 4), (2, 2.75), (-0.25, 3.5)]
HOLE = [(1, 1), (2.5, 1.25), (1.75, 2)]


def outlines(*shapes, **options):
    return curves([[(x, y, i / 2) for i, (x, y) in enumerate(shape)] for shape in shapes], **options)


def box(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def circle(count, radius):
    return [(radius * math.cos(math.tau * i / count), radius * math.sin(math.tau * i / count)) for i in range(count)]


SHAPES = {
    "holes": [FRAME, HOLE, [(3, 1), (3.25, 2.5), (3.75, 1)]],
    "crossing": [[(0, 0), (3, 2), (0.25, 2.25), (2, -0.5), (1.5, 3)], [(1, 0.5), (4, 0.75), (3.5, 2.5)]],
    "shared_edges": [box(0, 0, 2, 2), box(2, 0, 1, 3), box(0, 0, 2, 2), box(1, 1, 3, 1)[::-1]],
}


@cases(shapes=SHAPES, mode=MODES, rule=RULES)
def filled(shapes, mode, rule):
    return node("FillCurve", outlines(*shapes), Mode=mode, Fill_Rule=rule)


@cases(mode=MODES)
def ties_between_points_on_circles(mode):
    return node("FillCurve", outlines(circle(12, 2), box(-0.5, -0.5, 1, 1)), Mode=mode)


@case
def a_segment_that_crosses_many_edges():
    teeth = [(x, (-1) ** x * (0.25 + x * 5 % 7 / 8)) for x in range(1, 12)]
    return node("FillCurve", outlines([(0, 0), (12, 0.125), (6, 9)], *[[point] for point in teeth]))


@cases(
    shapes={
        "one_point": [[(1, 1)]],
        "two_points": [[(0, 0), (1, 1)]],
        "on_a_line": [[(0, 0), (2, 2), (1, 1), (3, 3)]],
        "all_equal": [[(1, 1)] * 4],
        "repeated_points": [[(0, 0), (0, 0), (2, 0), (2, 2), (1, 1), (2, 2), (0, 2), (-0.0, 0)]],
        "short_curves_among_others": [[(5, 5)], [(1, 0.5), (7, 6)], FRAME],
        "there_and_back_across_another": [[(2, 0), (4, 0), (1, 1)], [(1, 1), (2, 4), (0, 2), (1, 0), (4, 2), (4, 0)]],
        "through_a_point": [[(3, 3), (2, 3), (3, 4), (1, 3), (0, 1), (3, 4)], [(0, 0), (3, 2)]],
    }
)
def degenerate(shapes):
    return node("FillCurve", outlines(*shapes))


@case
def groups_in_order_of_appearance():
    ids = {"group": attribute("CURVE", "INT", [5, -1, 5, 2])}
    shapes = outlines(FRAME, box(1, 1, 2, 2), HOLE, [(0, 0), (1, 0)], attributes=ids, materials=["Oak"])
    return node("FillCurve", shapes, named("group", "INT"))


@case
def every_type_of_curve():
    return node("FillCurve", sample_curves(True), node("InputIndex"), Mode="N-gons")


@case
def other_components_and_instances():
    return node("FillCurve", sample_geometry())


@case
def no_curves():
    return node("FillCurve", sample_mesh())
