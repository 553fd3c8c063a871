"""What the client does when the network or the server lets it down."""

import email.utils
import socket
import threading
import time
from types import SimpleNamespace

import pytest
from clientkit.relay import answer, busy, cut_after_first_part, lose_reply
from httpkit import graphs

from nodemill import Client, Error, ServerError, TransportError, transport


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(transport, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.fixture
def client(relay):
    with Client(relay.url, retries=2) as client:
        yield client


def test_retry_after_is_honoured_in_seconds_and_as_a_date(client, relay, pauses):
    relay.faults["/v1/evaluate"] = [busy("7"), busy(email.utils.formatdate(time.time() + 200, usegmt=True))]
    assert client.evaluate(graphs.menu())["Out"] == 3
    assert 7 <= pauses[0] < 8
    assert 100 < pauses[1] < 201


@pytest.mark.parametrize(("retry_after", "attempts"), [("1", 3), ("soon", 3), ("86400", 1)])
def test_a_server_that_stays_busy_is_given_up(client, relay, retry_after, attempts):
    relay.faults["/v1/evaluate"] = [busy(retry_after)] * 5
    with pytest.raises(ServerError, match="The queue is full"):
        client.evaluate(graphs.menu())
    assert len(relay.seen) == attempts


def test_a_refusal_is_not_sent_again(client, relay):
    with pytest.raises(ServerError):
        client.evaluate(graphs.menu(), {"Amount": "Lots"})
    assert relay.seen == ["POST /v1/evaluate"]


@pytest.mark.parametrize("fault", [lose_reply, cut_after_first_part, answer(502, b"<html>")])
def test_a_lost_reply_makes_no_second_job_or_batch(client, relay, fault):
    relay.faults = {"POST /v1/jobs": [fault], "POST /v1/batches": [fault]}
    client.submit(graphs.grid())
    client.submit_batch(graphs.grid(), sweep={"Size": [1, 2]})
    assert relay.seen == ["POST /v1/jobs"] * 2 + ["POST /v1/batches"] * 2
    assert len(list(client.jobs())) == 3


def test_what_could_act_twice_is_sent_again_only_if_it_was_refused(client, relay):
    batch = client.submit_batch(graphs.grid(), sweep={"Size": [1]})
    relay.faults["/retry"] = [busy("1"), lose_reply]
    with pytest.raises(TransportError, match=f"^The connection to {relay.url} was dropped.$"):
        batch.retry()
    assert sum(request.endswith("/retry") for request in relay.seen) == 2


def test_events_resume_after_each_drop(client, relay):
    job = client.submit(graphs.endless())
    relay.faults["/events"] = [cut_after_first_part] * 5
    events = job.follow()
    while relay.faults["/events"]:
        assert next(events)["state"] in ("queued", "running")
    job.cancel()
    assert list(events)[-1]["state"] == "cancelled"


def test_a_stream_that_never_gives_an_event_is_given_up(client, relay):
    relay.faults["/events"] = [answer(200, Content_Type="text/event-stream")] * 5
    with pytest.raises(TransportError, match="was dropped"):
        list(client.job("any").follow())
    assert len(relay.seen) == 3


@pytest.mark.parametrize("status", [200, 404, 500])
@pytest.mark.parametrize("body", [b"<html>", b"{}", b"[]"])
def test_another_kind_of_server_is_recognised(client, relay, status, body):
    relay.faults[""] = [answer(status, body, Content_Type="application/json")] * 9
    for call in (client.evaluate, client.upload, client.submit, lambda _: list(client.job("any").follow())):
        with pytest.raises(TransportError, match=f"answered with HTTP {status}, but not as a nodemill server does"):
            call(graphs.grid())


def test_a_redirect_is_reported_and_not_followed(client, relay):
    relay.faults[""] = [answer(301, Location=f"{relay.url}/elsewhere")]
    with pytest.raises(TransportError, match=r"redirects to .*/elsewhere"):
        client.status()
    assert len(relay.seen) == 1


def test_a_silent_server_is_not_asked_again(relay):
    over = threading.Event()
    relay.faults[""] = [lambda _: over.wait()]
    with pytest.raises(TransportError, match=r"did not answer within 0\.05 seconds"):
        Client(relay.url, timeout=0.05).status()
    over.set()


def test_nobody_listens(pauses):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(TransportError, match=f"^No server answers at http://{address}.$"):
            Client(address, retries=3).status()
    assert len(pauses) == 3
    assert pauses == sorted(pauses)


def test_tls_to_a_plain_server(relay):
    with pytest.raises(TransportError, match=r"^No secure connection to https://"):
        Client(relay.url.replace("http", "https"), timeout=5).status()


@pytest.mark.parametrize("address", ["ftp://localhost", "http://", "localhost:port", "localhost:99999", "a b"])
def test_what_is_no_address(address):
    with pytest.raises(TransportError, match="is not a server's address"):
        Client(address)


def test_a_token_that_no_header_can_hold_is_not_shown():
    with pytest.raises(Error, match=r"^The token holds a character that no token has.$"):
        Client(token="secret\nsecret")
