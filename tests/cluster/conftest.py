import pytest
from httpkit.nats import Cluster, Nats


@pytest.fixture
def cluster(nats):
    with Cluster(nats.url) as made:
        yield made


@pytest.fixture
def hasty(nats):
    """A cluster whose leases run out in a second."""
    with Cluster(nats.url, lease=1) as made:
        yield made


@pytest.fixture
def own_nats(tmp_path):
    """Not started, and for this test to harm."""
    with Nats(tmp_path / "nats", starts=False) as server:
        yield server


@pytest.fixture
def exposed(own_nats):
    """A cluster on that server."""
    with Cluster(own_nats.url, lease=1) as made:
        yield made
