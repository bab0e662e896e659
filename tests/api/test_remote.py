"""A daemon with no workers of its own, a real NATS server, and remote workers."""
import functools
import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from broker import Broker, Worker
from credentials import Operator
from daemon import in_time, sql, until
from program import PROGRAM, ROOT, command, dam_break, endless, floods, run


@pytest.fixture
def own():
    """Takes processes, and ends them with the test."""
    processes = []
    yield lambda process: processes.append(process) or process
    for each in processes:
        each.kill()


class Cluster:
    """A busy machine can let a short lease run out, so by default that fails no job."""

    def __init__(self, start, own, folder, lease=0.6, crashes=1000):
        self.own, self.folder = own, folder
        self.broker = own(Broker(folder, "-js"))
        self.start = functools.partial(start, "--workers", "0", "--nats", self.broker.url,
                                       "--nats-lease", str(lease), "--max-crashes", str(crashes))
        self.daemon = self.start()

    def worker(self, *options, **more):
        return self.own(Worker("--nats", self.broker.url, *options, **more))

    def members(self):
        rows = sql(self.daemon.folder, "SELECT position FROM chunks WHERE kind = 8")
        return {member for member, in rows} - {0}

    def progress(self):
        """Waits for every member that may be out, and a few more, or else for the end."""
        last = max(self.members(), default=0) + 5
        until(lambda: self.members() >= set(range(1, last))
              or sql(self.daemon.folder, "SELECT 1 FROM jobs WHERE finished_at IS NOT NULL"))


@pytest.fixture
def cluster(start, own, tmp_path):
    return Cluster(start, own, tmp_path / "nats")


def test_large_scenarios_and_results_give_the_same_numbers(cluster):
    scenario = dam_break(3000, start_time="2030-01-01T00:00:00Z")
    scenario["upstream"] = {"type": "discharge", "value": [[k / 7, k / 7e4] for k in range(40000)]}
    daemon, path = cluster.daemon, cluster.daemon.submit(scenario)
    assert daemon.get(path + "?wait=0.3")["status"] == "queued"
    worker = cluster.worker()
    assert daemon.ended(path)["status"] == "succeeded"
    assert sql(daemon.folder, "SELECT sum(length(data)) FROM chunks")[0][0] > 3e6
    expected = run(scenario)
    for name in ("profiles", "hydrographs", "envelope"):
        assert daemon.get(f"{path}/{name}") == expected[name]
    failed = daemon.ended(daemon.submit(dam_break(10000, 1e9)))
    assert failed["error"]["code"] == "step_collapsed"
    worker.stop()


def test_progress_cancel_and_a_worker_that_stops(cluster):
    daemon, worker = cluster.daemon, cluster.worker()
    path = daemon.begin(endless())
    until(lambda: len(daemon.get(path + "/hydrographs")["time"]) > 1)
    worker.stop()
    until(lambda: daemon.metric("freshet_remote_workers") == 0)
    reached = daemon.get(path)["progress"]
    cluster.worker()
    until(lambda: daemon.get(path)["progress"] > reached)
    assert daemon.request("POST", path + "/cancel").json["status"] == "cancelled"
    daemon.finish(dam_break())


def test_a_worker_that_is_alive_keeps_its_run_beyond_the_lease(start, own, tmp_path):
    def keeps(lease):
        cluster = Cluster(start, own, tmp_path / f"nats-{lease}", lease)
        daemon, worker = cluster.daemon, cluster.worker()
        path = daemon.begin(endless())
        daemon.get(f"{path}?wait={2.5 * lease}")
        kept = "redelivered" not in daemon.messages()
        assert daemon.request("POST", path + "/cancel").json["status"] == "cancelled"
        worker.stop()
        daemon.stop()
        return kept

    assert any(map(keeps, (0.6, 3, 15)))  # a busy machine needs a longer one


def meet_every_mishap(cluster, members):
    """Gives whether the ensemble lasted through them all."""
    scenario = floods(members, 2000)
    first, second = cluster.worker(), cluster.worker()
    until(lambda: cluster.daemon.metric("freshet_remote_workers") == 2)
    path = cluster.daemon.submit(scenario)
    cluster.progress()

    first.kill()
    cluster.progress()
    first = cluster.worker()
    cluster.progress()

    first.process.send_signal(signal.SIGSTOP)
    second.process.send_signal(signal.SIGSTOP)
    until(lambda: cluster.daemon.metric("freshet_remote_workers") == 0)
    third = cluster.worker()
    cluster.progress()
    first.process.send_signal(signal.SIGCONT)
    second.process.send_signal(signal.SIGCONT)
    third.stop()
    cluster.progress()

    for loses_its_store in (False, True):
        cluster.broker.kill()
        if loses_its_store:
            shutil.rmtree(cluster.folder)
        cluster.broker = cluster.own(Broker(cluster.folder, "-js", port=cluster.broker.port))
        cluster.progress()

    counted = cluster.daemon.metric("freshet_members_total")
    cluster.daemon.kill()
    kept = len(cluster.members())
    assert counted <= kept <= members
    daemon = cluster.daemon = cluster.start()
    assert daemon.ended(path)["status"] == "succeeded"
    assert daemon.metric("freshet_members_total") == members - kept
    assert daemon.get(path + "/ensemble") == run(scenario)["ensemble"]
    daemon.request("DELETE", path)
    daemon.stop()
    return kept < members


def test_each_member_counts_once_through_every_mishap(start, own, tmp_path):
    members = 60 + int(7 / run(dam_break(2000))["summary"]["compute_seconds"])
    in_time(lambda size: meet_every_mishap(Cluster(start, own, tmp_path / f"nats-{size}"),
                                           size * members))


def test_a_frozen_worker_loses_its_run_to_another(cluster):
    def attempt(size):
        daemon, frozen = cluster.daemon, cluster.worker()
        scenario = floods(1, 3000, duration=150 * size)
        counted = daemon.metric("freshet_members_total")
        path = daemon.begin(scenario)
        frozen.process.send_signal(signal.SIGSTOP)
        other = cluster.worker()
        until(lambda: "redelivered" in daemon.messages()
              or daemon.get(path)["status"] == "succeeded")
        frozen.process.send_signal(signal.SIGCONT)
        assert daemon.ended(path)["status"] == "succeeded"
        assert daemon.metric("freshet_members_total") == counted + 1
        assert daemon.get(path + "/hydrographs") == run(scenario)["hydrographs"]
        frozen.stop()
        other.stop()
        return "redelivered" in daemon.messages()

    in_time(attempt)


def test_a_run_that_keeps_killing_workers_fails(start, own, tmp_path):
    cluster = Cluster(start, own, tmp_path / "nats", crashes=1)
    worker = cluster.worker()
    path = cluster.daemon.submit(endless())
    until(lambda: (job := cluster.daemon.get(path))["progress"] > 0 or job["error"])
    worker.kill()
    cluster.worker()
    assert cluster.daemon.ended(path)["error"]["code"] == "crashed"


def test_a_worker_of_another_version_takes_no_work(cluster, tmp_path):
    version = command("--version").stdout.split()[1]
    other = tmp_path / "other"
    other.write_bytes(Path(PROGRAM).read_bytes().replace(
        version.encode() + b"\0", re.sub(r"\d", "9", version).encode() + b"\0"))
    other.chmod(0o700)
    path = cluster.daemon.submit(dam_break())
    cluster.worker(program=other).says(f"the daemon is of version {version}.*takes no work")
    assert cluster.daemon.get(path + "?wait=0.5")["status"] == "queued"


def serve_fails(folder, *options):
    done = command("serve", "--listen", "127.0.0.1:0", "--data", folder, *options)
    assert done.returncode == 1
    return done.stderr


def test_a_broker_that_cannot_be_used_is_refused(cluster, own, tmp_path):
    assert "another daemon" in serve_fails(tmp_path / "other", "--nats", cluster.broker.url)
    plain = own(Broker(tmp_path / "plain"))
    assert "-js" in serve_fails(tmp_path / "other", "--nats", plain.url)


def test_the_daemons_own_workers_need_no_broker(start, own, tmp_path):
    broker = own(Broker(tmp_path / "nats", "-js"))
    broker.kill()
    daemon = start("--workers", "1", "--nats", broker.url)
    daemon.finish(floods(3))
    assert daemon.metric("freshet_nats_up") == 0
    worker = own(Worker("--nats", broker.url))
    worker.says("cannot connect")
    own(Broker(tmp_path / "nats", "-js", port=broker.port))
    worker.says("working for the daemon")
    daemon.begin(endless())
    daemon.begin(endless())
    until(lambda: daemon.metric("freshet_remote_workers_busy") == 1)


def certificate(folder, name, host):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1",
                    "-subj", f"/CN={host}", "-addext", f"subjectAltName=DNS:{host}",
                    "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"],
                   check=True, capture_output=True)
    return str(folder / f"{name}.pem")


def test_the_shipped_configuration_with_tls_and_passwords(start, own, tmp_path, monkeypatch):
    trusted, other = certificate(tmp_path, "broker", "localhost"), certificate(tmp_path, "x", "x")
    settings = tmp_path / "nats.conf"
    settings.write_text((ROOT / "deploy" / "nats-server.conf").read_text().replace(
        "/etc/nats/", f"{tmp_path}/").replace("0.0.0.0:4222", "127.0.0.1:-1").replace(
        "store_dir: /var/lib/nats", ""))
    monkeypatch.setenv("DAEMON_PASSWORD", "first-secret")
    monkeypatch.setenv("WORKER_PASSWORD", "second-secret")
    port = own(Broker(tmp_path, "-c", settings)).port

    def access(user, host="localhost", authority=trusted):
        return "--nats", f"tls://{user}@{host}:{port}", "--nats-ca", authority

    daemon = start("--workers", "0", *access("daemon:first-secret"))
    worker = own(Worker(*access("worker:second-secret")))
    daemon.finish(floods(3))
    worker.stop()
    for options, words in ((access("worker:wrong-secret"), "Authorization"),
                           (access("worker:second-secret", authority=other), "certificate"),
                           (access("worker:second-secret")[:2], "certificate"),
                           (access("worker:second-secret", host="127.0.0.1"), "mismatch")):
        done = command("worker", *options)
        assert done.returncode == 1 and words in done.stderr, done.stderr
        assert "secret" not in done.stderr + daemon.messages()


def test_credentials_files_and_client_certificates(start, own, tmp_path):
    server, client = certificate(tmp_path, "broker", "localhost"), certificate(tmp_path, "c", "c")
    operator, settings = Operator(tmp_path), tmp_path / "nats.conf"
    settings.write_text(json.dumps({**operator.settings, "tls": {
        "cert_file": server, "key_file": f"{tmp_path}/broker.key", "ca_file": client,
        "verify": True}}, indent=1))
    port = own(Broker(tmp_path, "-js", "-c", settings)).port
    address = "--nats", f"tls://localhost:{port}", "--nats-ca", server
    identity = "--nats-cert", client, "--nats-key", f"{tmp_path}/c.key"
    daemon = start("--workers", "0", *address, *identity, "--nats-creds", operator.credentials())
    own(Worker(*address, *identity, "--nats-creds", operator.credentials()))
    daemon.finish(floods(3))
    done = command("worker", *address, *identity, "--nats-creds", Operator(tmp_path).credentials())
    assert done.returncode == 1 and "Authorization" in done.stderr
