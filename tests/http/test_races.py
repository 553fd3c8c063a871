"""Clients submit, cancel and vanish at random, even as the server stops. Most telling with a sanitizer."""

import collections
import contextlib
import http.client
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import FINAL_STATES, PATIENCE

CLIENTS, ROUNDS_BEFORE_STOP, MOST_ROUNDS = 6, 25, 2000


def submit_and_cancel(server, dice):
    job = server.submit(graphs.endless(), inputs={"Side": dice.choice([2, 200])})
    events = server.events(job)
    next(events)
    time.sleep(dice.random() / 100)
    server.cancel(job)
    events.close()


def hang_up(server, dice):
    caller = server.send("POST", "/v1/evaluate", {"graph": graphs.endless(), "inputs": {"Side": dice.choice([2, 200])}})
    time.sleep(dice.random() / 50)
    caller.close()


def evaluate_under_deletion(server, dice):
    size = dice.randint(1, 3)
    graph = server.upload(graphs.grid(size))
    reply = server.get(f"/v1/graphs/{graph}/result.json?Side=9")
    if reply.status != 404:
        assert graphs.width(reply.expect(200).json["outputs"]) == size
    server.delete(f"/v1/graphs/{graph}")


def test_submit_cancel_hang_up_and_shutdown_race(serve):
    server = serve("--workers", 3, "--plan-cache-mb", 1)
    warmed_up, stopping = threading.Semaphore(0), threading.Event()

    def client(seed):
        dice = random.Random(seed)

        def act(rounds):
            for _ in range(rounds):
                dice.choice([submit_and_cancel, hang_up, evaluate_under_deletion])(server, dice)

        try:
            act(ROUNDS_BEFORE_STOP)
        finally:
            warmed_up.release()
        with contextlib.suppress(OSError, http.client.HTTPException, AssertionError, StopIteration):
            act(MOST_ROUNDS)
        assert stopping.is_set()

    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(client, seed) for seed in range(CLIENTS)]
        for _ in clients:
            warmed_up.acquire()
        stopping.set()
        server.process.terminate()
        assert server.process.wait(PATIENCE) == 0
        for finished in clients:
            finished.result()


def test_batches_keep_their_counts_while_cancels_retries_and_deletions_race(serve, tmp_path):
    options = ("--data", tmp_path, "--workers", 3, "--log", "none")
    server = serve(*options)
    graph = server.upload(graphs.grid())
    rows = [{"Side": 2000 if row % 3 == 0 else 2 + row} for row in range(12)]  # every third fails
    batches = []

    def meddle(seed):
        dice = random.Random(seed)
        for step in range(40):
            if step % 10 == 0:
                batches.append(Batch.submit(server, graph, limits={"memory_mb": 1}, rows=rows))
            batch = dice.choice(batches[-4:]).id
            row = f"{batch[:-8]}{dice.randint(1, len(rows)):08x}"
            calls = [("POST", f"batches/{batch}/retry"), ("POST", f"jobs/{row}/cancel")] * 6
            method, path = dice.choice([*calls, ("POST", f"batches/{batch}/cancel"), ("DELETE", f"batches/{batch}")])
            assert server.call(method, f"/v1/{path}").status in (200, 204, 404, 409)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(meddle, range(4)))
    totals = collections.Counter()
    for batch in batches:
        if batch.get().status == 200:
            view, states = batch.await_end(), collections.Counter(row["state"] for row in batch.rows())
            assert (collections.Counter({state: view[state] for state in FINAL_STATES}), states.total()) == (states, 12)
            assert sorted(row["row"] for row in batch.finished()["rows"]) == list(range(1, 13))
            totals += states
    counts = server.status()["jobs"]
    assert collections.Counter({state: counts[state] for state in ("queued", "running", *FINAL_STATES)}) == totals
    server.crash()
    assert serve(*options).status()["jobs"] == counts
