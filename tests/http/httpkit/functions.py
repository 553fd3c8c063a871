"""A short way to write graphs that make and call functions."""

import json

from httpkit.graphs import link
from httpkit.spec import ROOT

FOUNTAIN = json.loads((ROOT / "proto/examples/fountain.json").read_text())


def given(name):
    return {"input": name}


def entry(name, kind="float", **keys):
    return {"name": name, "type": kind, **keys}


def out(value, kind="float", name="Out"):
    return entry(name, kind, value=value)


def group(inputs=(), nodes=None, *outputs, **keys):
    return {"inputs": list(inputs), "nodes": nodes or {}, "outputs": list(outputs), **keys}


def math(operation, *inputs):
    return {"type": "Math", "operation": operation, "inputs": list(inputs)}


def function(name, **values):
    return {"group": name, "bind": values}


def bind(name, **values):
    return {"type": "BindFunction", "group": name, "inputs": values}


def bind_more(source, values):
    return {"type": "BindFunction", "inputs": {"Function": source, **values}}


def call(source, *inputs, gives=(("Out", "float"),)):
    """Each input is an entry of the signature, with its source under `value`."""
    declared = [{key: item for key, item in socket.items() if key != "value"} for socket in inputs]
    return {
        "type": "EvaluateFunction",
        "signature": {"inputs": declared, "outputs": [entry(*socket) for socket in gives]},
        "inputs": {"Function": source} | {socket["name"]: socket["value"] for socket in inputs},
    }


def x(value):
    return entry("X", value=value)


# A * X + B, and X squared.
LINE = group(
    [entry("X", default=1), entry("A", default=2, min=-100, max=100), entry("B", default=3)],
    {"line": math("MULTIPLY_ADD", given("X"), given("A"), given("B"))},
    out(link("line")),
    out(given("A"), name="Slope"),
)
SQUARE = group([entry("X")], {"square": math("MULTIPLY", given("X"), given("X"))}, out(link("square")))
# Calls F with X.
APPLY = group([entry("F", "closure"), entry("X")], {"call": call(given("F"), x(given("X")))}, out(link("call")))


def graph(nodes, *outputs, inputs=(), groups=None, **scene):
    """Without outputs, it gives the float of the node `call`. Line, Square and Apply are always there."""
    main = group(inputs, nodes, *(outputs or [out(link("call"))]))
    groups = {"Main": main, "Line": LINE, "Square": SQUARE, "Apply": APPLY, **(groups or {})}
    return {"main": "Main", "groups": groups, **scene}


def host(groups=None, **keys):
    """Calls its input F with 10."""
    return graph({"call": call(given("F"), x(10))}, inputs=[entry("F", "closure", **keys)], groups=groups)


def refusal(server, document, code, status=422, **members):
    return server.post("/v1/evaluate", {"graph": document, "format": "json", **members}).problem(status, code)
