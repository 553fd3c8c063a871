"""Tags, ranges and compression."""

import pytest
from httpkit import graphs

GZIP = {"Accept-Encoding": "gzip, deflate, br"}


@pytest.fixture(params=["by URL", "job", "document", "asset"])
def target(request, server):
    """Something to download. The results are made of several pieces."""
    graph = server.upload(graphs.endless(20))
    if request.param == "by URL":
        return f"/v1/graphs/{server.upload(graphs.grid())}/result.buffers?Side=100"
    if request.param == "job":
        return f"/v1/jobs/{server.submit(graphs.grid(), inputs={'Side': 100})}/result?wait=100"
    if request.param == "document":
        return f"/v1/graphs/{graph}/document"
    return f"/v1/assets/{server.upload({'points': {'positions': list(range(900))}}, 'assets')}"


def test_a_client_that_has_it_gets_304(server, target):
    plain, packed = server.get(target).expect(200), server.get(target, GZIP).expect(200)
    tag, packed_tag = plain.headers["ETag"], packed.headers["ETag"]
    assert tag != packed_tag
    for known, answered in [(tag, tag), (f'"x", W/{tag}', tag), ("*", tag), (packed_tag, packed_tag)]:
        reply = server.get(target, {"If-None-Match": known}).expect(304)
        assert [reply.headers[name] for name in ("ETag", "Cache-Control", "Vary")] == [
            answered,
            plain.headers["Cache-Control"],
            "Accept-Encoding",
        ]
    for stale in ['"x"', f'{tag[:-2]}"', f'{tag[:-1]}0"', ""]:
        assert server.get(target, {"If-None-Match": stale}).expect(200).body == plain.body


def test_a_range_gives_those_bytes(server, target):
    whole = server.get(target).expect(200)
    body, size = whole.body, len(whole.body)
    assert whole.headers["Accept-Ranges"] == "bytes"
    spans = {"0-0": (0, 1), "-7": (size - 7, size), f"-{size + 1}": (0, size), f"5-{10**30}": (5, size)}
    spans |= {f"{start}-": (start, size) for start in (0, size // 3, size - 1)}
    spans |= {
        f"{start}-{start + size // 7}": (start, start + size // 7 + 1) for start in range(1, size // 2, size // 9)
    }
    for span, (start, end) in spans.items():
        part = server.get(target, {"Range": f"bytes={span}", **GZIP}).expect(206)
        assert (part.body, part.headers["Content-Range"]) == (body[start:end], f"bytes {start}-{end - 1}/{size}")
        assert part.headers["ETag"] == whole.headers["ETag"]
    for span in [f"{size}-", "-0", f"{10**30}-"]:
        refused = server.get(target, {"Range": f"bytes={span}"})
        refused.problem(416, "range_not_satisfiable")
        assert (refused.headers["Content-Range"], refused.headers["ETag"]) == (f"bytes */{size}", None)
    for ignored in ["bytes=5-2", "bytes=0-1,4-5", "bytes=-", "bytes=", "bytes=a-b", "bytes=--1", "lines=0-1"]:
        assert server.get(target, {"Range": ignored}).expect(200).body == body


def test_a_download_resumes_only_from_the_same_bytes(server, target):
    whole, packed = server.get(target), server.get(target, GZIP)
    assert server.get(target, {"Range": "bytes=9-", "If-Range": whole.headers["ETag"]}).body == whole.body[9:]
    for other in [packed.headers["ETag"], f"W/{whole.headers['ETag']}", "Sat, 19 Dec 2026 09:30:00 GMT"]:
        assert server.get(target, {"Range": "bytes=9-", "If-Range": other}).expect(200).body == whole.body


def test_gzip_goes_to_those_who_accept_it(server, target):
    body = server.get(target).body
    for accepted in ["gzip", "br;q=1, GZIP ; q=0.5", "*"]:
        reply = server.get(target, {"Accept-Encoding": accepted})
        assert (reply.headers["Content-Encoding"], reply.plain) == ("gzip", body)
        assert len(reply.body) < len(body)
    for refused in ["identity", "gzip;q=0", "*, gzip;q=0.0", "*;q=0", "gzipped"]:
        reply = server.get(target, {"Accept-Encoding": refused})
        assert (reply.headers["Content-Encoding"], reply.body) == (None, body)


def test_an_error_has_no_tag_to_be_cached_by(server):
    reply = server.get(f"/v1/graphs/{server.upload(graphs.grid())}/result.glb?Sise=1", {"Range": "bytes=0-1"})
    reply.problem(422, "unknown_input")
    assert (reply.headers["ETag"], reply.headers["Cache-Control"]) == (None, None)


def test_what_is_not_worth_compressing_is_not(serve):
    server = serve("--gzip-mb", 1)

    def is_packed(side, form, headers=GZIP):
        reply = server.post("/v1/evaluate", {"graph": graphs.grid(), "inputs": {"Side": side}, "format": form}, headers)
        return reply.expect(200).headers["Content-Encoding"] == "gzip"

    assert [is_packed(side, "json") for side in (2, 30, 300)] == [False, True, False]
    assert not is_packed(30, "glb")
    assert is_packed(30, "glb", {"X-Forwarded-For": "203.0.113.7", **GZIP})


def test_clients_may_leave_while_their_replies_are_packed(server):
    target = f"/v1/jobs/{server.submit(graphs.grid(), inputs={'Side': 200})}/result?wait=100"
    body = server.get(target).body
    for _ in range(20):
        server.send("GET", target, None, GZIP).close()
    assert server.get(target, GZIP).plain == body
