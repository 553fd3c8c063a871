"""The token file, rate limits, and listening without either."""

import signal
import socket

import pytest
from httpkit import graphs
from httpkit.process import nodemill, wait_for
from httpkit.tokens import TOKENS, write_tokens

SECRET = "s3cret-s3cret-s3cret"


def test_a_refusal_says_how_to_authorise(guarded):
    missing, wrong = guarded.get("/v1/status"), guarded.holding(SECRET).get("/v1/status")
    assert "Authorization: Bearer" in missing.problem(401, "unauthorized")["detail"]
    assert missing.headers["WWW-Authenticate"] == 'Bearer realm="nodemill"'
    assert wrong.headers["WWW-Authenticate"] == 'Bearer realm="nodemill", error="invalid_token"'
    assert "role submit" in guarded.holding(TOKENS["page"]).get("/v1/status").problem(403, "forbidden")["detail"]


def test_only_the_very_token_counts(guarded):
    token = TOKENS["ann"]
    assert guarded.get("/v1/caller", {"Authorization": f"bearer  {token}"}).json == {"name": "ann", "role": "submit"}
    for header in ["Bearer ", f"Bearer {token[:-1]}", f"Bearer {token}0", f"Bearer {token.upper()}", token]:
        guarded.get("/v1/caller", {"Authorization": header}).problem(401, "unauthorized")
    for query in ["access_token", "access_token=", f"access_token={token}0"]:
        guarded.get(f"/v1/caller?{query}").problem(401, "unauthorized")


def test_a_stranger_is_refused_before_sending_a_body(guarded):
    headers = {"Content-Length": "1000000", "Expect": "100-continue"}
    guarded.post("/v1/graphs", None, headers).problem(401, "unauthorized")


def test_a_token_in_a_url_is_no_part_of_the_request(guarded):
    target = f"/v1/graphs/{guarded.holding(TOKENS['ann']).upload(graphs.grid())}/result.json?Size=3"
    by_url = guarded.get(f"{target}&access_token={TOKENS['page']}").expect(200)
    assert graphs.width(by_url.json["outputs"]) == 3
    assert by_url.headers["ETag"] == guarded.holding(TOKENS["ops"]).get(target).headers["ETag"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_token_file_as_editors_save_it(serve, tmp_path, encoding, newline):
    lines = [f"first\tSubmit\t{SECRET} # Zoë's", "", "# old evaluate 0123456789abcdef", f"  last  admin {SECRET}+/= "]
    (tmp_path / "tokens").write_bytes(newline.join(lines).encode(encoding))
    server = serve("--token-file", tmp_path / "tokens")
    assert server.holding(SECRET).get("/v1/caller").json == {"name": "first", "role": "submit"}
    assert server.holding(f"{SECRET}+/=").get("/v1/caller").json == {"name": "last", "role": "admin"}
    server.holding("0123456789abcdef").get("/v1/caller").expect(401)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (SECRET, "a name, a role and a token"),
        (f"ann {SECRET} submit", "must be a role"),
        (f"ann anyone {SECRET}", "must be a role"),
        (f"{SECRET} submit ann", "at least 16 characters"),
        (f'ann submit "{SECRET}"', "at least 16 characters"),
        (f'an"n submit {SECRET}', "a name has"),
        (f"{SECRET} submit {SECRET}", "the name is logged"),
        (f"ann submit {SECRET} {SECRET}", "may follow the token"),
        (f"ann submit {SECRET} rate=1,5", "must be a number"),
        (f"ann submit {SECRET} rate=nan", "must be a number"),
        (f"ann submit {SECRET} seconds=5", "only for the role evaluate"),
        (f"ann submit {TOKENS['ops']}", "the same token"),
    ],
)
def test_a_bad_line_is_named_and_never_quoted(tmp_path, line, cause):
    (tmp_path / "tokens").write_text(f"ops admin {TOKENS['ops']}\r\n\r\n{line}\n")
    done = nodemill("serve", "--listen", "127.0.0.1:0", "--token-file", tmp_path / "tokens")
    assert (done.returncode, done.stdout) == (1, b"")
    assert f"line 3 of {tmp_path / 'tokens'}: " in done.stderr
    assert cause in done.stderr
    assert SECRET not in done.stderr
    assert TOKENS["ops"] not in done.stderr


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), (b"", "no token"), (b"# none\n", "no token")])
def test_a_file_without_tokens_never_means_an_open_server(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "tokens").write_bytes(content)
    done = nodemill("serve", "--listen", "127.0.0.1:0", "--token-file", tmp_path / "tokens")
    assert (done.returncode, cause in done.stderr) == (1, True)


def test_a_token_is_replaced_without_a_restart_and_its_jobs_stay_with_its_name(guarded, tmp_path):
    job = guarded.holding(TOKENS["ann"]).submit(graphs.grid())
    (tmp_path / "tokens").write_text(f"ann submit {SECRET}\n")
    guarded.process.send_signal(signal.SIGHUP)
    guarded.await_log(event="tokens_read", count=1)
    guarded.holding(TOKENS["ann"]).get("/v1/caller").problem(401, "unauthorized")
    assert guarded.holding(SECRET).job(job)["owner"] == "ann"

    (tmp_path / "tokens").write_text("half a line")
    guarded.process.send_signal(signal.SIGHUP)
    guarded.await_log(event="tokens_kept", level="error")
    assert "line 1" in guarded.take_errors()
    guarded.holding(SECRET).get("/v1/caller").expect(200)
    guarded.get("/v1/caller").expect(401)


def test_each_token_has_a_rate_of_its_own(serve, tmp_path):
    server = serve("--rate", 0.001, "--token-file", write_tokens(tmp_path, ops="rate=0", page="rate=20"))
    ann, bob, ops, page = (server.holding(TOKENS[name]) for name in ("ann", "bob", "ops", "page"))
    ann.get("/v1/caller").expect(200)
    refused = ann.get("/v1/caller")
    refused.problem(429, "rate_limited")
    assert 800 < int(refused.headers["Retry-After"]) <= 1000
    ann.get("/healthz").expect(200)
    bob.get("/v1/caller").expect(200)
    assert {ops.get("/v1/caller").status for _ in range(50)} == {200}
    assert {page.get("/v1/caller").status for _ in range(39)} == {200}


def test_a_limited_token_is_served_again(serve, tmp_path):
    ann = serve("--token-file", write_tokens(tmp_path, ann="rate=2")).holding(TOKENS["ann"])
    wait_for(lambda: ann.get("/v1/caller").status == 429)
    wait_for(lambda: ann.get("/v1/caller").status == 200)


@pytest.fixture
def taken_port():
    """A server that gets past its guard then fails to bind, so that no test ever listens beyond loopback."""
    with socket.create_server(("127.0.0.1", 0)) as holder:
        yield holder.getsockname()[1]


def test_beyond_loopback_it_needs_tokens_or_to_be_told(taken_port, tmp_path):
    def complaint(host, *options, **environment):
        done = nodemill("serve", "--listen", f"{host}:{taken_port}", *options, **environment)
        assert (done.returncode, done.stdout) == (1, b"")
        return done.stderr

    assert "--token-file, or --allow-anonymous" in complaint("0.0.0.0")
    assert "without tokens" in complaint("0.0.0.0", NODEMILL_ALLOW_ANONYMOUS="0")
    assert "in use" in complaint("127.0.0.1")
    assert "in use" in complaint("0.0.0.0", "--allow-anonymous")
    assert "in use" in complaint("0.0.0.0", NODEMILL_ALLOW_ANONYMOUS="true")
    assert "in use" in complaint("0.0.0.0", "--token-file", write_tokens(tmp_path))


def test_a_service_without_tokens_survives_a_reload(serve):
    server = serve(launcher=["setsid"])
    server.process.send_signal(signal.SIGHUP)
    server.get("/healthz").expect(200)
