from casekit import *


def transfer(target, source, names, **inputs):
    listed = list_of(*names) if names else None
    made = node("TransferAttributes", Target=target, Source=source, Attribute_Names=listed, **inputs)
    return node("GeometryToInstance", [made, table(node("ListLength", out(made, 1), data_type="STRING"))])


def longer_cloud():
    return store(node("Points", 8, ramp(), 7), point_float=node("InputIndex"), own=ramp())


@cases(
    names={"all": ["*"], "none": [], "some": ["point_*t", "radius", "absent"], "stars": ["*i*"]}, exclude=[False, True]
)
def patterns(names, exclude):
    return transfer(longer_cloud(), sample_points(attributes=True), names, Exclude_Names=exclude)


@case
def exact():
    return transfer(longer_cloud(), sample_points(attributes=True), ["*", "point_int"], Pattern_Mode="Exact")


@case
def by_id():
    ids = {"Target_Point_ID": ramp(-1, 4), "Source_Point_ID": ramp(0.5, -1)}
    return transfer(longer_cloud(), sample_points(attributes=True), ["point_*"], **ids)


@case
def every_domain():
    target = node("JoinGeometry", [node("MeshGrid", 1, 1, 3, 2), node("GeometryToInstance", node("Points"))])
    target = store(target, domain="FACE", point_float=ramp())
    ids = {f"Source_{name}_ID": ramp(1, -shift) for shift, name in enumerate(["Face", "Edge", "Corner", "Instance"])}
    return transfer(target, sample_geometry(attributes=True), ["*"], **ids)


@case
def built_in_of_curves():
    return transfer(sample_curves(), sample_curves(attributes=True), ["*"], Target_Curve_ID=ramp(1, 2))


@case
def onto_a_type_that_does_not_convert():
    return transfer(longer_cloud(), store(node("Points", 2), own=node("CombineTransform")), ["own"])


@cases(pattern={"hidden": ".*", "named": "instance_*"})
def references(pattern):
    return transfer(sample_instances(), sample_instances(), [pattern], Source_Instance_ID=ramp(-1, 3))


@case
def other_kind():
    return transfer(sample_mesh(), sample_points(attributes=True), ["*"])


@case
def names():
    made = node("TransferAttributes", longer_cloud(), Source=longer_cloud(), Attribute_Names=list_of("own", "p*"))
    return shown(out(made, "Transferred Names"))
