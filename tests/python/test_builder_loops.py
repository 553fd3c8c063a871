"""Loops and functions, held against the same code in plain Python."""

from typing import Annotated

import numpy as np
import pytest
from clientkit import plain

from nodemill import Geometry, GraphError, Points, ServerError
from nodemill.graph import Function, Input, Vector, each, elements, group, nodes, repeat, simulate, typed, where


@group
def fibonacci(n: int = 10):
    for loop in repeat(n, a=0, b=1):
        loop.a, loop.b = loop.b, loop.a + loop.b
    return loop.a


@pytest.mark.parametrize(("n", "expected"), [(0, 0), (1, 1), (10, 55), (40, 102334155)])
def test_variables_are_fed_back(client, n, expected):
    assert client.evaluate(fibonacci, {"N": n})["Value"] == expected


def test_nested_loops_see_the_values_and_indices_around_them(client):
    @group
    def table(n: int = 4, weight: float = 0.5):
        for outer in repeat(n, total=0.0):
            for inner in repeat(outer.index + 1, row=0.0):
                inner.row += (outer.index * 10 + inner.index) * weight + outer.count
            outer.total += inner.row
        return outer.total

    assert client.evaluate(table)["Value"] == sum((i * 10 + j) * 0.5 + 4 for i in range(4) for j in range(i + 1))


@pytest.mark.parametrize("limit", [0, 4, 11, 1000])
@pytest.mark.parametrize("over", ["a count", "a list"])
def test_stop_if_is_pythons_break(client, limit, over):
    numbers = [0, 1, 2, 3, 4, 5, 6]

    @group
    def graph(limit: int):
        variables = {"before": 0, "after": 0, "last": 0}
        listed = over == "a list"
        for loop, n in each(numbers, **variables) if listed else ((it, it.index) for it in repeat(7, **variables)):
            loop.before += n
            if listed:
                loop.append(early=n)
            loop.stop_if(loop.before >= limit)
            loop.after += n
            if listed:
                loop.append(late=n, when=n % 2 == 1)
            loop.stop_if(n == 5)
            loop.last = n
        return {name: getattr(loop, name) for name in [*variables, *(["early", "late"] if listed else [])]}

    expected = {"before": 0, "after": 0, "last": 0, "early": [], "late": []}
    for n in numbers:
        expected["before"] += n
        expected["early"].append(n)
        if expected["before"] >= limit:
            break
        expected["after"] += n
        expected["late"] += [n] * (n % 2)
        if n == 5:
            break
        expected["last"] = n
    outputs = plain(client.evaluate(graph, {"Limit": limit}))
    assert len(outputs) == (5 if over == "a list" else 3)
    assert outputs == {name: expected[name] for name in outputs}


def test_lists_are_zipped_and_appended_to(client):
    @group
    def graph(xs: list[int], ys: list[float]):
        for loop, x, y in each(xs, ys):
            loop.append(products=x * y, both=[x, y])
        for counting in repeat(3):
            counting.append(squares=counting.index**2)
        return {"Products": loop.products, "Both": loop.both, "Squares": counting.squares}

    outputs = plain(client.evaluate(graph, {"Xs": [1, 2], "Ys": [0.5, 1.5, 9]}))
    assert outputs == {"Products": [0.5, 3], "Both": [1, 0.5, 2, 1.5], "Squares": [0, 1, 4]}


def test_geometry_and_lists_are_variables_under_any_name(client):
    @group
    def graph(iterations: int = 3):
        for loop in repeat(iterations, geometry=Geometry(), iterations=0.5, seen=typed([], list[int])):
            loop.geometry = nodes.JoinGeometry(loop.geometry, nodes.Points(position=(loop.index, iterations, 0)))
            loop.iterations = loop.index
            loop.seen = nodes.AppendToList(loop.seen, loop.index)
        return {"Points": loop.geometry, "Half": loop.iterations / 4, "Seen": loop.seen}

    result = client.evaluate(graph)
    assert result.geometry.points.positions.tolist() == [[0, 3, 0], [1, 3, 0], [2, 3, 0]]
    assert (result["Half"], result["Seen"].tolist()) == (0.5, [0, 1, 2])


def test_elements_are_joined_and_other_values_leave_as_fields(client):
    @group
    def graph(base: Geometry):
        x = nodes.InputPosition().x
        for point in elements(base, selection=x > 2):
            circle = nodes.MeshCircle(vertices=point.at(x))
            point.rings = nodes.JoinGeometry(circle, point.shape)
            point.number = point.index
        return nodes.StoreNamedAttribute(point.rings, name="ring", value=point.number)

    geometry = client.evaluate(graph, {"Base": Points([(3, 0, 0), (1, 0, 0), (4, 0, 0)])}).geometry
    assert geometry.mesh.attributes["ring"].data.tolist() == [0] * 3 + [1] * 4
    assert geometry.points.positions[:, 0].tolist() == [3, 4]


def test_a_simulation_steps_once_a_frame(client):
    @group
    def fall(gravity: float = 10):
        for step in simulate(speed=0.0, frames=0):
            step.speed += gravity * step.delta_time
            step.frames += 1
        return {"Speed": step.speed, "Frames": step.frames}

    assert client.evaluate(fall, frame=5, fps=8).outputs == {"Speed": 5, "Frames": 5}


@group
def square(x: float):
    return x * x


@group
def line(x: float, slope: float = 1):
    return x * slope


@group
def integrate(curve: Annotated[Function, Input(choices=[line])] = square):
    for loop in repeat(4, area=0.0):
        loop.area += curve(loop.index)
    return loop.area


def test_a_function_is_a_default_or_comes_with_the_request(client):
    stored = client.upload(integrate)
    functions = [None, line, line.bind(slope=3), {"group": "Line", "bind": {"Slope": 2}}]
    areas = [client.evaluate(stored, function and {"Curve": function})["Value"] for function in functions]
    assert areas == [14, 6, 18, 12]


def test_a_function_that_the_server_has_lost_is_uploaded_again(client):
    assert client.evaluate(integrate, {"Curve": line})["Value"] == 6
    client.delete(client.upload(line))
    assert client.evaluate(integrate, {"Curve": line})["Value"] == 6


def test_functions_are_passed_chosen_and_close_over_their_surroundings(client):
    @group
    def graph(offset: float = 100, steep: bool = True):
        @group
        def shifted(x: float):
            return x + offset

        chosen = where(steep, line.bind(slope=offset), square)
        return {"Closed": integrate(shifted), "Chosen": chosen(x=2)}

    assert client.evaluate(graph).outputs == {"Closed": 406, "Chosen": 200}
    assert client.evaluate(graph, {"Steep": False})["Chosen"] == 4


def test_a_list_of_functions_under_a_contract(client):
    @group(implements="force")
    def wind(speed: float = 1):
        return {"Force": (speed, 0, 0)}

    @group(implements="force")
    def drag(velocity: Vector = (0, 0, 0)):
        return {"Force": -velocity}

    @group
    def total(forces: Annotated[list[Function], Input(contract="force")] = (wind,)):
        for loop, force in each(forces, total=(0, 0, 0)):
            loop.total += force(time=0, velocity=(0, 2, 0))
        return loop.total

    assert client.evaluate(total)["Value"] == [1, 0, 0]
    assert client.evaluate(total, {"Forces": [wind.bind(speed=5), drag]})["Value"] == [5, -2, 0]
    with pytest.raises(ServerError) as caught:
        client.evaluate(total, {"Forces": [square]})
    assert caught.value.code == "function_mismatch"


def test_a_group_is_a_contract_and_functions_take_fields(client):
    @group
    def lifted(height: Annotated[Function, Input(contract=square)]):
        return nodes.SetPosition(Points([(2, 0, 0), (3, 0, 0)]), offset=(0, 0, height(nodes.InputPosition().x)))

    for inputs, heights in [({}, [4, 9]), ({"Height": line.bind(slope=-1)}, [-2, -3])]:
        np.testing.assert_array_equal(client.evaluate(lifted, inputs).geometry.points.positions[:, 2], heights)


def test_a_function_recurses_through_a_value(client):
    @group
    def factorial(n: int, itself: Function):
        return where(n > 1, n * itself(n=n - 1, itself=itself, returns=int), 1)

    assert client.evaluate(group(lambda: factorial(5, factorial)))["Value"] == 120


def leaves_early():
    for loop in repeat(3, total=0):
        loop.total += 1
        break
    return loop.total


def leaks():
    for loop in repeat(3):
        inside = loop.index * 2
    return inside


def narrows():
    for loop in repeat(3, total=0):
        loop.total += 0.5


def misspells():
    for loop in repeat(3, total=0):
        loop.totl = 1


def assigns_the_outer_loop():
    for outer in repeat(3, total=0):
        for _ in repeat(3):
            outer.total += 1


def calls_the_unknown(function: Function):
    return function(x=1)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (leaves_early, "left with break or return"),
        (leaks, "A value of 'Leaks loop' is used outside it"),
        (narrows, "'total' begins as int, but is assigned float"),
        (misspells, "no variable 'totl'. Did you mean 'total'"),
        (assigns_the_outer_loop, "Only the loop's own body can assign 'total'"),
        (calls_the_unknown, "returns=float"),
        (lambda: list(repeat(3, index=0)), "cannot be named 'index'"),
        (lambda n=3: list(each(n)), "`each` takes lists, not int"),
        (lambda: line.bind(slop=2), "'Line' has no input 'slop'. Did you mean 'Slope'"),
    ],
)
def test_a_mistake_is_named(client, function, message):
    with pytest.raises(GraphError, match=message):
        client.document(group(function))
