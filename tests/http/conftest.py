import contextlib

import pytest

pytest.register_assert_rewrite("httpkit")

from httpkit.process import Server  # noqa: E402


@pytest.fixture
def serve():
    """Starts servers with options of the test's own."""
    with contextlib.ExitStack() as stack:

        def start(*options, **environment):
            server = Server(*options, **environment)
            stack.callback(server.stop)
            return server

        yield start


@pytest.fixture
def server(serve):
    return serve("--workers", 2)
