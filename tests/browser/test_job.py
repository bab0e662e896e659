"""Watching, reading, comparing and downloading jobs."""
import base64
import json
import re

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from program import ROOT, dam_break, endless, gauges, named

SUNNY = {**json.loads((ROOT / "examples" / "sunny-day-failure.json").read_text()),
         "grid": {"cells": 200}}


@pytest.fixture(scope="module")
def job(api):
    return api.finish(SUNNY)


def assert_drawn(line, xs, ys, size=1):
    """Each point of the line is one of the API's, and its peak is among them."""
    theirs = {round(x / size, 6): y for x, y in zip(xs, ys)}
    assert len(line) > 100
    assert [y for _, y in line] == [pytest.approx(theirs[round(x, 6)], rel=1e-7) for x, _ in line]
    assert max(y or 0 for _, y in line) == pytest.approx(max(y or 0 for y in ys), rel=1e-7)


def test_the_plots_hold_the_apis_values(page, api, job):
    page.go(job)
    graphs, envelope = api.get(job + "/hydrographs"), api.get(job + "/envelope")
    stations = graphs["structures"] + graphs["gauges"]
    for level, flow, station in zip(page.plot("Level"), page.plot("Discharge"), stations,
                                    strict=True):
        assert_drawn(level, graphs["time"], station.get("level") or station["headwater"], 3600)
        assert_drawn(flow, graphs["time"], station["discharge"], 3600)
    assert_drawn(page.plot("Arrival time")[0], envelope["x"],
                 [time / 60 for time in envelope["arrival_time"]])

    page.plot("Water surface")
    page.field("Time").send_keys(Keys.HOME, Keys.RIGHT * 25)
    page.read("output", "1 h")
    [profile] = api.get(job + "/profiles?time=3600")["profiles"]
    bed, water, peak, *_ = page.plot("Water surface")
    assert_drawn(bed, envelope["x"], envelope["bed"])
    assert_drawn(peak, envelope["x"], envelope["max_level"])
    assert_drawn(water, envelope["x"], [z if h else None
                                        for z, h in zip(profile["level"], profile["depth"])])
    page.choose("Cross-section", "Village, at 3500 m")
    level = named(graphs["gauges"], "Village")["level"][graphs["time"].index(3600)]
    assert max(z for _, z in page.plot("Cross-section")[-1]) == pytest.approx(level, abs=0.005)


def test_the_flood_table_and_the_breach(page, api, job):
    page.go(job)
    summary = api.get(job + "/summary")
    town, breach = named(summary["gauges"], "Town"), summary["structures"][0]["breach"]
    row = page.read("tr", "Town")
    for text in (f"{town['max_level']:.2f}", f"{town['max_discharge']:.0f}", town["hazard"],
                 f"{town['arrival_time'] // 60:.0f} min {town['arrival_time'] % 60 // 1:.0f} s"):
        assert text in row
    assert f"{breach['width']:.2f} m (froehlich-2008)" in page.read(".card", "The breach")
    assert "7\u202f925\u202f000 m³" in page.find("//dt[.='At the start']/../dd").get_attribute(
        "textContent")


def test_values_under_the_pointer_and_zoom(page, api, job):
    page.go(job)
    page.plot("Level")
    graphs = api.get(job + "/hydrographs")
    frame = page.find('[data-name="Level"] .frame')
    page.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", frame)
    ActionChains(page.driver).move_to_element(frame).perform()
    assert re.search(r"Town\s*\d+\.\d\d m", page.read('[data-name="Level"] figcaption', " h"))
    frame.send_keys(Keys.HOME, Keys.RIGHT * 50)
    level = named(graphs["gauges"], "Town")["level"][graphs["time"].index(7200)]
    assert f"{level:.2f} m" in page.read('[data-name="Level"] figcaption', "2 h")
    ActionChains(page.driver).drag_and_drop_by_offset(frame, 100, 0).perform()
    zoomed = page.plot("Level")[0]
    assert 1 < zoomed[0][0] < zoomed[-1][0] < 3
    page.click("Show all")
    assert page.plot("Level")[0][-1][0] == 4


def test_playing_shows_every_frame_of_5000_cells(page, api):
    page.go(api.finish(dam_break(5000, 10, output={"profile_interval": 0.5})))
    page.plot("Water surface")
    page.field("Time").send_keys(Keys.END)
    page.read("output", "10 s")
    page.driver.execute_script("""const clock = document.querySelector('output');
        window.times = [];
        new MutationObserver(() => times.push(parseFloat(clock.textContent)))
            .observe(clock, {childList: true});""")
    page.click("Play")
    page.wait(lambda: page.driver.execute_script("return times.length > 1 && times.at(-1) === 10"))
    page.read("button", "Play")
    assert page.driver.execute_script("return times") == [k / 2 for k in range(21)]


def test_watching_and_cancelling(page, api):
    path = api.submit(endless())
    page.go(path)
    assert "left" in page.read(".progress", "about")
    first, reached = float(page.find("progress").get_attribute("value")), page.plot("Level")[0][-1]
    page.wait(lambda: float(page.find("progress").get_attribute("value")) > first
              and page.plot("Level")[0][-1][0] > reached[0])
    page.click("Cancel")
    assert "may miss the peak" in page.read(".notice", "cancelled")
    assert api.get(path)["status"] == "cancelled" and not page.all("table")


def test_failures_and_warnings_are_in_plain_sight(page, api):
    failed = api.submit(dam_break(initial=[{"to": 500, "depth": 9}, {"from": 500, "depth": 1e-5}],
                                  scheme="maccormack"))
    page.go(failed)
    assert api.ended(failed)["error"]["message"] in page.read(".error", "failed")
    page.go(api.finish(dam_break(duration=10)))
    assert "still rising" in page.read(".warning")
    page.go("jobs/0000")
    assert "no such job" in page.read(".error")


def test_downloads_and_the_report(page, api, job):
    page.go(job)
    page.read("h2", "Flood table")
    assert base64.b64decode(page.driver.print_page()).startswith(b"%PDF")
    page.click("Download")
    page.click("summary as CSV")
    assert page.downloaded("Sunny-day*-summary.csv").read_bytes().decode() == api.request(
        "GET", job + "/summary?format=csv").text
    page.click("Close")
    page.click("Share")
    assert page.field("The address of this job").get_attribute("value").endswith(job[3:])


def test_filtering_and_comparing(page, api):
    paths = [api.finish(dam_break(name=scheme, scheme=scheme, labels={"study": "schemes"},
                                  output=gauges(0.2, Bridge=600))) for scheme in ("muscl", "waf")]
    api.finish(dam_break(20, name="other"))
    page.click("Jobs")
    page.read("tr", "other")
    page.click("study:schemes")
    page.wait(lambda: len(page.all("tbody tr")) == 2)
    page.field("Compare muscl").click()
    page.field("Compare waf").click()
    page.click("Compare 2 jobs")
    for line, path in zip(page.plot("Discharge"), paths, strict=True):
        graphs = api.get(path + "/hydrographs")
        assert_drawn(line, graphs["time"], graphs["gauges"][0]["discharge"])
    assert len(page.plot("Highest water")) == 3
    page.go("jobs?status=failed&label=study:schemes")
    assert "no such jobs" in page.read(".notice")


def test_users_text_stays_text(page, api):
    markup = '<img src=x onerror="document.title=1"><b>'
    path = api.finish(dam_break(20, name=markup, labels={markup[:9]: markup},
                                output=gauges(1, **{markup: 600})))
    for address in (path, "jobs", "", f"compare/{path[9:]},{path[9:]}"):
        page.go(address)
        page.wait(lambda: page.all(f"//main//*[contains(text(), '{markup}')]"))
        assert not page.all("main img")
    policy = api.request("GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_the_reference(page, api):
    page.click("API")
    page.find("//summary[code='/v1/import']").click()
    assert "day-first" in page.read(".operation", "Parameters")
    paths = api.get("/v1/openapi.json")["paths"]
    assert len(page.all(".operation")) == sum(map(len, paths.values()))
    page.find("//summary[code='channel']").click()
    assert page.read(".members", "sections")


def test_an_ensemble_and_a_grid_check_from_the_form(page, api, job):
    page.go(job)
    page.click("Edit a copy")
    for box in ("/grid/check", "/ensemble:wanted"):
        page.field(box).send_keys(" ")
    page.type("/ensemble/members", 8)
    page.click("Add an input")
    page.read("option", "Roughness of the sections")
    page.click("Run")
    text = page.read('[aria-label="The range of the flood"] tr', "Town")
    varied = page.job()
    ensemble = api.get(varied + "/ensemble")
    level = named(ensemble["gauges"], "Town")["max_level"]
    assert f"{level['p5']:.2f} to {level['p95']:.2f}" in text and "100 %" in text
    assert "±" in page.read('[aria-label="Flood table"] tr', "Town")
    assert "High Dam: breach formation time" in page.read('[aria-label="What matters most"]')
    bands = ensemble["hydrographs"]
    high, low = page.wait(lambda: page.plot("Discharge")[10:])
    assert_drawn(high, bands["time"], bands["gauges"][2]["discharge"]["p95"], 3600)
    assert_drawn(low, bands["time"], bands["gauges"][2]["discharge"]["p5"], 3600)
    page.type("member", 3)
    page.click("Open in the form")
    page.click("Run")
    alone = page.wait(lambda: page.job() != varied and page.job())
    assert api.ended(alone)["runs"] == 1
    assert (api.get(alone + "/summary")["gauges"][2]["max_level"]
            == ensemble["rows"][2]["gauges"][2]["max_level"])


def test_a_town_behind_a_levee(page, api):
    job = api.finish({**json.loads((ROOT / "examples" / "town-behind-levee.json").read_text()),
                      "grid": {"cells": 200}})
    town = named(api.get(job + "/summary")["gauges"], "Town")
    page.go(job)
    plains = page.read(".card", "On the flood plains")
    assert f"{town['max_left_level']:.2f}" in plains and f"{town['left_hazard']}: " in plains

    page.read("figcaption", "Peak behind the left levee")
    levee, *_ = page.plot("Cross-section")
    assert levee == [[392, 96.5], [392, 100.7]]

    page.find('//label[span="At"]//option[.="Town"]').click()
    page.read("figcaption", "On the left plain")
    graphs = api.get(job + "/hydrographs")
    for line, key in zip(page.plot("Level"), ("level", "left_level", "right_level"), strict=True):
        assert_drawn(line, graphs["time"], named(graphs["gauges"], "Town")[key], 3600)
