from casekit import *


def swirl():
    return node("VectorMath", node("InputPosition"), (0.3, -0.2, 0.5), operation="CROSS_PRODUCT")


@case
def offset():
    return node("SetPosition", sample_geometry(), Offset=(0.5, 0, -2))


@case
def selected():
    return node("SetPosition", sample_geometry(), odd(), swirl(), node("InputNormal"))


@case
def empty():
    return node("SetPosition", Offset=(1, 0, 0))


@case
def reads_the_old_positions():
    moved = node("SetPosition", sample_mesh(), Offset=node("InputNormal"))
    neighbour = node("FieldAtIndex", node("InputPosition"), ramp(-1, 11), data_type="FLOAT_VECTOR")
    moved = node("SetPosition", moved, Position=neighbour, Offset=node("InputNormal"))
    return store(moved, out(node("InputNormal")))


@case
def leaves_a_shared_input_alone():
    shared = node("SetPosition", sample_points(), Offset=swirl())
    return node("JoinGeometry", [node("SetPosition", shared, odd(), Offset=(0, 0, 1)), shared])


@cases(selection=[False, True, odd])
def handles(selection):
    """Every pair of handle types."""
    types = {
        "handle_type_left": attribute("POINT", "INT8", [i % 4 for i in range(16)]),
        "handle_type_right": attribute("POINT", "INT8", [i // 4 for i in range(16)]),
    }
    bezier = curves([[(i, i * i % 5, i % 3) for i in range(16)]], "BEZIER", attributes=types)
    return node("SetPosition", bezier, odd() if selection is odd else selection, Offset=swirl())


@case
def mixed_curves():
    return node("SetPosition", sample_curves(), odd(), Offset=swirl())


@case
def a_lone_handle_stays():
    line = store(curves([[(0, 0, 0), (1, 0, 0)]]), handle_left=node("InputPosition"))
    return node("SetPosition", line, Offset=(0, 0, 1))
