from casekit import *


def fields():
    return [node(kind) for kind in ("InstanceTransform", "InputInstanceRotation", "InputInstanceScale")]


@case
def awkward_transforms():
    turned = matrix(rotation=(0.4, 1, -2))
    matrices = [*MATRICES, *(matrix(scale=scale) @ turned for scale in [(1, 1.03, 1), (1, 0, 2)])]
    return store(instances([sample_points()], [0] * len(matrices), matrices), *fields(), domain="INSTANCE")


@case
def on_points():
    return table(*fields(), node("InputInstanceBounds"), node("InputInstanceReference"))


@cases(use_radius=[False, True])
def bounds(use_radius):
    nested = node("GeometryToInstance", sample_points())
    made = node("GeometryToInstance", [sample_mesh(), sample_points(), sample_curves(), nested, node("Points", 0)])
    boxes = store(made, node("InputInstanceBounds", use_radius), node("InputInstanceReference"), domain="INSTANCE")
    return node("InstancesToPoints", boxes)


@case
def picked_references():
    choices = node("GeometryToInstance", [sample_points(), node("MeshLine", 2), node("Points")])
    made = node("InstanceOnPoints", sample_points(), Instance=choices, Pick_Instance=odd(), Instance_Index=ramp(2))
    return node("InstancesToPoints", store(made, node("InputInstanceReference"), domain="INSTANCE"))


@cases(linked=[False, True])
def set_transform(linked):
    transform = node("CombineTransform", node("InputPosition"), (0.3, 0, 1), ramp(0.5)) if linked else None
    return node("SetInstanceTransform", sample_geometry(), odd(), transform)
