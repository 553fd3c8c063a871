"""Where requests and replies begin and end, and what a query may look like."""

import socket

import pytest
from httpkit import graphs
from httpkit.batches import Batch
from httpkit.process import PATIENCE

LAST = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"


def replies(server, text):
    """All that the server sends for this and one request more."""
    with socket.create_connection(("127.0.0.1", server.port), PATIENCE) as connection:
        connection.sendall((text + LAST).encode())
        with connection.makefile("rb") as stream:
            return stream.read()


@pytest.mark.parametrize(
    "framing",
    [
        "Content-Length: 12\r\nContent-Length: 70",
        "Content-Length: 70\r\ntransfer-encoding: chunked",
        "Transfer-Encoding: gzip, chunked",
    ],
)
def test_a_body_whose_end_is_in_doubt_ends_the_connection(server, framing):
    sent = replies(server, f"POST /v1/evaluate HTTP/1.1\r\nHost: localhost\r\n{framing}\r\n\r\n2\r\n{{}}\r\n0\r\n\r\n")
    assert (sent[:12], sent.count(b"HTTP/1.1 ")) == (b"HTTP/1.1 400", 1)
    assert b'"invalid_header"' in sent


def test_nothing_follows_the_headers_of_a_stream_after_head(server):
    batch = Batch.submit(server, graphs.grid(), sweep={"Size": [1]})
    for stream in (
        f"batches/{batch.id}/events",
        f"batches/{batch.id}/archive",
        f"jobs/{batch.rows()[0]['job']}/events",
    ):
        sent = replies(server, f"HEAD /v1/{stream} HTTP/1.1\r\nHost: localhost\r\n\r\n")
        head, rest = sent.split(b"\r\n\r\n", 1)
        assert head.startswith(b"HTTP/1.1 200")
        assert rest[:5] in (b"", b"HTTP/")


@pytest.mark.parametrize(("query", "value"), [("&&In=2&", 2), ("In=100000000000000000000", 1e20)])
def test_a_query_is_read_as_clients_write_it(server, query, value):
    reply = server.get(f"/v1/graphs/{server.upload(graphs.echo('float'))}/result.json?{query}")
    assert reply.expect(200).json["outputs"] == {"Out": value}
