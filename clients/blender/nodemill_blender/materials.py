"""A material's look, as far as glTF's metallic-roughness model holds it."""

from __future__ import annotations

from typing import Any

from .document import Json, float_array, float_literal
from .textures import Textures, picture_behind, picture_behind_channel


def describe_material(material: Any, textures: Textures) -> Json:
    """From the Principled BSDF behind the material's output, else from its viewport display."""
    color, metallic, roughness = list(material.diffuse_color), material.metallic, material.roughness
    emission = [0.0, 0.0, 0.0]
    if shader := _principled(material):
        value = {socket.name: socket.default_value for socket in shader.inputs if socket.type != "SHADER"}
        color = [*value["Base Color"][:3], value["Alpha"]]
        metallic, roughness = value["Metallic"], value["Roughness"]
        emission = [channel * value["Emission Strength"] for channel in value["Emission Color"][:3]]
    look = {
        "base_color": float_array(color),
        "metallic": float_literal(metallic),
        "roughness": float_literal(roughness),
        "emission": float_array(emission),
        "alpha_mode": "BLEND" if color[3] < 1 else "OPAQUE",
        "double_sided": not material.use_backface_culling,
    }
    return look | _textured(shader, textures) if shader else look


def _textured(shader: Any, textures: Textures) -> Json:
    """What pictures change. glTF multiplies each by its factor, where Blender puts it in the factor's place."""
    inputs = shader.inputs
    look: Json = {}
    slots: Json = {}
    if (node := picture_behind(inputs["Base Color"])) and (texture := textures.describe(node)):
        slots["base_color"] = texture
        has_alpha = picture_behind(inputs["Alpha"], "Alpha") == node
        look["base_color"] = float_array([1, 1, 1, 1 if has_alpha else inputs["Alpha"].default_value])
        look |= {"alpha_mode": "BLEND"} if has_alpha else {}
    node = picture_behind_channel(inputs["Roughness"], "Green")
    has_metal = node and picture_behind_channel(inputs["Metallic"], "Blue") == node
    if node and (has_metal or inputs["Metallic"].default_value == 0) and (texture := textures.describe(node)):
        slots["metallic_roughness"] = texture
        look |= {"roughness": 1, "metallic": 1 if has_metal else 0}
    strength = inputs["Emission Strength"].default_value
    if strength > 0 and (node := picture_behind(inputs["Emission Color"])) and (texture := textures.describe(node)):
        slots["emission"] = texture
        look["emission"] = float_array([strength] * 3)
    return look | {"textures": slots} if slots else {}


def _principled(material: Any) -> Any:
    """The nearest one upstream of the surface output."""
    output = material.node_tree and material.node_tree.get_output_node("ALL")
    pending = [link.from_node for link in output.inputs["Surface"].links] if output else []
    for node in pending:
        if node.bl_idname == "ShaderNodeBsdfPrincipled":
            return node
        upstream = (link.from_node for socket in node.inputs if socket.type == "SHADER" for link in socket.links)
        pending += [shader for shader in upstream if shader not in pending]
    return None
