from casekit import *


@cases(sample=[sample_mesh, sample_curves, sample_points, sample_instances], attributes=[False, True, "all"])
def geometry_passes_through(sample, attributes):
    return sample(attributes)


@case
def materials_pass_through():
    return sample_mesh(materials=True)


@cases(data_type=list(AWKWARD))
def fields_pass_through(data_type):
    return table(column(AWKWARD[data_type]))
