"""Graphs for the viewer to show. Those without geometry need no WebGL, and so are quick."""

from httpkit import graphs
from httpkit.graphs import link


def red(graph):
    group = graph["groups"]["Main"]
    group["nodes"]["red"] = {
        "type": "SetMaterial",
        "inputs": {"Geometry": group["outputs"][0]["value"], "Material": "Red"},
    }
    group["outputs"][0]["value"] = link("red")
    return graph | {"materials": {"Red": {"base_color": [0.5, 0, 0, 1]}}}


def plank():
    """Red, and Length long."""
    nodes = {
        "size": {"type": "CombineXYZ", "inputs": [{"input": "Length"}, 0.2, 1]},
        "cube": {"type": "MeshCube", "inputs": [link("size")]},
    }
    length = {"name": "Length", "type": "float", "default": 4, "min": 1, "max": 4}
    return red(graphs.document(nodes, link("cube"), [length]))


def mirror(*inputs, name="Mirror", nodes=None):
    """Gives each input back, under its name."""
    outputs = [{"name": entry["name"], "type": entry["type"], "value": {"input": entry["name"]}} for entry in inputs]
    return {"version": 1, "groups": {name: {"inputs": list(inputs), "nodes": nodes or {}, "outputs": outputs}}}


def counted(graph):
    """The same work, giving the number of points of its mesh."""
    group = graph["groups"]["Main"]
    group["nodes"]["count"] = {"type": "AttributeDomainSize", "inputs": [group["outputs"][0]["value"]]}
    group["outputs"] = [{"name": "Points", "type": "int", "value": link("count")}]
    return graph
