from casekit import *

EXTREME = [(0, float("nan"), 1), (1e30, -1e30, 0)]


def places():
    return column([*VECTORS, (0.21, 0.102, 0.4), (0.099, 0.3, 0), (-0.302, -0.41, 0.7), *EXTREME])


@case
def gradient():
    at = places()
    kinds = modes("TexGradient", "gradient_type")
    return table(
        node("TexGradient", at), **{kind: out(node("TexGradient", at, gradient_type=kind), 1) for kind in kinds}
    )


@cases(kind={"bands": "BANDS", "rings": "RINGS"})
def wave_directions(kind):
    at, setting = places(), f"{kind.lower()}_direction"
    waves = {way: node("TexWave", at, 0.7, wave_type=kind, **{setting: way}) for way in modes("TexWave", setting)}
    return table(**{way: out(wave, 1) for way, wave in waves.items()})


@cases(profile=modes("TexWave", "wave_profile"))
def distorted_wave(profile):
    numbers = [column(FLOATS, shift) for shift in (1, 3, 5, 6, 7)]
    return table(node("TexWave", column(VECTORS), 0.3, *numbers, wave_profile=profile))


@case
def checker():
    return table(node("TexChecker", places(), column(COLORS), column(COLORS, 5), column(FLOATS, 1)))


@case
def magic():
    at, distortion = column(VECTORS), column([1.0, 0.0, -0.5, 1.5])
    return table(*(out(node("TexMagic", at, 0.9, distortion, turbulence_depth=depth)) for depth in (0, 1, 4, 7, 10)))


@case
def magic_factor():
    return table(node("TexMagic", places()))


@cases(rows={"default": {}, "uneven": {"offset": 0.3, "offset_frequency": 3, "squash": 1.7, "squash_frequency": 1}})
def brick(rows):
    mortar = {"Mortar_Size": column([0.1, 0.05, 0.0, 0.12]), "Mortar_Smooth": column([1.0, 0.0, 0.5])}
    return table(node("TexBrick", places(), column(COLORS), Bias=column([0.0, 0.3, -2.0, 0.0, 0.0]), **mortar, **rows))


@case
def brick_without_size():
    return table(node("TexBrick", places(), Brick_Width=column([0.0, 0.5, -1.0]), Row_Height=column([0.25, 0.0])))


@case
def on_positions():
    return store(sample_points(), *(out(node(f"Tex{kind}"), 1) for kind in ("Gradient", "Wave", "Checker", "Brick")))
