from casekit import *


def dot(x=9):
    return points([(x, 0, 0)])


def choices():
    made = instances([dot(1), dot(2)], [0, 1, 0], [matrix((0, 1, 0)), matrix(rotation=(1, 0, 0)), matrix((0, 0, 3))])
    return out(node("SeparateComponents", made), "Instances")


def line(**attributes):
    return points([(0, 0, 0), (1, 0.5, 0), (2, 0, 1), (3, 1, 1)], attributes)


@case
def nothing():
    return node("InstanceOnPoints", Instance=dot())


@case
def empty_instance():
    return node("InstanceOnPoints", line())


@cases(sample=[sample_mesh, sample_curves, sample_points])
def attributes_are_carried(sample):
    every_third = node("Math", node("InputIndex"), 3, operation="MODULO")
    return node("InstanceOnPoints", sample(attributes=True), every_third, dot())


@case
def components_in_order():
    shape = [(0, 0, 0), (1, 0, 0)]
    parts = [
        curves([shape], "BEZIER", attributes={"shared": attribute("CURVE", "BOOLEAN", [True])}),
        points(shape, {"shared": attribute("POINT", "FLOAT", [0.5, 1.5]), "id": attribute("POINT", "INT", [4, 5])}),
        mesh(shape, attributes={"shared": attribute("POINT", "INT", [7, 8])}),
    ]
    return node("InstanceOnPoints", node("JoinGeometry", parts), Instance=dot())


@case
def gaps_are_filled_after_types_are_promoted():
    parts = [
        mesh([(0, 0, 0)], attributes={"tint": attribute("POINT", "FLOAT", [0.5])}),
        dot(),
        curves([[(1, 0, 0)]], attributes={"tint": attribute("POINT", "FLOAT_COLOR", [(1, 0, 0, 1)])}),
    ]
    return node("InstanceOnPoints", node("JoinGeometry", parts), Instance=dot())


@case
def nested_points():
    return node("InstanceOnPoints", node("JoinGeometry", [line(), sample_instances(attributes=True)]), Instance=dot())


@case
def rotation_and_scale():
    position = node("InputPosition")
    return node("InstanceOnPoints", sample_points(), Instance=dot(), Rotation=position, Scale=position)


@cases(selection={"none": lambda: False, "first": lambda: node("Math", node("InputIndex"), 2, operation="LESS_THAN")})
def selected(selection):
    return node("InstanceOnPoints", line(value=attribute("POINT", "INT", [5, 6, 7, 8])), selection(), dot())


@case
def pick_by_id():
    ids = attribute("POINT", "INT", [-4, 7, -(2**31), 0])
    return node("InstanceOnPoints", line(id=ids), Instance=choices(), Pick_Instance=True, Scale=(2, 1, 3))


@case
def pick_field():
    return node("InstanceOnPoints", line(), Instance=choices(), Pick_Instance=node("InputIndex"), Instance_Index=1)


@case
def pick_from_real_geometry():
    return node("InstanceOnPoints", line(), Instance=dot(), Pick_Instance=True)


@case
def unpicked_materials_are_dropped():
    triangles = [mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], materials=[name]) for name in "UAB"]
    backwards = node("Math", 2, node("InputIndex"), operation="SUBTRACT")
    two = points([(0, 0, 0), (1, 0, 0)])
    return node(
        "RealizeInstances", node("InstanceOnPoints", two, None, node("GeometryToInstance", triangles), True, backwards)
    )


@case
def attributes_of_an_empty_domain():
    faceless = node("DeleteGeometry", sample_mesh(attributes=True), mode="ONLY_FACE")
    return node("InstanceOnPoints", faceless, Instance=node("MeshLine", 2))
