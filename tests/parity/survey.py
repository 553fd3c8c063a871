"""What each node type takes and gives, found by trying it in Blender, and random settings for it."""

import json
import random
import re
from collections import defaultdict
from dataclasses import dataclass, field

import bpy
import literals

import casekit
from casekit.graph import choices, new_tree, node, usable, wire

STORED = {"VALUE": "FLOAT", "INT": "INT", "BOOLEAN": "BOOLEAN", "VECTOR": "FLOAT_VECTOR", "RGBA": "FLOAT_COLOR"}
STORED |= {"ROTATION": "QUATERNION", "MATRIX": "FLOAT4X4", "INT_VECTOR": "FLOAT_VECTOR"}
ZONES = ("Repeat", "ForeachGeometryElement", "Simulation", "Closure")
# These give nothing that geometry can depend on.
INERT = re.compile("Gizmo|Viewer|NodeFrame")
# The generator places these itself.
STRUCTURAL = re.compile(rf"Node({'|'.join(ZONES)}|Group)(Input|Output)$|NodeGroup$|NodeReroute")

_ITEM_TYPES = ["FLOAT", "INT", "BOOLEAN", "VECTOR", "RGBA", "ROTATION", "MATRIX"]
# Kinds of data that nodemill has no literal or no component for.
_ABSENT = {"LAYER", "GREASEPENCIL", "Grease Pencil", "Layer", "Volume", "MENU", "SOUND", "TEXTURE"}
_COMMON = {setting.identifier for setting in bpy.types.GeometryNode.bl_rna.properties}
_FOR_THE_EDITOR = re.compile("active_|inspection_index|socket_idname|structure_type|define_signature|vector_dimensions")
_SUITED = {"mesh": "Mesh|Corner|Edge|Face|Vertex|Smooth", "curves": "Curve|Spline|Tangent", "instances": "Instance"}
_DOMAINS = {"mesh": ["POINT", "EDGE", "FACE", "CORNER"], "curves": ["POINT", "CURVE"], "instances": ["INSTANCE"]}


def domains_of(component):
    return _DOMAINS.get(component, ["POINT"])


def offered(holder, name):
    return [choice for choice in choices(holder, name) if choice and choice not in _ABSENT]


def items(rng, types=_ITEM_TYPES):
    return [(rng.choice(types), name) for name in "AB"[: rng.randint(1, 2)]]


def _items_for(rng, name):
    match name:
        case "enum_items":
            return ["A", "B", "C"]
        case "index_switch_items":
            return [()] * 3
        case "format_items":
            return items(rng, ["FLOAT", "INT", "STRING"])
        case "bundle_items" | "bake_items" | "output_items":
            return items(rng, [*_ITEM_TYPES[:4], "GEOMETRY"])
    return items(rng)


def _choose(rng, made, setting, component):
    name = setting.identifier
    if setting.type == "ENUM" and setting.is_enum_flag:
        return "{" + ", ".join(json.dumps(item.identifier) for item in rng.choices(setting.enum_items[:], k=2)) + "}"
    if setting.type == "ENUM":
        options = offered(made, name)
        suited = [option for option in options if option in domains_of(component)]
        return json.dumps(rng.choice(suited if suited and rng.random() < 0.9 else options)) if options else None
    if setting.type == "COLLECTION":
        return repr(_items_for(rng, name))
    if setting.type == "POINTER":
        return literals.literal(rng, setting.fixed_type.identifier.upper(), name)
    if getattr(setting, "is_array", False):
        draw = (lambda: rng.randint(0, 5)) if setting.type == "INT" else rng.random
        return str(tuple(round(draw(), 2) for _ in getattr(made, name)))
    return literals.literal(rng, setting.type.replace("FLOAT", "VALUE"), name)


def randomize(rng, made, component):
    """Gives the node random settings, and returns them as code. The type comes first, as it decides the others."""
    settings = [s for s in made.bl_rna.properties if s.identifier not in _COMMON]
    chosen = {}
    for setting in sorted(settings, key=lambda setting: setting.identifier != "data_type"):
        if not _FOR_THE_EDITOR.search(setting.identifier) and (code := _choose(rng, made, setting, component)):
            chosen[setting.identifier] = code
            wire(made, {setting.identifier: eval(code, vars(casekit))})
    return chosen


def form(socket):
    """FIELD, LIST or SINGLE. An output that follows its inputs counts as single."""
    if not socket.is_output:
        return "LIST" if socket.name in ("List", "Tags") else "SINGLE"
    return socket.inferred_structure_type if socket.inferred_structure_type in ("FIELD", "LIST") else "SINGLE"


def component_named(socket):
    for component, word in (("mesh", "Mesh|Box"), ("curves", "Curve"), ("points", "Point"), ("instances", "Instances")):
        if re.search(word, socket.name):
            return component
    return None


@dataclass
class Kind:
    name: str
    takes_fields: set  # identifiers, or their prefixes for items
    component: str | None  # that it is meant for
    inputs: set = field(default_factory=set)  # (type, form), under any settings
    outputs: set = field(default_factory=set)
    makes: set = field(default_factory=set)  # components; None where it is whatever came in


class Survey:
    def __init__(self, catalogue):
        self.kinds = {
            e["type"]: self._try(e) for e in catalogue if not (STRUCTURAL.search(e["type"]) or INERT.search(e["type"]))
        }
        self.producers, self.consumers = defaultdict(list), defaultdict(list)
        for kind in self.kinds.values():
            for shape in sorted(kind.outputs):
                self.producers[shape].append(kind)
            for shape in sorted(kind.inputs):
                self.consumers[shape].append(kind)

    @staticmethod
    def _try(entry):
        rng = random.Random(0)
        suited = next((part for part, words in _SUITED.items() if re.search(words, entry["label"])), None)
        kind = Kind(entry["type"], {socket["identifier"] for socket in entry["inputs"] if socket.get("field")}, suited)
        with new_tree("survey") as tree:
            for _ in range(30 if entry["settings"] else 1):
                randomize(rng, made := node(kind.name), "mesh")
                kind.inputs |= {(socket.type, form(socket)) for socket in usable(made.inputs)}
                kind.outputs |= {(socket.type, form(socket)) for socket in usable(made.outputs)}
                kind.makes |= {component_named(socket) for socket in usable(made.outputs) if socket.type == "GEOMETRY"}
                tree.nodes.remove(made)
        return kind
