from casekit import *


@cases(data_type=modes("AttributeStatistic", "data_type"), domain=modes("AttributeStatistic", "domain"))
def domains(data_type, domain):
    position = node("InputPosition")
    return table(node("AttributeStatistic", sample_geometry(), None, position, data_type=data_type, domain=domain))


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
