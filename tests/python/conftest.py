import pytest
from clientkit.relay import Relay
from httpkit.process import Server

import nodemill


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.delenv("NODEMILL_URL", raising=False)
    monkeypatch.delenv("NODEMILL_TOKEN", raising=False)


@pytest.fixture(scope="session")
def shared_server():
    """For tests that no other test's graphs and jobs disturb."""
    server = Server("--workers", 2)
    yield server
    server.stop()


@pytest.fixture
def client(shared_server):
    with nodemill.Client(f"127.0.0.1:{shared_server.port}") as client:
        yield client


@pytest.fixture
def relay(server):
    with Relay(server.port) as relay:
        yield relay
