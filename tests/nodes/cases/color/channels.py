from casekit import *


@cases(mode=modes("SeparateColor", "mode"))
def separate(mode):
    return table(node("SeparateColor", column(COLORS), mode=mode))


@cases(mode=modes("CombineColor", "mode"))
def combine(mode):
    channels = (column([color[channel] for color in COLORS]) for channel in range(4))
    return table(node("CombineColor", *channels, mode=mode))
