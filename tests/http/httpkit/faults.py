"""Harms each kind of process while a cluster runs a batch, and checks that nothing is lost or done twice."""

import random
import signal
import time

from httpkit import graphs
from httpkit.batches import Batch
from httpkit.crashes import Follower, digests, undisturbed
from httpkit.nats import Cluster, await_health
from httpkit.process import wait_for

DEFAULT_LEASE = 15


class PatientFollower(Follower):
    """Asks again after a 503, as clients do."""

    def catch_up(self, batch):
        reply = batch.get(f"/finished?cursor={self.cursor}&limit=1000")
        if reply.status == 503:
            return False
        self.cursor = reply.expect(200).json["cursor"]
        self.rows += reply.json["rows"]
        return reply.json["done"]


def running_on(server, name):
    jobs = server.get("/v1/jobs?state=running").json.get("jobs", [])
    return [job["id"] for job in jobs if job["worker"] == name]


def freeze_at_work(server, worker, name):
    """Gives the jobs that it holds."""

    def caught():
        worker.process.send_signal(signal.SIGSTOP)
        held = running_on(server, name)
        time.sleep(0.1)  # for what it had sent to arrive
        if held := sorted(set(held) & set(running_on(server, name))):
            return held
        worker.process.send_signal(signal.SIGCONT)
        return None

    return wait_for(caught)


def await_elsewhere(server, jobs, name):
    wait_for(lambda: all(server.get(f"/v1/jobs/{job}").json.get("worker", name) != name for job in jobs))


def leader_of(servers, stream):
    name = servers[0].request(f"$JS.API.STREAM.INFO.{stream}").get("cluster", {}).get("leader")
    return next((server for server in servers if server.folder.name == name), servers[0])


def survive_faults(servers, jobs, seed, lease=None):
    """Gives the seconds that the dead worker's job took to run elsewhere. A single NATS server is started again."""
    dice = random.Random(seed)
    rows = [{"Size": 1 + row / jobs, "Side": dice.randint(50, 110)} for row in range(jobs)]
    request = {"graph": graphs.endless(noises=4), "rows": rows, "headers": {"Idempotency-Key": "the batch"}}
    expected, follower = undisturbed(request), PatientFollower()

    with Cluster(",".join(server.url for server in servers), lease) as cluster:
        doomed, kept = cluster.front_end("--log", "none"), cluster.front_end("--log", "none")
        killed, frozen = (cluster.worker(name, "--log", "none") for name in ("killed", "frozen"))
        await_health(doomed)
        await_health(kept)
        batch = Batch.submit(doomed, **request)
        follower.await_rows(batch, jobs // 10)

        doomed.crash()
        batch = batch.on(kept)
        assert Batch.submit(kept, **request) == batch
        follower.await_rows(batch, jobs // 5)

        # Both stay away until their leases are over, so that most of the batch is left for what follows.
        frozen.process.send_signal(signal.SIGSTOP)
        dead_jobs, frozen_jobs = freeze_at_work(kept, killed, "killed"), freeze_at_work(kept, frozen, "frozen")
        killed.crash()
        died = time.monotonic()
        time.sleep(lease or DEFAULT_LEASE)
        cluster.worker("heir", "--log", "none")
        await_elsewhere(kept, dead_jobs, "killed")
        seconds = time.monotonic() - died
        await_elsewhere(kept, frozen_jobs, "frozen")
        frozen.process.send_signal(signal.SIGCONT)

        victim = leader_of(servers, f"KV_{cluster.name}")
        assert batch.view()["queued"] > 0
        victim.kill()
        if len(servers) == 1:
            victim.start()
        follower.await_rows(batch, jobs + 1)

        # A job that had ended twice would have come twice, or have other timings now. A new front end reads it afresh.
        batch = batch.on(cluster.front_end("--log", "none"))
        await_health(batch.server)
        assert sorted(follower.rows, key=lambda row: row["row"]) == batch.rows()
        assert (batch.view()["succeeded"], kept.status()["jobs"]["succeeded"]) == (jobs, jobs)
        assert all(kept.job(job)["crashes"] > 0 for job in dead_jobs + frozen_jobs)
        assert digests(batch) == expected
        return seconds
