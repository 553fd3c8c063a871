import math

from casekit import *

KINDS = ["AccumulateField", "FieldMinAndMax", "FieldAverage", "FieldVariance"]
GROUPS = [4, -1, 4, 4, 0, -1, 4, 4, 9, 0, 4, -1]


@cases(kind={f"{kind}-{name}": (kind, name) for kind in KINDS for name in modes(kind, "data_type")})
def types(kind):
    kind, data_type = kind
    values = column(MATRICES[1:5] * 2 if data_type == "TRANSFORM" else AWKWARD[data_type][3:11])
    return table(*(node(kind, values, ids, data_type=data_type) for ids in (None, column(GROUPS[:8]))))


@cases(data_type=modes("AccumulateField", "data_type"))
def default_value(data_type):
    return store(points([(0, 0, 0)] * 2), node("AccumulateField", data_type=data_type))


@cases(domain=modes("AccumulateField", "domain"))
def domains(domain):
    fields = node("AccumulateField", ramp(), odd(), domain=domain), node("FieldAverage", ramp(), domain=domain)
    fields += (out(node("AccumulateField", domain=domain), "Total"),)
    return (
        store(sample_instances(), *fields, domain="INSTANCE")
        if domain == "INSTANCE"
        else store(sample_geometry(), *fields)
    )


@case
def one_total_is_not_mixed():
    """Mixing would take the shear out of the matrix."""
    sheared = node("CombineTransform", None, (0.3, 0.5, 0), (1, 2, 0.5))
    total = out(node("AccumulateField", sheared, data_type="TRANSFORM", domain="FACE"), "Total")
    return store(node("MeshGrid", 1, 1, 3, 2), total)


@case
def order_of_sums():
    """Threes are lost beside 1e8 unless they are first added to each other."""
    values = column([1e8, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, -1e8, 0.0, 0.0, 0.0, 1.0])
    means = [out(node("FieldAverage", values, ids), "Mean") for ids in (None, column([2]))]
    return table(out(node("AccumulateField", values), "Total"), *means)


@case
def integers_wrap():
    return table(node("AccumulateField", column([2**31 - 1, 5, -7]), data_type="INT"))


@case
def not_finite():
    values = node("Math", column([-3.0, math.nan, -2.5, 3e38, math.nan, -3e38]), 2, operation="MULTIPLY")
    ids = column([0, 0, 0, 1, 2, 3])
    return table(node("AccumulateField", values, ids), node("FieldMinAndMax", values, ids))


@case
def median_of_many():
    medians = [out(node("FieldAverage", node("RandomValue"), ids), "Median") for ids in (None, odd())]
    return table(*(node("SampleIndex", node("Points", 301), median, 7) for median in medians))
