from casekit import *

PATH = [(0, 0, 0), (0.2, 0.1, 1), (0.9, 0, 1.7)]
TRIANGLE = [(0.3, 0, 0), (0, 0.2, 0.1), (-0.1, -0.2, 0)]


@case
def without_a_profile():
    return node("CurveToMesh", sample_curves(attributes=True), Scale=3, Fill_Caps=True)


@cases(caps=[False, True])
def along_every_curve_type(caps):
    return node("CurveToMesh", sample_curves(), curves([TRIANGLE], cyclic=True), 0.5, caps)


@case
def every_curve_type_as_profile():
    return node("CurveToMesh", curves([PATH[:2]]), sample_curves(), Fill_Caps=True)


@cases(path_cyclic=[False, True], profile_cyclic=[False, True])
def few_points(path_cyclic, profile_cyclic):
    paths = curves([PATH[:1], PATH[:2], PATH], cyclic=path_cyclic)
    profiles = curves([TRIANGLE[:1], TRIANGLE[:2], TRIANGLE], cyclic=profile_cyclic)
    return node("CurveToMesh", paths, profiles, Fill_Caps=True)


@cases(scale={"ignores the radius": lambda: 1, "from the radius": lambda: named("radius")})
def scale(scale):
    own = {"radius": attribute("POINT", "FLOAT", [2, 0, -1]), "resolution": attribute("CURVE", "INT", [2])}
    return node("CurveToMesh", curves([PATH], "CATMULL_ROM", attributes=own), curves([TRIANGLE]), scale())


@cases(left={"free": 0, "auto": 1, "vector": 2, "aligned": 3})
def sharp_corners_of_profiles(left):
    own = {
        "handle_type_left": attribute("POINT", "INT8", [left] * 4),
        "handle_type_right": attribute("POINT", "INT8", range(4)),
        "resolution": attribute("CURVE", "INT", [2]),
    }
    return node("CurveToMesh", curves([PATH[:2]]), curves([[*TRIANGLE, (0.2, -0.3, 0)]], "BEZIER", True, own))


@case
def free_handles_alone_are_not_sharp():
    profile = curves([TRIANGLE], "BEZIER", True, {"resolution": attribute("CURVE", "INT", [2])})
    return node("CurveToMesh", curves([PATH[:2]]), profile)


@case
def as_many_vertices_as_control_points():
    own = {"value": attribute("POINT", "FLOAT", [1, 0, 8, 2]), "resolution": attribute("CURVE", "INT", [3])}
    return node("CurveToMesh", curves([[*PATH, (2, 2, 2)]], "NURBS", attributes=own))


@case
def sharpness_of_another_type_is_left_out():
    path = curves([PATH], attributes={"sharp_face": attribute("CURVE", "FLOAT", [1])})
    return node("CurveToMesh", path, curves([TRIANGLE], cyclic=True), Fill_Caps=True)


@case
def attributes_of_both():
    def own(side, start):
        return {
            f"{side}_point": attribute("POINT", "FLOAT", range(start, start + 5)),
            f"{side}_curve": attribute("CURVE", "INT", [start, -start]),
            "shared": attribute("POINT", "INT", [start] * 5),
            "material_index": attribute("CURVE", "INT", [1, 0]),
        }

    paths = curves([PATH, PATH[:2]], attributes=own("path", 1), materials=["Oak", "Brass"])
    profiles = curves([TRIANGLE[:2], TRIANGLE], cyclic=True, attributes=own("profile", 10), materials=["Felt"])
    return node("CurveToMesh", paths, profiles)


@cases(side=["path", "profile"], domain=["POINT", "CURVE"], caps=[False, True])
def sharpness_from_curves(side, domain, caps):
    flags = attribute(domain, "BOOLEAN", [False, True, False] if domain == "POINT" else [False])
    own = {side: {"sharp_edge": flags, "sharp_face": flags}}
    profile = curves([TRIANGLE], cyclic=True, attributes=own.get("profile"))
    return node("CurveToMesh", curves([PATH], attributes=own.get("path")), profile, Fill_Caps=caps)


@case
def nested_instances():
    return node("CurveToMesh", sample_instances(), curves([TRIANGLE[:2]]))


@case
def curves_replace_a_mesh():
    return node("CurveToMesh", node("JoinGeometry", [sample_mesh(), sample_points(), curves([PATH])]))


@cases(profile=[sample_mesh, sample_instances])
def profile_without_curves(profile):
    return node("CurveToMesh", curves([PATH]), profile())
