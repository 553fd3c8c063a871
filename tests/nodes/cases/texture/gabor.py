from casekit import *


def waves(texture):
    """The phase wraps around, so it is shown by its sine."""
    angle = node("Math", out(texture, "Phase"), 6.2831855, operation="MULTIPLY")
    sine = node("Math", node("Math", angle, operation="SINE"), out(texture, "Intensity"), operation="MULTIPLY")
    return {"value": out(texture, "Value"), "intensity": out(texture, "Intensity"), "sine": out(sine)}


@cases(kind=modes("TexGabor", "gabor_type"))
def default(kind):
    return store(sample_mesh(), node("TexGabor", gabor_type=kind))


@cases(anisotropy=[1, 0.5])
def along_the_axes(anisotropy):
    axes = column([(0, 0, 0), (0, 0, 1), (0, 0, -2), (1, 0, 0), (-1, 0, 0), (0, -1, 0)])
    return table(**waves(node("TexGabor", (0.3, 0.2, -0.4), 5, 2, anisotropy, axes, gabor_type="3D")))


@cases(kind=modes("TexGabor", "gabor_type"))
def fields(kind):
    orientation = column(FLOATS, 5) if kind == "2D" else column(VECTORS, 5)
    frequencies = column([0, -1, 0.5, 1, 2, 3] * 2)
    anisotropies = column([1, 0, 0.3, 0.8, -1, 2, 0.5, 0, 1, 0.1, 0.9, 0.6])
    return table(
        **waves(node("TexGabor", column(VECTORS), 1.3, frequencies, anisotropies, orientation, gabor_type=kind))
    )
