"""The panel's three actions, for a .blend file and an object."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

import bpy

from . import actions
from .document import ExportError
from .server import DEFAULT_ADDRESS, Server


def _parse(arguments: list[str], program: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(program, description="Takes an object's geometry nodes from Blender to nodemill.")
    commands = parser.add_subparsers(dest="action", required=True)
    publish = commands.add_parser("publish", help="store them on a server, and print the viewer's link")
    save = commands.add_parser("save", help="write them as a request")
    verify = commands.add_parser("verify", help="compare a server's geometry with Blender's")
    for each in (publish, save, verify):
        each.add_argument("file", type=Path, metavar="FILE.blend")
        each.add_argument("object", nargs="?", metavar="OBJECT", help="needed if several have geometry nodes")
        each.add_argument("--frame", type=int, metavar="N", help="default: the frame that the file was saved at")
    for each in (publish, verify):
        each.add_argument(
            "--server",
            metavar="URL",
            default="",
            help=f"default: NODEMILL_URL, else {DEFAULT_ADDRESS}; NODEMILL_TOKEN holds the token",
        )
    save.add_argument("-o", "--output", type=Path, metavar="REQUEST.json", required=True)
    return parser.parse_args(arguments)


def _open(path: Path) -> None:
    if not path.is_file():
        raise ExportError(f"There is no file {path}.")
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path.resolve()), use_scripts=False)
    except RuntimeError as error:
        cause = str(error).strip().splitlines()[0].removeprefix("Error: ")
        raise ExportError(f"Blender cannot open {path}: {cause}") from None


def _find_object(path: Path, name: str | None) -> Any:
    if name is not None and name in bpy.data.objects:
        return bpy.data.objects[name]
    found = [obj for obj in bpy.data.objects if any(modifier.type == "NODES" for modifier in obj.modifiers)]
    if not found:
        raise ExportError(f"No object in {path} has geometry nodes.")
    if name is None and len(found) == 1:
        return found[0]
    wrong = "Name an object" if name is None else f"There is no object '{name}'"
    raise ExportError(f"{wrong}. These have geometry nodes: {', '.join(repr(obj.name) for obj in found)}.")


def _act(options: argparse.Namespace) -> actions.Report:
    _open(options.file)
    obj = _find_object(options.file, options.object)
    if options.frame is not None:
        bpy.context.scene.frame_set(options.frame)
    if options.action == "save":
        return actions.save_request(obj, options.output)
    return (actions.publish if options.action == "publish" else actions.verify)(obj, Server(options.server))


def main(arguments: list[str], program: str = "blender --command nodemill") -> int:
    """The exit status: 0, or 1 if the action failed or the geometry differs."""
    options = _parse(arguments, program)
    if notice := actions.version_notice():
        print(notice, file=sys.stderr)
    try:
        report = _act(options)
    except actions.FAILURES as error:
        report = actions.Report(False, str(error))
    lines = [report.headline, *report.details, *filter(None, [report.link])]
    print(*lines, sep="\n", file=sys.stdout if report.succeeded else sys.stderr)
    return 0 if report.succeeded else 1
