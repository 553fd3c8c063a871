"""Talks to a nodemill server, with nothing but what Blender's Python has."""

from __future__ import annotations

import http.client
import ipaddress
import json
import os
import time
import urllib.request
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

from .document import Json

DEFAULT_ADDRESS = "http://127.0.0.1:8740"

_SILENCE_SECONDS = 330  # A server's own limit on an evaluation is 300 unless it is told otherwise.
_FIRST_CONTACT_SECONDS = 5
_LONGEST_RETRY_AFTER_SECONDS = 5  # Blender's window waits as long.
_ATTEMPTS = 3


class ServerError(Exception):
    """The server could not be reached, or refused. `problem` is its problem document, if it gave one."""

    def __init__(self, message: str, problem: Json | None = None) -> None:
        super().__init__(message)
        self.problem = problem or {}


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would carry the token to another host."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def _is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Server:
    """An address or token that is left empty is that of NODEMILL_URL or NODEMILL_TOKEN."""

    def __init__(self, address: str = "", token: str = "") -> None:
        address = (address or os.environ.get("NODEMILL_URL") or DEFAULT_ADDRESS).strip()
        try:
            parts = urlsplit(address if "://" in address else f"http://{address}")
            usable = parts.scheme in ("http", "https") and parts.port != 0 and address.isascii() and " " not in address
        except ValueError:
            usable = False
        if not usable or not parts.hostname:
            raise ServerError(f"'{address}' is not a server's address, such as {DEFAULT_ADDRESS}.")
        self.url = f"{parts.scheme}://{parts.netloc}{parts.path}".rstrip("/")
        self.is_local = _is_local(parts.hostname)
        self._headers = {"Content-Type": "application/json"}
        if token := (token or os.environ.get("NODEMILL_TOKEN", "")).strip():
            if not (token.isascii() and token.isprintable()):
                raise ServerError("The token holds a character that no token has.")
            self._headers["Authorization"] = f"Bearer {token}"
        proxies = urllib.request.ProxyHandler({} if self.is_local else None)
        self._opener = urllib.request.build_opener(proxies, _NoRedirects)

    def node_types(self) -> set[str]:
        """Being quick, this is also how a wrong address or token is found before a long export."""
        return {node["type"] for node in self._call("/v1/nodes", None, "nodes", _FIRST_CONTACT_SECONDS)["nodes"]}

    def upload(self, graph: Json) -> Json:
        return self._call("/v1/graphs", graph, "id", _SILENCE_SECONDS)

    def evaluate(self, request: Json) -> Json:
        return self._call("/v1/evaluate", {**request, "format": "json"}, "outputs", _SILENCE_SECONDS)

    def _call(self, path: str, body: Json | None, expected: str, timeout: float) -> Json:
        data = None if body is None else json.dumps(body, separators=(",", ":")).encode()
        status, text = self._exchange(urllib.request.Request(self.url + path, data, self._headers), timeout)
        try:
            reply = json.loads(text)
        except ValueError:
            reply = None
        if isinstance(reply, dict) and status < 300 and expected in reply:
            return reply
        if isinstance(reply, dict) and {"code", "detail"} <= reply.keys():
            raise ServerError(with_place(reply["detail"], reply), reply)
        raise ServerError(f"{self.url} answered with HTTP {status}, but not as a nodemill server does.")

    def _exchange(self, request: urllib.request.Request, timeout: float, attempt: int = 1) -> tuple[int, bytes]:
        try:
            try:
                reply = self._opener.open(request, timeout=timeout)
            except HTTPError as refusal:
                reply = refusal
            with reply:
                status, text, pause = reply.status, reply.read(), reply.headers.get("Retry-After", "")
        except URLError as error:
            cause = getattr(error.reason, "strerror", None) or error.reason
            raise ServerError(f"No server answers at {self.url}: {cause}.") from None
        except TimeoutError:
            raise ServerError(f"{self.url} did not answer within {timeout} seconds.") from None
        except (OSError, http.client.HTTPException):
            raise ServerError(f"The connection to {self.url} was dropped.") from None
        if (
            status in (429, 503)
            and attempt < _ATTEMPTS
            and pause.isdecimal()
            and int(pause) <= _LONGEST_RETRY_AFTER_SECONDS
        ):
            time.sleep(int(pause))
            return self._exchange(request, timeout, attempt + 1)
        return status, text


def with_place(message: str, located: Json) -> str:
    """A problem's or a warning's message, with its group and node."""
    place = ", ".join(f"{kind} '{located[kind]}'" for kind in ("group", "node") if kind in located)
    return f"{message} ({place})" if place else message
