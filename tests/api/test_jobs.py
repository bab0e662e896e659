"""A job's life, against the real daemon."""
import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import until
from program import dam_break, endless


def events(response):
    for line in response:
        if line.startswith(b"event: "):
            yield line[7:].strip().decode(), json.loads(response.readline()[6:])


def test_from_submission_to_success(api):
    scenario = dam_break(name='Süd "1"\n', labels={"dam": "Süd"})
    reply = api.request("POST", "/v1/jobs", scenario)
    job = reply.json
    assert (reply.status, reply.headers["Location"]) == (202, job["links"]["self"])
    assert (job["name"], job["labels"]) == (scenario["name"], scenario["labels"])
    assert (job["status"], job["progress"], job["finished_at"]) == ("queued", 0, None)
    job = api.ended(job["links"]["self"])
    assert (job["status"], job["progress"], job["simulated_time"]) == ("succeeded", 1, 30)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"] and job["error"] is None
    assert api.get(job["links"]["scenario"]) == scenario


def test_a_failure_says_where_and_when(api):
    path = api.submit(dam_break(10000, 1e9))
    job = api.ended(path)
    assert (job["status"], job["error"]["code"]) == ("failed", "step_collapsed")
    assert 0 <= job["error"]["x"] <= 500 and job["error"]["time"] == 0
    assert api.request("GET", path + "/summary").status == 409
    assert api.get(path + "/profiles")["complete"] is False


def test_waiting_ends_when_the_time_is_up_or_the_job_goes(start):
    daemon = start("--workers", "0")
    path = daemon.submit(dam_break())
    began = time.monotonic()
    assert daemon.get(path + "?wait=0.3")["status"] == "queued"
    assert time.monotonic() - began >= 0.3
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(daemon.request, "GET", path + "?wait=3600")
        until(lambda: daemon.metric("freshet_connections") == 2)
        assert daemon.request("DELETE", path).status == 204
        assert waiting.result().status == 404


def test_events_follow_a_job_to_its_end(api):
    path = api.submit(endless())
    with api.open("GET", path + "/events") as response:
        assert response.headers["Content-Type"] == "text/event-stream"
        seen = []
        for name, job in events(response):
            seen.append((name, job["status"], job["progress"]))
            if len(seen) == 5:
                api.request("POST", path + "/cancel")
    shares = [share for _, _, share in seen]
    assert shares == sorted(shares) and shares[4] > shares[0]
    assert {name for name, _, _ in seen[:-1]} == {"progress"}
    assert seen[-1][:2] == ("end", "cancelled")


def test_events_of_a_finished_job(api):
    with api.open("GET", api.finish(dam_break()) + "/events") as response:
        assert [(name, job["status"]) for name, job in events(response)][-1] == ("end", "succeeded")


@pytest.mark.parametrize("method, suffix", [("POST", "/cancel"), ("DELETE", "")])
def test_stopping_a_job_frees_its_worker(start, method, suffix):
    daemon = start("--workers", "1")
    running, waiting = daemon.begin(endless()), daemon.submit(endless())
    assert daemon.request(method, running + suffix).status in (200, 204)
    until(lambda: daemon.get(waiting)["status"] == "running")
    after = daemon.request("GET", running)
    assert after.json["status"] == (404 if method == "DELETE" else "cancelled")


def test_cancel_spares_what_has_ended_and_stops_what_waits(api, start):
    assert api.request("POST", api.finish(dam_break()) + "/cancel").json["status"] == "succeeded"
    idle = start("--workers", "0")
    job = idle.request("POST", idle.submit(dam_break()) + "/cancel").json
    assert (job["status"], job["started_at"]) == ("cancelled", None)


def test_listing(start):
    daemon = start("--workers", "0")
    paths = [daemon.submit(dam_break(name=str(k), labels={"odd": str(k % 2), "url": "a:b"}))
             for k in range(5)]
    daemon.request("POST", paths[3] + "/cancel")

    def names(query):
        page = daemon.get("/v1/jobs?" + query)
        return "".join(job["name"] for job in page["jobs"]), page["next"]

    assert names("") == names("label=url:a:b") == names("limit=5") == ("43210", None)
    assert names("status=cancelled") == ("3", None)
    assert names("label=odd:1&status=queued") == ("1", None)
    first, cursor = names("label=odd:0&limit=2")
    assert (first, names(f"label=odd:0&limit=2&cursor={cursor}")) == ("42", ("0", None))


def test_a_key_makes_a_submission_safe_to_repeat(api):
    key = {"Idempotency-Key": "once"}
    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(lambda _: api.submit(dam_break(), headers=key), range(8)))) == 1
    assert api.request("POST", "/v1/jobs", dam_break(100), key).status == 422


def test_a_full_queue_says_when_to_come_back(start):
    daemon = start("--workers", "0", "--max-queue", "1")
    daemon.submit(dam_break())
    reply = daemon.request("POST", "/v1/jobs", dam_break())
    assert reply.status == 429 and int(reply.headers["Retry-After"]) > 0


def test_the_daemon_answers_while_all_workers_compute(start):
    daemon = start("--workers", "4")
    paths = [daemon.begin(endless()) for _ in range(4)]
    before = [daemon.get(path)["progress"] for path in paths]
    until(lambda: all(daemon.get(path)["progress"] > share for path, share in zip(paths, before)))
    daemon.submit(dam_break())
    assert [daemon.get(path)["status"] for path in paths] == ["running"] * 4


def test_jobs_that_run_together_do_not_disturb_each_other(api):
    paths = [api.submit(dam_break(300 + k % 2)) for k in range(8)]
    until(lambda: all(api.get(path)["status"] == "succeeded" for path in paths))
    assert len({api.request("GET", path + "/profiles?digits=17").text for path in paths}) == 2


def test_long_jobs_do_not_starve_short_ones(start):
    daemon = start("--workers", "1")
    long = [daemon.begin(endless()), daemon.submit(endless())]
    for _ in range(3):
        daemon.finish(dam_break())
    assert [daemon.get(path)["status"] for path in long] == ["running", "queued"]
