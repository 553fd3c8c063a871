from casekit import *


def carrying(geometry, **items):
    return node("SetGeometryBundle", geometry, bundle(**items))


def carried(*geometries):
    bundles = [out(node("GetGeometryBundle", geometry), "Bundle") for geometry in geometries]
    first = node("GetBundleItem", bundles[0], "a")
    return shown(*(node("GetNestedBundlePaths", b) for b in bundles), out(first, "Item"), out(first, "Exists"))


def grid():
    return node("MeshGrid")


def instanced(*geometries):
    return node("GeometryToInstance", list(geometries))


@case
def set_and_removed():
    source = carrying(grid(), a=1)
    removed = node("GetGeometryBundle", source, True)
    return carried(source, removed, carrying(source, b=2), node("SetGeometryBundle", source), carrying(None, c=3))


@case
def joined():
    parts = [grid(), carrying(None, a=1, inner=bundle(x=1)), carrying(grid(), a=2, b=1, inner=bundle(y=1))]
    return carried(node("JoinGeometry", parts))


@cases(selection={"all": lambda: True, "odd": odd, "none": lambda: False})
def realized(selection):
    instances = instanced(carrying(grid(), a=2, b=1), carrying(instanced(carrying(None, a=4, d=1)), a=3, c=1))
    whole = carrying(instances, e=1)
    return carried(node("RealizeInstances", whole, selection()), instances)


@case
def instanced_on_points():
    instances = node("InstanceOnPoints", carrying(grid(), a=1), Instance=carrying(grid(), a=2, b=1))
    return carried(node("RealizeInstances", instances), instances)


@case
def separated():
    source = carrying(grid(), a=1)
    components, halves = node("SeparateComponents", source), node("SeparateGeometry", source, odd())
    return carried(*(out(components, name) for name in ("Mesh", "Curve", "Volume")), halves, out(halves, "Inverted"))


@case
def through_nodes_that_remake_geometry():
    source = carrying(node("CurvePrimitiveCircle", 4), a=1)
    swept = node("CurveToMesh", node("ResampleCurve", source), carrying(node("CurvePrimitiveLine"), b=1))
    edited = node("MergeByDistance", node("ExtrudeMesh", node("Transform", swept, Translation=(1, 0, 0))))
    ends = ("MeshToPoints", "DistributePointsOnFaces", "BoundBox", "DeleteGeometry")
    return carried(*(node(kind, edited) for kind in ends))


@case
def keeps_a_captured_attribute():
    captured = wire(node("CaptureAttribute", node("MeshLine", 3), capture_items=[("FLOAT", "A")]), {"A": ramp(2, 1)})
    moved = node("Transform", carrying(captured, a=out(captured, "A")), Translation=(1, 0, 0))
    parts = node("GetGeometryBundle", moved, True)
    return store(parts, out(node("GetBundleItem", out(parts, "Bundle"), "a"), "Item"))


@case
def holds_nested_items():
    whole = node("JoinBundle", [bundle(a=1), node("StoreBundleItem", None, "inner/b", 2.5)])
    parts = node("GetGeometryBundle", node("SetGeometryBundle", grid(), whole))
    return store(parts, out(node("GetBundleItem", out(parts, "Bundle"), "inner/b"), "Item"))
