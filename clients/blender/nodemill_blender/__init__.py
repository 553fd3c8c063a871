"""Exports a Blender object's geometry node modifiers as a request that nodemill evaluates without Blender."""

from .document import ExportError
from .editor import register, unregister
from .request import export_object

__all__ = ["ExportError", "export_object", "register", "unregister"]
