"""Calls a function that is known only when the graph runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import GraphError
from .calls import Outputs, add_with_interface
from .catalogue import suggestion
from .scopes import Signature, Source
from .types import annotated_type, folded, label
from .values import source_of


def output_name(kind: str) -> str:
    """Of the one output of a function that does not name it."""
    return "Geometry" if kind == "geometry" else "Value"


def name_arguments(
    owner: str, inputs: Mapping[str, str], ordered: Sequence[Any], named: Mapping[str, Any], *, strict: bool
) -> dict[str, Any]:
    """A call's arguments, by the names of the function's inputs. Unless `strict`, it may have more than `inputs`."""
    if len(ordered) > len(inputs):
        raise GraphError(f"{owner} takes {len(inputs)} arguments without a keyword, but is given {len(ordered)}.")
    arguments = dict(zip(inputs, ordered, strict=False))
    names = {folded(name): name for name in inputs}
    for keyword, value in named.items():
        if strict and folded(keyword) not in names:
            raise GraphError(f"{owner} has no input '{keyword}'.{suggestion(label(keyword), inputs)}")
        name = names.get(folded(keyword), label(keyword))
        if name in arguments:
            raise GraphError(f"{owner} is given '{name}' twice.")
        arguments[name] = value
    return arguments


def call_function(function: Source, ordered: Sequence[Any], named: Mapping[str, Any], returns: Any) -> Outputs:
    if function.type != "closure":
        raise GraphError(f"A {function.type} cannot be called.")
    known = function.signature or Signature({}, {})
    if isinstance(returns, Mapping):
        outputs = {name: annotated_type(kind) for name, kind in returns.items()}
    elif returns is not None:
        outputs = {output_name(annotated_type(returns)): annotated_type(returns)}
    elif not (outputs := known.outputs):
        raise GraphError("The function has no default and no contract, so say what it gives, as in `returns=float`.")
    arguments = {
        name: source_of(value, known.inputs.get(name))
        for name, value in name_arguments("The function", known.inputs, ordered, named, strict=False).items()
    }
    signature = {
        # An input that a contract or a default offers is one that another function is free not to read.
        "inputs": [
            {"name": name, "type": known.inputs[name], "optional": True}
            if name in known.inputs
            else {"name": name, "type": source.type}
            for name, source in arguments.items()
        ],
        "outputs": [{"name": name, "type": kind} for name, kind in outputs.items()],
    }
    inputs = {"Function": function} | {qualified(name, "Function"): source for name, source in arguments.items()}
    return add_with_interface({"type": "EvaluateFunction", "signature": signature}, inputs, outputs)


def qualified(name: str, own: str) -> str:
    """A function's input, on a node that has an input of its `own`."""
    return f"group.{name}" if name == own else name
