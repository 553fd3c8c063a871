from casekit import *

NUMERALS = [
    "", "1.5x", " 1", "+1", "-1", "--1", ".5", "5.", ".", "1e3", "1e+", "1E-2x", "1e50", "1e-50", "1e-40", "infin",
    "-Infinity", "nan(12)", "-0x10", "1,5", "é1", "00012", "2147483647", "2147483648", "-2147483648", "fFz", "102",
]  # fmt: skip


@case
def float_to_string():
    values = float_column([*FLOATS, 1.5, 0.125, -0.4, 1e30, 1.1, float("inf"), float("-inf")])
    return table(*(hashed(node("ValueToString", values, unbounded(decimals))) for decimals in (-1, 0, 2, 30, 400)))


@case
def integer_to_string():
    values = column([*INTS, -(2**31)])
    layouts = [(10, 0), (2, 12), (16, 4), (36, -3), (37, 0), (1, 2)]
    return table(*(hashed(node("ValueToString", values, *map(unbounded, each), data_type="INT")) for each in layouts))


@case
def string_to_float():
    return table(node("StringToValue", string_column(NUMERALS)))


@case
def string_to_integer():
    text = string_column(NUMERALS)
    return table(*(node("StringToValue", text, unbounded(base), data_type="INT") for base in (10, 2, 16, 36, 37, 0)))
