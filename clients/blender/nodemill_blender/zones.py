"""Zones: pairs of nodes around a body."""

from __future__ import annotations

import re
from typing import Any

_ZONE_NODE = re.compile(r"(GeometryNode(Repeat|Simulation|ForeachGeometryElement)|NodeClosure)(Input|Output)")


def is_unpaired(node: Any) -> bool:
    """Whether it is half of a zone whose other half is gone."""
    if not _ZONE_NODE.fullmatch(node.bl_idname):
        return False
    if hasattr(node, "paired_output"):
        return node.paired_output is None
    return all(getattr(other, "paired_output", None) != node for other in node.id_data.nodes)


def is_muted(node: Any) -> bool:
    """Blender runs a zone even if its nodes are muted, and leaves half of one out."""
    return is_unpaired(node) if _ZONE_NODE.fullmatch(node.bl_idname) else bool(node.mute)
