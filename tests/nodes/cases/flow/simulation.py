from casekit import *


def add(a, b):
    return node("Math", a, b)


def join(*geometries):
    return node("JoinGeometry", list(geometries))


def frame():
    return out(node("InputSceneTime"), "Frame")


def is_abc(text):
    return node("Compare", text, "abc", data_type="STRING", operation="EQUAL")


def count(step=1.0):
    return simulation(lambda _, total: add(total, step), Total=0.0)


def capture(geometry, field):
    captured = node("CaptureAttribute", geometry, capture_items=[("FLOAT", "Value")], Value=field)
    return captured, out(captured, "Value")


@cases(last=[1, 2, 5], fps=[24, 10])
def time(last, fps):
    def body(delta, elapsed, frames, seconds):
        return add(elapsed, delta), add(frames, frame()), node("InputSceneTime")

    zone = simulation(body, Elapsed=0.0, Frames=0.0, Latest=0.0)
    return at_frame(last, table(zone, node("InputSceneTime")), fps)


@cases(last=[1, 3])
def every_type(last):
    def body(_, real, whole, flag, vector, color, rotation, transform, text):
        return (
            add(real, 0.5),
            node("IntegerMath", whole, 2),
            node("BooleanMath", flag, operation="NOT"),
            node("VectorMath", vector, color),
            vector,
            node("RotateRotation", rotation, (0.1, 0.2, 0.3)),
            node("MatrixMultiply", transform, transform),
            text,
        )

    turn, move = node("EulerToRotation", (1, 0, 0)), node("CombineTransform", (1, 2, 3))
    zone = simulation(body, F=2.0, I=5, B=True, V=(1, 2, 3), C=(0.1, 0.2, 0.3, 0.4), R=turn, M=move, S="abc")
    return at_frame(last, table(zone, is_abc(out(zone, "S"))))


@cases(skipped=[1, 2, 4])
def skip(skipped):
    def body(delta, total, elapsed):
        now = node("Compare", frame(), skipped, operation="EQUAL")
        return {"Skip": now, "Total": add(total, frame()), "Elapsed": add(elapsed, delta)}

    return at_frame(4, table(simulation(body, Total=100.0, Elapsed=0.0)))


@case
def skip_depends_on_the_state():
    def body(_, total):
        return {"Skip": node("Compare", total, 2.5), "Total": add(total, 1)}

    return at_frame(6, table(simulation(body, Total=0.0)))


@case
def inputs_are_read_on_the_first_frame_only():
    return at_frame(4, table(simulation(lambda _, value: value, Value=add(frame(), 10))))


@case
def geometry_from_outside_follows_the_frame():
    born = node("Points", 1, frame())
    zone = simulation(lambda delta, all_: node("SetPosition", join(all_, born), Offset=delta), All=node("Points", 0))
    return at_frame(4, join(zone, born))


@case
def chained():
    first = count()
    second = simulation(lambda _, total: add(total, first), Total=first)
    return at_frame(4, table(first=first, second=second, third=count(second)))


@case
def in_groups():
    counter = group(lambda step=socket("Float"): count(step))
    twice = group(lambda step=socket("Float"): node(counter, node(counter, step)))
    return at_frame(3, table(a=node(counter, 2.0), b=node(counter, frame()), c=node(twice, 1.0)))


@cases(taken=["LESS_THAN", "GREATER_THAN"], last=[2, 5], grouped=[False, True])
def behind_a_switch(taken, last, grouped):
    zone = node(group(count_once)) if grouped else count()
    switch = node("Switch", node("Compare", frame(), 3.5, operation=taken), -1.0, zone, input_type="FLOAT")
    return at_frame(last, table(switch))


def count_once():
    return count()


@cases(grouped=[False, True])
def behind_a_switch_that_comes_back(grouped):
    zone = node(group(count_once)) if grouped else count()
    return at_frame(5, table(node("Switch", node("Compare", frame(), 3, operation="EQUAL"), zone, input_type="FLOAT")))


@case
def behind_two_switches_and_a_loop():
    zone = count()
    doubled = repeat(2, lambda _, total: add(total, zone), Total=0.0)
    inner = node("IndexSwitch", node("Math", frame(), 3, operation="MODULO"), doubled, 0.0, data_type="FLOAT")
    outer = node("Switch", node("Compare", frame(), 4), -1.0, inner, input_type="FLOAT")
    return at_frame(9, table(outer, early=node("Switch", node("Compare", frame(), 1), zone, input_type="FLOAT")))


@case
def read_only_when_another_is_not_skipped():
    first = count()

    def body(_, latest):
        return {"Skip": node("Compare", frame(), 3, operation="LESS_THAN"), "Latest": add(latest, first)}

    return at_frame(4, table(simulation(body, Latest=0.0)))


@cases(taken={"late": "GREATER_THAN", "with_a_gap": "NOT_EQUAL"})
def time_behind_a_switch(taken):
    zone = simulation(lambda delta, total: add(total, delta), Total=frame())
    return at_frame(5, table(node("Switch", node("Compare", frame(), 3, operation=taken), 0, zone, input_type="FLOAT")))


@cases(grouped=[False, True])
def inside_another(grouped):
    def inner(start=socket("Float")):
        return simulation(lambda _, total: add(total, 1), Total=start)

    def body(_, value):
        return add(value, node(group(inner), value) if grouped else inner(value))

    return at_frame(3, table(simulation(body, Value=0.5)))


@cases(zone=["repeat", "for_each", "closure"], grouped=[False, True])
def cannot_run_inside(zone, grouped):
    def inner(start=socket("Float")):
        return simulation(lambda _, total: add(total, 1), Total=start)

    def body(value):
        return add(value, node(group(inner), value) if grouped else inner(add(value, 0)))

    if zone == "repeat":
        return at_frame(2, table(repeat(2, lambda _, value: body(value), Value=0.5)))
    if zone == "closure":
        return at_frame(2, table(call(closure(lambda x="FLOAT": body(x)), X=0.5)))
    return at_frame(2, out(for_each(node("Points", 2), lambda index, _: node("Points", 1, body(index))), "Generated"))


@case
def around_other_zones():
    def body(_, geometry):
        raised = repeat(2, lambda i, points: node("SetPosition", points, Offset=add(i, frame())), Points=geometry)
        return out(for_each(raised, lambda _, point: join(point, point)), "Generated")

    return at_frame(3, simulation(body, Geometry=node("Points")))


@cases(last=[1, 3])
def field_item(last):
    def body(_, geometry, field):
        return store(join(geometry, node("Points")), before=field), add(field, 1)

    zone = simulation(body, Geometry=node("Points", 2), Field=ramp(10, 10))
    return at_frame(last, store(zone, zone))


@cases(domain=["POINT", "EDGE", "FACE", "CORNER", "CURVE", "INSTANCE"])
def field_domain(domain):
    nested = node("GeometryToInstance", [node("MeshLine", 2)])
    source = join(node("MeshGrid", 1, 1, 3, 2), node("CurvePrimitiveLine"), node("Points"), nested)
    zone = simulation(lambda _, g, field: (g, add(field, ramp())), {"Field": domain}, Geometry=source, Field=1.0)
    return at_frame(2, store(node("RealizeInstances", zone), zone))


@case
def fields_belong_to_the_geometry_before_them():
    def body(_, *items):
        return items

    turn = node("EulerToRotation", node("InputPosition"))
    a, b = node("Points", 2), node("Points", 3)
    zone = simulation(body, Early=ramp(1, 1), Turn=turn, A=a, First=ramp(1, 2), B=b, Second=ramp(1, 3))
    return at_frame(2, store(join(out(zone, "A"), out(zone, "B")), zone))


@case
def other_anonymous_attributes_are_lost():
    geometry, field = capture(node("Points", 2), ramp(1, 1))
    source = join(geometry, node("GeometryToInstance", [geometry]))
    zone = simulation(lambda _, kept: store(kept, inside=field), Geometry=source)
    return at_frame(1, store(zone, after=field))


@case
def skipped_frames_keep_fields():
    def body(_, geometry, field):
        return {"Skip": node("Compare", frame(), 1.5), "Geometry": geometry, "Field": add(field, 1)}

    zone = simulation(body, Geometry=node("Points", 2), Field=ramp())
    return at_frame(3, store(zone, zone))


@cases(realized=[False, True])
def materials_objects_and_collections(realized):
    inner = collection("Inner", [place(points([(0, 0, 1)]), (1, 0, 0))])
    outer = collection("Outer", [place(points([(0, 0, 2)]), (0, 1, 0))], [inner])
    thing = out(node("ObjectInfo", place(sample_mesh(materials=True), name="Thing"), True), "Geometry")
    painted = node("SetMaterial", node("MeshCircle", 3, fill_type="NGON"), Material=material("Oak"))
    zone = simulation(lambda _, kept: kept, Geometry=join(painted, thing, node("CollectionInfo", outer)))
    return at_frame(2, node("RealizeInstances", zone) if realized else zone)


def mixed_bundle():
    geometry, field = capture(node("Points", 2), ramp(1, 1))
    inner = node("CombineBundle", 5.0, ramp(1, 1), bundle_items=INNER)
    values = (geometry, 2.0, ramp(1, 1), "abc", inner, material("Oak"), closure(lambda: 9.0))
    return node("CombineBundle", *values, bundle_items=OUTER), field


INNER = [("FLOAT", "Deep"), ("FLOAT", "Deep field")]
OUTER = [
    ("GEOMETRY", "Geometry"),
    ("FLOAT", "Single"),
    ("FLOAT", "Field"),
    ("STRING", "Text"),
    ("BUNDLE", "Inner"),
    ("MATERIAL", "Paint"),
    ("CLOSURE", "Function"),
]


@cases(on_geometry=[False, True])
def bundles_keep_data_only(on_geometry):
    bundle, captured = mixed_bundle()
    zone = simulation(lambda _, kept: kept, Kept=node("SetGeometryBundle", None, bundle) if on_geometry else bundle)
    kept = out(node("GetGeometryBundle", zone), "Bundle") if on_geometry else zone
    parts = node("SeparateBundle", kept, bundle_items=OUTER)
    inner = node("SeparateBundle", out(parts, "Inner"), bundle_items=INNER)
    painted = node("SetMaterial", parts, Material=out(parts, "Paint"))
    return at_frame(2, store(painted, parts, inner, is_abc(out(parts, "Text")), call(out(parts, "Function")), captured))


@case
def list_item():
    numbers = node("FieldToList", 3, list_items=[("FLOAT", "Number")], Number=ramp())
    zone = simulation(lambda _, values: add(values, frame()), Values=numbers)
    return at_frame(3, table(node("ListGetItem", zone, 2), node("ListLength", zone)))
