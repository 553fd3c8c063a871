from casekit import *


@cases(clamp_type=modes("Clamp", "clamp_type"))
def fields(clamp_type):
    return table(node("Clamp", column(FLOATS), column(FLOATS, 2), column(FLOATS, 5), clamp_type=clamp_type))
