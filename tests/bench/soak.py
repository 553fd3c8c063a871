"""soak.py MINUTES: mixed good, bad and abandoned requests. Memory, open files and the disk must stay flat."""

import os
import random
import re
import statistics
import sys
import tempfile
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from httpkit.process import Server, wait_for
from httpkit.traffic import SMALL_CACHES, Traffic

CLIENTS, SHARE_OF_A_CORE, RESTS = 4, 0.25, 20
# How much higher the last quarter of the rests may be than the second; the first fills the caches.
# The disk goes up and down by the room that it has for results.
SLACK = {"resident MB": 4, "counted MB": 2, "open files": 0, "threads": 0, "disk MB": 8}


def processor_seconds(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return time.process_time() + (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def work(traffic, dices, seconds):
    """Clients that are ahead of the pace pause together, so their errands still overlap. Gives the wrong replies."""
    started, spent, faults = time.monotonic(), processor_seconds(traffic.server), []

    def client(dice):
        while (elapsed := time.monotonic() - started) < seconds:
            if processor_seconds(traffic.server) - spent > elapsed * SHARE_OF_A_CORE:
                time.sleep(1 - elapsed % 1)
                continue
            try:
                traffic.act(dice)
            except AssertionError:
                faults.append(traceback.format_exc())

    with ThreadPoolExecutor(CLIENTS) as threads:
        list(threads.map(client, dices))
    return faults


def at_rest(server, folder):
    """Deleting an asset empties the result cache, whose content varies most. An idle server frees its spare pages."""
    server.await_workers(0)
    server.delete(f"/v1/assets/{server.upload({'points': {'positions': [7, 7, 7]}}, 'assets')}").expect(204)
    time.sleep(1.5)
    wait_for(lambda: server.status()["memory"]["spare_bytes"] == 0 or time.sleep(0.5))
    status, process = server.status(), Path(f"/proc/{server.process.pid}")
    return {
        "resident MB": status["memory"]["resident_bytes"] / 2**20,
        "counted MB": status["memory"]["counted_bytes"] / 2**20,
        "open files": min(len(list((process / "fd").iterdir())) for _ in range(20)),
        "threads": len(list((process / "task").iterdir())),
        "disk MB": sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 2**20,
    }


def server_errors(server):
    """Counted by the server, so replies that nobody waited for are among them."""
    lines = server.get("/metrics").expect(200).body.decode().splitlines()
    return [line for line in lines if re.match(r'nodemill_http_requests_total.*code="5.*} [1-9]', line)]


def soak(server, folder, minutes):
    traffic, dices, rests = Traffic(server), [random.Random(seed) for seed in range(CLIENTS)], []
    faults = []
    print(*(f"{name:>12}" for name in ["replies", *SLACK]))
    for _ in range(RESTS):
        faults += work(traffic, dices, minutes * 60 / RESTS)
        rests.append(at_rest(server, folder))
        print(f"{traffic.statuses.total():12}", *(f"{value:12.1f}" for value in rests[-1].values()), flush=True)
    print("Replies by status:", dict(sorted(traffic.statuses.items())))
    faults += server_errors(server)
    for name, slack in SLACK.items():
        early, late = (statistics.median(rest[name] for rest in rests[n * RESTS // 4 :][: RESTS // 4]) for n in (1, 3))
        print(f"{name}: {early:.1f} in the second quarter, {late:.1f} in the last")
        faults += [f"{name} grew by more than {slack}"] if late > early + slack else []
    return faults


def main():
    with tempfile.TemporaryDirectory() as folder:
        server = Server("--data", folder, *SMALL_CACHES, "--spare-seconds", 1, "--log", "problems")
        try:
            faults = soak(server, Path(folder), float(sys.argv[1]))
        finally:
            server.stop()
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
