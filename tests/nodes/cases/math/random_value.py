from casekit import *

TYPES = modes("RandomValue", "data_type")


@cases(data_type=TYPES)
def by_index_or_id(data_type):
    by_index = store(sample_mesh(), index=node("RandomValue", data_type=data_type, Seed=3))
    with_ids = node("SetID", by_index, ID=node("IntegerMath", node("InputIndex"), -7, operation="MULTIPLY"))
    return store(with_ids, by_id=node("RandomValue", data_type=data_type, Seed=3))


@cases(data_type=TYPES)
def fields(data_type):
    bounds = [column(FLOATS)] if data_type == "BOOLEAN" else [column(AWKWARD[data_type], shift) for shift in (0, 3)]
    return table(node("RandomValue", *bounds, column(INTS), column(INTS, 5), data_type=data_type))


@case
def widest_integers():
    low, high = column([-(2**31), -(2**31), 0, 2**31 - 1]), column([2**31 - 1, 0, 2**31 - 1, -5])
    return table(node("RandomValue", low, high, data_type="INT"))


@case
def single():
    return table(node("RandomValue", ID=node("InputInt", integer=5), Seed=9))
