"""Health, metrics, the log and the help."""
import re

import pytest

from daemon import until
from program import ROOT, command, dam_break


@pytest.mark.parametrize("harm", ["overwrite", "remove"])
def test_health_sees_a_store_that_is_harmed(start, harm):
    daemon = start()
    daemon.finish(dam_break(4))
    daemon.stop()
    daemon = start()
    if harm == "remove":
        assert daemon.get("/healthz") == {"status": "ok"}
        (daemon.folder / "freshet.db").unlink()
    else:
        with open(daemon.folder / "freshet.db", "r+b") as file:
            file.write(bytes(100000))
    until(lambda: daemon.request("GET", "/healthz").status == 503)


def test_metrics_count_and_hold_no_names(start):
    daemon = start("--workers", "1")
    daemon.finish(dam_break(name='a"}\nb', labels={"secret": "x"}))
    daemon.request("GET", "/secret")
    until(lambda: daemon.metric('freshet_runs_total{status="succeeded"}') == 1)
    assert daemon.metric('freshet_jobs{status="succeeded"}') == 1
    assert daemon.metric('freshet_jobs{status="queued"}') == 0
    assert daemon.metric(
        'freshet_http_requests_total{method="POST",route="/v1/jobs",code="202"}') == 1
    assert daemon.metric("freshet_compute_seconds_total") > 0
    assert "secret" not in daemon.request("GET", "/metrics").text


def test_a_line_for_each_request_and_event(start):
    daemon = start("--workers", "1")
    path = daemon.finish(dam_break(name='two\nlines"'))
    daemon.request("POST", path + "/cancel")
    daemon.request("DELETE", path)
    daemon.request("GET", "/%0A%FF")
    daemon.stop()
    events = daemon.events()
    assert len(events) == len(daemon.messages().splitlines()) - 1
    assert sorted((event["event"], event["name"]) for event in events if "job" in event) == [
        (name, 'two\nlines"') for name in ("deleted", "started", "submitted", "succeeded")]
    assert [(event["method"], event["path"], event["status"]) for event in events
            if event["event"] == "request"] == [
        ("POST", "/v1/jobs", 202), ("GET", path, 200), ("POST", path + "/cancel", 200),
        ("DELETE", path, 204), ("GET", "/??", 404)]


@pytest.mark.parametrize("name", ["serve", "run", "check", "import", "backup"])
def test_the_man_page_and_the_manual_have_every_option(name):
    flags = set(re.findall(r"--[a-z-]+", command(name, "--help").stdout))
    page = (ROOT / "docs" / "freshet.1").read_text().replace("\\-", "-")
    manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    assert flags and flags <= set(re.findall(r"--[a-z-]+", page))
    assert all(flag in manual or f"`{flag[2:]}`" in manual for flag in flags)
