from casekit import *


@cases(domain=modes("AttributeStatistic", "domain"))
def domains(domain):
    statistic = node("AttributeStatistic", sample_geometry(), None, node("InputPosition"), domain=domain)
    return table(out(statistic, "Sum"), out(statistic, "Median"))


@case
def vectors():
    return table(node("AttributeStatistic", sample_mesh(), None, node("InputPosition"), data_type="FLOAT_VECTOR"))


@cases(selection=[False, odd])
def selected(selection):
    return table(node("AttributeStatistic", sample_mesh(), odd() if selection else False, ramp(-0.7, 3)))


@cases(output=["Mean", "Median", "Min", "Range", "Standard Deviation"])
def one_output(output):
    return table(out(node("AttributeStatistic", sample_mesh(True), None, named("point_float")), output))


@case
def one_value():
    return table(node("AttributeStatistic", points([(0, 0, 0)]), None, 4))


@case
def many_values():
    """Enough for a plain running sum to drift."""
    return table(node("AttributeStatistic", node("Points", 2000000), None, ramp(1e-6, 0.1)))
