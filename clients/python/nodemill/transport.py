"""HTTP: addresses, tokens, retries, and failures as sentences."""

from __future__ import annotations

import json
import random
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import count
from typing import Any
from urllib.parse import urlencode

import urllib3
from urllib3 import BaseHTTPResponse, exceptions

from .errors import Error, ServerError, TransportError

_CONNECT_SECONDS = 10
_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 5
_LONGEST_RETRY_AFTER_SECONDS = 300
_REFUSED_FOR_NOW = (429, 503)  # Nothing was done, so any request may be sent again.
_LOST_BY_A_PROXY = (502, 504)


def _base_url(address: str) -> str:
    url = address.strip() if "://" in address else f"http://{address.strip()}"
    try:
        parts = urllib3.util.parse_url(url)
    except exceptions.LocationParseError:
        parts = urllib3.util.Url()
    if parts.scheme not in ("http", "https") or not parts.host or " " in parts.host:
        raise TransportError(f"'{address}' is not a server's address, such as http://localhost:8740.")
    return urllib3.util.Url(parts.scheme, None, parts.host, parts.port, parts.path).url.rstrip("/")


def _retry_after(reply: BaseHTTPResponse) -> float | None:
    try:
        return urllib3.Retry().get_retry_after(reply)
    except exceptions.InvalidHeader:
        return None


def _pause(attempt: int) -> float:
    """Doubles, with jitter so that clients that failed together do not return together."""
    return min(_FIRST_PAUSE_SECONDS * 2.0 ** min(attempt, 16), _LONGEST_PAUSE_SECONDS) * random.uniform(0.75, 1)


class Transport:
    def __init__(self, address: str, token: str | None, timeout: float | None, retries: int) -> None:
        self.url = _base_url(address)
        self.timeout = timeout
        self._retries = retries
        self._headers = {"User-Agent": "nodemill-python", "Accept-Encoding": "gzip"}
        if token := (token or "").strip():
            if not (token.isascii() and token.isprintable()):
                raise Error("The token holds a character that no token has.")
            self._headers["Authorization"] = f"Bearer {token}"
        limits = urllib3.Timeout(connect=_CONNECT_SECONDS, read=timeout)
        self._pool = urllib3.PoolManager(maxsize=32, timeout=limits, retries=False)

    def close(self) -> None:
        self._pool.clear()

    def send(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        *,
        query: Mapping[str, Any] | None = None,
        headers: Mapping[str, str] | None = None,
        repeatable: bool = True,
        stream: bool = False,
    ) -> BaseHTTPResponse:
        """A successful reply. A request that is not `repeatable` is sent again only if it certainly did nothing."""
        parameters = urlencode({key: value for key, value in (query or {}).items() if value is not None})
        url = self.url + path + (f"?{parameters}" if parameters else "")
        headers = {**self._headers, **({"Content-Type": "application/json"} if body else {}), **(headers or {})}
        for attempt in count():
            pause: float | None = None
            try:
                reply = self._pool.request(
                    method, url, body=body, headers=headers, redirect=False, preload_content=not stream
                )
                if reply.status < 300:
                    return reply
                error: Error = self._refusal(reply)
                again = reply.status in _REFUSED_FOR_NOW or (repeatable and reply.status in _LOST_BY_A_PROXY)
                pause = _retry_after(reply)
            except exceptions.HTTPError as failure:
                error = self._failure(failure)
                unsent = isinstance(failure, exceptions.NewConnectionError)
                again = unsent or (repeatable and isinstance(failure, exceptions.ProtocolError))
            if not again or attempt >= self._retries or (pause or 0) > _LONGEST_RETRY_AFTER_SECONDS:
                break
            time.sleep(_pause(attempt) + (pause or 0))
        raise error

    def json(self, method: str, path: str, member: str, **options: Any) -> Any:
        return self.decode(self.send(method, path, **options), member)

    def decode(self, reply: BaseHTTPResponse, *members: str) -> Any:
        """The reply's document, which is known by the members that it must have."""
        try:
            document = json.loads(reply.data)
        except ValueError:
            document = None
        if not (isinstance(document, dict) and document.keys() >= set(members)):
            raise self.stranger(reply)
        return document

    def events(self, path: str) -> Iterator[Any]:
        """The data of server-sent events, for as long as it is read. A stream that ends is opened again."""
        failures = 0
        while True:
            error = TransportError(f"The connection to {self.url} was dropped.")
            reply = self.send("GET", path, headers={"Accept-Encoding": "identity"}, stream=True)
            with closing(reply):
                if not reply.headers.get("Content-Type", "").startswith("text/event-stream"):
                    raise self.stranger(reply)
                try:
                    for data in _event_data(reply):
                        failures = 0
                        yield json.loads(data)
                except exceptions.HTTPError as failure:
                    error = self._failure(failure)
            if failures >= self._retries:
                raise error
            time.sleep(_pause(failures))
            failures += 1

    def stranger(self, reply: BaseHTTPResponse) -> TransportError:
        """For a reply that no nodemill server gives."""
        if location := reply.get_redirect_location():
            return TransportError(f"{self.url} redirects to {location}: use that server's address.")
        return TransportError(f"{self.url} answered with HTTP {reply.status}, but not as a nodemill server does.")

    def _refusal(self, reply: BaseHTTPResponse) -> Error:
        try:
            return ServerError(self.decode(reply, "status", "code", "detail"))
        except TransportError as error:
            return error

    def _failure(self, failure: exceptions.HTTPError) -> TransportError:
        match failure:
            case exceptions.NameResolutionError():
                return TransportError(f"The host of {self.url} is not known.")
            case exceptions.NewConnectionError() | exceptions.ConnectTimeoutError():
                return TransportError(f"No server answers at {self.url}.")
            case exceptions.ReadTimeoutError():
                return TransportError(f"{self.url} did not answer within {self.timeout:g} seconds.")
            case exceptions.SSLError():
                return TransportError(f"No secure connection to {self.url} could be made: {failure}.")
        return TransportError(f"The connection to {self.url} was dropped.")


def _event_data(reply: BaseHTTPResponse) -> Iterator[bytes]:
    pending = b""
    data: list[bytes] = []
    while chunk := reply.read1(2**16):
        *lines, pending = (pending + chunk).split(b"\n")
        for line in lines:
            if line.startswith(b"data:"):
                data.append(line.removeprefix(b"data:"))
            elif data and not line.strip():
                yield b"\n".join(data)
                data = []
