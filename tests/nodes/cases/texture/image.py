from casekit import *

CENTRES = [((x + 0.5) / 4, (y + 0.5) / 3, 0) for y in range(2) for x in range(4)]
BORDERS = [(0, 0, 0), (1, 1, 0), (-0.25, 0.5, 0), (1.1, 0.4, 0), (0.3, 1.2, 0), (0.6, -1e-9, 0), (1.25, 0.1, 0)]
ALPHA_MODES = ["STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"]


def colors(image):
    return out(node("ImageTexture", image, column([*CENTRES, (0.4, 0.6, 0)])), "Color")


@cases(interpolation=modes("ImageTexture", "interpolation"))
def extensions(interpolation):
    at, image = column([*VECTORS, *BORDERS, (float("nan"), 0.5, 0)]), picture(alpha_mode="CHANNEL_PACKED")
    return table(
        **{
            way: out(node("ImageTexture", image, at, interpolation=interpolation, extension=way), "Color")
            for way in modes("ImageTexture", "extension")
        }
    )


@cases(depth=[8, 16], space={"srgb": "sRGB", "linear": "Linear Rec.709", "data": "Non-Color"})
def alpha_modes(depth, space):
    return table(**{mode: colors(picture(depth=depth, space=space, alpha_mode=mode)) for mode in ALPHA_MODES})


@cases(
    image={
        "grey": lambda: picture("PNG", "BW"),
        "deep_grey": lambda: picture("PNG", "BW", 16),
        "rgb": lambda: picture("PNG", "RGB"),
        "jpeg": lambda: picture("JPEG", "RGB", size=(19, 10)),
        "grey_jpeg": lambda: picture("JPEG", "BW"),
        "exr": lambda: picture("OPEN_EXR", "RGBA", 32),
        "targa": lambda: picture("TARGA", "RGBA"),
        "wide_gamut": lambda: picture(space="Display P3"),
        "painted": lambda: painted(alpha=False),
        "painted_floats": lambda: painted(floats=True),
    }
)
def kinds(image):
    source = node("InputImage", image=image())
    return table(node("ImageTexture", source, column(CENTRES)), node("ImageInfo", source, 3))


@case
def on_positions():
    return store(sample_mesh(), node("ImageTexture", picture()))


@case
def no_image():
    return table(node("ImageTexture", None, column(CENTRES)), node("ImageInfo"))
