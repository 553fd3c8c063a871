"""The extension in Blender's editor: its preferences, operators and panel, and its entry in File > Export."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper

from . import actions, command
from .actions import Report
from .server import DEFAULT_ADDRESS, Server, ServerError

_PIXELS_PER_LETTER = 7  # at an interface scale of 1
_MARGIN_PIXELS = 70

_reports: dict[int, Report] = {}  # The latest for each object, by its session_uid. They are not saved with the file.
_commands: list[Any] = []


class Preferences(bpy.types.AddonPreferences):  # type: ignore[misc]
    """Kept with the user's preferences, so that no token travels in a .blend file."""

    bl_idname = __package__
    __annotations__ = {  # Blender reads properties from here, and mypy would read them as types.
        "address": bpy.props.StringProperty(name="Server", description=f"Empty: NODEMILL_URL, else {DEFAULT_ADDRESS}"),
        "token": bpy.props.StringProperty(name="Token", description="Empty: NODEMILL_TOKEN", subtype="PASSWORD"),
    }

    def draw(self, _context: Any) -> None:
        _draw_connection(self.layout, self)


def _draw_connection(layout: Any, preferences: Any) -> None:
    layout.prop(preferences, "address", placeholder=DEFAULT_ADDRESS)
    layout.prop(preferences, "token")


def _preferences(context: Any) -> Any:
    """None where the package is registered by a script, and not installed."""
    addon = context.preferences.addons.get(__package__)
    return addon and addon.preferences


def _server(context: Any) -> Server:
    preferences = _preferences(context)
    server = Server(preferences.address, preferences.token) if preferences else Server()
    if not (server.is_local or bpy.app.online_access):
        raise ServerError(f"To reach {server.url}, turn on Allow Online Access under Preferences > System > Network.")
    return server


class _Action:
    """Runs on the active object, and shows its report in the status bar and the panel."""

    report: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.active_object is not None

    def act(self, context: Any) -> Report:
        raise NotImplementedError

    def execute(self, context: Any) -> set[str]:
        if context.window:
            context.window.cursor_set("WAIT")
        try:
            report = self.act(context)
        except actions.FAILURES as error:
            report = Report(False, str(error))
        _reports[context.active_object.session_uid] = report
        if notice := actions.version_notice():
            self.report({"WARNING"}, notice)
        self.report({"INFO" if report.succeeded else "ERROR"}, "\n".join([report.headline, *report.details]))
        return {"FINISHED" if report.succeeded else "CANCELLED"}


class Publish(_Action, bpy.types.Operator):  # type: ignore[misc]
    """Store the active object's geometry nodes on the server, and open them in its viewer"""

    bl_idname = "nodemill.publish"
    bl_label = "Publish"

    def act(self, context: Any) -> Report:
        report = actions.publish(context.active_object, _server(context))
        if report.link:
            bpy.ops.wm.url_open(url=report.link)
        return report


class Verify(_Action, bpy.types.Operator):  # type: ignore[misc]
    """Compare the server's geometry with Blender's own, and name any node that the server lacks"""

    bl_idname = "nodemill.verify"
    bl_label = "Verify"

    def act(self, context: Any) -> Report:
        return actions.verify(context.active_object, _server(context))


class ExportRequest(_Action, bpy.types.Operator, ExportHelper):  # type: ignore[misc]
    """Write the active object's geometry nodes as a request for nodemill"""

    bl_idname = "export_scene.nodemill"
    bl_label = "Export nodemill Request"
    filename_ext = ".json"

    def act(self, context: Any) -> Report:
        return actions.save_request(context.active_object, Path(self.filepath))


def _draw_wrapped(layout: Any, context: Any, text: str, icon: str) -> None:
    """Labels are cut off and never wrap."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) - _MARGIN_PIXELS
    column = layout.column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(int(width / _PIXELS_PER_LETTER), 12))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


class _Panel:
    bl_label = bl_category = "nodemill"
    bl_region_type = "UI"
    layout: Any

    def draw(self, context: Any) -> None:
        layout = self.layout
        if notice := actions.version_notice():
            _draw_wrapped(layout, context, notice, "ERROR")
        if preferences := _preferences(context):
            _draw_connection(layout, preferences)
        layout.operator(Publish.bl_idname, icon="URL")
        layout.operator(ExportRequest.bl_idname, text="Save Request", icon="FILE_TICK")
        layout.operator(Verify.bl_idname, icon="CHECKMARK")
        if report := context.active_object and _reports.get(context.active_object.session_uid):
            box = layout.box()
            _draw_wrapped(box, context, report.headline, "CHECKMARK" if report.succeeded else "CANCEL")
            for detail in report.details:
                _draw_wrapped(box, context, detail, "DOT")
            if report.link:
                box.operator("wm.url_open", text="Open the Viewer").url = report.link


class ViewportPanel(_Panel, bpy.types.Panel):  # type: ignore[misc]
    bl_idname = "VIEW3D_PT_nodemill"
    bl_space_type = "VIEW_3D"


class NodeEditorPanel(_Panel, bpy.types.Panel):  # type: ignore[misc]
    bl_idname = "NODE_PT_nodemill"
    bl_space_type = "NODE_EDITOR"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.space_data.tree_type == "GeometryNodeTree")


_CLASSES = (Preferences, Publish, Verify, ExportRequest, ViewportPanel, NodeEditorPanel)


def _draw_menu_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ExportRequest.bl_idname, text="nodemill Request (.json)")


def register() -> None:
    for registered in _CLASSES:
        bpy.utils.register_class(registered)
    bpy.types.TOPBAR_MT_file_export.append(_draw_menu_entry)
    _commands.append(bpy.utils.register_cli_command("nodemill", command.main))


def unregister() -> None:
    bpy.utils.unregister_cli_command(_commands.pop())
    bpy.types.TOPBAR_MT_file_export.remove(_draw_menu_entry)
    for registered in reversed(_CLASSES):
        bpy.utils.unregister_class(registered)
    _reports.clear()
