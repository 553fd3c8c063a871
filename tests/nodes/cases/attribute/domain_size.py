from casekit import *


@cases(component=modes("AttributeDomainSize", "component"))
def counts(component):
    return table(node("AttributeDomainSize", sample_geometry(), component=component))


@case
def empty():
    return table(node("AttributeDomainSize"))
