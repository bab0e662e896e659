"""Input beyond the limits, and clients that are slow or gone."""
import json
import os
import resource
import select
import subprocess

import pytest

from daemon import until
from files import sample
from program import PROGRAM, TIMEOUT, command, dam_break, endless, prism, run


def cap_memory():
    if "ASAN_OPTIONS" not in os.environ:
        resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))


SIZE = 30 << 20
HUGE = {
    "nesting": (lambda: "[" * SIZE, 413, "nested more than 32"),
    "objects": (lambda: "[" + "{}," * (SIZE // 3), 413, "more than 2000000 points"),
    "numbers": (lambda: "[" + "0," * (SIZE // 2), 413, "more than 2000000 points"),
    "cells": (lambda: dam_break(10 ** 9), 422, "at most 2e+06"),
    "sections": (lambda: {"channel": prism([(x, 0) for x in range(100001)], 0), "duration": 1},
                 422, "at most 100000"),
    "values": (lambda: dam_break(10 ** 6, output={"profile_interval": 0.001}), 422, "would store"),
}


@pytest.mark.parametrize("case", HUGE)
def test_what_is_too_large_is_refused_in_little_memory(start, case):
    make, status, words = HUGE[case]
    body = make()
    daemon = start("--workers", "0", preexec_fn=cap_memory)
    reply = daemon.request("POST", "/v1/jobs", body)
    assert reply.status == status and words in reply.text, reply.text


@pytest.mark.parametrize("flag, value, status", [
    ("--max-body", "1K", 413), ("--max-points", "20", 413), ("--max-sections", "29", 422),
    ("--max-cells", "199", 422), ("--max-values", "1e4", 422)])
def test_limits_can_be_set(start, flag, value, status):
    scenario = dam_break(channel=prism([(40 * k, 0) for k in range(30)], 0.02))
    daemon = start("--workers", "0")
    path = daemon.submit(scenario)
    daemon.stop()
    daemon = start(flag, value)
    assert daemon.request("POST", "/v1/jobs", scenario).status == status
    assert daemon.ended(path)["status"] == "succeeded"


def test_imports_have_the_same_limits(start):
    daemon = start("--max-sections", "2", preexec_fn=cap_memory)
    assert "only 2 sections" in daemon.request("POST", "/v1/import", sample("alder.geo")).text
    assert "2000000 lines" in daemon.request("POST", "/v1/import", "1,1\n" * 8000000).text


def test_the_commands_have_the_same_limits():
    text = json.dumps(dam_break(3000000, output={"profile_times": []}))
    assert command("check", "-", text=text).returncode == 2
    assert command("check", "--max-cells", "3M", "-", text=text).returncode == 0


@pytest.mark.parametrize("hopeless, words", [(False, "had used"), (True, "would need another")])
def test_a_job_that_takes_too_long_fails(start, hopeless, words):
    """The limits are set by what this machine needs for the job."""
    scenario = dam_break(1500, 2000)
    needed = run(scenario)["summary"]["compute_seconds"]
    daemon = start("--max-cpu", f"{needed * (3 if hopeless else 1 / 3):.3f}")
    error = daemon.ended(daemon.submit(endless() if hopeless else scenario))["error"]
    assert error["code"] == "cpu_limit" and error["time"] > 0 and words in error["message"]


def test_connections_beyond_the_limit_are_told_so(start):
    daemon = start("--max-connections", "5", "--max-idle", str(TIMEOUT))
    held = [daemon.connect() for _ in range(5)]
    reply = daemon.request("GET", "/v1/jobs")
    assert reply.status == 503 and reply.headers["Retry-After"]
    held.pop().close()
    until(lambda: daemon.request("GET", "/v1/jobs").status == 200)


def test_large_bodies_cannot_fill_the_memory(start):
    daemon = start("--max-body", "1M", "--max-idle", str(TIMEOUT))
    held = [daemon.connect() for _ in range(8)]
    for each in held:
        each.sendall(b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 1048576\r\n\r\n" + b" " * 1040000)
    until(daemon.has_read_all)
    large = json.dumps(dam_break(4)) + " " * 500000
    until(lambda: daemon.request("POST", "/v1/check", large).status == 503)
    daemon.submit(dam_break(4))
    held.pop().close()
    until(lambda: daemon.request("POST", "/v1/check", large).status == 200)


@pytest.mark.parametrize("opening", [
    b"", b"GET /v1/jobs HTTP/1.1\r\nX-Slow: ",
    b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"])
def test_a_client_that_is_silent_or_trickles_is_cut_off(start, opening):
    def is_cut_off():
        try:
            return select.select([slow], [], [], 0.1)[0] or slow.sendall(b"x" * bool(opening))
        except ConnectionError:
            return True

    daemon = start("--max-idle", "0.5")
    with daemon.connect() as slow:
        slow.sendall(opening)
        until(is_cut_off)


def test_a_client_that_stops_reading_is_cut_off_but_one_that_waits_is_not(start):
    daemon = start("--max-idle", "1", "--workers", "1")
    path = daemon.finish(dam_break(3000, output={"profile_interval": 0.1}))
    with daemon.open("GET", path + "/profiles?format=csv"):
        until(lambda: any(event.get("broken") for event in daemon.events()))
    assert daemon.get(daemon.begin(endless()) + "?wait=2")["status"] == "running"


@pytest.mark.parametrize("suffix", ["?wait=3600", "/events"])
def test_a_watcher_that_has_gone_is_let_go(start, suffix):
    daemon = start("--workers", "0")
    path = daemon.submit(dam_break())
    with daemon.connect() as watcher:
        watcher.sendall(f"GET {path}{suffix} HTTP/1.1\r\n\r\n".encode())
        until(lambda: daemon.has_read_all() and daemon.metric("freshet_connections") == 2)
    until(lambda: daemon.metric("freshet_connections") == 1)


def test_a_log_that_nobody_reads_holds_nothing_up(tmp_path):
    process = subprocess.Popen([PROGRAM, "serve", "--listen", "127.0.0.1:0", "--data", tmp_path],
                               stderr=subprocess.PIPE, text=True)
    try:
        address = process.stderr.readline().split()[3]
        subprocess.run(["curl", "-s", f"{address}/{'x' * 150}[1-6000]"], stdout=subprocess.DEVNULL,
                       check=True, timeout=TIMEOUT)
        metrics = subprocess.check_output(["curl", "-s", address + "/metrics"], text=True)
        assert "\nfreshet_log_lines_dropped_total 0\n" not in metrics and "dropped" in metrics
        process.terminate()
        assert process.wait(TIMEOUT) == 0
    finally:
        process.kill()
