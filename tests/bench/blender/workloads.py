"""The graphs that are timed. Each makes about `size` times its usual number of elements, and ends in faces."""

import os
from collections.abc import Callable
from dataclasses import dataclass

import bpy

from casekit import for_each, group, material, node, out, repeat, simulation, socket, store

FONT = os.environ.get("DEFAULT_FONT", "/usr/share/fonts/opentype/inter/Inter-Regular.otf")
LINE = "Quartz jugs of black wine vex my sphinx, page 1869.\n"


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    build: Callable
    frame: int


WORKLOADS, SLIDERS = [], []


def workload(title, frame=1, among=WORKLOADS):
    def add(build):
        among.append(Workload(build.__name__, title, build, frame))
        return build

    return add


def math(operation, *inputs):
    return node("Math", *inputs, operation=operation)


def vector(operation, *inputs):
    return node("VectorMath", *inputs, operation=operation)


def times(a, b):
    return math("MULTIPLY", a, b)


def scaled(direction, length):
    return node("VectorMath", direction, operation="SCALE", Scale=length)


def xyz(x=0.0, y=0.0, z=0.0):
    return node("CombineXYZ", x, y, z)


def position():
    return node("InputPosition")


def random(low, high, seed=0):
    data_type = "FLOAT_VECTOR" if isinstance(low, tuple) else "FLOAT"
    return node("RandomValue", data_type=data_type, Min=low, Max=high, Seed=seed)


def side(size, usual):
    """Of a square whose area grows with the size."""
    return times(math("SQRT", size), usual)


def sheet(size, width, vertices):
    return node("MeshGrid", *[side(size, width)] * 2, *[side(size, vertices)] * 2)


def hills(size, width, vertices):
    return node("SetPosition", sheet(size, width, vertices), Offset=xyz(z=times(node("TexNoise", Scale=0.4), 3)))


def copies(places, shape, **inputs):
    return node("RealizeInstances", node("InstanceOnPoints", places, Instance=shape, **inputs))


def painted(geometry, name):
    return node("SetMaterial", geometry, Material=material(name))


@workload("Fields: ripples and a twist on a grid")
def fields(size):
    height = 0.0
    for centre in ((-3, 1, 0), (2, 2, 0), (1, -4, 0)):
        distance = out(vector("DISTANCE", position(), centre), "Value")
        fading = node("MapRange", distance, 0, 9, 0.3, 0, interpolation_type="SMOOTHSTEP")
        height = math("MULTIPLY_ADD", math("COSINE", times(distance, 5)), fading, height)
    angle = times(out(vector("LENGTH", position()), "Value"), 0.1)
    twisted = node("VectorRotate", position(), Angle=angle, rotation_type="Z_AXIS")
    return node("SetPosition", sheet(size, 10, 450), Position=twisted, Offset=xyz(z=height))


@workload("Textures: warped noise, cells and waves")
def textures(size):
    warped = vector("ADD", position(), out(node("TexNoise", Scale=0.5, Detail=1), "Color"))
    ridges = node("TexNoise", warped, Scale=0.6, Detail=4)
    cracks = node("TexVoronoi", warped, Scale=1.5, feature="DISTANCE_TO_EDGE")
    strata = out(node("TexWave", warped, Scale=0.8, Distortion=2), 1)
    height = math("MULTIPLY_ADD", strata, 0.05, math("ADD", ridges, math("MINIMUM", cracks, 0.1)))
    return node("SetPosition", sheet(size, 10, 300), Offset=xyz(z=height))


@workload("Scattering: trees on gentle slopes")
def scattering(size):
    gentle = math("GREATER_THAN", out(node("SeparateXYZ", node("InputNormal")), "Z"), 0.8)
    spots = node(
        "DistributePointsOnFaces",
        hills(size, 20, 120),
        gentle,
        distribute_method="POISSON",
        Distance_Min=0.3,
        Density_Max=60,
    )
    tree = node("MeshCone", 7, Radius_Bottom=0.12, Depth=0.5)
    return node("InstanceOnPoints", spots, Instance=tree, Rotation=out(spots, "Rotation"), Scale=random(0.6, 1.4))


@workload("Realising: bricks of two materials")
def realising(size):
    kinds = [painted(node("MeshCube", (0.2, 0.1, 0.06), 3, 2, 2), "Clay"), painted(node("MeshCylinder", 8), "Stone")]
    turn = node("EulerToRotation", random((0, 0, 0), (0.2, 0.2, 6.28)))
    shapes = node("GeometryToInstance", kinds)
    return copies(sheet(size, 200, 90), shapes, Pick_Instance=True, Rotation=turn)


@workload("Curves: springs, trimmed and swept")
def curves(size):
    spring = node("CurveSplineType", node("CurveSpiral", 6, 4, 0.3, 0.15, 1), spline_type="CATMULL_ROM")
    springs = node("TrimCurve", copies(sheet(size, 16, 18), spring), End=random(0.6, 1))
    path = node("ResampleCurve", springs, Count=64)
    taper = node("MapRange", node("SplineParameter"), 0, 1, 1, 0.3)
    return node("CurveToMesh", path, node("CurvePrimitiveCircle", 6, Radius=0.03), Scale=taper, Fill_Caps=True)


@workload("Mesh edits: dual, delete, inset, extrude")
def mesh_edits(size):
    cells = node("DualMesh", node("Triangulate", sheet(size, 10, 90), Quad_Method="Fixed"))
    kept = node("DeleteGeometry", cells, math("LESS_THAN", random(0, 1), 0.2), domain="FACE")
    inset = node("ExtrudeMesh", kept, Offset_Scale=0.01)
    shrunk = node("ScaleElements", inset, out(inset, "Top"), 0.7)
    return node("ExtrudeMesh", shrunk, out(inset, "Top"), Offset_Scale=random(0.05, 0.4, 1))


@workload("Searches: a cloth dropped on hills")
def searches(size):
    ground = hills(size, 10, 100)
    cloth = node("Transform", sheet(size, 9, 200), Translation=(0.013, 0.007, 5))
    ray = node("Raycast", ground, Ray_Direction=(0, 0, -1))
    dropped = node("SetPosition", cloth, ray, out(ray, "Hit Position"))
    pegs = node("DistributePointsOnFaces", ground, Density=20)
    slack = out(node("Proximity", pegs, target_element="POINTS"), "Distance")
    return node("SetPosition", dropped, Offset=xyz(z=slack))


@workload("Subdivision: creased, knobbly blocks")
def subdivision(size):
    blocks = copies(sheet(size, 12, 7), node("MeshCube", (1, 1, 1), 3, 3, 3))
    knobbly = node("SetPosition", blocks, Offset=random((-0.1, -0.1, -0.1), (0.1, 0.1, 0.1)))
    return node("SubdivisionSurface", knobbly, 3, times(math("LESS_THAN", random(0, 1), 0.2), 0.6))


def pitted_slab(size, solver):
    places = node("SetPosition", sheet(size, 6, 7), Offset=random((-0.1, -0.1, 0.3), (0.1, 0.1, 0.6)))
    balls = copies(places, node("MeshIcoSphere", 0.36, 3))
    slab = node("MeshCube", xyz(side(size, 7), side(size, 7), 1))
    return node("MeshBoolean", slab, [balls], solver=solver)


@workload("Boolean, Exact: pits in a slab")
def boolean_exact(size):
    return pitted_slab(size, "EXACT")


@workload("Boolean, Manifold: pits in a slab")
def boolean_manifold(size):
    return pitted_slab(size, "MANIFOLD")


@workload("Hulls: a rock for each element")
def hulls(size):
    def rock(index, _, place):
        cloud = node("Points", 200, random((-0.4, -0.3, -0.2), (0.4, 0.3, 0.2), index))
        return node("Transform", node("ConvexHull", cloud), Translation=place)

    return out(for_each(sheet(size, 12, 13), rock, Place=position()), "Generated")


@workload("Text: lines filled and extruded")
def text(size):
    page = node("ReplaceString", "-" * 200, "-", LINE)  # Blender cuts a socket's own text at 1,023 bytes.
    words = node("SliceString", page, 0, times(size, 10 * len(LINE)))
    letters = node("StringToCurves", words, Font=bpy.data.fonts.load(FONT, check_existing=True))
    outlines = node("SetSplineResolution", node("RealizeInstances", letters), Resolution=4)
    return node("ExtrudeMesh", node("FillCurve", outlines), Offset_Scale=0.1, Individual=False)


@workload("Loops: a tower, joined floor by floor")
def loops(size):
    def add_floor(floor, tower):
        width = math("MULTIPLY_ADD", math("SINE", times(floor, 0.2)), 0.3, 2)
        slab = node("MeshCylinder", 12, Radius=width, Depth=0.2)
        placed = node("Transform", slab, Translation=xyz(z=times(floor, 0.3)), Rotation=xyz(z=times(floor, 0.05)))
        return node("JoinGeometry", [tower, placed])

    return repeat(times(size, 200), add_floor, Tower=node("MeshCube"))


@workload("Simulation: 40 frames of waves in a pond", frame=40)
def pond(size):
    def step(_, water):
        height, speed = out(node("SeparateXYZ", position()), "Z"), node("InputNamedAttribute", "speed")
        pull = math("SUBTRACT", node("BlurAttribute", height), height)
        moved = store(water, speed=times(math("ADD", speed, pull), 0.99))
        return node("SetPosition", moved, Offset=xyz(z=speed))

    return simulation(step, Water=hills(size, 10, 150))


@workload("Furniture: a cabinet of many small nodes")
def cabinet(size):
    def board(extent=socket("Vector"), corner=socket("Vector")):
        centre = vector("MULTIPLY_ADD", extent, (0.5, 0.5, 0.5), corner)
        return painted(node("Transform", node("MeshCube", extent), Translation=centre), "Oak")

    def drawer(width=socket("Float"), level=socket("Float")):
        outline = node("CurvePrimitiveQuadrilateral", times(width, 0.3), 0.06)
        bent = node("FilletCurve", outline, Radius=0.015, Mode="Poly", Count=3)
        handle = node("CurveToMesh", bent, node("CurvePrimitiveCircle", 6, Radius=0.004))
        placed = node("Transform", handle, Translation=xyz(times(width, 0.5), 0, math("ADD", level, 0.08)))
        front = node(plank, xyz(width, 0.018, 0.17), xyz(0, -0.018, level))
        return node(
            "JoinGeometry", [front, node(plank, xyz(width, 0.38, 0.01), xyz(z=level)), painted(placed, "Brass")]
        )

    plank = group(board)
    slide = group(drawer)
    width = math("ADD", math("DIVIDE", 0.1, math("ADD", size, 1)), 0.5)  # From an input, so that it is not folded.
    parts = [node(plank, (0.018, 0.4, 1.8), xyz(x)) for x in (-0.018, width)]
    parts += [node(plank, xyz(width, 0.4, 0.018), (0, 0, z)) for z in (0.8, 1.15, 1.5, 1.8)]
    parts += [node(slide, width, 0.05 + 0.18 * level) for level in range(4)]
    parts.append(node(plank, xyz(width, 0.006, 1.8), (0, 0.4, 0)))
    bays = node("MeshLine", math("CEIL", times(size, 2)), Offset=xyz(math("ADD", width, 0.036)))
    return node("SetShadeSmooth", copies(bays, node("JoinGeometry", parts)), Shade_Smooth=False)


@workload("Turning the result of the Exact boolean", among=SLIDERS)
def slider_boolean(size, slider):
    return node("Transform", boolean_exact(size), Rotation=xyz(z=slider))


@workload("Turning the result of the searches", among=SLIDERS)
def slider_searches(size, slider):
    return node("Transform", searches(size), Rotation=xyz(z=slider))


@workload("Scaling the scattered trees", among=SLIDERS)
def slider_scale(size, slider):
    return node("ScaleInstances", scattering(size), Scale=slider)


@workload("Colouring the textured terrain", among=SLIDERS)
def slider_colour(size, slider):
    height = out(node("SeparateXYZ", position()), "Z")
    return store(textures(size), Tint=node("FunctionNodeCombineColor", slider, height, 0.2))
