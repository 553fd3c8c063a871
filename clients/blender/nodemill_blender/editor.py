"""The extension's entry in File > Export."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper

from .document import ExportError
from .request import export_object


class ExportRequest(bpy.types.Operator, ExportHelper):  # type: ignore[misc]
    """Write the active object's geometry nodes as a request for nodemill"""

    bl_idname = "export_scene.nodemill"
    bl_label = "Export nodemill Request"
    filename_ext = ".json"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.active_object is not None

    def execute(self, context: Any) -> set[str]:
        try:
            text = json.dumps(export_object(context.active_object), separators=(",", ":"), ensure_ascii=False)
            Path(self.filepath).write_text(text + "\n", encoding="utf-8")
        except (ExportError, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


def _draw_menu_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ExportRequest.bl_idname, text="nodemill Request (.json)")


def register() -> None:
    bpy.utils.register_class(ExportRequest)
    bpy.types.TOPBAR_MT_file_export.append(_draw_menu_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(_draw_menu_entry)
    bpy.utils.unregister_class(ExportRequest)
