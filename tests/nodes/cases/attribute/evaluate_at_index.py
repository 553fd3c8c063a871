from casekit import *


@cases(data_type=modes("FieldAtIndex", "data_type"))
def types(data_type):
    return table(node("FieldAtIndex", column(AWKWARD[data_type][:6]), column(INTS[:6], 1), data_type=data_type))


@cases(domain=modes("FieldAtIndex", "domain"))
def domains(domain):
    field = node("FieldAtIndex", node("InputPosition"), ramp(2, -1), domain=domain, data_type="FLOAT_VECTOR")
    return store(sample_mesh(), field, domain="FACE")


@case
def single_values():
    return table(value=node("FieldAtIndex", 3, ramp(5, -1)), index=node("FieldAtIndex", column(FLOATS), 5))
