"""What the client raises. Each message is a sentence that can be shown as it is."""

from __future__ import annotations

from .records import Problem


class Error(Exception):
    """The base of all of nodemill's errors."""


class TransportError(Error):
    """No usable reply came: the address is wrong, the connection dropped, or something else answered."""


class ServerError(Error):
    """The server refused a request, or a job failed. `problem` is its RFC 9457 document."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status = problem["status"]
        self.code = problem["code"]

    def __str__(self) -> str:
        named = {"group": self.problem.get("group"), "node": self.problem.get("node")}
        place = ", ".join(f"{kind} '{name}'" for kind, name in named.items() if name is not None)
        return self.problem["detail"] + (f" ({place})" if place else "")


class GraphError(Error):
    """A graph cannot be read from its file, or built from its function."""
