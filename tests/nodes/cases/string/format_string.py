from casekit import *

LAYOUTS = ["", "5", "<5", "^6", "*>7"]
NUMBER_LAYOUTS = [*LAYOUTS, "05", "+", " ", "-5", "+08", "x<05", "0", "##", "#####", ".##", "###.#"]
SPECIFICATIONS = {
    int: [*NUMBER_LAYOUTS, "d", "b", "o", "X", "+06x"],
    float: [*NUMBER_LAYOUTS, "f", "e", "G", "a", ".2A", ".0", ".2", ".3g", "09.2f", ".200e"],
    str: [*LAYOUTS, "s", "?", ".0", ".2", "5.3"],
}
MISTAKES = [
    "{", "a}b", "{a} {}", "{}{}{}{}", "{x}", "{ a}", "{a:{b}}", "{b:{a}.{a}f}", "{a:{a}", "{a{b}}", "{a:é<5}", "{a:=5}",
    "{a:00}", "{a:f}", "{a:.2}", "{a:#x}", "{a:#^3}", "{a:,}", "{a:#.}", "{b:d}", "{b:5.}", "{c:05}", "{c:+}", "{c:##}",
]  # fmt: skip
KINDS = {int: "INT", float: "FLOAT", str: "STRING"}


def formatted(formats, **items):
    kinds = [(KINDS[type(value)], name) for name, value in items.items()]
    return hashed(node("FormatString", formats, *items.values(), format_items=kinds))


@cases(value={"negative": -42, "integer": 255, "half": 12.5, "float": -1234.5678, "string": 'é日"x'})
def specifications(value):
    return table(formatted(string_column([f"{{a:{each}}}" for each in SPECIFICATIONS[type(value)]]), a=value))


@case
def floats():
    values = float_column([0.0, -0.0, 1.0, 0.1, 1e-4, 1e-5, 1e6, 1e7, 123456789.0, 1e20, float("inf"), float("-inf")])
    formats = ("{}", "{:6}", "{:08}", "{:+F}", "{:a}", "{:##}", "{:###.#}")
    return table(*(hashed(node("FormatString", each, values, format_items=[("FLOAT", "a")])) for each in formats))


@case
def placeholders():
    formats = ["", "plain", "{{{a}}}", "{} {} {c} {a}", "{2}{0}", "{a:{a}}", "{b:.{a}f}", "{:c}", "{b:{d}}"]
    return table(formatted(string_column(formats), a=65, b=3.14159, c="héllo", d=-3))


@case
def mistakes():
    """Apart, since in a field Blender gives up at the first."""
    return shown(list_of(*(out(formatted(text, a=7, b=1.5, c="one")) for text in ["{c} of {a:03}", *MISTAKES])))
