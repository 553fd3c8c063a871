from casekit import *


@cases(data_type=modes("BlurAttribute", "data_type"))
def types(data_type):
    def blurred(weight):
        return node(
            "BlurAttribute", node("InputPosition") if data_type != "INT" else ramp(7), 2, weight, data_type=data_type
        )

    return store(sample_mesh(), even=blurred(1), weighted=blurred(ramp(0.3, -1.1)))


@cases(domain=["EDGE", "FACE", "CORNER"])
def mesh_domains(domain):
    return store(sample_mesh(), node("BlurAttribute", ramp(), 3, 0.5), domain=domain)


@case
def faces_that_share_two_edges():
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, -1, 0), (-1, 0, 0)]
    faces = [(0, 1, 2, 3), (2, 1, 0, 4), (0, 3, 5), (0, 3, 4)]
    return store(mesh(corners, faces), node("BlurAttribute", ramp()), domain="FACE")


@cases(domain=["POINT", "CURVE"])
def on_curves(domain):
    return store(sample_curves(), node("BlurAttribute", node("RandomValue"), 2, ramp(0.1)), domain=domain)


@case
def without_neighbours():
    return store(sample_points(), node("BlurAttribute", ramp()))


@cases(iterations=[0, -1])
def no_iterations(iterations):
    return store(sample_mesh(), node("BlurAttribute", ramp(), unbounded(iterations)))


@case
def after_curves_close():
    """Which points are neighbours is kept with the curves, and has to follow them."""
    blurred = node("BlurAttribute", ramp())
    line = store(curves([[(0, 0, 0), (1, 0, 0), (1, 1, 0)]]), open=blurred)
    return store(store(line, cyclic=node("InputBool", boolean=True), domain="CURVE"), closed=blurred)
