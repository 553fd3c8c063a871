from casekit import *

VALUES = {"FLOAT": FLOATS, "INT": INTS, "VECTOR": VECTORS, "RGBA": COLORS, "ROTATION": ROTATIONS, "MATRIX": MATRICES}


@cases(data_type=list(VALUES))
def fields(data_type):
    return table(node("HashValue", column(VALUES[data_type]), column(INTS, 2), data_type=data_type))


@cases(text={"empty": "", "ascii": "A longer piece of text", "accents": "crème brûlée"})
def strings(text):
    seeds = {"single": 7, "field": column(INTS)}
    return table(**{name: node("HashValue", text, seed, data_type="STRING") for name, seed in seeds.items()})
