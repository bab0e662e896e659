"""The data folder, through crashes, restarts and damage."""
import resource
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from daemon import until
from program import command, dam_break, endless, run


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "freshet.db")) as connection, connection:
        return connection.execute(statement).fetchall()


def serve_fails(folder):
    done = command("serve", "--listen", "127.0.0.1:0", "--data", folder)
    assert done.returncode == 1
    return done.stderr


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_accepted_jobs_run_after_a_restart(start, ending):
    slow, quick = dam_break(3000, 100), dam_break()
    first = start("--workers", "1")
    done = first.finish(quick)
    running = first.submit(slow)
    until(lambda: first.get(running + "/profiles?time=0")["profiles"])
    queued = first.submit(quick, headers={"Idempotency-Key": "k"})
    getattr(first, ending)()
    assert sql(first.folder, "SELECT count(*) FROM jobs WHERE finished_at IS NULL") == [(2,)]

    second = start("--workers", "2")
    assert second.submit(quick, headers={"Idempotency-Key": "k"}) == queued
    for path, scenario in ((done, quick), (running, slow), (queued, quick)):
        assert second.get(path + "?wait=50")["status"] == "succeeded"
        assert second.get(path + "/profiles") == run(scenario)["profiles"]
    assert sql(first.folder, "PRAGMA integrity_check") == [("ok",)]


def test_stopping_does_not_wait_for_clients(start):
    daemon = start("--workers", "1")
    path = daemon.begin(endless())
    with daemon.open("GET", path + "/events") as stream, ThreadPoolExecutor() as pool:
        pool.submit(daemon.request, "GET", path + "?wait=50")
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


def test_a_job_whose_results_cannot_be_stored_fails(start):
    def cap_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    daemon = start(preexec_fn=cap_files)
    job = daemon.get(daemon.submit(dam_break(2000)) + "?wait=30")
    assert (job["status"], job["error"]["code"]) == ("failed", "store_failed")
    daemon.finish(dam_break(10))
