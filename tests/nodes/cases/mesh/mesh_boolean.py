from casekit import *

ANY_ORDER = True

OPERATIONS = modes("MeshBoolean", "operation")
SOLVERS = modes("MeshBoolean", "solver")
ASIDE = (0.3, 0.4, 0.6)


def moved(geometry, to=(0, 0, 0), turn=(0, 0, 0), scale=(1, 1, 1)):
    return node("Transform", geometry, Translation=to, Rotation=turn, Scale=scale)


def cube(to=(0, 0, 0), turn=(0, 0, 0), size=(1, 1, 1)):
    return moved(node("MeshCube", size), to, turn)


def bent_cube(lift):
    corner = node("Compare", node("InputIndex"), 6.5, operation="GREATER_THAN")
    return node("SetPosition", cube(), corner, Offset=(0, 0, lift))


def sheet(to=(0, 0, 0), turn=(0, 0, 0), size=2, vertices=2):
    return moved(node("MeshGrid", size, size, vertices, vertices), to, turn)


def joined(*geometries):
    return node("JoinGeometry", list(geometries))


def instanced(*geometries):
    return node("GeometryToInstance", list(geometries))


def painted(geometry, name):
    return node("SetMaterial", geometry, Material=material(name))


def numbered(geometry, start, domains=("POINT", "EDGE", "FACE", "CORNER")):
    for domain in domains:
        geometry = store(geometry, domain=domain, **{domain.lower(): node("Math", node("InputIndex"), start)})
    return geometry


def boolean(solver, operation, first, *others, **options):
    operands = {"Mesh 1": first, "Mesh 2": list(others)} if operation == "DIFFERENCE" else {"Mesh 2": [first, *others]}
    return wire(node("MeshBoolean", solver=solver, operation=operation, **options), operands)


def with_intersecting_edges(result):
    return store(result, domain="EDGE", intersecting=out(result, "Intersecting Edges"))


@cases(solver=SOLVERS, operation=OPERATIONS)
def attributes(solver, operation):
    result = boolean(solver, operation, numbered(cube(), 1), numbered(cube(ASIDE), 101))
    return result if solver == "FLOAT" else with_intersecting_edges(result)


@case
def hole():
    drill = numbered(cube((0.1, 0.05, 0), size=(0.3, 0.3, 2)), 101)
    return with_intersecting_edges(boolean("EXACT", "DIFFERENCE", numbered(cube(), 1), drill))


@case
def hole_by_manifold():
    return with_intersecting_edges(boolean("MANIFOLD", "DIFFERENCE", cube(), cube((0.1, 0.05, 0), size=(0.3, 0.3, 2))))


@cases(solver=SOLVERS, lift=[0.01, 0.03])
def cut_across_a_bent_face(solver, lift):
    return boolean(solver, "DIFFERENCE", bent_cube(lift), cube((0.6, 0, 0), size=(1, 3, 3)))


@cases(solver=SOLVERS)
def faces_that_are_not_flat(solver):
    return boolean(solver, "DIFFERENCE", cube(turn=(0.2, 0.1, 0.4)), cube(ASIDE, (0.3, 0.5, 0.7)))


@cases(solver=SOLVERS)
def round_shapes(solver):
    ball = moved(node("MeshUVSphere", 7, 4, 0.6), (0.1, 0.2, 0.5), (0.3, 0.2, 0.1))
    return boolean(solver, "DIFFERENCE", node("MeshCylinder", 6, Radius=0.7, Depth=1), ball)


@cases(solver=SOLVERS, operation=["UNION", "DIFFERENCE"])
def materials(solver, operation):
    return boolean(solver, operation, painted(cube(), "Oak"), cube(ASIDE), painted(cube((-0.1, 0.1, 0.2)), "Brass"))


@cases(solver=SOLVERS, operation=OPERATIONS)
def instances_as_operands(solver, operation):
    return boolean(solver, operation, cube(), instanced(cube(ASIDE), cube((0.1, 0.6, 0.7))))


@case
def nested_instances():
    return boolean("EXACT", "DIFFERENCE", cube(), instanced(cube(ASIDE), instanced(cube((0.1, 0.6, 0.7)))))


@case
def mirrored_instance():
    return boolean("EXACT", "DIFFERENCE", sheet((0, 0, 0.1)), moved(instanced(cube()), scale=(-1, 1, 1)))


@cases(operation=OPERATIONS, offset={"overlapping": (0.3, 0, 0), "touching": (1, 0, 0), "equal": (0, 0, 0)})
def faces_in_one_plane(operation, offset):
    first, second = (numbered(cube(to), n, ("POINT", "EDGE", "FACE")) for to, n in (((0, 0, 0), 1), (offset, 101)))
    return with_intersecting_edges(boolean("EXACT", operation, first, second))


@cases(operation=OPERATIONS)
def inside_out(operation):
    return boolean("EXACT", operation, cube(), node("FlipFaces", cube(ASIDE)))


@cases(solver=SOLVERS)
def one_operand(solver):
    return boolean(solver, "UNION", joined(cube(), cube(ASIDE)))


@case
def folds_of_one_operand():
    hexagon = mesh([(1, 0, 2), (0.5, 1, 2.1), (-0.5, 1, 2), (-1, 0, 2.2), (-0.5, -1, 2), (0.5, -1, 2.3)], [range(6)])
    return with_intersecting_edges(boolean("EXACT", "UNION", joined(hexagon, bent_cube(0.3), cube(ASIDE))))


@case
def quad_folded_past_a_right_angle():
    return boolean("EXACT", "UNION", mesh([(0, 0, 0), (0.9, -0.5, 2), (2, 0.1, 0), (1.2, 0.6, 2.1)], [range(4)]))


@case
def corner_values_of_each_kind():
    values = {"flag": ("CORNER", "BOOLEAN", [1, 0, 0, 0]), "count": ("CORNER", "INT", [100, 0, 0, 0])}
    square = mesh([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [range(4)], [], values)
    return boolean("EXACT", "INTERSECT", square, cube((0.35, 0.4, 0), size=(0.5, 0.6, 1)))


@case
def manifold_keeps_its_order_of_vertices():
    result = boolean("MANIFOLD", "DIFFERENCE", cube(), cube(ASIDE, (0.3, 0.5, 0.7)))
    return node("SetPosition", result, Offset=node("Math", node("InputIndex"), 0.001, operation="MULTIPLY"))


@cases(operation=OPERATIONS)
def self_intersection(operation):
    return boolean("EXACT", operation, joined(cube(ASIDE), cube((0.1, 0.6, 0.7))), cube(), Self_Intersection=True)


@cases(solver=SOLVERS)
def shell_inside_an_operand(solver):
    return boolean(solver, "DIFFERENCE", joined(cube(), cube(size=(0.3, 0.3, 0.3))), cube((0.8, 0.7, 0.9)))


@cases(operation=OPERATIONS, tolerant=[False, True])
def open_cutter(operation, tolerant):
    return boolean("EXACT", operation, cube(), sheet((0, 0, 0.1), size=4), Hole_Tolerant=tolerant)


@cases(solver=["EXACT", "FLOAT"], operation=["INTERSECT", "DIFFERENCE"])
def open_first_operand(solver, operation):
    return boolean(solver, operation, sheet((0, 0, 0.1), vertices=4), cube((0.1, 0.05, 0)))


@cases(operation=OPERATIONS)
def sheets_in_one_plane(operation):
    return boolean("EXACT", operation, sheet(), sheet((0.5, 0.5, 0)))


@cases(operation=OPERATIONS)
def box_standing_on_a_sheet(operation):
    return boolean("EXACT", operation, sheet(), cube((0, 0, 0.5)))


@case
def box_with_a_face_missing():
    box = node("DeleteGeometry", cube(), node("Compare", node("InputIndex"), 0.5, operation="LESS_THAN"), domain="FACE")
    return boolean("EXACT", "DIFFERENCE", box, cube(ASIDE), Hole_Tolerant=True)


@cases(operation=OPERATIONS)
def sheet_across_the_float_solvers_ray(operation):
    return boolean("FLOAT", operation, cube(), sheet((0, 0, 0.1), (0, -1.3, 0), 5))


@cases(operation=OPERATIONS)
def manifold_with_a_quad(operation):
    return boolean("MANIFOLD", operation, cube(), painted(sheet((0.5, 0, 0.1), size=0.6), "Cut"))


@cases(solver=SOLVERS)
def loose_edges_and_curves(solver):
    first = joined(cube(), node("MeshLine", 3, Start_Location=(2, 0, 0)), node("CurvePrimitiveCircle", 4))
    return boolean(solver, "DIFFERENCE", first, cube(ASIDE))


@cases(solver=SOLVERS)
def cutter_without_faces(solver):
    return boolean(solver, "DIFFERENCE", cube(), node("MeshLine", 2))


@cases(solver=SOLVERS)
def instances_as_the_first_mesh(solver):
    return boolean(solver, "DIFFERENCE", instanced(cube(ASIDE)), cube())


@cases(solver=["EXACT", "MANIFOLD"])
def vertex_within_a_straight_edge(solver):
    positions = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.25, 0, 0)]
    faces = [(0, 2, 1, 4), (0, 4, 1, 3), (1, 2, 3), (2, 0, 3)]
    return boolean(solver, "DIFFERENCE", mesh(positions, faces), cube((1.1, 0.1, 0.2)))


@cases(solver=SOLVERS, operation=OPERATIONS, order={"first": 1, "second": -1})
def empty_result_as_an_operand(solver, operation, order):
    empty = boolean(solver, "INTERSECT", cube(), cube((3, 0.1, 0.2)))
    return boolean(solver, operation, *[empty, cube()][::order])


@case
def nothing():
    return node("MeshBoolean")
