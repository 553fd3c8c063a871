from casekit import *

LARGE = [2**31 - 1, -(2**31) + 1, 2**30, 65536, -46341, 31, 32, -32, 33, 0, -1, 1]


def every_operation(kind, operands):
    results = {operation: node(kind, operation=operation) for operation in modes(kind, "operation")}
    for result in results.values():
        wire(result, dict(enumerate(operands[: sum(s.enabled for s in result.inputs)])))
    return table(**results)


@cases(kind=["IntegerMath", "BitMath"], values={"small": INTS, "large": LARGE}, shift=[3, 8])
def fields(kind, values, shift):
    return every_operation(kind, [column(values), column(values, shift), column(INTS)])


@case
def float_to_integer():
    values = column([*FLOATS, 0.49999997, -1.5, 8388609.0, 3e9, -3e9, 3e38, float("nan")])
    return table(**{m: node("FloatToInt", values, rounding_mode=m) for m in modes("FloatToInt", "rounding_mode")})
