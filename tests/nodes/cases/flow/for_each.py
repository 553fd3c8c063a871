from casekit import *


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def every_kind():
    line = node("MeshLine", 2)
    return join(node("MeshCircle", 3, fill_type="NGON"), node("CurvePrimitiveLine"), node("Points"), instance(line))


def instance(geometry):
    return node("GeometryToInstance", [geometry])


def only(index):
    return node("Compare", node("InputIndex"), index, data_type="INT", operation="EQUAL")


def generated(*arguments, **keywords):
    return out(for_each(*arguments, **keywords), "Generated")


SOURCES = {
    "vertices": (lambda: sample_mesh(True, True), "POINT"),
    "edges": (lambda: sample_mesh(True, True), "EDGE"),
    "faces": (lambda: sample_mesh(True, True), "FACE"),
    "cloud": (lambda: sample_points(True), "POINT"),
    "curve_points": (lambda: sample_curves(True), "POINT"),
    "untyped_curve_points": (lambda: curves([[(0, 0, 0), (1, 0, 0), (1, 1, 0)]], "CATMULL_ROM"), "POINT"),
    "curves": (lambda: sample_curves(True), "CURVE"),
    "instances": (lambda: sample_instances(True), "INSTANCE"),
}


@cases(source=SOURCES)
def element(source):
    build, domain = source
    return generated(build(), lambda _, alone: alone, domain, node("BooleanMath", only(1), only(2), operation="OR"))


@cases(source=SOURCES | {"corners": (lambda: sample_mesh(True, True), "CORNER")})
def attributes_reach_what_is_generated(source):
    build, domain = source
    return generated(build(), lambda *_: every_kind(), domain, only(2))


@case
def generated_attributes_win():
    def body(index, _):
        plain = node("MeshCircle", 3, fill_type="NGON")
        return node("Switch", index, store(plain, domain="FACE", point_float=ramp(1, 7)), plain, input_type="GEOMETRY")

    return generated(sample_points(True), body, selection=node("Compare", ramp(), 2, operation="LESS_THAN"))


@case
def attributes_that_are_built_in_elsewhere():
    own = {
        "material_index": ("POINT", "INT", [1, 2]),
        "cyclic": ("POINT", "BOOLEAN", [True, False]),
        "resolution": ("POINT", "FLOAT", [3, 4]),
        "radius": ("POINT", "FLOAT", [0.5, 2]),
        "id": ("POINT", "INT", [7, 9]),
    }
    return generated(points([(0, 0, 0), (1, 0, 0)], own), lambda *_: every_kind())


@case
def anonymous_attributes_reach_what_is_generated():
    source = node("CaptureAttribute", node("Points", 3), capture_items=[("FLOAT", "Value")], Value=ramp(2, 1))
    return store(generated(source, lambda *_: node("MeshLine", 2)), out(source, "Value"))


@case
def order_of_components():
    def body(index, _, place):
        return store(node("Points", 1, place), index)

    return generated(sample_geometry(), body, selection=odd(), Place=node("InputPosition"))


@cases(domain=modes("ForeachGeometryElementOutput", "domain"))
def main_items(domain):
    def body(index, _, place):
        turn = node("EulerToRotation", place)
        return {"Number": index, "Place": place, "Turn": turn, "Move": node("CombineTransform", place)}

    small = join(node("MeshCircle", 3, fill_type="NGON"), curves([[(0, 0, 1)], [(1, 0, 1), (2, 0, 1)]]))
    source = join(small, instance(node("Points")), instance(node("Points", 2)))
    names = ["Number", "Place", "Turn", "Move"]
    skipping = node("BooleanMath", only(1), operation="NOT")
    zone = for_each(source, body, domain, skipping, main=names, Place=node("InputPosition"))
    return store(zone, zone, domain=domain)


@case
def main_items_of_several_components():
    source = join(node("MeshLine", 2), node("Points", 4, (1, 2, 3)), node("CurvePrimitiveLine"))
    zone = for_each(source, lambda _, __, place: {"Place": place}, main=["Place"], Place=node("InputPosition"))
    return store(zone, zone)


@case
def field_as_a_main_item():
    def body(*_):
        return {"Value": ramp(1, 3), "Turn": node("EulerToRotation", node("InputPosition"))}

    zone = for_each(node("Points", 2), body, main=["Value", "Turn"])
    return store(zone, zone)


@case
def input_items_of_every_type():
    fields = {kind.title(): column(values[:4]) for kind, values in AWKWARD.items()}
    source = table(ramp())
    names = [f"Out {name}" for name in fields]
    zone = for_each(source, lambda _, __, *values: dict(zip(names, values, strict=True)), main=names, **fields)
    return store(zone, zone)


@case
def menu_as_an_input_item():
    def body(_, __, choice):
        return node("Points", node("MenuSwitch", choice, 1, 2, data_type="INT", enum_items=["A", "B"]))

    def build(a=socket("Menu", "A"), b=socket("Menu", "B")):
        return generated(node("Points", 3), body, Choice=node("Switch", odd(), a, b, input_type="MENU"))

    return node(group(build), "A", "B")


@cases(domain=modes("ForeachGeometryElementOutput", "domain"))
def generation_items(domain):
    def body(index, _):
        inherited = node("Math", named("mark"), 100, index, operation="MULTIPLY_ADD")
        return {"Generated": every_kind(), "Value": node("Math", ramp(), inherited)}

    zone = for_each(store(node("Points", 2), mark=ramp(1, 1)), body, domains={"Value": domain})
    value = out(zone, "Value")
    return store(store(out(zone, "Generated"), value), domain="INSTANCE", on_instances=value)


@case
def items_belong_to_the_geometry_before_them():
    def body(index, _):
        return {"Early": 1.0, "A": node("Points"), "On A": 2.0, "B": node("Points", 2), "On B": ramp(1, 3)}

    zone = for_each(node("Points", 2), body)
    return store(join(out(zone, "A"), out(zone, "B")), zone)


@case
def attribute_from_inside_as_an_item():
    def body(_, face):
        extrude = node("ExtrudeMesh", face)
        return {"Generated": extrude, "Top": out(extrude, "Top")}

    zone = for_each(sample_mesh(), body, "FACE", domains={"Top": "FACE"})
    return store(out(zone, "Generated"), zone, domain="FACE")


@cases(source={"empty": lambda: node("Points", 0), "unselected": sample_points})
def no_iteration(source):
    zone = for_each(
        source(), lambda index, alone: {"Number": index, "Generated": alone}, selection=False, main=["Number"]
    )
    return store(join(zone, out(zone, "Generated"), node("Points")), zone)


@case
def materials_are_joined():
    def body(index, _):
        paint = node("Switch", index, material("Oak"), material("Brass"), input_type="MATERIAL")
        return node("SetMaterial", node("MeshCircle", 3, fill_type="NGON"), Material=paint)

    return generated(node("Points", 3), body)


@case
def nested():
    def face(outer, alone):
        def corner(inner, _, place):
            return store(node("Points", 1, place), outer=outer, inner=inner)

        return generated(alone, corner, Place=node("InputPosition"))

    return generated(sample_mesh(), face, "FACE")


@case
def around_and_inside_a_repeat_zone():
    def split(iteration, geometry):
        def twice(_, point):
            def moved(i, made):
                return join(made, node("SetPosition", point, Offset=node("Math", i, iteration)))

            return repeat(2, moved, Made=node("Points", 0))

        return generated(geometry, twice)

    return repeat(2, split, Geometry=node("Points", 1, (1, 2, 3)))


@cases(of=["source", "element", "generated", "rivals"])
def bundles_of_geometry(of):
    def tagged(geometry, name, value):
        bundle = node("CombineBundle", value, bundle_items=[("FLOAT", name)])
        return node("SetGeometryBundle", geometry, bundle)

    def body(index, alone):
        own = node(
            "Switch",
            index,
            tagged(alone, "A", 2.0),
            tagged(alone, "A" if of == "rivals" else "B", 3.0),
            input_type="GEOMETRY",
        )
        return alone if of == "element" else own

    zone = for_each(tagged(node("Points", 2), "A", 1.0), body)
    held = out(node("GetGeometryBundle", out(zone, 0 if of == "source" else "Generated")), "Bundle")
    return table(node("SeparateBundle", held, bundle_items=[("FLOAT", "A"), ("FLOAT", "B")]))


@case
def lists_as_items():
    numbers = node("FieldToList", 3, list_items=[("FLOAT", "Number")], Number=ramp(1, 5))

    def body(index, alone, given):
        picked = node("ListGetItem", numbers, index)
        return {"Given": given, "Main": numbers, "Picked": picked, "Generated": alone, "Item": numbers}

    zone = for_each(node("Points", 2), body, main=["Given", "Main", "Picked"], Given=numbers)
    return store(join(zone, out(zone, "Generated")), zone)
