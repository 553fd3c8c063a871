"""Drivers that are arithmetic on `frame` become nodes, so that they follow a request's frame.

Any other driven or animated value is exported as it stands at the current frame.
"""

from __future__ import annotations

import ast
import math
from collections.abc import Callable
from typing import Any

from .document import Json, float_literal

AddNode = Callable[[str, Json], Json]

_OPERATORS = {ast.Add: "ADD", ast.Sub: "SUBTRACT", ast.Mult: "MULTIPLY", ast.Div: "DIVIDE"}
# By name and number of arguments.
_FUNCTIONS = {
    ("abs", 1): "ABSOLUTE",
    ("ceil", 1): "CEIL",
    ("cos", 1): "COSINE",
    ("degrees", 1): "DEGREES",
    ("floor", 1): "FLOOR",
    ("fmod", 2): "MODULO",
    ("max", 2): "MAXIMUM",
    ("min", 2): "MINIMUM",
    ("pow", 2): "POWER",
    ("radians", 1): "RADIANS",
    ("sin", 1): "SINE",
    ("sqrt", 1): "SQRT",
    ("tan", 1): "TANGENT",
}
_FRAME = "frame"
# A number, the frame, or a Math operation followed by its operands.
_Term = float | str | tuple[Any, ...]


class _NotArithmeticError(Exception):
    pass


def _term(node: ast.expr) -> _Term:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id="pi"):
            return math.pi
        case ast.Name(id="frame"):
            return _FRAME
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return ("MULTIPLY", _term(operand), -1.0)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return (_OPERATORS[type(operator)], _term(left), _term(right))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if (name, len(arguments)) in _FUNCTIONS:
            return (_FUNCTIONS[name, len(arguments)], *map(_term, arguments))
    raise _NotArithmeticError


def _is_plain(curve: Any) -> bool:
    """Whether a driver's value is its expression: no variables, and a curve that maps each number to itself."""
    driver = curve.driver
    if curve.mute or not driver.is_valid or driver.type != "SCRIPTED" or driver.variables:
        return False
    return all(math.isclose(curve.evaluate(x), x, rel_tol=1e-4) for x in (-1000, 0.25, 1000)) or not (
        curve.keyframe_points or curve.modifiers
    )


def _source(term: _Term, add_node: AddNode) -> Any:
    if isinstance(term, float):
        return float_literal(term)
    if isinstance(term, str):
        return add_node("Driver frame", {"type": "GeometryNodeInputSceneTime"}) | {"socket": "Frame"}
    operation, *operands = term
    inputs = [_source(operand, add_node) for operand in operands]
    return add_node("Driver", {"type": "ShaderNodeMath", "operation": operation, "inputs": inputs})


class FrameDrivers:
    """Those of one node tree or object."""

    def __init__(self, owner: Any, add_node: AddNode) -> None:
        self._add_node = add_node
        self._terms: dict[str, dict[int, _Term]] = {}
        for curve in owner.animation_data.drivers if owner.animation_data else ():
            if _FRAME in curve.driver.expression and _is_plain(curve):
                try:
                    term = _term(ast.parse(curve.driver.expression.strip(), mode="eval").body)
                except (SyntaxError, _NotArithmeticError):
                    continue
                self._terms.setdefault(curve.data_path, {})[curve.array_index] = term

    def source(self, holder: Any, prop: str) -> Any:
        """The source that computes a driven number, vector or Euler rotation; None if there is none."""
        if not self._terms or not hasattr(holder, prop) or not (terms := self._terms.get(holder.path_from_id(prop))):
            return None
        value = getattr(holder, prop)
        if type(value) in (int, float):
            return _source(terms[0], self._add_node)
        if isinstance(value, bool | str) or len(value) != 3:
            return None
        parts = [_source(terms.get(axis, float(part)), self._add_node) for axis, part in enumerate(value)]
        return self._add_node("Driver", {"type": "ShaderNodeCombineXYZ", "inputs": parts})
