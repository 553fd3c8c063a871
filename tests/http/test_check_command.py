import re

import pytest
from httpkit import graphs
from httpkit.process import nodemill


def check(nodes, result, **groups):
    main = {"nodes": nodes, "outputs": [{"name": "Out", "type": "geometry", "value": {"node": result}}]}
    done = nodemill("check", "-", stdin={"main": "Main", "groups": {"Main": main, **groups}})
    return done.returncode, re.findall(r"nodemill: (\w+): .*\n  in node '(.*)' of group '(.*)'", done.stderr)


def test_a_sound_request_passes_in_silence_and_is_not_evaluated():
    nodes = {"grid": {"type": "MeshGrid", "inputs": [1, 1, 1 << 20, 1 << 20]}}
    assert check(nodes, "grid") == (0, [])


def test_every_unsupported_node_is_listed_even_behind_another():
    nodes = {
        "a": {"type": "Absent", "inputs": {"Mesh": {"node": "b"}}},
        "b": {"type": "JoinGeometry", "inputs": [[{"node": "c"}, {"node": "call"}, {"node": "e", "mute": True}]]},
        "c": {"type": "MeshCircle", "fill_type": "PETALS"},
        "call": {"type": "Group", "group": "Part"},
        "d": {"type": "Absent", "mute": True},
        "e": {"type": "Absent"},
    }
    part = {"nodes": {"x": {"type": "Lost"}}, "outputs": [{"name": "G", "type": "geometry", "value": {"node": "x"}}]}
    assert check(nodes, "a", Part=part, Spare=part) == (
        1,
        [
            ("unknown_node", "a", "Main"),
            ("unknown_mode", "c", "Main"),
            ("unused", "e", "Main"),
            ("unknown_node", "x", "Part"),
            ("unused", "x", "Spare"),
        ],
    )


def test_what_feeds_a_zone_or_ends_a_loop_counts():
    nodes = {
        "count": {"type": "Absent"},
        "begin": {"type": "RepeatInput", "paired_output": "end", "inputs": [{"node": "count"}]},
        "loop": {"type": "Loop", "group": "Body"},
        "end": {"type": "RepeatOutput", "inputs": [{"node": "loop"}]},
    }
    body = {
        "nodes": {"done": {"type": "Absent"}, "stop": {"type": "LoopBreak", "inputs": [{"node": "done"}]}},
        "outputs": [{"name": "G", "type": "geometry"}],
    }
    assert check(nodes, "end", Body=body) == (1, [("unknown_node", "done", "Body"), ("unknown_node", "count", "Main")])


@pytest.mark.parametrize(("taken", "verdict"), [(False, (0, "unused")), (True, (1, "unknown_node"))])
def test_a_switch_that_never_takes_a_node_makes_it_harmless(taken, verdict):
    nodes = {"x": {"type": "Absent"}, "pick": {"type": "Switch", "input_type": "GEOMETRY"}}
    nodes["pick"]["inputs"] = {"Switch": taken, "True": {"node": "x"}}
    assert check(nodes, "pick") == (verdict[0], [(verdict[1], "x", "Main")])


def test_other_faults_are_reported_too():
    nodes = {"x": {"type": "Absent"}, "n": {"type": "Math"}, "join": {"type": "SetID", "inputs": [{"node": "n"}]}}
    assert check(nodes, "join") == (1, [("unused", "x", "Main"), ("wrong_type", "join", "Main")])
    done = nodemill("check", "-", stdin={"graph": graphs.grid(), "inputs": {"Size": 0}})
    assert (done.returncode, "at least 0.1" in done.stderr) == (1, True)
    done = nodemill("check", "-", stdin=b"{")
    assert (done.returncode, "invalid_json" in done.stderr) == (1, True)
