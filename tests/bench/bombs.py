"""How long a server with the default limits takes over each bomb. It fails if one takes more than three seconds."""

import sys
import time

from httpkit.bombs import BOMBS, bystander
from httpkit.process import Server, encode

MOST_SECONDS = 3


def measure(server: Server, name: str) -> float:
    request = encode(BOMBS[name].request())
    with bystander(server):
        started = time.perf_counter()
        reply = server.post("/v1/evaluate", request)
        seconds = time.perf_counter() - started
    BOMBS[name].check(reply)
    print(f"{name:45}{seconds * 1e3:7.0f} ms  {reply.status} {BOMBS[name].limit or ''}", flush=True)
    return seconds


def main() -> None:
    server = Server("--log", "none")
    try:
        slowest = max(measure(server, name) for name in BOMBS)
    finally:
        server.stop()
    if slowest > MOST_SECONDS:
        sys.exit(f"The slowest took {slowest:.1f} s, and the target is {MOST_SECONDS} s.")


if __name__ == "__main__":
    main()
