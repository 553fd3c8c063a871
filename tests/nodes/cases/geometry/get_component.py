from casekit import *


@cases(kind=menu_items("GetGeometryComponent", "Type"))
def removed(kind):
    parts = node("GetGeometryComponent", node("SetGeometryName", sample_geometry(), "All"), kind)
    return node("GeometryToInstance", [out(parts), out(parts, "Component"), table(out(parts, "Exists"))])


@case
def kept():
    return node("GetGeometryComponent", sample_geometry(), "Curve", False)


@case
def without_elements():
    sources = [
        (node("MeshLine", unbounded(0)), "Mesh"),
        (node("DeleteGeometry", sample_mesh()), "Mesh"),
        (node("Points", 0), "Point Cloud"),
        (node("DeleteGeometry", sample_points()), "Point Cloud"),
        (node("MeshToPoints", sample_mesh(), node("InputBool")), "Point Cloud"),
        (node("MeshToCurve", sample_mesh(), node("InputBool")), "Curve"),
        (node("PointsToVertices", sample_points(), node("InputBool")), "Mesh"),
        (node("DeleteGeometry", sample_curves()), "Curve"),
        (node("DeleteGeometry", sample_instances(), domain="INSTANCE"), "Instances"),
        (node("InstanceOnPoints", sample_points(), node("InputBool"), sample_mesh()), "Instances"),
    ]
    return table(*(out(node("GetGeometryComponent", *source), "Exists") for source in sources))
