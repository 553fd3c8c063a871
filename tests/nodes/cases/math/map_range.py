from casekit import *


@cases(data_type=["FLOAT", "FLOAT_VECTOR"], clamp=[False, True])
def fields(data_type, clamp):
    *bounds, steps = (column(AWKWARD[data_type], shift) for shift in (0, 2, 5, 9, 8, 4))
    results = {}
    for kind in modes("MapRange", "interpolation_type"):
        inputs = [*bounds, steps] if kind == "STEPPED" else bounds
        results[kind] = node("MapRange", *inputs, data_type=data_type, clamp=clamp, interpolation_type=kind)
    return table(**results)


@cases(kind=modes("MapRange", "interpolation_type"))
def empty_range(kind):
    return table(node("MapRange", column(FLOATS), 0.5, 0.5, 2.0, 3.0, interpolation_type=kind))
