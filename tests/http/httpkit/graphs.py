"""Small graphs whose results can be checked by hand."""

import base64
import json

TRIANGLE = {"mesh": {"positions": [0, 0, 0, 1, 0, 0, 0, 1, 0], "face_offsets": [0, 3], "corner_verts": [0, 1, 2]}}


def link(node, socket=None):
    return {"node": node} if socket is None else {"node": node, "socket": socket}


def document(nodes, value, inputs=(), kind="geometry", **scene):
    outputs = [{"name": "Out", "type": kind, "value": value}]
    return {"version": 1, "groups": {"Main": {"inputs": list(inputs), "nodes": nodes, "outputs": outputs}}, **scene}


def grid(size=2):
    """A square of Size, with Side vertices along each edge."""
    inputs = [
        {"name": "Size", "type": "float", "default": size, "min": 0.1, "max": 100},
        {"name": "Side", "type": "int", "default": 2, "min": 2},
    ]
    sockets = [{"input": "Size"}, {"input": "Size"}, {"input": "Side"}, {"input": "Side"}]
    return document({"grid": {"type": "MeshGrid", "inputs": sockets}}, link("grid"), inputs)


def width(outputs):
    along_x = outputs["Out"]["mesh"]["positions"][::3]
    return max(along_x) - min(along_x)


def echo(kind, name="In", **entry):
    """Gives its one input back."""
    return document({}, {"input": name}, [{"name": name, "type": kind, **entry}], kind)


def constant(geometry, **scene):
    return document({}, geometry, **scene)


def in_place(content):
    return {"asset": {"base64": base64.b64encode(content).decode()}}


def inline_asset(geometry):
    return {
        "asset": {"media_type": "application/json", "base64": base64.b64encode(json.dumps(geometry).encode()).decode()}
    }


def menu():
    items = [{"name": "Few"}, {"name": "Many"}]
    switch = {"type": "MenuSwitch", "data_type": "INT", "enum_items": items, "inputs": [{"input": "Amount"}, 3, 50]}
    return document({"pick": switch}, link("pick"), [{"name": "Amount", "type": "menu", "default": "Few"}], "int")


def clock():
    return document({"time": {"type": "InputSceneTime"}}, link("time", "Seconds"), kind="float")


def warns():
    """A circle of two vertices is empty, and its node says why."""
    return document({"ring": {"type": "MeshCircle", "inputs": {"Vertices": 2}}}, link("ring"))


def endless(noises=200):
    """Spends minutes in the field of the node `move`, in little memory. With Side at 3 it takes a moment."""
    graph = grid()
    group = graph["groups"]["Main"]
    group["inputs"][1]["default"] = 1500
    group["nodes"]["noise0"] = {"type": "InputPosition"}
    for step in range(1, noises + 1):
        inputs = {"Vector": link(f"noise{step - 1}", 0 if step == 1 else "Color"), "Detail": 15}
        group["nodes"][f"noise{step}"] = {"type": "TexNoise", "noise_dimensions": "4D", "inputs": inputs}
    move = {"Geometry": link("grid"), "Offset": link(f"noise{noises}", "Color")}
    group["nodes"]["move"] = {"type": "SetPosition", "inputs": move}
    group["outputs"][0]["value"] = link("move")
    return graph
