"""Clients submit, cancel and vanish at random, even as the server stops. Most telling with a sanitizer."""

import collections
import http.client
import os
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import FINAL_STATES
from httpkit.traffic import SMALL_CACHES, Traffic

CLIENTS, MOST_ROUNDS = 6, 5000
ROUNDS_BEFORE_STOP = int(os.environ.get("RACE_ROUNDS", "20"))


@pytest.mark.parametrize("is_durable", [False, True])
def test_every_errand_races_with_the_others_and_with_shutdown(serve, tmp_path, is_durable):
    store = ("--data", tmp_path, "--drain-seconds", 1) if is_durable else ()
    server = serve("--workers", 3, "--threads", 3, *SMALL_CACHES, *store)
    traffic, warmed_up, stopping = Traffic(server), threading.Semaphore(0), threading.Event()

    def client(seed):
        dice = random.Random(seed + CLIENTS * is_durable)
        try:
            for _ in range(ROUNDS_BEFORE_STOP):
                traffic.act(dice)
        finally:
            warmed_up.release()
        for _ in range(MOST_ROUNDS):
            try:
                traffic.act(dice)
            except (OSError, http.client.HTTPException, AssertionError):
                if stopping.is_set():
                    return
                raise

    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(client, seed) for seed in range(CLIENTS)]
        try:
            for _ in clients:
                warmed_up.acquire()
            status = server.status()
        finally:
            stopping.set()
            server.stop()
        for finished in clients:
            finished.result()
    assert all(status[cache]["hits"] > 0 for cache in ("plan_cache", "result_cache", "checkpoints"))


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
