"""Kills a server again and again while it runs a batch, and checks that nothing is lost or done twice."""

import hashlib
import random
import subprocess
import time

from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import NODEMILL, Server, wait_for

OPTIONS = ("--workers", 3, "--threads", 1, "--log", "none")


def digests(batch):
    with batch.archive() as archive:
        results = [name for name in archive.namelist() if name != "manifest.json"]
        return {name: hashlib.blake2b(archive.read(name)).digest() for name in results}


def undisturbed(request):
    server = Server(*OPTIONS)
    try:
        batch = Batch.submit(server, **request)
        batch.await_end()
        return digests(batch)
    finally:
        server.stop()


def kill_as_it_starts(folder, dice):
    command = [NODEMILL, "serve", "--listen", "127.0.0.1:0", "--data", folder, *OPTIONS]
    with subprocess.Popen(map(str, command), stdout=subprocess.DEVNULL) as process:
        time.sleep(dice.uniform(0, 0.015))
        process.kill()


class Follower:
    """Reads each row as it ends, with one cursor across all restarts."""

    def __init__(self):
        self.cursor, self.rows = "", []

    def catch_up(self, batch):
        page = batch.finished(self.cursor)
        self.cursor = page["cursor"]
        self.rows += page["rows"]
        return page["done"]

    def await_rows(self, batch, count):
        wait_for(lambda: self.catch_up(batch) or len(self.rows) >= count)


def survive_kills(folder, jobs, kills, seed):
    """Gives the number of jobs that were interrupted. About half of the results are files, and half in the database."""
    dice = random.Random(seed)
    rows = [
        {"Size": 1 + row / jobs, "Side": dice.choice([dice.randint(20, 30), dice.randint(60, 120)])}
        for row in range(jobs)
    ]
    request = {"graph": graphs.endless(noises=1), "rows": rows, "headers": {"Idempotency-Key": "the batch"}}
    expected, follower = undisturbed(request), Follower()

    server = Server("--data", folder, *OPTIONS)
    try:
        batch = Batch.submit(server, **request)
        for moment in sorted(dice.sample(range(jobs * 4 // 5), kills)):
            follower.catch_up(batch)
            follower.await_rows(batch, max(moment, len(follower.rows) + 1))
            time.sleep(dice.uniform(0, 0.005))
            server.crash()
            if dice.random() < 0.3:
                kill_as_it_starts(folder, dice)
            server = Server("--data", folder, *OPTIONS)
            batch = batch.on(server)
            assert Batch.submit(server, **request) == batch
        follower.await_rows(batch, jobs + 1)

        # A job that had ended twice would have come twice, or have other timings now.
        assert sorted(follower.rows, key=lambda row: row["row"]) == batch.rows()
        assert (batch.view()["succeeded"], server.status()["jobs"]["succeeded"]) == (jobs, jobs)
        assert digests(batch) == expected
        return sum(job["crashes"] > 0 for job in server.get(f"/v1/jobs?batch={batch.id}&limit=1000").json["jobs"])
    finally:
        server.stop()
