from casekit import *


@cases(warning_type=modes("Warning", "warning_type"))
def unlinked(warning_type):
    node("Warning", True, "Too thin", warning_type=warning_type)
    return node("MeshLine", 2)


@cases(show=[False, True])
def passes_show_on(show):
    return table(node("Warning", show, "Look"))


@case
def inside_a_group():
    def checked(count=socket("Int")):
        node("Warning", node("Compare", count, 5, data_type="INT", operation="LESS_THAN"), "Too few")
        return node("MeshLine", count)

    return node(group(checked), 2)
