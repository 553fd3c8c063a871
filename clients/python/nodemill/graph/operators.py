"""Chooses the node for an operator or a numpy function, by its operands' types."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..errors import GraphError
from .calls import first_output
from .scopes import Source
from .types import common_type, element_type, spellings
from .values import source_of


class _Operations(NamedTuple):
    """The `operation` of Math, Integer Math and Vector Math."""

    of_floats: str
    of_ints: str | None = None
    of_vectors: str | None = None


# By the names of numpy's functions.
_ARITHMETIC = {
    "add": _Operations("ADD", "ADD", "ADD"),
    "subtract": _Operations("SUBTRACT", "SUBTRACT", "SUBTRACT"),
    "multiply": _Operations("MULTIPLY", "MULTIPLY", "MULTIPLY"),
    "divide": _Operations("DIVIDE", None, "DIVIDE"),
    "power": _Operations("POWER", "POWER", "POWER"),
    "remainder": _Operations("FLOORED_MODULO", "FLOORED_MODULO"),
    "fmod": _Operations("MODULO", "MODULO", "MODULO"),
    "minimum": _Operations("MINIMUM", "MINIMUM", "MINIMUM"),
    "maximum": _Operations("MAXIMUM", "MAXIMUM", "MAXIMUM"),
    "absolute": _Operations("ABSOLUTE", "ABSOLUTE", "ABSOLUTE"),
    "sign": _Operations("SIGN", "SIGN", "SIGN"),
    "floor": _Operations("FLOOR", None, "FLOOR"),
    "ceil": _Operations("CEIL", None, "CEIL"),
    "trunc": _Operations("TRUNC"),
    "sqrt": _Operations("SQRT"),
    "exp": _Operations("EXPONENT"),
    "sin": _Operations("SINE", None, "SINE"),
    "cos": _Operations("COSINE", None, "COSINE"),
    "tan": _Operations("TANGENT", None, "TANGENT"),
    **{name: _Operations(name.upper()) for name in ("arctan2", "sinh", "cosh", "tanh", "radians", "degrees")},
    "arcsin": _Operations("ARCSINE"),
    "arccos": _Operations("ARCCOSINE"),
    "arctan": _Operations("ARCTANGENT"),
}
_COMPARISONS = {
    "less": "LESS_THAN",
    "less_equal": "LESS_EQUAL",
    "greater": "GREATER_THAN",
    "greater_equal": "GREATER_EQUAL",
    "equal": "EQUAL",
    "not_equal": "NOT_EQUAL",
}
_LOGIC = {"bitwise_and": "AND", "bitwise_or": "OR", "bitwise_xor": "XOR", "invert": "NOT"}
_EULERS_NUMBER = 2.718281828459045


def apply(function: str, *values: Any) -> Source:
    operands = [source_of(value) for value in values]
    kinds = [element_type(operand.type) for operand in operands]
    kind = common_type(kinds)
    whole = kind in ("bool", "int")
    if function in _COMPARISONS:
        return _compare(_COMPARISONS[function], "int" if whole else kind, operands)
    if function in _LOGIC and whole:
        return first_output("BooleanMath" if kind == "bool" else "BitMath", *operands, operation=_LOGIC[function])
    if function == "matmul":
        return _matrix_product(kinds, operands)
    if function == "negative":
        return apply("multiply", *operands, -1)
    if function == "floor_divide":
        if whole:
            return first_output("IntegerMath", *operands, operation="DIVIDE_FLOOR")
        return apply("floor", apply("divide", *operands))
    if function == "log" and (whole or kind == "float"):
        return first_output("Math", *operands, _EULERS_NUMBER, operation="LOGARITHM")
    if operations := _ARITHMETIC.get(function):
        if whole and operations.of_ints:
            return first_output("IntegerMath", *operands, operation=operations.of_ints)
        if whole or kind == "float":
            return first_output("Math", *operands, operation=operations.of_floats)
        if kind == "vector" and operations.of_vectors:
            return first_output("VectorMath", *operands, operation=operations.of_vectors)
    raise _no_node(function, kinds)


def _no_node(function: str, kinds: list[str]) -> GraphError:
    return GraphError(f"No node does '{function}' with {' and '.join(kinds)}.")


def _compare(operation: str, kind: str, operands: list[Source]) -> Source:
    # The node's own default would call floats equal that are a thousandth apart.
    exact = {"epsilon": 0} if operation in ("EQUAL", "NOT_EQUAL") and kind in ("float", "vector", "color") else {}
    return first_output("Compare", *operands, operation=operation, data_type=spellings(kind)[0], **exact)


def _matrix_product(kinds: list[str], operands: list[Source]) -> Source:
    left, right = operands
    match kinds:
        case ["matrix", "matrix"]:
            return first_output("MatrixMultiply", left, right)
        case ["matrix", "vector"]:
            return first_output("TransformPoint", right, left)
        case ["rotation", "vector"]:
            return first_output("RotateVector", right, left)
        case ["vector", "vector"]:
            return first_output("VectorMath", left, right, operation="DOT_PRODUCT")
    raise _no_node("@", kinds)


def switch(condition: Any, if_true: Any, if_false: Any) -> Source:
    cases = [source_of(if_false), source_of(if_true)]
    kind = common_type(case.type for case in cases)
    chosen = first_output("Switch", condition, *cases, input_type=spellings(kind)[0])
    return Source(chosen.json, kind, chosen.scope, cases[0].signature or cases[1].signature)
