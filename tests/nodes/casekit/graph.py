"""Builds node trees in Blender."""

import ast
import contextlib
import inspect

import bpy

FIXTURE = "fixture"  # Names the Object Info nodes that stand for geometry literals.
HOST = "Host"

_PREFIXES = ("GeometryNode", "FunctionNode", "ShaderNode", "Node", "")
_INTERFACE_TYPES = {"VALUE": "Float", "BOOLEAN": "Bool", "RGBA": "Color"}
_open_trees = []


@contextlib.contextmanager
def new_tree(name):
    """Nodes go into a new tree for as long as this is open."""
    _open_trees.append(bpy.data.node_groups.new(name, "GeometryNodeTree"))
    try:
        yield _open_trees[-1]
    finally:
        _open_trees.pop()


def usable(sockets):
    return [s for s in sockets if s.enabled and not s.identifier.startswith("__extend__")]


def _find(sockets, key):
    sockets = usable(sockets)
    if isinstance(key, int):
        return sockets[key]
    for spelling in (key, key.replace("_", " ")):
        for field in ("name", "identifier"):
            if found := [s for s in sockets if getattr(s, field) == spelling]:
                return found[0]
    raise KeyError(f"no socket {key!r} among {[(s.name, s.identifier) for s in sockets]}")


def out(source, key=0):
    """A node's output by position, label or identifier. Sockets pass through, and data becomes a geometry socket."""
    if isinstance(source, bpy.types.Object):
        reader = node("ObjectInfo", source)
        reader.name = FIXTURE
        return reader.outputs["Geometry"]
    return source if isinstance(source, bpy.types.NodeSocket) else _find(source.outputs, key)


def outputs(source):
    return usable(source.outputs) if isinstance(source, bpy.types.Node) else [source]


def _feed(target, value):
    is_data = isinstance(value, bpy.types.Object) and target.type != "OBJECT"
    if isinstance(value, list) and target.is_multi_input:
        for source in reversed(value):  # The newest link comes first.
            _feed(target, source)
    elif is_data or isinstance(value, bpy.types.Node | bpy.types.NodeSocket):
        target.id_data.links.new(out(value), target)
    elif value is not None:
        target.default_value = value


def _set(target, name, value):
    if target.bl_idname == "ShaderNodeValue" and name == "value":
        target.outputs[0].default_value = value
    elif name.endswith("_items"):
        items = getattr(target, name)
        items.clear()
        for item in value:
            items.new(*([item] if isinstance(item, str) else item))
    else:
        setattr(target, name, value)


def wire(target, values):
    """Sets a node's settings (lower case), then links or fills its inputs (by position, label or identifier)."""
    settings = {key: value for key, value in values.items() if isinstance(key, str) and key[0].islower()}
    for key, value in settings.items():
        _set(target, key, value)
    for key, value in values.items():
        if key not in settings:
            _feed(_find(target.inputs, key), value)
    return target


def node(kind, /, *inputs, **named):
    """A node by type, with or without its prefix, or a call of a group(). None leaves an input alone."""
    if isinstance(kind, bpy.types.NodeTree):
        kind, named = "Group", {"node_tree": kind, **named}
    for prefix in _PREFIXES:
        with contextlib.suppress(RuntimeError):
            made = _open_trees[-1].nodes.new(prefix + kind)
            break
    else:
        raise KeyError(f"no node type {kind!r}")
    return wire(made, {**dict(enumerate(inputs)), **named})


def unbounded(value):
    """A number through a link, which a socket's range does not clamp."""
    return node("InputInt", integer=value) if isinstance(value, int) else node("Value", value=value)


def socket(kind, default=None, **properties):
    """An input of a group(): socket("Float", 2.0, min_value=0), socket("Vector", default_input="POSITION")."""
    return kind, properties | ({} if default is None else {"default_value": default})


def finish(tree, results):
    """Gives a tree its outputs: one source, or a dict of them by name."""
    sources = {k: out(v) for k, v in (results if isinstance(results, dict) else {"Result": results}).items()}
    for name, source in sources.items():
        kind = _INTERFACE_TYPES.get(source.type, source.type.title())
        tree.interface.new_socket(name, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
    return node("GroupOutput", *sources.values())


def group(build):
    """A node group from a function whose parameters default to socket()s: `size` becomes the input `Size`."""
    with new_tree(build.__name__.strip("<>")) as tree:
        declared = []
        for name, parameter in inspect.signature(build).parameters.items():
            kind, properties = parameter.default
            label = name.replace("_", " ").title()
            declared.append((tree.interface.new_socket(label, socket_type=f"NodeSocket{kind}").identifier, properties))
        finish(tree, build(*outputs(node("GroupInput"))))
        for identifier, properties in declared:  # Late, since a menu has no items until it is linked.
            item = next(i for i in tree.interface.items_tree if i.identifier == identifier)
            for key, value in properties.items():
                setattr(item, key, value)
    return tree


def host():
    """The object that the case runs on. Its modifiers run before the case's own tree."""
    return bpy.data.objects[HOST]


def become_host(obj):
    """Runs the case on this object, for nodes that ask what kind of object they are on."""
    bpy.data.objects.remove(host())
    obj.name = HOST
    bpy.context.scene.collection.objects.link(obj)
    return obj


def modifier(obj, tree, **values):
    """Adds a node modifier. A value is by input label; {"attribute": NAME} binds an input or stores an output."""
    added = obj.modifiers.new(tree.name, "NODES")
    added.node_group = tree
    for label, value in values.items():
        item = next(i for i in tree.interface.items_tree if i.name == label.replace("_", " "))
        is_input = item.in_out == "INPUT"
        held = getattr(added.properties.inputs if is_input else added.properties.outputs, item.identifier)
        if not isinstance(value, dict):
            held.value = value
            continue
        held.attribute_name = value["attribute"]
        if is_input:
            held.type = "ATTRIBUTE"
    return added


def choices(holder, name):
    """Blender lists the choices that apply now only when it refuses another."""
    try:
        setattr(holder, name, "?")
    except TypeError as error:
        listed = ast.literal_eval(str(error).split("not found in ")[1])
        return [listed] if isinstance(listed, str) else list(listed)
    raise ValueError(f"{name} is not a choice")


def modes(kind, setting, **settings):
    """Every value of a setting: modes("Math", "operation"), modes("Compare", "operation", data_type="INT")."""
    with new_tree("modes"):
        return choices(node(kind, **settings), setting)


def menu_items(kind, label, **settings):
    """Every item of a menu socket: menu_items("ResampleCurve", "Mode")."""
    with new_tree("modes"):
        return choices(_find(node(kind, **settings).inputs, label), "default_value")
