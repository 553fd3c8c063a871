from casekit import *


def nested():
    typed = bundle(Type="Force.wind", v=1.0, within=bundle(Type="Force.drag"))
    plain = bundle(y=2.0, deep=bundle(Type="Emitter"), empty=bundle(), number=bundle(Type=3), blank=bundle(Type=""))
    return bundle(Type="Root", typed=typed, a=plain, none=node("JoinBundle"), f=ramp(), **{"a b": 1, "B": list_of(1.0)})


def paths(**inputs):
    return node("GetNestedBundlePaths", nested(), **inputs)


@case
def everything():
    return shown(paths(), node("GetNestedBundlePaths"), node("GetNestedBundlePaths", bundle()))


@cases(data_type=["Float", "Integer", "String", "Bundle", "Geometry"])
def by_data_type(data_type):
    return shown(paths(Mode="Data Type", Data_Type=data_type))


@cases(pattern=["", "Force.wind", "Force.drag", "force.wind", "Force.*"])
def by_exact_type(pattern):
    return shown(paths(Mode="Bundle Type", Bundle_Type=pattern))


@cases(pattern=["Emitter", "*", "Force.*", "*ter", "F*d", "Emit*itter", "*.*"])
def by_wildcard(pattern):
    return shown(paths(Mode="Bundle Type", Pattern_Mode="Wildcard", Bundle_Type=pattern))


FILTERS = ["", " ", "a", "A", "ab", "b", "c,a", " c , b c ", "c,,a", "c,", "c, ", "a*", "!c"]


@cases(
    tags={
        "list": lambda: node("GetNestedBundlePaths", bundle(**{"a": 1, "b c": 1})),
        "blank": lambda: node("FieldToList", 1, "", list_items=[("STRING", "List")]),
        "single": lambda: node("Switch", False, "a", input_type="STRING"),
    }
)
def tag_filter(tags):
    source = tags()
    return table(**{f"match {i}": node("TagFilter", text, source) for i, text in enumerate(FILTERS)})
