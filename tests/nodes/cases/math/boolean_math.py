from casekit import *


@case
def truth_tables():
    a, b = column([False, False, True, True]), column([False, True, False, True])
    operations = modes("BooleanMath", "operation")
    return table(**{op: node("BooleanMath", a, *([] if op == "NOT" else [b]), operation=op) for op in operations})
