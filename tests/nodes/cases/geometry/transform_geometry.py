from casekit import *

SHAPE = [(1000, 3, 7), (5, -2000, 1), (1, 2, 4000)]
NORMALS = {"custom_normal": attribute("POINT", "FLOAT_VECTOR", [(0, 0.6, 1.6), (1, 0, 0), (0.6, 0.8, 0)])}


def everything():
    return node("JoinGeometry", [sample_mesh(), sample_curves(), sample_points(), sample_instances()])


@case
def translation():
    return node("Transform", everything(), Translation=(1, -2, 0.5))


@case
def mirrored():
    return node("Transform", everything(), Translation=(1, -2, 0.5), Rotation=(0.3, -0.7, 1.1), Scale=(2, -1, 0.5))


@case
def sheared_matrix():
    shear = node("CombineMatrix", Column_2_Row_1=0.5, Column_1_Row_4=0.25, Column_4_Row_3=2)
    return node("Transform", everything(), "Matrix", Transform=shear)


@cases(scale={"uniform": (2, 2, 2), "mirrored": (-2, 2, 2), "stretched": (1, 2, -3), "flat": (1, 1, 0)})
def free_normals(scale):
    parts = [mesh(SHAPE, [(0, 1, 2)], (), NORMALS), curves([SHAPE], attributes=NORMALS), points(SHAPE, NORMALS)]
    return node("Transform", node("JoinGeometry", parts), Rotation=(0.3, 0.4, 0.5), Scale=scale)


@cases(angle=[1.9e-5, 2.1e-5])
def tiny_rotation(angle):
    return node("Transform", points(SHAPE), Rotation=(0, 0, angle))


@cases(shear=[9e-7, 1.1e-6])
def nearly_identity(shear):
    return node("Transform", points(SHAPE), "Matrix", Transform=node("CombineMatrix", Column_1_Row_2=shear))


@case
def leaves_its_input_alone():
    grid = node("MeshGrid", 1, 1, 2, 2)
    return node("JoinGeometry", [node("Transform", grid, Scale=(2, 3, 4)), grid])
