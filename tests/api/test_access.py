"""Tokens, other sites, other hosts and TLS. Every request goes to the test's own daemon."""
import http.client
import json
import ssl
import subprocess

import pytest

from program import ROOT, TIMEOUT, command, dam_break

READ, WRITE = "r" * 20 + "-reads", "w" * 20 + "-writes"
PATHS = json.loads((ROOT / "schema" / "openapi.json").read_text())["paths"]


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_bytes(f"\ufeff# ours\r\nread {READ}\r\n\r\nwrite\t{WRITE}".encode())
    return tmp_path / "tokens"


def test_every_route_asks_for_its_token(start, tokens):
    daemon = start("--token-file", tokens, "--workers", "0")
    strangers = [{}, bearer(""), bearer(WRITE[:-1]), bearer(WRITE + "s"), bearer("w" * 300),
                 {"Authorization": f"Basic {WRITE}"}]
    for path, operations in PATHS.items():
        for method, operation in operations.items():
            def status(headers):
                return daemon.request(method.upper(), path.format(id="0", example="0", file="0"),
                                      headers=headers).status

            public = operation.get("security") == []
            writes = method != "get" and path.startswith("/v1/jobs")
            assert all((status(headers) == 401) != public for headers in strangers), path
            assert (status(bearer(READ)) == 403) == writes and status(bearer(READ)) != 401
            assert status(bearer(WRITE)) not in (401, 403)
    assert daemon.request("GET", "/v1/jobs").headers["WWW-Authenticate"] == "Bearer"
    daemon.request("GET", f"/v1/jobs?token={WRITE}", headers=bearer(WRITE))
    daemon.stop()
    assert "rrr" not in daemon.messages() and "www" not in daemon.messages()


def test_a_body_is_not_awaited_without_a_token(start, tokens):
    reply = start("--token-file", tokens).request("POST", "/v1/jobs",
                                                  headers={"Content-Length": "30000000"})
    assert reply.status == 401


@pytest.mark.parametrize("text, words", [("read a b\n", "line 1"), (f"\n{WRITE}\n", "line 2"),
                                         ("# none\n", "no token")])
def test_a_bad_token_file_stops_the_daemon(tmp_path, text, words):
    (tmp_path / "tokens").write_text(text)
    done = command("serve", "--listen", "127.0.0.1:0", "--token-file", tmp_path / "tokens",
                   "--data", tmp_path / "data")
    assert done.returncode == 2 and words in done.stderr and "www" not in done.stderr


def test_another_address_needs_tokens_or_a_flag(start, tokens, tmp_path):
    done = command("serve", "--listen", "0.0.0.0:0", "--data", tmp_path / "data")
    assert done.returncode == 2 and "--token-file" in done.stderr
    for options in (["--token-file", tokens], ["--allow-anyone"]):
        daemon = start("--listen", "0.0.0.0:0", "--workers", "0", *options)
        assert daemon.request("GET", "/healthz").status == 200
        daemon.stop()


@pytest.mark.parametrize("host, status", [
    ("localhost:8080", 200), ("[::1]:80", 200), ("127.0.0.1", 200), ("Floods.example", 200),
    ("evil.example", 403), ("127.0.0.1.evil.example", 403), ("localhost.evil.example:80", 403),
    ("192.0.2.1", 403)])
def test_foreign_hosts(start, host, status):
    daemon = start("--allow-host", "floods.example")
    assert daemon.request("GET", "/v1/jobs", headers={"Host": host}).status == status


def test_with_tokens_any_host_will_do(start, tokens):
    assert start("--token-file", tokens).request(
        "GET", "/v1/jobs", headers={"Host": "floods.example", **bearer(READ)}).status == 200


@pytest.mark.parametrize("headers, status", [
    ({"Origin": "https://evil.example"}, 403), ({"Origin": "null"}, 403),
    ({"Origin": "http://127.0.0.1:1"}, 403), ({"Sec-Fetch-Site": "same-site"}, 403),
    ({"Origin": "http://localhost:9", "Host": "localhost:9"}, 202),
    ({"Origin": "https://behind.a.proxy", "Sec-Fetch-Site": "same-origin"}, 202)])
def test_cross_site_writes(api, headers, status):
    reply = api.request("POST", "/v1/jobs", dam_break(4), headers)
    assert reply.status == status and "Access-Control-Allow-Origin" not in reply.headers


def test_cors_for_listed_origins(start, tokens, tmp_path):
    daemon = start("--token-file", tokens, "--allow-origin", "https://a.example,https://b.example")
    friend = {"Origin": "https://b.example", "Sec-Fetch-Site": "cross-site"}
    asked = daemon.request("OPTIONS", "/v1/jobs", headers=friend)
    assert asked.status == 204 and "Authorization" in asked.headers["Access-Control-Allow-Headers"]
    reply = daemon.request("POST", "/v1/jobs", dam_break(4), {**friend, **bearer(WRITE)})
    assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (202, friend["Origin"])
    other = daemon.request("GET", "/v1/jobs", headers={"Origin": "https://b.example.evil.example",
                                                       **bearer(READ)})
    assert "Access-Control-Allow-Origin" not in other.headers
    assert "not an origin" in command("serve", "--listen", "127.0.0.1:0", "--allow-origin", "*",
                                      "--data", tmp_path).stderr


def test_tls(start, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    daemon = start("--tls-cert", certificate, "--tls-key", key)
    trust = ssl.create_default_context(cafile=certificate)
    connection = http.client.HTTPSConnection("127.0.0.1", daemon.port, context=trust,
                                             timeout=TIMEOUT)

    def ask(*request):
        connection.request(*request)
        return json.load(connection.getresponse())

    path = ask("POST", "/v1/jobs", json.dumps(dam_break(1000)) + " " * 200000)["links"]["self"]
    assert ask("GET", f"{path}?wait={TIMEOUT}")["status"] == "succeeded"
    assert len(ask("GET", path + "/profiles")["profiles"]) == 101
    with pytest.raises((OSError, http.client.HTTPException)):
        daemon.request("GET", "/healthz")
    daemon.stop()
    done = command("serve", "--listen", "127.0.0.1:0", "--data", daemon.folder, "--tls-cert", key,
                   "--tls-key", key)
    assert done.returncode == 1 and "a pair" in done.stderr
