from casekit import *


@case
def nothing():
    return node("GeometryToInstance")


@case
def one_for_each_link():
    return node("GeometryToInstance", [sample_mesh(), node("JoinGeometry"), sample_instances(attributes=True)])
