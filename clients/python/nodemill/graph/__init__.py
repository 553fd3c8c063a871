"""Builds graph documents from Python functions.

    @group
    def fibonacci(n: int = 10):
        for loop in repeat(n, a=0, b=1):
            loop.a, loop.b = loop.b, loop.a + loop.b
        return loop.a

Such a function runs once, with Sockets for arguments, and what it does to them becomes nodes.
"""

from .groups import Bound, Group, Input, group
from .loops import each, elements, repeat, simulate
from .sockets import Socket, choose, nodes, typed, where
from .types import Bundle, Collection, Color, Function, Matrix, Menu, Object, Rotation, Vector

__all__ = [
    "Bound",
    "Bundle",
    "Collection",
    "Color",
    "Function",
    "Group",
    "Input",
    "Matrix",
    "Menu",
    "Object",
    "Rotation",
    "Socket",
    "Vector",
    "choose",
    "each",
    "elements",
    "group",
    "nodes",
    "repeat",
    "simulate",
    "typed",
    "where",
]
