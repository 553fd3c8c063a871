"""Blender holds a constant attribute as one value, and some nodes treat that unlike an array of equal values."""

from casekit import *


def always():
    return node("Compare", data_type="INT", operation="GREATER_THAN", A=node("InputIndex"), B=-1)


def flagged(value=True):
    return node("StoreNamedAttribute", sample_mesh(), Name="flag", Value=value, data_type="BOOLEAN", domain="FACE")


def faceless_grid():
    return node("DeleteGeometry", node("MeshGrid", Vertices_X=2, Vertices_Y=2), mode="ONLY_FACE")


@cases(
    mesh={
        "constant": flagged,
        "field": lambda: flagged(always()),
        "partly_overwritten": lambda: node(
            "StoreNamedAttribute", flagged(), odd(), "flag", False, data_type="BOOLEAN", domain="FACE"
        ),
        "joined": lambda: node("JoinGeometry", [flagged(), flagged()]),
        "joined_with_another_value": lambda: node("JoinGeometry", [flagged(), flagged(False)]),
        "merged": lambda: node("MergeByDistance", flagged(), Distance=0.8),
        "extruded": lambda: node("ExtrudeMesh", flagged(), mode="VERTICES"),
        "faceless_primitive": faceless_grid,
        "grid_of_one_row": lambda: node("MeshGrid", Vertices_X=unbounded(1)),
        "material_index": lambda: node("SetMaterialIndex", sample_mesh(), Material_Index=2),
        "material": lambda: node("SetMaterial", sample_mesh(materials=True), Material=material("Brass")),
        "material_by_field": lambda: node("SetMaterial", sample_mesh(materials=True), always(), material("Brass")),
    }
)
def faces_on_loose_edges(mesh):
    return node("ExtrudeMesh", mesh(), mode="EDGES")


@cases(
    selection={
        "stored": lambda: named("flag", "BOOLEAN"),
        "computed_from_missing": lambda: node("InputEdgeSmooth"),
        "field": always,
        "at_one_index": lambda: node("FieldAtIndex", True, 0, data_type="BOOLEAN"),
    }
)
def loose_parts_when_every_face_is_kept(selection):
    return node("SeparateGeometry", flagged(), selection(), domain="FACE")


@cases(index=[0, 1, 4])
def joined_material_index(index):
    meshes = [node("SetMaterialIndex", sample_mesh(materials=True), Material_Index=index) for _ in range(2)]
    return node("JoinGeometry", meshes)


@case
def joined_material_index_out_of_range():
    return node("JoinGeometry", [node("MeshCube"), node("SetMaterialIndex", sample_mesh(materials=True), None, 4)])


@cases(radius={"constant": lambda: unbounded(-0.25), "field": lambda: ramp(0, -0.25)})
def bounds_with_negative_radius(radius):
    return node("BoundBox", node("Points", 2, node("CombineXYZ", node("InputIndex")), radius()))


@cases(selection={"single": lambda: False, "field": lambda: node("BooleanMath", always(), operation="NOT")})
def joined_after_a_material_on_no_face(selection):
    return node("JoinGeometry", [node("SetMaterial", node("MeshCube"), selection(), material("Oak")), node("MeshCube")])
