from casekit import *


def both(source, selection, kind="FLOAT"):
    parts = node("FilterList", source, selection, socket_type=kind)
    return out(parts, "Selection"), out(parts, "Inverted")


@cases(
    selection={
        "all": lambda: None,
        "none": lambda: False,
        "field": odd,
        "list": lambda: list_of(True, False, False, True),
        "leading": lambda: list_of(True, True, False, False),
        "longer": lambda: list_of(False, True, True, False, True),
        "shorter": lambda: list_of(False, True),
    }
)
def by(selection):
    return shown(*(node("Math", part, 10) for part in both(list_of(1.0, 2.0, 3.0, 4.0), selection())))


@case
def strings():
    return shown(*both(node("GetNestedBundlePaths", bundle(a=1, b=2, c=3)), odd(), "STRING"))


@cases(source={"empty": lambda: list_of(kind="FLOAT"), "single": lambda: unbounded(2.0)})
def of(source):
    return shown(node("Math", both(source(), odd())[0], 10))
