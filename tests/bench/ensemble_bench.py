"""What ensembles cost, here and through NATS. A benchmark, not a test: `make bench-ensemble`."""
import json
import os
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from broker import Broker, Worker  # noqa: E402
from daemon import Daemon, until  # noqa: E402
from program import ROOT, floods, varied  # noqa: E402

SUNNY = json.loads((ROOT / "examples" / "sunny-day-failure.json").read_text())
BREACHES = varied({**SUNNY, "grid": {"cells": 300}}, 200,
                  {"path": "/structures/0/breach", "distribution": "wahl"})
MANY = floods(10000, 400, duration=2)


def seconds_for(daemon, scenario):
    began, path = time.perf_counter(), daemon.submit(scenario)
    while (status := daemon.get(path + "?wait=30")["status"]) in ("queued", "running"):
        pass
    assert status == "succeeded"
    return time.perf_counter() - began


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def local(folder):
    for workers, scenario in ("1", BREACHES), ("2", BREACHES), ("2", MANY):
        daemon = Daemon(tempfile.mkdtemp(dir=folder), "--workers", workers)
        try:
            print(f"{scenario['ensemble']['members']} members on {workers} workers: "
                  f"{seconds_for(daemon, scenario):.2f} s, {daemon.peak_memory() / 1e6:.0f} MB")
        finally:
            daemon.stop()


def remote(folder):
    broker = Broker(folder / "nats", "-js")
    daemon = Daemon(folder / "remote", "--workers", "0", "--nats", broker.url)
    worker = Worker("--nats", broker.url, "--workers", 16)
    try:
        until(lambda: daemon.metric("freshet_remote_workers"))
        seconds = seconds_for(daemon, MANY)
        print(f"through NATS: {10000 / seconds:.0f} members a second; for each, "
              f"{cpu_seconds(daemon.process) / 10:.2f} ms of the daemon's CPU and "
              f"{cpu_seconds(broker.process) / 10:.2f} ms of the broker's")
    finally:
        worker.kill()
        daemon.stop()
        broker.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        local(Path(scratch))
        remote(Path(scratch))
