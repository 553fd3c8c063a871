"""Each bomb meets its limit, as a request and as a job, while another client is served."""

import pytest
from httpkit.bombs import BOMBS, bystander
from httpkit.process import Server, encode


@pytest.fixture(scope="module")
def capped():
    server = Server("--workers", 2, "--memory-mb", 1024, "--server-memory-mb", 2048, "--seconds", 100)
    yield server
    server.stop()


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_harms_nobody(capped, name):
    bomb = BOMBS[name]
    request = encode(bomb.request())
    with bystander(capped):
        bomb.check(capped.post("/v1/evaluate", request))
        if bomb.limit:
            reply = capped.post("/v1/jobs", request)
            bomb.check_problem(capped.await_job(reply.json["id"])["error"] if reply.status == 202 else reply.json)
