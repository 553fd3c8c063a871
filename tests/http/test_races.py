"""Clients submit, cancel and vanish at random until the server is stopped under them. Most telling with a sanitizer."""

import contextlib
import http.client
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from httpkit import graphs
from httpkit.process import PATIENCE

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
