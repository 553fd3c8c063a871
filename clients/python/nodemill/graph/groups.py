"""Python functions as groups."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, field
from typing import Annotated, Any, get_args, get_origin, get_type_hints, overload

from ..errors import GraphError
from ..literals import literal
from ..records import Json
from .calls import add_with_interface
from .catalogue import Catalogue
from .functions import name_arguments, output_name, qualified
from .scopes import Document, Scope, Signature, Source, active, current, expect_current
from .sockets import Socket
from .types import annotated_type, element_type, label
from .values import Linkable, source_of


@dataclass(frozen=True, kw_only=True)
class Input:
    """Describes a parameter: `size: Annotated[float, Input(min=0.1, max=10)] = 2`."""

    name: str | None = None
    min: float | None = None
    max: float | None = None
    subtype: str | None = None
    description: str | None = None
    panel: str | None = None
    single: bool | None = None
    default_input: str | None = None
    contract: str | Group | None = None
    choices: Sequence[Group] = ()  # more groups to write into the document, for callers to name


class Group(Linkable):
    """Inside another group it can be called, or passed as a function. A client takes it in place of a document."""

    def __init__(self, function: Callable[..., Any], name: str | None, implements: Sequence[str | Group]) -> None:
        self.name = name or label(function.__name__)
        self.__doc__ = inspect.getdoc(function)
        self._function = function
        self._implements = implements
        self._enclosing = active.get()

    def document(self, catalogue: Mapping[str, Any]) -> Json:
        """The graph document with this as its main group. `catalogue` is what `Client.nodes` gives."""
        document = Document(Catalogue(catalogue))
        main = self.trace(document).name
        return {"version": 1, "main": main, "groups": {name: scope.write() for name, scope in document.scopes.items()}}

    def bind(self, **values: Any) -> Bound:
        """This group as a function, with values for some of its inputs."""
        return Bound(self, values)

    def as_source(self) -> Source:
        return self.bind().as_source()

    def __call__(self, *ordered: Any, **named: Any) -> Socket:
        callee = self.trace(current().document)
        if not callee.finished:
            raise GraphError(f"'{self.name}' calls itself. Use a loop, or pass it to itself as a Function.")
        signature = callee.signature()
        arguments = name_arguments(f"'{self.name}'", signature.inputs, ordered, self.by_input(named), strict=True)
        inputs = {name: source_of(value, signature.inputs[name]) for name, value in arguments.items()}
        node = {"type": "Group", "group": callee.name}
        return Socket.of_node(add_with_interface(node, inputs | callee.captured, signature.outputs))

    def __repr__(self) -> str:
        return f"<Group: {self.name}>"

    def input_names(self) -> dict[str, str]:
        """The name of each parameter's input."""
        hints = get_type_hints(self._function, include_extras=True)
        parameters = inspect.signature(self._function).parameters
        return {name: _described(hints.get(name)).name or label(name) for name in parameters}

    def by_input(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Arguments under their inputs' names, which `Input(name=)` may have made unlike the parameters'."""
        names = self.input_names()
        return {names.get(keyword, keyword): value for keyword, value in keywords.items()}

    def trace(self, document: Document) -> Scope:
        """Runs the function, once for each document."""
        if self not in document.traced:
            scope = document.traced[self] = Scope(document, self.name, self._enclosing, description=self.__doc__)
            copy_context().run(self._run, scope)
        return document.traced[self]

    def _run(self, scope: Scope) -> None:
        active.set(scope)
        scope.members["implements"] = [_contract(scope, contract)[0] for contract in self._implements]
        hints = get_type_hints(self._function, include_extras=True)
        arguments = {
            keyword: Socket(_add_parameter(scope, name, parameter, hints.get(keyword)))
            for (keyword, name), parameter in zip(
                self.input_names().items(), inspect.signature(self._function).parameters.values(), strict=True
            )
        }
        returned = self._function(**arguments)
        expect_current(scope)
        if returned is None:
            raise GraphError(f"'{self.name}' returns nothing. Return a value, or a dict of them by name.")
        if isinstance(returned, Mapping):
            for name, value in returned.items():
                source = source_of(value)
                scope.outputs.append({"name": name, "type": source.type, "value": source.json})
        else:
            kind = annotated_type(hints["return"]) if hints.get("return", Socket) not in (Socket, Any) else None
            source = source_of(returned, kind)
            kind = kind or source.type
            scope.outputs.append({"name": output_name(kind), "type": kind, "value": source.json})
        scope.finished = True


@dataclass(frozen=True, eq=False)
class Bound(Linkable):
    """A group with values for some inputs: a value for a Function, in a graph or in a request."""

    group: Group
    values: Mapping[str, Any] = field(default_factory=dict)

    def arguments(self) -> dict[str, Any]:
        """The bound values, by the names of the inputs."""
        inputs = dict.fromkeys(self.group.input_names().values(), "")
        return name_arguments(f"'{self.group.name}'", inputs, (), self.group.by_input(self.values), strict=True)

    def as_source(self) -> Source:
        callee = self.group.trace(current().document)
        signature = callee.signature()
        bound = {name: source_of(value, signature.inputs[name]) for name, value in self.arguments().items()}
        inputs = {qualified(name, "Function"): source for name, source in (bound | callee.captured).items()}
        node = {"type": "BindFunction", "group": callee.name}
        function = add_with_interface(node, inputs, {"Function": "closure"})["Function"]
        free = {name: kind for name, kind in signature.inputs.items() if name not in bound}
        return Source(function.json, function.type, function.scope, Signature(free, signature.outputs))


def _described(annotation: Any) -> Input:
    details = get_args(annotation) if get_origin(annotation) is Annotated else ()
    return next((detail for detail in details if isinstance(detail, Input)), Input())


def _contract(scope: Scope, contract: str | Group) -> tuple[str, Signature | None]:
    if isinstance(contract, Group):
        template = contract.trace(scope.document)
        template.members["template"] = True
        return template.name, template.signature()
    built_in = scope.document.catalogue.contracts.get(contract)
    if built_in is None:
        return contract, None
    inputs, outputs = ({each["name"]: each["type"] for each in built_in[side]} for side in ("inputs", "outputs"))
    return contract, Signature(inputs, outputs)


def _add_parameter(scope: Scope, name: str, parameter: inspect.Parameter, annotation: Any) -> Source:
    has_default = parameter.default is not parameter.empty and parameter.default is not None
    if annotation is None and not has_default:
        raise GraphError(f"The parameter '{parameter.name}' of '{scope.name}' needs a type or a default.")
    if annotation is not None:
        kind = annotated_type(annotation)
    else:
        kind = "closure" if isinstance(parameter.default, Group | Bound) else source_of(parameter.default).type
    described = _described(annotation)
    members = {key: literal(value) for key, value in vars(described).items() if key in _PLAIN and value is not None}
    signatures: list[Signature | None] = []
    if described.contract:
        members["contract"], contract = _contract(scope, described.contract)
        signatures.append(contract)
    for choice in described.choices:
        choice.trace(scope.document)

    def function_literal(function: Group | Bound) -> Json:
        bound = function if isinstance(function, Bound) else function.bind()
        callee = bound.group.trace(scope.document)
        signatures.append(callee.signature())
        values = literal(bound.arguments(), function_literal)
        return {"group": callee.name, "bind": values} if values else {"group": callee.name}

    if has_default and element_type(kind) == "closure":
        members["default"] = literal(parameter.default, function_literal)
    elif has_default:
        members["default"] = source_of(parameter.default, kind).json
    return scope.add_input(name, kind, next(filter(None, signatures), None), **members)


_PLAIN = ("min", "max", "subtype", "description", "panel", "single", "default_input")


@overload
def group(function: Callable[..., Any], /) -> Group: ...
@overload
def group(
    *, name: str | None = None, implements: str | Group | Sequence[str | Group] = ()
) -> Callable[[Callable[..., Any]], Group]: ...
def group(
    function: Callable[..., Any] | None = None,
    /,
    *,
    name: str | None = None,
    implements: str | Group | Sequence[str | Group] = (),
) -> Group | Callable[[Callable[..., Any]], Group]:
    """Makes a group of a function. Its parameters are the inputs, and it returns an output or a dict of them."""
    contracts = [implements] if isinstance(implements, str | Group) else implements

    def decorate(marked: Callable[..., Any]) -> Group:
        return Group(marked, name, contracts)

    return decorate(function) if function else decorate
