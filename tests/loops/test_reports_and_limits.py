"""What serial loops tell of their iterations, and how they are stopped."""

import pytest
from test_loop import index, is_at

from documents import Graph, socket

KINDS = pytest.mark.parametrize("kind", ["Loop", "ListLoop"])


def summing(kind, body, term):
    """The body as a group whose loop has one output: the sum of the terms."""
    total = body("Math", body.input("Sum", "float", output=True), term)
    if kind == "Loop":
        return body.group(Sum=("float", total))
    body("Reassign", total, parameter="Sum")
    return body.group()


def nested(kind, inner, term, outer_count, inner_count):
    outer, g = Graph(), Graph()
    # The inner loop starts from the outer index, or it would be lifted out.
    more = outer(kind, inner_count, index(outer), group="Inner")
    groups = {"Inner": summing(kind, inner, term), "Outer": summing(kind, outer, more)}
    return g.document(g(kind, outer_count, group="Outer"), "float", **groups)


def endless(kind):
    inner = Graph()
    return nested(kind, inner, index(inner), 10**8, 10**8)


def vertex_count(body, mesh):
    return body("AttributeDomainSize", mesh)


@KINDS
def test_a_thousand_equal_warnings_are_one_that_names_the_first_iteration(mill, kind):
    body, g = Graph(), Graph()
    ring = body("MeshCircle", Vertices=body("IntegerMath", 9, index(body), operation="SUBTRACT"))
    document = g.document(g(kind, 1007, group="Body"), "float", Body=summing(kind, body, vertex_count(body, ring)))
    total, (warning,) = mill.warned(document)
    assert total == sum(range(3, 10))
    assert [warning[key] for key in ("group", "node", "count", "iteration")] == ["Body", ring["node"], 1000, [7]]


@KINDS
def test_a_warning_names_the_iteration_of_each_loop_around_it(mill, kind):
    inner = Graph()
    inner("Warning", is_at(inner, 2), "seen")
    _, (warning,) = mill.warned(nested(kind, inner, 1, 3, 4))
    assert (warning["message"], warning["count"], warning["iteration"]) == ("seen", 3, [0, 2])


@KINDS
def test_invariant_work_is_done_once_and_only_if_the_loop_runs(mill, kind):
    body, g = Graph(), Graph()
    group = summing(kind, body, vertex_count(body, body("MeshCircle", Vertices=2)))
    document = g.document(g(kind, g.input("Times", "int"), group="Body"), "float", Body=group)
    _, (warning,) = mill.warned(document, inputs={"Times": 50})
    assert warning["count"] == 1
    assert mill.value(document, inputs={"Times": 0}) == 0


@KINDS
def test_an_error_says_which_iteration_of_each_loop(mill, kind):
    inner = Graph()
    huge = inner("Switch", inner("Compare", {"input": "Sum"}, 6, operation="EQUAL"), 1, 10**8, input_type="INT")
    filled = inner("FillList", huge)
    document = nested(kind, inner, inner("ListLength", filled), 5, 4)
    problem = mill.reply(document, limits={"memory_mb": 8}).problem(422, "memory_limit")
    assert (problem["group"], problem["node"]) == ("Inner", filled["node"])
    assert "iteration 3 of" in problem["detail"]
    assert problem["detail"].count("iteration") == 2


@KINDS
def test_a_count_past_the_limit_is_refused_before_the_loop_starts(mill, kind):
    body, g = Graph(), Graph()
    body("LoopEntry" if kind == "Loop" else "BreakCondition", is_at(body, 2, "LESS_THAN"))
    document = g.document(g(kind, g.input("Times", "int"), group="Body"), "float", Body=summing(kind, body, 1))
    assert mill.value(document, inputs={"Times": 100}, limits={"iterations": 100}) == 2
    for times, limits in ((101, {"iterations": 100}), (2**31 - 1, {})):
        problem = mill.reply(document, inputs={"Times": times}, limits=limits).problem(422, "limit_exceeded")
        assert (problem["group"], problem["node"]) == ("Main", "n0")
        assert str(times) in problem["detail"]


@KINDS
def test_the_deadline_is_seen_inside(mill, kind):
    mill.reply(endless(kind), limits={"seconds": 0.05}).problem(422, "time_limit")


def test_a_generator_is_held_to_the_memory_limit(mill):
    body, g = Graph(), Graph()
    document = g.document(g("ListLoop", 10**8, group="Body"), "int[]", Body=body.group(Out=("int", index(body))))
    assert mill.reply(document, limits={"memory_mb": 1}).problem(422, "memory_limit")["node"] == "n0"


@KINDS
@pytest.mark.parametrize("outer_count", [1, 10**4])
def test_progress_moves_forward_with_inner_iterations_and_a_cancel_is_seen(mill, kind, outer_count):
    inner = Graph()
    noise = inner("TexNoise", W=index(inner), Detail=15, noise_dimensions="4D")
    job = mill.submit(nested(kind, inner, socket(noise, 0), outer_count, 10**8 // outer_count))
    seen = [0]

    def has_moved_often(state):
        assert state["state"] in ("queued", "running")
        assert seen[-1] <= state["progress"] < 1
        seen.append(state["progress"])
        return len(set(seen)) > 4

    mill.await_job(job, has_moved_often)
    mill.cancel(job)
    assert mill.await_job(job)["state"] == "cancelled"
