from casekit import *

NODES = ["TranslateInstances", "RotateInstances", "ScaleInstances"]


def only_instances(geometry):
    """Blender would warn about the empty mesh of the object that holds them."""
    return out(node("SeparateComponents", geometry), "Instances")


def moved(kind, geometry, selection, local):
    amount = node("VectorMath", node("InputPosition"), (0.5, -0.25, 0.75))
    pivot = [] if kind == "TranslateInstances" else [(1, -2, 0.5)]
    return node(kind, geometry, selection, amount, *pivot, local)


@cases(kind=NODES, local=[False, True])
def every(kind, local):
    return moved(kind, only_instances(sample_instances()), True, local)


@cases(kind=NODES)
def fields(kind):
    return moved(
        kind,
        only_instances(sample_instances()),
        node("InputIndex"),
        node("Math", node("InputIndex"), 2, operation="MODULO"),
    )


@cases(kind=NODES)
def flattened_instance(kind):
    flat = instances([points([(0, 0, 0)])], [0], [matrix((1, 2, 3), (0.5, 0, 1), (0, 2, 1))])
    return moved(kind, only_instances(flat), True, True)


@cases(kind=NODES)
def real_geometry_is_ignored(kind):
    return moved(kind, sample_points(), True, True)
