"""Takes the figures of one workload. Times are in seconds, and sizes in bytes."""

import inspect
import json
import math
import statistics
import subprocess
import sys
import time

import blender_geometry
import bpy
import in_blender
import numpy as np
import results
from client import sending_seconds, serving
from httpkit.process import NODEMILL
from resident import resident_bytes
from verdict import judge

from casekit import graph, modifier, node, out
from nodemill_blender import export_object
from record import build_in_blender

RUNS, PATIENCE = 7, 1.5
SLIDER_SIZE, SLIDER_MOVES = 4, 9
# Meshes that are equivalent may have a few more or fewer vertices in their faces.
TRIANGLE_TOLERANCE = 0.01


class MismatchError(Exception):
    """The two did not do the same work, so their times say nothing."""


def repeated(measure):
    """Its results from RUNS calls, or from as few as two if they take over PATIENCE seconds."""
    found, deadline = [], time.monotonic() + PATIENCE
    while len(found) < 2 or (len(found) < RUNS and time.monotonic() < deadline):
        found.append(measure())
    return found


def build(workload, size):
    """Leaves the workload as Blender's scene, and gives its request. Each parameter is an input of the graph."""
    labels = [name.title() for name in inspect.signature(workload.build).parameters]

    def set_up():
        with graph.new_tree(workload.name) as tree:
            for label in labels:
                tree.interface.new_socket(label, socket_type="NodeSocketFloat").default_value = 1
            inputs = node("GroupInput")
            graph.finish(tree, {"Geometry": workload.build(*(out(inputs, label) for label in labels))})
        modifier(graph.host(), tree, Size=size)

    return export_object(build_in_blender(set_up)) | {"frame": workload.frame, "format": "glb", "cache": False}


def check_geometry(client, request):
    expected = blender_geometry.evaluate(graph.HOST, request["frame"])
    if not blender_geometry.point_count(expected):
        raise MismatchError("Blender makes nothing")
    verdict, why = judge(expected, results.geometry_of(client.evaluate(request, format="buffers").body))
    if verdict == "differs":
        raise MismatchError(why)
    return verdict


def check_triangles(ours, blenders):
    ours, blenders = results.triangles_drawn(ours), results.triangles_drawn(blenders)
    if not ours or not math.isclose(ours, blenders, rel_tol=TRIANGLE_TOLERANCE):
        raise MismatchError(f"the GLB draws {ours} triangles, and Blender's {blenders}")
    return ours


def filling_seconds(size):
    memory = np.ones(size, "u1")

    def fill():
        started = time.perf_counter()
        memory.fill(2)
        return time.perf_counter() - started

    return min(repeated(fill))


def warm(request, folder):
    frame, glb = request["frame"], folder / "warm.glb"
    with serving() as (client, _):
        request = client.stored(request)
        verdict = check_geometry(client, request)
        geometry_bytes = len(client.evaluate(request, format="buffers").body)
        blender_eval = min(repeated(lambda: in_blender.evaluate(frame)))
        blender_glb = min(repeated(lambda: in_blender.to_glb(frame, glb)))
        answers = repeated(lambda: client.evaluate(request))
        triangles = check_triangles(answers[-1].body, glb.read_bytes())
    return {
        "verdict": verdict,
        "triangles": triangles,
        "blender_eval": blender_eval,
        "blender_glb": blender_glb,
        "eval": min(answer.eval_seconds for answer in answers),
        "glb": min(answer.seconds for answer in answers),
        "eval_floor": filling_seconds(geometry_bytes),
        "glb_floor": sending_seconds(len(answers[-1].body), RUNS),
    }


def cold_blender(frame, folder):
    blend, glb = folder / "cold.blend", folder / "cold.glb"
    bpy.context.scene.frame_set(1)
    bpy.ops.wm.save_as_mainfile(filepath=str(blend), copy=True)
    started = time.monotonic()
    subprocess.run([sys.executable, in_blender.__file__, blend, str(frame), glb], check=True)
    ended, peak = glb.with_suffix(".figures").read_text().split()
    return float(ended) - started, int(peak), glb.read_bytes()


def cold(request, folder):
    """Each is one new process, from its start to its first GLB."""
    blender_seconds, blender_peak, blenders = cold_blender(request["frame"], folder)
    started = time.perf_counter()
    with serving() as (client, process):
        answer = client.evaluate(request)
        served, peak = time.perf_counter() - started, resident_bytes(process, "VmHWM")
        check_triangles(answer.body, blenders)
    (folder / "request.json").write_text(json.dumps(request))
    started = time.perf_counter()
    subprocess.run([NODEMILL, "eval", folder / "request.json", "-o", folder / "eval.glb"], check=True)
    return {
        "cold_command": time.perf_counter() - started,
        "cold_server": served,
        "blender_cold": blender_seconds,
        "peak": peak,
        "blender_peak": blender_peak,
    }


def best_eval(client, request):
    return min(repeated(lambda: client.evaluate(request, format="buffers").eval_seconds))


def threads(request):
    def seconds(count):
        with serving("--threads", count) as (client, _):
            return best_eval(client, client.stored(request))

    return {"one_thread": seconds(1), "two_threads": seconds(2)}


def growth(request, size):
    """How many times the time and the memory it takes to make ten times the elements."""

    def for_each_element(client, sized):
        profiled = client.evaluate(sized, format="buffers", profile=True)
        memory, seconds = results.peak_bytes(profiled.body), best_eval(client, sized)
        elements = results.element_count(results.geometry_of(client.evaluate(sized, format="buffers").body))
        return seconds / elements, memory / elements

    with serving() as (client, _):
        request = client.stored(request)
        small, large = (for_each_element(client, request | {"inputs": {"Size": size * n}}) for n in (1, 10))
    return {"time_growth": 10 * large[0] / small[0], "memory_growth": 10 * large[1] / small[1]}


def of_workload(workload, size, folder):
    request = build(workload, size)
    return warm(request, folder) | cold(request, folder) | threads(request) | growth(request, size)


def of_slider(workload, size, _folder):
    """Medians, since no request comes twice. Each value is also run in full, and must give the same bytes."""
    request = build(workload, size)
    with serving() as (client, _):
        request = client.stored(request)
        check_geometry(client, request)

        def sweep(cache):
            for move in range(SLIDER_MOVES):
                inputs = {"Size": size * SLIDER_SIZE, "Slider": (move + 1) / (SLIDER_MOVES + 1)}
                answer = client.evaluate(request, inputs=inputs, cache=cache)
                yield answer.eval_seconds, answer.seconds, hash(bytes(answer.body))

        (full_eval, full_glb, wanted), (eval_, glb, got) = (zip(*sweep(on), strict=True) for on in (False, True))
    if got != wanted:
        raise MismatchError("the cache changes the result")
    if len(set(got)) < SLIDER_MOVES:
        raise MismatchError("the slider does not change the result")
    series = {"full_eval": full_eval, "full_glb": full_glb, "eval": eval_, "glb": glb}
    return {name: statistics.median(seconds) for name, seconds in series.items()}


def idle_bytes():
    with serving() as (_, process):
        time.sleep(0.5)
        return resident_bytes(process, "VmRSS")
