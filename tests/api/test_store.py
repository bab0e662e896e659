"""The data folder, through crashes, restarts and damage."""
import gzip
import http.client
import json
import os
import random
import resource
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import in_time, sql, until
from program import ROOT, command, dam_break, endless, run


def serve_fails(folder):
    done = command("serve", "--listen", "127.0.0.1:0", "--data", folder)
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_accepted_jobs_run_after_a_restart(start, ending):
    def attempt(size):
        slow, quick = dam_break(3000, 100 * size), dam_break()
        first = start("--workers", "1")
        done = first.finish(quick)
        running = first.submit(slow)
        until(lambda: first.get(running + "/profiles?time=0")["profiles"])
        # It must look long, or the thread for short jobs may take it.
        puddle = {**dam_break(200, 4e5), "initial": [{"depth": 1e-3}]}
        key = {"Idempotency-Key": str(size)}
        queued = first.submit(puddle, headers=key)
        getattr(first, ending)()
        unfinished = sql(first.folder, "SELECT count(*) FROM jobs WHERE finished_at IS NULL")

        second = start("--workers", "2")
        assert second.submit(puddle, headers=key) == queued
        for path, scenario in ((done, quick), (running, slow), (queued, puddle)):
            assert second.ended(path)["status"] == "succeeded"
            assert second.get(path + "/profiles") == run(scenario)["profiles"]
        assert sql(first.folder, "PRAGMA integrity_check") == [("ok",)]
        second.stop()
        return unfinished == [(2,)]

    in_time(attempt)


def test_a_job_that_was_queued_under_other_defaults_gets_its_own_times(start):
    daemon = start("--workers", "0")
    daemon.submit(dam_break(output={"hydrograph_interval": 10}))
    path = daemon.submit(dam_break())
    daemon.stop()
    sql(daemon.folder, "UPDATE chunks SET data = "
                       "(SELECT data FROM chunks WHERE kind = 1 ORDER BY job) WHERE kind = 1")
    daemon = start()
    assert daemon.ended(path)["status"] == "succeeded"
    assert daemon.get(path + "/hydrographs")["time"] == run(dam_break())["hydrographs"]["time"]


def test_stopping_does_not_wait_for_clients(start):
    daemon = start("--workers", "1")
    path = daemon.begin(endless())
    with daemon.open("GET", path + "/events") as stream, ThreadPoolExecutor() as pool:
        pool.submit(daemon.request, "GET", path + "?wait=3600")
        stream.readline()
        daemon.stop()
    assert sql(daemon.folder, "SELECT status, progress FROM jobs") == [("queued", 0)]


def test_deleting_a_job_leaves_nothing_of_it(start):
    daemon = start()
    daemon.request("DELETE", daemon.finish(dam_break(labels={"a": "b"})))
    for table in ("jobs", "scenarios", "labels", "chunks"):
        assert sql(daemon.folder, f"SELECT count(*) FROM {table}") == [(0,)]


def test_a_folder_in_use_or_of_a_newer_format_is_refused(start):
    daemon = start()
    assert "another freshet" in serve_fails(daemon.folder)
    daemon.stop()
    sql(daemon.folder, "PRAGMA user_version = 999")
    assert "newer format" in serve_fails(daemon.folder)


def test_another_programs_database_is_left_alone(tmp_path):
    sql(tmp_path, "CREATE TABLE theirs (x)")
    assert "another program" in serve_fails(tmp_path)
    assert sql(tmp_path, "SELECT name FROM sqlite_schema") == [("theirs",)]


def test_damaged_results_are_not_served(start):
    daemon = start()
    path = daemon.finish(dam_break())
    sql(daemon.folder, "UPDATE chunks SET data = CAST(substr(data, 1, 200) || 'damage' "
                       "|| substr(data, 207) AS BLOB) WHERE kind = 6")
    assert daemon.request("GET", path + "/envelope").status == 500
    assert "damaged" in daemon.messages()


def test_a_hundred_kills_under_load(start):
    """Clients repeat what was not answered, under its key."""
    chance = random.Random(7)
    scenarios = [dam_break(cells, start_time="2030-01-01T00:00:00Z",
                           output={"profile_interval": 10}) for cells in (20, 200, 900)]
    accepted, unanswered = {}, [[], []]

    def submit_until_killed(daemon, client, round_):
        for k in range(4):
            key = unanswered[client].pop() if unanswered[client] else f"{round_}.{client}.{k}"
            try:
                accepted[key] = daemon.submit(scenarios[kind_of(key)],
                                              headers={"Idempotency-Key": key})
            except (OSError, http.client.HTTPException):
                return unanswered[client].append(key)
            time.sleep(0.008)

    def kind_of(key):
        return sum(key.encode()) % 3

    def kill_under_load(round_):
        daemon = start("--workers", "2", "--max-crashes", "1000")
        before = len(accepted)
        with ThreadPoolExecutor() as pool:
            clients = [pool.submit(submit_until_killed, daemon, k, round_) for k in (0, 1)]
            if round_ % 4:  # the other kills may come before the first answer
                until(lambda: len(accepted) > before + 1)
            time.sleep(chance.uniform(0, 0.04))
            daemon.kill()
        for client in clients:
            client.result()
        return daemon.folder

    for round_ in range(900):  # on until a kill has met a running job
        folder = kill_under_load(round_)
        if round_ >= 99 and sql(folder, "SELECT 1 FROM jobs WHERE crashes > 0"):
            break

    daemon = start("--max-crashes", "1000")
    for key in sum(unanswered, []):
        accepted[key] = daemon.submit(scenarios[kind_of(key)], headers={"Idempotency-Key": key})
    expected = [run(scenario) for scenario in scenarios]
    for key, path in accepted.items():
        assert daemon.ended(path)["status"] == "succeeded"
        for name in ("profiles", "hydrographs", "envelope"):
            assert daemon.get(f"{path}/{name}") == expected[kind_of(key)][name]
    assert len(set(accepted.values())) == len(accepted) >= 150
    assert sql(daemon.folder, "SELECT count(*), max(crashes) > 0 FROM jobs") == [(len(accepted), 1)]
    assert daemon.metric('freshet_jobs{status="succeeded"}') == len(accepted)
    assert sql(daemon.folder, "PRAGMA integrity_check") == [("ok",)]
    assert sql(daemon.folder, "PRAGMA foreign_key_check") == []


def test_a_job_that_is_running_at_several_crashes_fails(start):
    daemon = start()
    path = daemon.begin(endless())
    for ending in ("kill", "stop", "stop", "kill", "kill", "kill", "kill"):
        until(lambda: daemon.get(path)["status"] == "running")
        getattr(daemon, ending)()
        daemon = start()
    job = daemon.get(path)
    assert (job["status"], job["error"]["code"]) == ("failed", "crashed")
    assert "5 times" in job["error"]["message"]


def test_stopping_does_not_wait_for_a_job_that_cannot_be_interrupted(start):
    """Tabulating these sections takes many seconds of the processor. However slow the machine is,
    one thread cannot use more of those than the daemon waits."""
    survey = {"shape": "surveyed", "points": [[k, abs(k - 9000.3) / 100] for k in range(18000)],
              "manning": [[90 * k, 0.03] for k in range(200)]}
    daemon = start("--workers", "1")
    path = daemon.submit({"channel": {"sections": [{"x": x, **survey} for x in range(60)]},
                          "duration": 1})
    until(lambda: daemon.get(path)["status"] == "running")
    before = daemon.cpu_seconds()
    daemon.process.terminate()
    until(lambda: os.waitid(os.P_PID, daemon.process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT))
    assert daemon.cpu_seconds() - before < 5
    daemon.stop()
    assert daemon.process.returncode == 0
    assert sql(daemon.folder, "SELECT status, crashes FROM jobs") == [("queued", 0)]


def fill_with_a_job(daemon):
    """Gives the path of an earlier job, and of the one that found no room."""
    earlier, large = daemon.finish(dam_break(20)), daemon.submit(dam_break(
        2000, 300, output={"profile_interval": 0.5}))
    assert daemon.ended(large)["error"]["code"] == "disk_full"
    return earlier, large


def submit_until_refused(daemon):
    for _ in range(200):
        reply = daemon.request("POST", "/v1/jobs", json.dumps(dam_break(4, 1)) + " " * 100000)
        if reply.status != 202:
            return reply.status


def test_a_store_that_may_not_grow(start):
    daemon = start()
    _, most = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (1 << 20, most))
    earlier, _ = fill_with_a_job(daemon)
    assert submit_until_refused(daemon) == 507
    assert daemon.get(earlier + "/envelope")["complete"]
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (most, most))
    daemon.finish(dam_break(2000))


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    if os.geteuid() or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "none",
                                       folder]).returncode:
        pytest.skip("only root can mount a small disk")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_disk_that_is_really_full(small_disk, start):
    def take_the_rest():
        with pytest.raises(OSError), open(small_disk / "other", "ab", buffering=0) as file:
            while True:
                file.write(bytes(4096))

    daemon = start()
    until((small_disk / "reserve").exists)
    earlier, large = fill_with_a_job(daemon)
    take_the_rest()
    assert submit_until_refused(daemon) == 507
    for ending in ("stop", "kill"):
        getattr(daemon, ending)()
        take_the_rest()
        daemon = start()
        assert daemon.get(earlier + "/envelope")["complete"]
    assert daemon.request("DELETE", large).status == 204
    (small_disk / "other").unlink()
    daemon.finish(dam_break())
    until(lambda: daemon.request("GET", "/healthz").status == 200)
    assert sql(daemon.folder, "PRAGMA integrity_check") == [("ok",)]


def test_a_backup_of_a_busy_daemon(start, tmp_path):
    daemon = start()
    done, running = daemon.finish(dam_break()), daemon.begin(endless())
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        busy = pool.submit(
            lambda: [daemon.finish(dam_break(4, 1)) for _ in iter(stop.is_set, True)])
        until(lambda: len(daemon.get("/v1/jobs")["jobs"]) > 2)
        backup = command("backup", "--data", daemon.folder, tmp_path / "copy")
        stop.set()
    assert backup.returncode == 0 and busy.result(), backup.stderr
    copy = start("--data", tmp_path / "copy", "--workers", "0")
    assert copy.get(done + "/profiles") == daemon.get(done + "/profiles")
    assert copy.get(running)["status"] == "queued"
    copy.stop()
    assert "holds a store" in command("backup", "--data", daemon.folder, tmp_path / "copy").stderr
    astray = command("backup", "--data", tmp_path / "none", tmp_path / "new")
    assert astray.returncode == 1 and "with --data" in astray.stderr
    assert not (tmp_path / "none").exists() and not (tmp_path / "new").exists()


def size_of(folder):
    return sum(file.stat().st_size for file in folder.glob("freshet.db*"))


def test_deleting_gives_the_room_back(start):
    daemon = start()
    path = daemon.finish(dam_break(3000))
    assert size_of(daemon.folder) > 2e6
    daemon.request("DELETE", path)
    until(lambda: size_of(daemon.folder) < 3e5)


def test_retention_by_size(start):
    daemon = start()
    paths = [daemon.finish(dam_break(1000)) for _ in range(8)]
    daemon.stop()
    limit = size_of(daemon.folder) // 3
    daemon = start("--keep-size", str(limit))
    until(lambda: size_of(daemon.folder) < limit + 1e5)
    assert [daemon.request("GET", path).status for path in paths] == [404] * 6 + [200] * 2
    daemon.stop()
    daemon = start("--keep-size", "1K")
    until(lambda: daemon.request("GET", paths[-2]).status == 404)
    assert daemon.get(paths[-1] + "/envelope")["complete"]


def test_retention_by_age_spares_what_has_not_ended(start):
    daemon = start("--workers", "0")
    old, new, waiting = (daemon.submit(dam_break()) for _ in range(3))
    for path in (old, new):
        daemon.request("POST", path + "/cancel")
    daemon.stop()
    sql(daemon.folder, "UPDATE jobs SET created_at = 0, "
                       "finished_at = finished_at - iif(number = 1, 49, 47) * 3600000")
    daemon = start("--workers", "0", "--keep-days", "2")
    until(lambda: any(event["event"] == "expired" for event in daemon.events()))
    assert [daemon.request("GET", path).status for path in (old, new, waiting)] == [404, 200, 200]


FORMATS = range(1, len(list((ROOT / "schema" / "migrations").glob("*.sql"))) + 1)


def unpack(name, tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    packed = ROOT / "tests" / "stores" / f"{name}.db.gz"
    (folder / "freshet.db").write_bytes(gzip.decompress(packed.read_bytes()))
    return folder


@pytest.mark.parametrize("version", FORMATS)
def test_a_store_of_each_format_opens_whole(start, tmp_path, version):
    """Each was left by a kill, with a job of every status. Its lake stands at level 3."""
    folder = unpack(f"format-{version}", tmp_path)
    assert sql(folder, "PRAGMA user_version") == [(version,)]
    daemon = start("--workers", "2")
    jobs = {job["name"]: job["links"]["self"] for job in daemon.get("/v1/jobs")["jobs"]}
    for name in ("lake", "queued"):
        assert daemon.ended(jobs[name])["status"] == "succeeded"
        assert daemon.get(jobs[name] + "/summary")["volume"]["final"] == pytest.approx(1250)
        assert daemon.get(jobs[name] + "/envelope")["max_level"] == [3] * 10
        assert len(daemon.get(jobs[name] + "/profiles")["profiles"]) == 3
    graphs = daemon.get("/v1/latest/hydrographs?label=kept:yes")
    assert graphs["gauges"][0]["level"] == graphs["structures"][0]["tailwater"] == [3] * 4
    if version >= 3:
        ensemble = daemon.get(jobs["varied"] + "/ensemble")
        assert ensemble["envelope"]["max_level"]["p50"] == [4] * 10 and len(ensemble["rows"]) == 2
    assert daemon.get(jobs["failed"])["error"]["code"] == "step_collapsed"
    until(lambda: daemon.get(jobs["running"])["status"] == "running")
    text = daemon.request("GET", jobs["lake"] + "/scenario").text
    assert daemon.submit(text, headers={"Idempotency-Key": "lake"}) == jobs["lake"]
    assert daemon.metric('freshet_jobs{status="cancelled"}') == 1
    assert sql(folder, "PRAGMA user_version") == [(FORMATS[-1],)]


@pytest.mark.parametrize("status", ["running", "queued"])
def test_a_study_that_was_half_done_on_other_grids_starts_afresh(start, tmp_path, status):
    """Release 0.1.0, whose cells were all equal, was killed with some of the members done."""
    folder = unpack("half-done-study", tmp_path)
    sql(folder, f"UPDATE jobs SET status = '{status}'")
    assert sql(folder, "SELECT progress > 0 FROM jobs") == [(1,)]
    assert sql(folder, "SELECT 1 FROM chunks WHERE kind = 9")
    daemon = start("--workers", "0")
    job, = daemon.get("/v1/jobs")["jobs"]
    path = job["links"]["self"]
    assert (job["status"], job["progress"], job["simulated_time"]) == ("queued", 0, 0)
    assert daemon.get(path + "/profiles")["profiles"] == []
    daemon.stop()

    daemon = start()
    assert daemon.ended(path)["status"] == "succeeded"
    expected = run(daemon.get(path + "/scenario"))
    for name in ("profiles", "hydrographs", "envelope", "ensemble"):
        assert daemon.get(f"{path}/{name}") == expected[name]
    assert daemon.get(path + "/summary")["gauges"] == expected["summary"]["gauges"]


def test_an_upgrade_leaves_the_jobs_that_have_ended_as_they_were(start, tmp_path):
    folder = unpack("format-3", tmp_path)
    ended = "(SELECT number FROM jobs WHERE name NOT IN ('queued', 'running'))"
    queries = [f"SELECT id, status, progress, simulated_time FROM jobs WHERE number IN {ended}",
               f"SELECT * FROM chunks WHERE job IN {ended}", "SELECT * FROM scenarios"]
    before = [sorted(sql(folder, query)) for query in queries]
    start("--workers", "0").stop()
    assert [sorted(sql(folder, query)) for query in queries] == before
