from casekit import *


def add(a, b):
    return node("Math", a, b)


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def capture(geometry, field):
    captured = node("CaptureAttribute", geometry, capture_items=[("FLOAT", "Value")], Value=field)
    return captured, out(captured, "Value")


@cases(count=[-2, 0, 1, 4])
def sums(count):
    return table(repeat(unbounded(count), lambda iteration, total: add(total, iteration), Total=0.5))


@case
def every_field_type():
    def body(iteration, real, whole, flag, vector, color, rotation, transform):
        return (
            node("Math", real, 1.5, operation="MULTIPLY"),
            node("IntegerMath", whole, iteration),
            node("BooleanMath", flag, operation="NOT"),
            node("VectorMath", vector, color),
            vector,
            node("RotateRotation", rotation, (0.1, 0.2, 0.3)),
            node("MatrixMultiply", transform, node("CombineTransform", vector, rotation)),
        )

    turn, move = node("EulerToRotation", (1, 0, 0)), node("CombineTransform", (1, 2, 3))
    return table(repeat(3, body, F=2.0, I=5, B=True, V=(1, 2, 3), C=(0.1, 0.2, 0.3, 0.4), R=turn, M=move))


@case
def strings_materials_and_geometry():
    def body(iteration, text, paint, geometry):
        piece = node("SetMaterial", node("MeshGrid", 1, 1, 2, 2), Material=paint)
        return node("Switch", iteration, "b", text, input_type="STRING"), material("Brass"), join(geometry, piece)

    zone = repeat(2, body, Text="a", Paint=material("Oak"), Geometry=node("Points"))
    return store(out(zone, "Geometry"), node("Compare", out(zone, "Text"), "b", data_type="STRING", operation="EQUAL"))


@case
def items_swap():
    return table(repeat(3, lambda _, a, b, c: (b, c, a), A=1, B=2, C=3))


@case
def one_item_feeds_two():
    def body(_, a, b):
        moved = node("SetPosition", a, Offset=(1, 0, 0))
        return moved, moved

    zone = repeat(2, body, A=node("Points"), B=node("Points", 2))
    return join(node("SetPosition", out(zone, "A"), Offset=(0, 1, 0)), out(zone, "B"))


@cases(count=[0, 2])
def unlinked_and_converted_results(count):
    return table(repeat(count, lambda _, a, b, c: {"A": 7.5, "B": add(a, 0.25)}, A=1.0, B=2, C=(1, 2, 3)))


@case
def items_that_were_removed_and_moved():
    zone = repeat(2, lambda i, gone, a, b: (gone, add(a, b), add(b, i)), Gone=0.0, A=1.0, B=10.0)
    zone.repeat_items.remove(zone.repeat_items["Gone"])
    zone.repeat_items.move(1, 0)
    zone.repeat_items["A"].name = "Iterations"
    return table(zone)


@cases(which=["RepeatInput", "RepeatOutput"])
def muted_nodes_still_run(which):
    zone = repeat(3, lambda _, total: add(total, 1), Total=0.0)
    next(other for other in zone.id_data.nodes if other.bl_idname.endswith(which)).mute = True
    return table(zone)


@case
def input_node_without_its_pair():
    return table(add(node("RepeatInput", 3), 2))


@case
def field_grows():
    def body(iteration, field):
        return node("Math", field, 2, iteration, operation="MULTIPLY_ADD")

    return store(sample_points(), repeat(3, body, Field=ramp()))


@case
def single_value_becomes_a_field():
    zone = repeat(3, lambda _, a, b: (b, add(a, ramp())), A=1.0, B=2.0)
    return store(sample_points(), zone)


@case
def field_as_the_count():
    return table(repeat(ramp(1, 3), lambda _, total: add(total, 1), Total=0.0))


@case
def captured_in_each_iteration():
    def body(iteration, geometry, field):
        return capture(node("SetPosition", geometry, Offset=field), add(field, add(ramp(), iteration)))

    zone = repeat(3, body, Geometry=sample_points(), Field=0.5)
    return store(zone, out(zone, "Field"))


@case
def captured_before_the_zone():
    geometry, field = capture(sample_points(), ramp())
    zone = repeat(2, lambda _, points: node("SetPosition", points, Offset=field), Geometry=geometry)
    return store(zone, field)


def captured_points(count):
    return capture(node("Points", count), ramp(1, 1))


def cylinder(count):
    made = node("MeshCylinder", count)
    return made, out(made, "Top")


def captured_in_a_group(count):
    def tagged(size=socket("Int")):
        return dict(zip(["Geometry", "Field"], captured_points(size), strict=True))

    made = node(group(tagged), count)
    return made, out(made, "Field")


@cases(make=[captured_points, cylinder, captured_in_a_group], inside=[False, True])
def whose_attributes(make, inside):
    """A node that hangs on the zone's input has attributes of its own in each iteration, though nothing changes."""

    def body(_, geometry, field, count):
        made, own = make(count if inside else 3)
        return join(geometry, made), own, count

    zone = repeat(2, body, Geometry=node("Points"), Field=0.0, Count=3)
    return store(zone, out(zone, "Field"))


@case
def field_of_an_earlier_iteration():
    def body(iteration, geometry, latest, _):
        return *capture(geometry, add(iteration, 1)), latest

    zone = repeat(3, body, Geometry=node("Points"), Latest=0.0, Previous=0.0)
    return store(zone, zone)


@case
def geometry_from_outside_stays_unchanged():
    outside = node("MeshLine", 2)

    def body(iteration, geometry):
        return join(geometry, node("SetPosition", outside, Offset=add(iteration, 1)))

    return join(repeat(3, body, Geometry=outside), outside)


@case
def nested():
    def outer(row, total):
        tens = node("Math", row, 10, operation="MULTIPLY")
        return repeat(add(row, 1), lambda column, inner: add(inner, add(tens, column)), Inner=total)

    return table(repeat(3, outer, Total=0.0))


@case
def in_a_group_that_is_called_twice():
    doubled = group(
        lambda times=socket("Int"), value=socket("Float"): repeat(times, lambda _, v: add(v, v), Value=value)
    )
    return table(first=node(doubled, 2, 1.5), second=node(doubled, node(doubled, 1, 2.0), 1.0))


@case
def switch_on_the_iteration():
    def body(iteration, geometry):
        is_odd = node("IntegerMath", iteration, 2, operation="MODULO")
        more = join(geometry, node("Points", 1, iteration))
        return node("Switch", is_odd, more, node("SetPosition", geometry, Offset=(0, 0, 1)), input_type="GEOMETRY")

    return repeat(5, body, Geometry=node("Points"))


@case
def extrusions():
    def body(iteration, geometry, top):
        extrude = node("ExtrudeMesh", geometry, top, Offset_Scale=add(iteration, 1))
        return extrude, out(extrude, "Top")

    return repeat(3, body, Geometry=node("MeshCircle", 3, fill_type="NGON"), Top=True)


@case
def menu_item():
    def body(_, choice, total):
        return {"Choice": choice, "Total": add(total, pick(choice))}

    def pick(choice):
        return node("MenuSwitch", choice, 1.0, 10.0, data_type="FLOAT", enum_items=["A", "B"])

    counted = group(lambda choice=socket("Menu", "B"): out(repeat(2, body, Choice=choice, Total=0.0), "Total"))
    return table(node(counted, "B"))


@case
def warning_in_one_iteration():
    return repeat(3, lambda i, geometry: join(geometry, node("MeshCircle", add(i, 2))), Geometry=node("Points"))


@case
def list_item():
    numbers = node("FieldToList", 3, list_items=[("FLOAT", "Number")], Number=ramp())
    zone = repeat(3, lambda _, values: add(values, values), Values=numbers)
    return table(node("ListGetItem", zone, 2), node("ListLength", zone))


@case
def bundle_item():
    listed = [("FLOAT", "Total")]

    def body(iteration, bundle):
        total = node("SeparateBundle", bundle, bundle_items=listed)
        return node("CombineBundle", add(total, iteration), bundle_items=listed)

    zone = repeat(4, body, Bundle=node("CombineBundle", 0.5, bundle_items=listed))
    return table(node("SeparateBundle", zone, bundle_items=listed))
