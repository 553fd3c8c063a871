from casekit import *


def mixed():
    inner = bundle(y=(1, 2, 3), deep=bundle(q=True))
    return bundle(z=2.5, inner=inner, text="words", field=ramp(1.5), list=list_of(1.5, 2.5))


def paths(source):
    return node("GetNestedBundlePaths", source)


def item(source, path, kind="FLOAT", **settings):
    return out(node("GetBundleItem", source, path, socket_type=kind, **settings), "Item")


@cases(kind=["FLOAT", "INT", "MATRIX", "STRING"])
def separated(kind):
    names = ["z", "text", "field", "list", "Z"]
    parts = node("SeparateBundle", mixed(), bundle_items=[(kind, name) for name in names], define_signature=True)
    return shown(*(out(parts, name) for name in names))


@cases(source={"none": lambda: None, "empty": bundle})
def separated_from(source):
    return shown(node("SeparateBundle", source(), bundle_items=[("INT", "a")]))


@case
def geometry_and_defaults():
    kinds = [("GEOMETRY", "Shape"), ("RGBA", "Tint"), ("MATERIAL", "Look")]
    whole = node("CombineBundle", node("MeshGrid"), None, material("Oak"), bundle_items=kinds)
    parts = node("SeparateBundle", whole, bundle_items=kinds[::-1])
    return store(node("SetMaterial", out(parts, "Shape"), Material=out(parts, "Look")), out(parts, "Tint"))


PATHS = ["z", "z/", "inner/y", "inner/deep/q", "inner", "text", "field", "absent", "z/x", "", "/z", "a.b"]


@cases(path={path.replace("/", ">"): path for path in PATHS})
def removed(path):
    got = node("GetBundleItem", mixed(), path, True)
    return store(shown(paths(got)), out(got, "Item"), out(got, "Exists"))


@case
def not_found_and_not_asked():
    return shown(item(mixed(), "absent", "MATRIX"), item(None, "z"))


@case
def whatever_its_structure_type():
    source = mixed()
    return shown(item(source, "list", "INT", structure_type="SINGLE"), item(source, "field", structure_type="LIST"))


@case
def others_see_no_change():
    source = mixed()
    removed_from = node("GetBundleItem", source, "inner/y", True)
    return shown(paths(removed_from), paths(node("StoreBundleItem", source, "inner/deep/r", 1)), paths(source))


STORED = ["new", "text", "inner", "inner/n", "x/y/z", "z/k", "z/", "a b", "", "a//b", "a-b", " a", "a /b"]


@cases(path={path.replace("/", ">"): path for path in STORED})
def stored(path):
    changed = node("StoreBundleItem", bundle(z=1, text="words", inner=bundle(y=1)), path, ramp(2, 5))
    return store(shown(paths(changed)), item(changed, path))


@case
def stored_in_nothing():
    return shown(item(node("StoreBundleItem", None, "a/b", list_of(1, 2), socket_type="INT"), "a/b"))


@case
def joined():
    whole = node("JoinBundle", [bundle(z=1, inner=bundle(a=1)), bundle(b=1, z=2, inner=bundle(b=1)), bundle(c=3)])
    return shown(paths(whole), item(whole, "z"), item(whole, "c"))


@case
def joined_from_nothing():
    return shown(paths(node("JoinBundle")), paths(node("JoinBundle", [node("JoinBundle"), bundle(a=1)])))
