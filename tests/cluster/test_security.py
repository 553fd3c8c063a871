"""Credentials and TLS."""

import base64
import binascii
import ctypes
import ctypes.util
import json
import subprocess

import pytest
from httpkit import graphs
from httpkit.nats import Cluster, await_health
from httpkit.process import nodemill


def assert_works(url, *options):
    with Cluster(url) as cluster:
        server = cluster.front_end(*options)
        cluster.worker("w", *options)
        await_health(server)
        assert server.await_job(server.submit(graphs.grid()))["state"] == "succeeded"


def refusal(url, cause, *options):
    with Cluster(url) as cluster:
        return await_health(cluster.front_end(*options), cause)


@pytest.mark.parametrize(
    ("config", "secret"), [("user: ann, password: sesame", "ann:sesame"), ("token: sesame", "sesame")]
)
def test_a_password_or_a_token_goes_in_the_url_and_is_never_shown(own_nats, config, secret):
    own_nats.configure(f"authorization {{{config}}}")
    own_nats.start()
    assert_works(own_nats.url.replace("//", f"//{secret}@"))
    assert "sesame" not in refusal(own_nats.url.replace("//", f"//{secret}2@"), "refuses the credentials")


class Key:
    """An Ed25519 pair, spelt as NATS does. `kind` is O for an operator, A for an account and U for a user."""

    sodium = ctypes.CDLL(ctypes.util.find_library("sodium"))

    def __init__(self, kind):
        public, self.secret = ctypes.create_string_buffer(32), ctypes.create_string_buffer(64)
        self.sodium.crypto_sign_keypair(public, self.secret)
        letter, seed_letter = ord(kind) - ord("A"), ord("S") - ord("A")
        self.public = self._spell(bytes([letter << 3]) + public.raw)
        self.seed = self._spell((seed_letter << 11 | letter << 6).to_bytes(2, "big") + self.secret.raw[:32])

    @staticmethod
    def _spell(data):
        return base64.b32encode(data + binascii.crc_hqx(data, 0).to_bytes(2, "little")).decode().rstrip("=")

    def vouch(self, subject, **claims):
        def spell(data):
            return base64.urlsafe_b64encode(data).rstrip(b"=")

        body = {"iss": self.public, "sub": subject.public, "iat": 1, "name": "test", "nats": {"version": 2, **claims}}
        text = b".".join(spell(json.dumps(part).encode()) for part in ({"typ": "JWT", "alg": "ed25519-nkey"}, body))
        signature = ctypes.create_string_buffer(64)
        self.sodium.crypto_sign_detached(signature, None, text, ctypes.c_ulonglong(len(text)), self.secret)
        return (text + b"." + spell(signature.raw)).decode()


def test_a_credentials_file(own_nats, tmp_path):
    operator, system, account, user = (Key(kind) for kind in "OAAU")
    unlimited = dict.fromkeys(["subs", "data", "payload"], -1)
    storage = dict.fromkeys(["conn", "mem_storage", "disk_storage", "streams", "consumer"], -1)
    accounts = {system: {}, account: unlimited | storage}
    known = ", ".join(
        f'{key.public}: "{operator.vouch(key, type="account", limits=limits)}"' for key, limits in accounts.items()
    )
    own_nats.configure(
        f'operator: "{operator.vouch(operator, type="operator")}"',
        f"system_account: {system.public}",
        "resolver: MEMORY",
        f"resolver_preload: {{{known}}}",
    )
    own_nats.start()
    blocks = {"NATS USER JWT": account.vouch(user, type="user", **unlimited), "USER NKEY SEED": user.seed}
    credentials = tmp_path / "user.creds"
    credentials.write_text(
        "".join(f"-----BEGIN {name}-----\n{text}\n------END {name}------\n" for name, text in blocks.items())
    )
    assert_works(own_nats.url, "--nats-credentials", credentials)
    refusal(own_nats.url, "refuses the credentials")


def certify(folder, name, host):
    """A certificate that vouches for itself, and its key."""
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    kind = ["-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2"]
    names = ["-subj", f"/CN={host}", "-addext", f"subjectAltName=DNS:{host}"]
    subprocess.run(
        ["openssl", "req", *kind, *names, "-out", certificate, "-keyout", key], capture_output=True, check=True
    )
    return certificate, key


def test_tls_with_a_certificate_on_each_side(own_nats, tmp_path):
    (served, served_key), (own, own_key) = (
        certify(tmp_path, "server", "localhost"),
        certify(tmp_path, "member", "member"),
    )
    own_nats.configure(
        f'tls {{cert_file: "{served}", key_file: "{served_key}", ca_file: "{own}", verify: true, timeout: 30}}'
    )
    own_nats.start()
    url, identity = f"tls://localhost:{own_nats.port}", ("--nats-certificate", own, "--nats-key", own_key)
    assert_works(url, "--nats-ca", served, *identity)
    refusal(url, "over TLS", "--nats-ca", own, *identity)
    refusal(url, "cannot be reached", "--nats-ca", served)


def test_tls_is_refused_for_another_name_and_never_dropped(own_nats, nats, tmp_path):
    served, key = certify(tmp_path, "server", "elsewhere.test")
    own_nats.configure(f'tls {{cert_file: "{served}", key_file: "{key}", timeout: 30}}')
    own_nats.start()
    refusal(f"tls://localhost:{own_nats.port}", "over TLS", "--nats-ca", served)
    refusal(nats.url.replace("nats://", "tls://"), "over TLS")


def test_a_file_that_cannot_be_used_stops_the_start(nats, tmp_path):
    (tmp_path / "junk").write_text("junk")
    for option, name, says in [("--nats-credentials", "missing", "--nats-credentials"), ("--nats-ca", "junk", "junk")]:
        done = nodemill("worker", "--nats", nats.url, option, tmp_path / name)
        assert (done.returncode, says in done.stderr) == (1, True), done.stderr
