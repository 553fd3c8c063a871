"""What Blender cannot record about curves: custom knots and requests that are refused."""

import json
import subprocess

import numpy as np
import pytest

from documents import Graph
from test_recorded import NODEMILL, run

POINTS = [0, 0, 0, 1, 2, 0, 2, -1, 1, 4, 1, 0, 5, 0, 2]
KNOTS = [0, 0, 0, 1, 3.5, 4, 4, 4]


def with_custom_knots(graph):
    """Two equal NURBS curves."""
    own = {"curve_type": 3, "nurbs_order": 3, "knots_mode": 4}
    attributes = {name: {"domain": "CURVE", "type": "INT8", "data": [value] * 2} for name, value in own.items()}
    curves = {"positions": POINTS * 2, "offsets": [0, 5, 10], "attributes": attributes, "custom_knots": KNOTS * 2}
    return graph.input("Curves", "geometry", default={"curves": curves})


def result_of(graph, source, folder):
    (folder / "request.json").write_text(json.dumps(graph.document(source)))
    return json.loads(run("eval", folder / "request.json", "-o", "-", "--format", "json"))["outputs"]["Result"]


def refusal_of(graph, source, folder):
    (folder / "request.json").write_text(json.dumps(graph.document(source)))
    command = [NODEMILL, "eval", folder / "request.json", "-o", folder / "result.json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    return done.stderr


def test_reversing_keeps_the_shape_that_custom_knots_give(tmp_path):
    node = Graph()
    turned = node("ReverseCurve", with_custom_knots(node), node("InputIndex"))
    points = result_of(node, node("CurveToPoints", turned, mode="EVALUATED"), tmp_path)["points"]["positions"]
    forwards, backwards = np.reshape(points, (2, -1, 3))
    assert backwards[::-1] == pytest.approx(forwards, abs=1e-5)


@pytest.mark.parametrize("kind", ["SubdivideCurve", "FilletCurve", "TrimCurve", "CurveSplineType"])
def test_custom_knots_stay_only_with_a_curve_that_is_left_alone(kind, tmp_path):
    node = Graph()
    only_second = node("CurveOfPoint") if kind in ("SubdivideCurve", "FilletCurve") else node("InputIndex")
    curves = result_of(node, node(kind, with_custom_knots(node), only_second), tmp_path)["curves"]
    assert curves["custom_knots"] == KNOTS
    assert curves["attributes"]["knots_mode"]["data"][0] == 4


@pytest.mark.parametrize(("sides", "cause"), [(["LEFT", "RIHGT"], "Did you mean 'RIGHT'"), ("LEFT", "array")])
def test_sides_are_an_array_of_options(sides, cause, tmp_path):
    node = Graph()
    assert cause in refusal_of(node, node("CurveSetHandles", node("CurvePrimitiveBezierSegment"), mode=sides), tmp_path)


@pytest.mark.parametrize(
    "build",
    [
        lambda node, most: node("SubdivideCurve", node("CurveStar"), most),
        lambda node, most: node("FilletCurve", Curve=node("CurveStar"), Mode="Poly", Count=most),
        lambda node, most: node("CurveStar", most),
        lambda node, most: node("CurveQuadraticBezier", most),
        lambda node, most: node("CurveArc", Resolution=most, Connect_Center=True),
    ],
    ids=["subdivide", "fillet", "star", "quadratic", "arc"],
)
def test_more_points_than_an_index_can_count(build, tmp_path):
    node = Graph()
    assert "points" in refusal_of(node, build(node, 2**31 - 1), tmp_path)
