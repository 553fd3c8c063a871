import contextlib
import signal
import uuid

import pytest

pytest.register_assert_rewrite("httpkit")

# A shell's background job ignores SIGINT, and so would the programs that tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--nats", action="store_true", help="give the servers of the `serve` fixture a cluster's store")


@pytest.fixture(scope="session")
def nats(tmp_path_factory):
    """One NATS server for all tests that do it no harm. Each names a cluster of its own."""
    from httpkit.nats import Nats

    with Nats(tmp_path_factory.mktemp("nats")) as server:
        yield server


@pytest.fixture
def store_options(request):
    """For a server's options, those that choose its store. Servers with the same --data are one cluster."""
    if not request.config.getoption("--nats"):
        return lambda options: ()
    url, shared = request.getfixturevalue("nats").url, uuid.uuid4().hex
    return lambda options: (
        "--nats",
        url,
        "--drain-seconds",
        0,
        "--cluster",
        shared if "--data" in options else uuid.uuid4().hex,
    )


@pytest.fixture
def serve(store_options):
    """Starts servers with options of the test's own."""
    from httpkit.process import Server  # Not above, so that tests with no server need none of its packages.

    with contextlib.ExitStack() as stack:

        def start(*options, **environment):
            server = Server(*store_options(options), *options, **environment)
            stack.callback(server.stop)
            return server

        yield start


@pytest.fixture
def server(serve):
    return serve("--workers", 2)


@pytest.fixture
def guarded(serve, tmp_path):
    """A server with the tokens of httpkit.tokens."""
    from httpkit.tokens import write_tokens

    return serve("--workers", 2, "--token-file", write_tokens(tmp_path))
