"""Zones, each built from a function that stands for its body. Items take their types from their values."""

import inspect

import bpy

from .graph import node, out, outputs, wire

_LITERAL_TYPES = {bool: "BOOLEAN", int: "INT", float: "FLOAT", str: "STRING", bpy.types.Material: "MATERIAL"}


def at_frame(frame, result=None, fps=24):
    """Runs the case at this frame, and hands `result` on."""
    bpy.context.scene.frame_current, bpy.context.scene.render.fps = frame, fps
    return result


def item_type(value):
    if isinstance(value, bpy.types.Object):
        return "GEOMETRY"
    if isinstance(value, tuple):
        return {3: "VECTOR", 4: "RGBA"}[len(value)]
    return _LITERAL_TYPES.get(type(value)) or out(value).type.replace("VALUE", "FLOAT")


def item_list(values):
    return [(item_type(value), name) for name, value in values.items()]


def _pair(kind, **settings):
    start, end = node(f"{kind}Input"), node(f"{kind}Output")
    start.pair_with_output(end)
    return start, wire(end, settings)


def zone(kind, **settings):
    """The input node of a zone to wire by hand. The other is its `paired_output`, which has got the settings."""
    return _pair(kind, **settings)[0]


def _by_name(results, names):
    if isinstance(results, dict):
        return results
    return dict(zip(names, results if isinstance(results, tuple) else [results], strict=True))


def repeat(iterations, body, **items):
    """`body(iteration, *items)` returns the next items: one, a tuple, or a dict by name. Gives the output node."""
    start, end = _pair("Repeat", repeat_items=item_list(items))
    wire(start, {"Iterations": iterations, **items})
    return wire(end, _by_name(body(*outputs(start)), items))


def simulation(body, domains=None, **items):
    """Like repeat(), with `body(delta_time, *items)`. A dict may hold Skip; `domains` are by item name."""
    start, end = _pair("Simulation", state_items=item_list(items))
    for name, domain in (domains or {}).items():
        end.state_items[name].attribute_domain = domain
    return wire(end, _by_name(body(*outputs(wire(start, items))), items))


def for_each(geometry, body, domain="POINT", selection=None, main=(), domains=None, **fields):
    """`body(index, element, *fields)` returns a geometry, which becomes the output Generated, or a dict by name.

    Those that `main` names are main items. The others are generation items, on their `domains`.
    """
    start, end = _pair("ForeachGeometryElement", domain=domain, input_items=item_list(fields))
    wire(start, {"Geometry": geometry, "Selection": selection, **fields})
    results = _by_name(body(*start.outputs[:-1]), ["Generated"])
    wire(end, {"main_items": item_list({name: results[name] for name in main})})
    wire(end, {"generation_items": item_list({name: value for name, value in results.items() if name not in main})})
    for name, item_domain in (domains or {}).items():
        end.generation_items[name].domain = item_domain
    return wire(end, results)


def closure(build):
    """Like group(), but a parameter's default is its socket type: closure(lambda size="FLOAT": ...)."""
    parameters = inspect.signature(build).parameters.items()
    start, end = _pair("Closure", input_items=[(parameter.default, name.title()) for name, parameter in parameters])
    results = _by_name(build(*outputs(start)), ["Result"])
    return wire(end, {"output_items": item_list(results), **results})


def call(function, returns="FLOAT", **inputs):
    """Evaluate Closure. `returns` is the socket type of Result, or a dict of types by name."""
    wanted = [(kind, name) for name, kind in _by_name(returns, ["Result"]).items()]
    return node("EvaluateClosure", function, input_items=item_list(inputs), output_items=wanted, **inputs)
