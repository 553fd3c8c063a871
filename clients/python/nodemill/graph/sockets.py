"""The values that a graph's code computes with."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

from ..errors import GraphError
from .calls import Outputs, add_call, first_output
from .catalogue import suggestion
from .functions import call_function
from .operators import apply, switch
from .scopes import Source
from .types import annotated_type, common_type, element_type, folded, is_list, spellings
from .values import Linkable, linked, source_of

_PARTS = {"vector": "SeparateXYZ", "color": "SeparateColor", "matrix": "SeparateTransform"}


def _operator(function: str, *, reflected: bool = False) -> Callable[..., Socket]:
    def method(self: Socket, *others: Any) -> Socket:
        return Socket(apply(function, *((*others, self) if reflected else (self, *others))))

    return method


def _pair(function: str) -> tuple[Callable[..., Socket], Callable[..., Socket]]:
    return _operator(function), _operator(function, reflected=True)


class Socket(Linkable):
    """A value, a field or a list in a graph. Operators and numpy's functions on it add maths nodes.

    What a node gives is its first output, and has all of them as attributes: `noise.color`, `grid["UV Map"]`.
    """

    def __init__(self, source: Source, outputs: Outputs | None = None) -> None:
        self._source = source
        self._outputs = outputs or {}

    @classmethod
    def of_node(cls, outputs: Outputs) -> Socket:
        return cls(next(iter(outputs.values()), Source(None, "nothing")), outputs)

    def as_source(self) -> Source:
        return self._source

    def __getattr__(self, name: str) -> Socket:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, key: Any) -> Socket:
        """An output by name, a part such as `x` or `red`, or a list's element by index."""
        if not isinstance(key, str):
            return Socket(self._element(key))
        outputs = dict(self._outputs)
        separator = _PARTS.get(element_type(self._source.type))
        if separator and folded(key) not in map(folded, outputs):
            outputs |= add_call(separator, self)
        for name, source in outputs.items():
            if folded(name) == folded(key):
                return Socket(source)
        hint = suggestion(key.title(), outputs) or (f" It has {', '.join(outputs)}." if outputs else "")
        raise GraphError(f"This {self._source.type} has no output or part '{key}'.{hint}")

    def _element(self, index: Any) -> Source:
        if not is_list(self._source.type):
            raise GraphError(f"A {self._source.type} is no list, and cannot be indexed.")
        if isinstance(index, int) and index < 0:
            index = Socket(first_output("ListLength", self)) + index
        return replace(first_output("ListGetItem", self, index), signature=self._source.signature)

    def __call__(self, *ordered: Any, returns: Any = None, **named: Any) -> Socket:
        """Calls a function. `returns` is a type, or types by name; a default or a contract makes it unnecessary."""
        return Socket.of_node(call_function(self._source, ordered, named, returns))

    def __bool__(self) -> NoReturn:
        raise GraphError(
            "A graph's value is unknown while it is built, so `if`, `and`, `or`, `min` and `max` cannot test it. "
            "Use `where(condition, a, b)`, `&`, `|`, `~`, `np.minimum` and `np.maximum`."
        )

    def __index__(self) -> NoReturn:
        raise GraphError("A graph's value is unknown while it is built. Use `repeat` for `range`, and `np` for `math`.")

    def __iter__(self) -> NoReturn:
        raise GraphError("A graph's value is unknown while it is built. Use `each` to loop over a list.")

    def __array_ufunc__(self, function: Any, method: str, *values: Any, **options: Any) -> Any:
        return Socket(apply(function.__name__, *values)) if method == "__call__" and not options else NotImplemented

    def __repr__(self) -> str:
        return f"<Socket: {self._source.type}>"

    __add__, __radd__ = _pair("add")
    __sub__, __rsub__ = _pair("subtract")
    __mul__, __rmul__ = _pair("multiply")
    __truediv__, __rtruediv__ = _pair("divide")
    __floordiv__, __rfloordiv__ = _pair("floor_divide")
    __mod__, __rmod__ = _pair("remainder")
    __pow__, __rpow__ = _pair("power")
    __matmul__, __rmatmul__ = _pair("matmul")
    __and__, __rand__ = _pair("bitwise_and")
    __or__, __ror__ = _pair("bitwise_or")
    __xor__, __rxor__ = _pair("bitwise_xor")
    __neg__ = _operator("negative")
    __abs__ = _operator("absolute")
    __invert__ = _operator("invert")
    __lt__ = _operator("less")
    __le__ = _operator("less_equal")
    __gt__ = _operator("greater")
    __ge__ = _operator("greater_equal")
    __eq__ = _operator("equal")  # type: ignore[assignment]
    __ne__ = _operator("not_equal")  # type: ignore[assignment]


class _Nodes:
    """Has a function for each of the server's node types: `nodes.MeshGrid(4, 4, vertices_x=64)`."""

    def __getattr__(self, name: str) -> Callable[..., Socket]:
        if name.startswith("_"):
            raise AttributeError(name)
        return partial(self._add, name)

    @staticmethod
    def _add(name: str, /, *ordered: Any, **keywords: Any) -> Socket:
        return Socket.of_node(add_call(name, *ordered, **keywords))


nodes = _Nodes()


def typed(value: Any, kind: Any) -> Socket:
    """A literal whose shape does not tell its type: `typed([], list[float])`, `typed((0, 0, 1), Rotation)`."""
    wanted = annotated_type(kind)
    source = source_of(value, wanted)
    if source.scope and source.type != wanted:
        return Socket(first_output("Switch", True, None, source, input_type=spellings(wanted)[0]))
    return Socket(replace(source, type=wanted))


def where(condition: Any, if_true: Any, if_false: Any) -> Socket:
    """One of two values. With a single condition, only that one is computed."""
    return Socket(switch(condition, if_true, if_false))


def choose(selector: Any, cases: Mapping[str, Any] | Sequence[Any]) -> Socket:
    """The case that a menu names, or that an integer counts from 0."""
    sources = [linked(source_of(case)) for case in (cases.values() if isinstance(cases, Mapping) else cases)]
    if not sources:
        raise GraphError("There is nothing to choose from.")
    kind = common_type(source.type for source in sources)
    if isinstance(cases, Mapping):
        node, items = "MenuSwitch", {"enum_items": [{"name": name} for name in cases]}
    else:
        node, items = "IndexSwitch", {"index_switch_items": [{} for _ in cases]}
    chosen = first_output(node, selector, *sources, data_type=spellings(kind)[0], **items)
    return Socket(replace(chosen, type=kind, signature=sources[0].signature))
