"""Ensembles and grid checks as jobs of the daemon."""
import csv

import pytest

from daemon import in_time, sql, until
from program import dam_break, endless, floods, gauges, lake, run, varied


def test_the_daemon_gives_what_the_command_does(api):
    scenario = floods(12, 50, output=gauges(1, **{"=a,b": 600}), labels={"kind": "range"})
    scenario["grid"]["check"] = True
    path, expected = api.finish(scenario), run(scenario)
    job = api.get(path)
    assert (job["runs"], job["progress"], job["simulated_time"]) == (16, 1, 30)
    assert api.get(job["links"]["ensemble"]) == expected["ensemble"]
    assert api.get(path + "/summary")["gauges"] == expected["summary"]["gauges"]
    assert api.get(path + "/hydrographs") == expected["hydrographs"]
    assert api.get("/v1/latest/ensemble?label=kind:range&max_rows=0") == {
        **expected["ensemble"], "rows": []}
    rows = list(csv.DictReader(api.request("GET", path + "/ensemble?format=csv").text.splitlines()))
    keys = "/initial/0/depth", "'=a,b max_level (m)"
    assert [tuple(float(row[key]) for key in keys) for row in rows] == [
        (row["values"][0], row["gauges"][0]["max_level"]) for row in expected["ensemble"]["rows"]]
    gauge, = api.get(path + "/summary?format=rows")
    assert gauge["max_level_error"] == (
        expected["summary"]["gauges"][0]["grid_check"]["max_level"]["error"])
    alone = api.finish(api.get(path + "/scenario?member=12"))
    assert (api.get(alone + "/summary")["gauges"][0].items()
            >= expected["ensemble"]["rows"][11]["gauges"][0].items())
    assert api.request("GET", path + "/scenario?member=13").status == 404
    assert api.request("GET", alone + "/ensemble").status == 404
    assert "ensemble" not in api.get(alone)["links"]
    assert sql(api.folder, "SELECT count(*) FROM chunks WHERE kind = 9") == [(0,)]


@pytest.mark.parametrize("workers", ["1", "2"])
def test_an_ensemble_takes_all_workers_and_starves_no_job(start, workers):
    daemon = start("--workers", workers)
    path = daemon.begin(floods(50000, 600))
    until(lambda: daemon.metric("freshet_workers_busy") == int(workers))
    daemon.finish(dam_break())
    daemon.finish(floods(5))
    assert daemon.request("GET", path + "/summary").status == 409
    if workers == "2":
        for _ in range(3):
            daemon.submit(endless())
        before = daemon.metric("freshet_members_total")
        until(lambda: daemon.metric("freshet_members_total") > before + 20)
        daemon.finish(dam_break())
    assert 0 < daemon.request("POST", path + "/cancel").json["progress"] < 1
    assert sql(daemon.folder, "SELECT count(*) FROM chunks WHERE kind = 9") == [(0,)]


def test_more_ensembles_than_are_open_at_once(api):
    paths = [api.submit(floods(4, 20)) for _ in range(20)]
    assert {api.ended(path)["status"] for path in paths} == {"succeeded"}


@pytest.mark.parametrize("how", ["kill", "stop"])
def test_a_restart_keeps_the_finished_members(start, how):
    def attempt(size):
        members = 150 * size
        scenario = floods(members, 500)
        daemon = start("--workers", "1")
        path = daemon.submit(scenario)
        until(lambda: daemon.metric("freshet_members_total") > 20)
        getattr(daemon, how)()
        (kept,), = sql(daemon.folder, "SELECT count(*) FROM chunks WHERE kind = 8 AND position > 0")
        daemon = start("--workers", "2")
        assert daemon.ended(path)["status"] == "succeeded"
        assert kept > 20 and daemon.metric("freshet_members_total") == members - kept
        expected = run(scenario)
        assert all(daemon.get(f"{path}/{name}") == expected[name]
                   for name in ("ensemble", "profiles"))
        daemon.request("DELETE", path)
        daemon.stop()
        return kept < members

    in_time(attempt)


def test_limits_hold_for_members(start):
    daemon = start("--max-members", "9", "--max-cells", "3000", "--max-cpu", "0.3")
    refused = daemon.request("POST", "/v1/jobs", floods(10)).json
    assert refused["errors"][0]["pointer"] == "/ensemble/members"
    assert daemon.request("POST", "/v1/jobs", {**lake(), "grid": {"cells": 800, "check": True}}
                          ).json["errors"][0]["pointer"] == "/grid/check"
    path = daemon.finish(varied({**dam_break(4, 3000), "output": {"profile_times": []}}, 3, {
        "path": "/grid/cells", "distribution": "values", "values": [4, 3000, 3001]}))
    assert {row["values"][0]: (row["error"] or {}).get("code")
            for row in daemon.get(path + "/ensemble")["rows"]} == {
                4: None, 3000: "cpu_limit", 3001: "invalid"}


def test_a_job_fails_with_its_first_run_or_with_all_its_members(api):
    invalid = {"path": "/gravity", "distribution": "values", "values": [-1]}
    for scenario, code in ((varied(lake(), 3, invalid), "members_failed"),
                           (floods(3, 10000, duration=1e9), "step_collapsed")):
        path = api.submit(scenario)
        assert api.ended(path)["error"]["code"] == code
        assert api.request("GET", path + "/ensemble").status == 409
