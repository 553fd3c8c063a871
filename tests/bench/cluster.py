"""Measures a cluster on this machine, with one NATS server or three. Run it with `make bench-cluster`."""

import argparse
import contextlib
import os
import statistics
import tempfile
import time
from pathlib import Path

from httpkit import graphs, spec
from httpkit.batches import Batch
from httpkit.nats import Cluster, Nats, await_health, members, replicated
from httpkit.process import Server, encode, read_reply, wait_for

QUIET = ("--log", "none")


def cpu_seconds(*daemons):
    ticks = (
        Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13] for daemon in daemons
    )
    return sum(int(count) for pair in ticks for count in pair) / os.sysconf("SC_CLK_TCK")


def median_ms(act, rounds):
    def lap(size):
        started = time.perf_counter()
        act(size)
        return time.perf_counter() - started

    return 1000 * statistics.median(lap(1 + turn / rounds) for turn in range(rounds))


def latencies(server, rounds):
    """Of a small job from its submission to its result's bytes, and of a small evaluation. No two results are equal."""
    graph, connection = server.upload(graphs.grid()), server.connect()

    def call(method, target, body=None):
        connection.request(method, target, encode(body))
        return read_reply(connection)

    def job(size):
        accepted = call("POST", "/v1/jobs", {"graph": graph, "inputs": {"Size": size}}).expect(202)
        call("GET", f"/v1/jobs/{accepted.json['id']}/result?wait=60").expect(200)

    def evaluation(size):
        call("POST", "/v1/evaluate", {"graph": graph, "inputs": {"Size": size + 1}}).expect(200)

    return median_ms(job, rounds), median_ms(evaluation, rounds)


def jobs_a_second(server, graph, count, **request):
    started = time.perf_counter()
    sweep = {"Size": {"from": 1, "to": 2, "count": count}}
    assert Batch.submit(server, graph, sweep=sweep, cache=False, **request).get("?wait=3600").json["succeeded"] == count
    return count / (time.perf_counter() - started)


def measure(servers, scale):
    with contextlib.ExitStack() as stack:
        alone = Server("--workers", 1, "--threads", 1, *QUIET)
        stack.callback(alone.stop)
        cluster = stack.enter_context(Cluster(",".join(server.url for server in servers)))
        front, workers = cluster.front_end(*QUIET), [cluster.worker("first", *QUIET)]
        await_health(front)
        wait_for(lambda: "first" in members(front))

        for what, one, many in zip(
            ("job", "evaluation"), latencies(alone, 20 * scale), latencies(front, 20 * scale), strict=True
        ):
            print(f"A small {what}: {one:.2f} ms alone, {many:.2f} ms in the cluster (target: under 10 more)")

        heavy = {"graph": graphs.endless(noises=30), "count": 4 * scale, "inputs": {"Side": 100}}
        rates = [jobs_a_second(front, **heavy)]
        workers.append(cluster.worker("second", *QUIET))
        wait_for(lambda: "second" in members(front))
        rates.append(jobs_a_second(front, **heavy))
        print(f"Heavy jobs: {rates[0]:.2f} a second on one worker, {rates[1] / rates[0]:.2f}x on two (target: 1.7x)")

        count, parts = 400 * scale, {"NATS": servers, "the front end": [front], "workers": workers}
        before = {name: cpu_seconds(*daemons) for name, daemons in parts.items()}
        rate = jobs_a_second(front, graphs.grid(), count)
        costs = (
            f"{(cpu_seconds(*daemons) - before[name]) * 1000 / count:.2f} ms in {name}"
            for name, daemons in parts.items()
        )
        print(f"Small rows: {rate:.0f} a second. Processor time for each: {', '.join(costs)}")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--replicas", type=int, choices=(1, 3), default=1)
parser.add_argument("--scale", type=int, default=10, help="1 takes a few seconds")
arguments = parser.parse_args()
with tempfile.TemporaryDirectory(dir=spec.ROOT / "build") as name, contextlib.ExitStack() as running:
    started = replicated(Path(name)) if arguments.replicas > 1 else [Nats(Path(name) / "nats")]
    measure([running.enter_context(server) for server in started], arguments.scale)
