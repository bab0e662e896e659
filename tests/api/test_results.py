"""Results through HTTP, in each format."""
import csv
import http.client
import io
import json
import os

import pytest

from daemon import until
from program import EXAMPLES, dam_break, endless, gauges, run

NAMES = ["Mill, \"old\"", "=1+1"]
SCENARIO = dam_break(2500, 13, start_time="2031-01-01T00:30:00+01:00", labels={"set": "results"},
                     output={"profile_interval": 4, **gauges(0.01, **dict(zip(NAMES, (450, 600))))})


@pytest.fixture(scope="module")
def job(api):
    return api.finish(SCENARIO)


def test_the_daemon_and_the_command_give_the_same_documents(api):
    scenario = json.loads(next(p for p in EXAMPLES if p.stem == "surveyed-valley").read_text())
    scenario["start_time"] = "2031-01-01T00:00:00Z"
    path = api.finish(scenario)
    for name, expected in run(scenario).items():
        served = api.get(f"{path}/{name}")
        assert {**served, "compute_seconds": 0} == {**expected, "compute_seconds": 0}


def test_the_nearest_profile(api, job):
    every = api.get(job + "/profiles")["profiles"]
    for time, index in ((-5, 0), (5.9, 1), (6.1, 2), (12.6, 4), (1e6, 4)):
        assert api.get(f"{job}/profiles?time={time}")["profiles"] == [every[index]]


@pytest.mark.parametrize("query, first, last", [
    ("from=2030-12-31T23:30:05.110Z&to=2031-01-01T00:30:10.25%2B01:00", 511, 1026),
    ("from=1924990212000", 1200, 1301), ("to=1924990200000", 0, 1), ("to=0", 0, 0)])
def test_one_gauge_over_a_period(api, job, query, first, last):
    whole = api.get(job + "/hydrographs")
    part = api.get(f"{job}/hydrographs?gauge=%3D1%2B1&{query}")
    assert whole["start_time"] == "2030-12-31T23:30:00Z"
    assert part["time"] == whole["time"][first:last]
    assert [gauge["level"] for gauge in part["gauges"]] == [whole["gauges"][1]["level"][first:last]]


def test_digits(api, job):
    exact, short = (api.get(f"{job}/profiles?time=8&digits={digits}") for digits in (17, 3))
    assert short["profiles"][0]["velocity"] == [float(f"{value:.3g}")
                                                for value in exact["profiles"][0]["velocity"]]
    assert len(set(short["x"])) == 2500


def flattened(name, document):
    if name == "summary":
        return document["gauges"]
    if name == "envelope":
        columns = {key: values for key, values in document.items() if isinstance(values, list)}
        return [dict(zip(columns, row)) for row in zip(*columns.values())]
    if name == "profiles":
        return [{"x": x, "bed": document["bed"][i],
                 **{key: value if key == "time" else value[i] for key, value in profile.items()}}
                for profile in document["profiles"] for i, x in enumerate(document["x"])]
    return [{"time": time, "gauge": gauge["name"], "x": gauge["x"],
             **{key: values[i] for key, values in gauge.items() if isinstance(values, list)}}
            for i, time in enumerate(document["time"]) for gauge in document["gauges"]]


@pytest.mark.parametrize("name", ["summary", "envelope", "profiles", "hydrographs"])
def test_tables_hold_what_the_documents_do(api, job, name):
    rows = api.get(f"{job}/{name}?format=rows")
    assert [{key: row[key] for key in row if key != "timestamp"} for row in rows] == flattened(
        name, api.get(f"{job}/{name}"))
    reply = api.request("GET", f"{job}/{name}?format=csv")
    header, *lines = csv.reader(io.StringIO(reply.text, newline=""))
    assert reply.headers["Content-Type"].startswith("text/csv") and "x (m)" in header
    assert [title.split(" ")[0] for title in header] == list(rows[0]) and len(lines) == len(rows)
    for line, row in zip(lines, rows):
        for cell, value in zip(line, row.values()):
            if isinstance(value, (int, float)):
                assert float(cell) == value
            else:
                assert cell == ("'=1+1" if value == "=1+1" else value or "")


def test_structures_and_the_incremental_rise_in_every_form(api):
    scenario = json.loads(next(p for p in EXAMPLES if p.stem == "flood-day-failure").read_text())
    path = api.finish({**scenario, "grid": {"cells": 100}})
    for name in ("summary", "envelope"):
        rows = api.get(f"{path}/{name}?format=rows")
        assert rows == flattened(name, api.get(f"{path}/{name}"))
        assert rows[-1]["incremental_rise"] > 1
    dam = api.get(path + "/hydrographs?gauge=High%20Dam")
    assert dam["gauges"] == [] and dam["structures"] == api.get(path + "/hydrographs")["structures"]
    rows = api.get(path + "/hydrographs?format=rows")[3::4]
    for key in ("headwater", "tailwater", "discharge"):
        assert [row[key] for row in rows] == dam["structures"][0][key]
    assert {(row["gauge"], row["depth"]) for row in rows} == {("High Dam", None)}


def test_rows_have_timestamps(api, job):
    rows = api.get(job + "/hydrographs?format=rows")
    assert [rows[k]["timestamp"] for k in (0, 2, -1)] == [
        "2030-12-31T23:30:00Z", "2030-12-31T23:30:00.010Z", "2030-12-31T23:30:13Z"]


def test_the_latest_job_with_a_label(api, job):
    api.request("POST", api.submit(endless(labels={"set": "results"})) + "/cancel")
    assert api.get("/v1/latest/hydrographs?label=set:results") == api.get(job + "/hydrographs")
    assert api.request("GET", "/v1/latest/hydrographs?label=set:none").status == 404


def test_results_grow_while_the_job_runs(api):
    path = api.submit(endless())

    def longer_than(count):
        document = api.get(path + "/hydrographs")
        return len(document["time"]) > count and document

    early = until(lambda: longer_than(1))
    later = until(lambda: longer_than(len(early["time"])))
    assert later["gauges"][0]["depth"][:len(early["time"])] == early["gauges"][0]["depth"]
    reply = api.request("GET", path + "/profiles?time=0")
    assert (reply.headers["Freshet-Job-Status"], reply.json["complete"]) == ("running", False)
    assert reply.json["profiles"][0]["depth"][0] == 10
    assert api.request("GET", path + "/envelope").status == 409
    api.request("DELETE", path)


def test_a_queued_job_has_empty_results(start):
    daemon = start("--workers", "0")
    path = daemon.submit(SCENARIO)
    assert daemon.get(path + "/profiles?time=3")["profiles"] == []
    assert daemon.get(path + "/profiles?format=rows") == []
    assert [gauge["level"] for gauge in daemon.get(path + "/hydrographs")["gauges"]] == [[], []]


LARGE = dam_break(1000, 100, output={"profile_interval": 0.04})  # 80 MB of doubles


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer keeps what is freed")
def test_memory_does_not_grow_with_the_results(start):
    daemon = start("--workers", "1")
    with daemon.open("GET", daemon.finish(LARGE) + "/profiles") as response:
        size = sum(map(len, iter(lambda: response.read(1 << 20), b"")))
    assert size > 120e6 and daemon.peak_memory() < 40e6


def test_a_download_that_loses_its_job_is_seen_to_break(api):
    path = api.finish(LARGE)
    with api.open("GET", path + "/profiles?format=csv") as response:
        response.read(1000)
        api.request("DELETE", path)
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            response.read()
