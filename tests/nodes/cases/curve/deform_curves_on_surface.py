from casekit import *

POSITIONS = [(0, 0, 0), (1, 0, 0.2), (2, 0, 0), (0, 1, 0.1), (1, 1, 0.5), (2, 1, 0)]
FACES = [(0, 1, 4, 3), (1, 2, 5, 4)]
STRANDS = [[(0.3, 0.2, 0), (0.4, 0.2, 1)], [(1.5, 0.8, 0), (1.5, 1, 1), (2, 1, 2)], [(0, 0, 0), (1, 1, 1)]]


def bent(geometry):
    twist = node("VectorRotate", node("InputPosition"), Axis=(1, 0.3, 0.2), Angle=ramp(0.2, 0.1))
    return node("SetPosition", geometry, Position=twist)


def skin(deform=bent, smooth=True, uv_map="map", rest_position=True):
    own = {
        uv_map: attribute(
            "CORNER", "FLOAT2", [(POSITIONS[vert][0] / 2, POSITIONS[vert][1]) for face in FACES for vert in face]
        ),
        "sharp_face": attribute("FACE", "BOOLEAN", [not smooth] * 2),
    }
    made = mesh(POSITIONS, FACES, attributes=own)
    made.add_rest_position_attribute = rest_position
    modifier(made, group(lambda geometry=socket("Geometry"): deform(geometry)))
    return made


def grow_on(surface, uvs=((0.15, 0.2), (0.75, 0.8), (0.1, 0.9)), types="POLY", uv_map="map"):
    own = {"surface_uv_coordinate": attribute("CURVE", "FLOAT2", uvs)} if uvs else {}
    hair = become_host(curves(STRANDS, types, attributes=own))
    hair.data.surface, hair.data.surface_uv_map = surface, uv_map
    modifier(hair, group(lambda geometry=socket("Geometry"): node("DeformCurvesOnSurface", geometry)))
    return hair


@cases(smooth=[False, True])
def shading(smooth):
    grow_on(skin(smooth=smooth))


@case
def both_objects_are_placed():
    place(grow_on(place(skin(), (1, 2, 3), (0.1, 0.2, 0.3), (1, 2, 1.5))), (0, 1, 0), (0.5, 0, 0), (2, 2, 1))


@case
def the_surface_gains_faces():
    grow_on(skin(lambda geometry: node("SubdivisionSurface", bent(geometry))))


@case
def bezier_handles():
    grow_on(skin(), types="BEZIER")


@case
def a_curve_off_the_surface_stays():
    grow_on(skin(), uvs=[(0.15, 0.2), (3, 3), (0.1, 0.9)])


@case
def no_faces_are_left():
    grow_on(skin(lambda geometry: node("DeleteGeometry", geometry, domain="FACE", mode="ONLY_FACE")))


@case
def without_a_surface():
    grow_on(None)


@cases(uv_map=["", "other"])
def without_the_uv_map(uv_map):
    grow_on(skin(), uv_map=uv_map)


@case
def without_rest_positions():
    grow_on(skin(rest_position=False))


@case
def without_surface_uvs():
    grow_on(skin(), uvs=None)


@case
def on_a_mesh_object():
    return node("DeformCurvesOnSurface", sample_curves())


@case
def empty():
    return node("DeformCurvesOnSurface")
