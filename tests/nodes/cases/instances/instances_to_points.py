from casekit import *


def instances_alone():
    return out(node("SeparateComponents", sample_instances(attributes=True)), "Instances")


@case
def default():
    return node("InstancesToPoints", sample_geometry(attributes=True))


@case
def fields():
    moved = node("VectorMath", node("InputPosition"), (1, 2, 3))
    named_alike = store(instances_alone(), domain="INSTANCE", radius=ramp(), id=node("InputIndex"))
    return node("InstancesToPoints", named_alike, odd(), moved, ramp(1, -2))


@case
def first_few():
    return node("InstancesToPoints", instances_alone(), node("Math", ramp(), 2, operation="LESS_THAN"))


@cases(source={"mesh": sample_mesh, "unselected": sample_geometry})
def nothing(source):
    return node("InstancesToPoints", source(), node("InputBool"))
