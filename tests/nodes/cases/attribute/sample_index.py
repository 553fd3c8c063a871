from casekit import *


@cases(data_type=modes("SampleIndex", "data_type"))
def types(data_type):
    source = table(value=column(AWKWARD[data_type][4:9]))

    def sampled(index, geometry=source, clamp=False):
        return node("SampleIndex", geometry, named("value", data_type), index, data_type=data_type, clamp=clamp)

    return store(
        points([(0, 0, 0)] * 3),
        field=sampled(ramp(3, -1)),
        clamped=sampled(ramp(3, -1), clamp=True),
        single=sampled(3),
        single_outside=sampled(5),
        single_clamped=sampled(5, clamp=True),
        nothing=sampled(ramp(), None),
    )


@cases(domain=modes("SampleIndex", "domain"))
def domains(domain):
    position = node("InputPosition")
    sampled = node("SampleIndex", sample_geometry(), position, ramp(), data_type="FLOAT_VECTOR", domain=domain)
    return store(points([(0, 0, 0)] * 4), sampled)


@case
def points_before_curves():
    both = node("JoinGeometry", [sample_curves(), sample_points()])
    return table(node("SampleIndex", both, node("InputPosition"), 1, data_type="FLOAT_VECTOR"))


@case
def constant_value():
    return store(points([(0, 0, 0)] * 3), node("SampleIndex", sample_points(), 3, ramp(4, -1)))


@case
def default_color():
    return table(node("SampleIndex", sample_points(), data_type="FLOAT_COLOR"))
