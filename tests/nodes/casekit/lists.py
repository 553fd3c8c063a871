"""Lists and bundles, and a way to see what they hold."""

from .graph import node, out, unbounded
from .tables import store
from .zones import item_list, item_type


def list_of(*values, kind=None):
    """A list of literals, of their own type or of the socket type `kind`."""
    kind = kind or item_type(values[0])
    picked = node("IndexSwitch", node("InputIndex"), *values, data_type=kind, index_switch_items=[()] * len(values))
    return out(node("FieldToList", unbounded(len(values)), picked, list_items=[(kind, "List")]))


def list_item(source, index, **settings):
    index = unbounded(index) if isinstance(index, int) else index
    return node("ListGetItem", source, index, **{"socket_type": item_type(source)} | settings)


def bundle(**items):
    return node("CombineBundle", *items.values(), bundle_items=item_list(items))


def _shown(source):
    if item_type(source) == "STRING":
        source = node("HashValue", source, data_type="STRING")
    rows = node("Math", node("ListLength", source, data_type=item_type(source)), 2)
    return store(node("Points", rows), item=list_item(source, node("InputIndex")), value=source)


def shown(*sources):
    """Points with each list's items and two rows more, or with the value of what is no list. Strings are hashed."""
    return _shown(*sources) if len(sources) == 1 else node("GeometryToInstance", [_shown(s) for s in sources])
