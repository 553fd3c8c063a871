from casekit import *


@case
def fields():
    return table(node("SeparateXYZ", column(VECTORS)), node("CombineXYZ", column(FLOATS), 2.0, column(FLOATS, 3)))


@case
def singles():
    return table(node("SeparateXYZ", node("CombineXYZ", 1.0, None, -3.0)))
