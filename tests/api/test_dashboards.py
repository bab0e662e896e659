"""Thinning, compression, caching, and the Grafana dashboard's queries."""
import csv
import gzip
import io
import json
import re
from bisect import bisect_left
from datetime import datetime
from urllib.parse import quote

import pytest

from program import ROOT, dam_break, endless, gauges

LABEL = "river:Elm & Ash/2"
NAMES = ["=cmd|' /C calc'!A0", "@Mill\r\nSet-Cookie: a=b", "+1", "-Weir", "\tTab"]
# The bore runs to and fro between the walls, so every gauge has many peaks.
SCENARIO = dam_break(200, 900, name=NAMES[1], labels=dict([LABEL.split(":")]),
                     start_time="2031-01-01T00:00:00Z",
                     structures=[{"type": "loss", "name": "=Screen", "x": 300, "coefficient": 1}],
                     output=gauges(0.1, **dict(zip(NAMES, (50, 250, 450, 700, 950)))))


@pytest.fixture(scope="module")
def job(api):
    return api.finish(SCENARIO)


def on_line(times, values, time):
    k = bisect_left(times, time)
    return values[k] + (values[k - 1] - values[k]) * (times[k] - time) / (times[k] - times[k - 1])


def series(document):
    return [(each["name"], key, values) for each in document["gauges"] + document["structures"]
            for key, values in each.items() if isinstance(values, list)]


@pytest.mark.parametrize("period", ["", "&from=2031-01-01T00:03:00Z&to=2031-01-01T00:11:00Z"])
@pytest.mark.parametrize("most", [15, 100, 1001])
def test_thinning_keeps_the_peaks(api, job, most, period):
    whole = api.get(f"{job}/hydrographs?digits=17{period}")
    thin = api.get(f"{job}/hydrographs?digits=17&max_points={most}{period}")
    times = thin["time"]
    assert 0.6 * most <= len(times) <= most and times == sorted(set(times))
    assert (times[0], times[-1]) == (whole["time"][0], whole["time"][-1])
    for (_, key, every), (_, _, kept) in zip(series(whole), series(thin), strict=True):
        assert set(zip(times, kept)) <= set(zip(whole["time"], every))
        if key != "velocity":
            assert max(map(abs, kept)) == max(map(abs, every))
        if most > 1000:
            errors = [abs(on_line(times, kept, time) - value)
                      for time, value in zip(whole["time"][1:], every[1:])]
            assert sum(errors) / len(errors) < 0.005 * (max(every) - min(every))
    rows = api.get(f"{job}/hydrographs?digits=17&max_points={most}{period}&format=rows")
    assert [row["time"] for row in rows[::6]] == times


def test_too_few_points_for_the_peaks_are_refused(api, job):
    assert "every peak" in api.request("GET", job + "/hydrographs?max_points=3").json["detail"]
    assert len(api.get(job + "/hydrographs?max_points=2&gauge=%2B1")["time"]) == 2
    assert api.get(job + "/hydrographs?max_points=9001") == api.get(job + "/hydrographs")


def fetch(api, path, **headers):
    with api.open("GET", path, headers={key.replace("_", "-"): value
                                        for key, value in headers.items()}) as response:
        return response.status, response.headers, response.read()


@pytest.mark.parametrize("document", ["summary", "hydrographs?format=csv", "profiles"])
def test_gzip(api, job, document):
    _, headers, plain = fetch(api, f"{job}/{document}", Accept_Encoding="br, gzip;q=0, *")
    assert "Content-Encoding" not in headers and headers["Vary"] == "Accept-Encoding"
    _, headers, packed = fetch(api, f"{job}/{document}", Accept_Encoding="deflate, GZIP;q=0.5")
    assert headers["Content-Encoding"] == "gzip"
    assert gzip.decompress(packed) == plain and len(packed) < 0.6 * len(plain)


def test_etags(api, job):
    tags = {path: fetch(api, f"{job}/{path}")[1]["ETag"]
            for path in ("summary", "envelope", "profiles", "hydrographs", "summary?format=csv")}
    assert len(set(tags.values())) == 5
    for path, tag in tags.items():
        status, headers, body = fetch(api, f"{job}/{path}", If_None_Match=f'"other", {tag}')
        assert (status, headers["ETag"], body) == (304, tag, b"")
    assert fetch(api, job + "/summary", If_None_Match=tags["envelope"])[0] == 200


def test_the_latest_tag_follows_the_job_and_a_running_job_has_none(api):
    latest = "/v1/latest/summary?label=run:tags"
    api.finish(dam_break(20, labels={"run": "tags"}))
    tag = fetch(api, latest)[1]["ETag"]
    running = api.begin(endless(labels={"run": "tags"}))
    headers = fetch(api, running + "/hydrographs")[1]
    assert "ETag" not in headers and headers["Cache-Control"] == "no-store"
    assert fetch(api, latest, If_None_Match=tag)[0] == 304
    api.request("DELETE", running)
    newer = api.finish(dam_break(30, labels={"run": "tags"}))
    status, headers, _ = fetch(api, latest, If_None_Match=tag)
    assert (status, headers["Content-Location"]) == (200, newer + "/summary")


@pytest.mark.parametrize("document, column", [("summary", 0), ("hydrographs", 2)])
def test_names_stay_text(api, job, document, column):
    _, headers, body = fetch(api, f"{job}/{document}?format=csv")
    rows = list(csv.reader(io.StringIO(body.decode(), newline="")))
    assert [row[column] for row in rows[1:6]] == ["'" + name for name in NAMES]
    assert "Mill" not in str(headers)


DASHBOARD = json.loads((ROOT / "deploy" / "grafana" / "dashboard.json").read_text())
QUERIES = {panel["title"]: panel["targets"][0] for panel in DASHBOARD["panels"]} | {
    each["name"]: each["query"]["infinityQuery"] for each in DASHBOARD["templating"]["list"]
    if each["type"] == "query"}


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_the_dashboards_queries(api, job, query):
    """As the Infinity data source makes them and picks their columns."""
    variables = {"label:percentencode": quote(LABEL, safe=""), "__from": "1924992060000",
                 "__to": "1924992600000"}
    if query["root_selector"] == "warnings":
        variables["label:percentencode"] = "run:rising"
        api.finish(dam_break(duration=10, labels={"run": "rising"}))
    answer = api.get(re.sub(r"\$\{(.*?)\}", lambda name: variables[name[1]], query["url"]))
    rows = answer[query["root_selector"]] if query["root_selector"] else answer
    rows = rows if isinstance(rows, list) else [rows]
    for column in query["columns"]:
        values = [row[column["selector"]] for row in rows if row[column["selector"]] is not None]
        kind = (int, float) if column["type"] == "number" else str
        assert values and all(isinstance(value, kind) for value in values)
        if column["type"] == "timestamp":
            times = [datetime.fromisoformat(value).timestamp() for value in values]
            assert times == sorted(times) and (times[0], times[-1]) == (1924992060, 1924992600)
