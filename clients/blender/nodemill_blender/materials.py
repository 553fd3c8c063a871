"""A material's look, as far as glTF's metallic-roughness model holds it."""

from __future__ import annotations

from typing import Any

from .document import Json, float_array, float_literal


def describe_material(material: Any) -> Json:
    """From the Principled BSDF behind the material's output, else from its viewport display."""
    color, metallic, roughness = list(material.diffuse_color), material.metallic, material.roughness
    emission = [0.0, 0.0, 0.0]
    if shader := _principled(material):
        value = {socket.name: socket.default_value for socket in shader.inputs if socket.type != "SHADER"}
        color = [*value["Base Color"][:3], value["Alpha"]]
        metallic, roughness = value["Metallic"], value["Roughness"]
        emission = [channel * value["Emission Strength"] for channel in value["Emission Color"][:3]]
    return {
        "base_color": float_array(color),
        "metallic": float_literal(metallic),
        "roughness": float_literal(roughness),
        "emission": float_array(emission),
        "alpha_mode": "BLEND" if color[3] < 1 else "OPAQUE",
        "double_sided": not material.use_backface_culling,
    }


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
