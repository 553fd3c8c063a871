import contextlib
import signal

import pytest

pytest.register_assert_rewrite("httpkit")

# A shell's background job ignores SIGINT, and so would the programs that tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def serve():
    """Starts servers with options of the test's own."""
    from httpkit.process import Server  # Not above, so that tests with no server need none of its packages.

    with contextlib.ExitStack() as stack:

        def start(*options, **environment):
            server = Server(*options, **environment)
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
