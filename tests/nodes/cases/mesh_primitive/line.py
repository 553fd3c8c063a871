from casekit import *


@cases(mode=modes("MeshLine", "mode"), count=[0, 1, 4])
def total(mode, count):
    return node("MeshLine", unbounded(count), (1, 2, 3), (0.3, -1, 0), mode=mode)


@cases(resolution=[0.4, 0.5, 2.0])
def spacing(resolution):
    return node("MeshLine", resolution, (1, 2, 3), (1, 2, 4), mode="END_POINTS", count_mode="RESOLUTION")


@cases(resolution=[0.0, -1.0], end=[0, 0.00035])
def least_spacing(resolution, end):
    return node("MeshLine", unbounded(resolution), (0, 0, 0), (end, 0, 0), mode="END_POINTS", count_mode="RESOLUTION")


@case
def offsets_ignore_the_count_mode():
    return node("MeshLine", 3, mode="OFFSET", count_mode="RESOLUTION")
