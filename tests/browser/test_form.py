"""From the start page, through the form, to a job."""
import json

import pytest
from selenium.webdriver.common.keys import Keys

from files import FILES, part, sample
from program import EXAMPLES, dam_break


def run(page, api):
    """The scenario that the form submits."""
    page.read(".status", "Ready")
    page.click("Run")
    page.read("h2", "Flood table")
    return api.get(page.job() + "/scenario")


def upload(page, path):
    page.field("import-file").send_keys(str(path))


def load(page, tmp_path, scenario):
    (tmp_path / "loaded.json").write_bytes(json.dumps(scenario).encode("utf-16"))
    page.click("Upload or paste…")
    upload(page, tmp_path / "loaded.json")
    page.click("Use it")


def test_a_first_result_takes_one_click(page):
    page.click("Run Sunny-day failure")
    assert "H6" in page.read("tr", "Town")
    assert "No warnings" in page.read(".notice")


def test_ones_own_dam_by_keyboard(page, api):
    page.field("quick-height").send_keys(
        Keys.CONTROL + "a" + Keys.NULL, "22", Keys.TAB, "3,500", Keys.TAB, "200", Keys.ENTER)
    assert "no comma" in page.read("#quick-storage-fault")
    page.driver.refresh()
    page.type("quick-storage", "3 500 000" + Keys.ENTER)
    assert "No warnings" in page.read(".notice")
    [dam] = api.get(page.job() + "/summary")["structures"]
    assert (dam["breach"]["height"], dam["breach"]["water_volume"]) == (22, 3.5e6)
    assert api.get(page.job() + "/scenario")["channel"]["sections"][0]["width"] == 200


def test_filling_in_the_form(page, api):
    page.click("Scenario")
    page.type("/name", "Mill pond")
    page.choose("/channel/sections/0/shape", "Rectangle")
    page.type("/channel/sections/0/width", "42,5")
    page.click("Add one after")
    page.click("Add a dam or structure")
    page.type("/structures/0/crest", 104)
    page.choose("/structures/0/breach/mode", "Piping")
    page.type("/upstream/value", "0 5\n600, 30")
    page.choose("/downstream/type", "A free overfall")
    page.click("Add a gauge")
    page.driver.switch_to.active_element.send_keys(Keys.END, " (school)", Keys.TAB, "8000")
    page.choose("/scheme/name", "waf")
    page.click("Grid, output and options")
    page.choose("/scheme/limiter", "superbee")
    page.type("/grid/cells", 120)
    bed, pool = page.plot("Long profile")
    assert bed == [[0, 100], [5000, 85], [10000, 70]] and pool[-1] == [2500, 103]
    rectangle = {"shape": "rectangular", "width": 42.5}
    assert run(page, api) == {
        "name": "Mill pond", "duration": 7200, "grid": {"cells": 120},
        "channel": {"manning": 0.04, "sections": [
            {"x": 0, "bed": 100, **rectangle}, {"x": 5000, "bed": 85, **rectangle},
            {"x": 10000, "shape": "trapezoidal", "bed": 70, "width": 80, "side_slope": 3}]},
        "structures": [{"type": "dam", "name": "Dam 1", "x": 2500, "crest": 104, "level": 103,
                        "breach": {"mode": "piping", "estimate": "froehlich-2008"}}],
        "upstream": {"type": "discharge", "value": [[0, 5], [600, 30]]},
        "downstream": {"type": "critical_depth"}, "scheme": {"name": "waf", "limiter": "superbee"},
        "output": {"gauges": [{"name": "Gauge 1 (school)", "x": 8000}]}}


def test_a_weir_always_has_a_flank(page, api):
    page.click("Scenario")
    page.click("Add a dam or structure")
    page.choose("/structures/0/type", "Weir")
    page.type("/structures/0/crest", 94)
    page.type("/structures/0/width", 20)
    assert page.field("/structures/0/flank").get_attribute("value") == "94"
    page.type("/structures/0/flank", 95.5)
    page.type("/structures/0/crest", 93.5)
    assert run(page, api)["structures"] == [
        {"type": "weir", "name": "Dam 1", "x": 2500, "crest": 93.5, "width": 20, "flank": 95.5}]


def test_meeting_and_mending_faults(page, api):
    page.click("Open A 10 m dam break in a trapezoidal channel")
    page.type("/output/gauges/0/x", 9000)
    page.type("/duration", "half an hour")
    page.choose("section", "Section 2, at 5000 m")
    page.type("/channel/sections/1/width", -3)
    page.driver.refresh()
    assert "outside the channel" in page.read('[id="/output/gauges/0/x:fault"]')
    assert "not a number" in page.read('[id="/duration:fault"]')
    assert page.field("/duration").get_attribute("value") == "half an hour"
    page.type("/duration", "30 min")
    page.type("/output/gauges/0/x", 4000)
    page.click("Run")
    assert "out of range" in page.read('[id="/channel/sections/1/width:fault"]')
    focused = page.driver.switch_to.active_element
    assert (focused.get_attribute("value"), focused.get_attribute("aria-invalid")) == ("-3", "true")
    page.type("/channel/sections/1/width", 30)
    scenario = run(page, api)
    assert (scenario["channel"]["sections"][1]["width"], scenario["duration"]) == (30, 1800)


def test_uploading_a_survey_and_its_flood(page, api):
    page.click("Upload or paste…")
    upload(page, FILES / "alder.g01")
    page.choose("reach", "Alder Brook,Upper")
    page.choose("reach", "Alder Brook,Lower")
    page.choose("units", "metres")
    assert "9 sections over 6000 m" in page.read("dialog .good")
    assert "bridge at station 1550" in page.read("dialog .warning")
    page.click("Use it")
    assert "Give the discharge" in page.read('[id="/upstream/value:fault"]')
    page.field("/upstream/value:import").click()
    page.type("import-text", "hours;flow (cfs)\n0;1000\n0,5;2000")
    page.click("Use it")
    page.type("/duration", 600)
    assert page.plot("Cross-section")[0][3] == [130, 112]
    scenario = run(page, api)
    river = part(sample("alder.g01"), "--units", "si", "--reach", "Alder Brook")
    assert {key: scenario[key] for key in river} == river
    assert scenario["upstream"]["value"] == [[0, 28.316846592], [1800, 56.633693184]]


def test_a_change_of_shape_can_be_taken_back(page):
    page.click("Open Sunny-day failure")
    points = page.field("/channel/sections/0/points").get_attribute("value")
    page.choose("/channel/sections/0/shape", "Pipe")
    page.choose("/channel/sections/0/shape", "Surveyed points")
    assert page.field("/channel/sections/0/points").get_attribute("value") == points
    page.click("Start")
    page.click("Open Cascade")
    page.click("Undo")
    page.wait(lambda: page.field("/name").get_attribute("value").startswith("Sunny"))


def test_what_the_form_cannot_show_is_kept(page, tmp_path):
    scenario = dam_break(name="kept", remarks={"by": ["A", 1]})
    scenario["channel"]["sections"][1]["colour"] = "blue"
    load(page, tmp_path, scenario)
    page.type("/duration", 45)
    assert "remarks" in page.read(".status", "2 things")
    page.click("Save")
    assert json.loads(page.downloaded("kept.json").read_text()) == {**scenario, "duration": 45}


@pytest.mark.parametrize("scenario", [
    {}, {"channel": 3, "structures": [None, 4], "output": {"gauges": "none"}, "initial": [[]]},
    {"channel": {"sections": [None, {"shape": "surveyed", "points": [1], "levees": 2}]},
     "scheme": 5, "upstream": [], "labels": 7}])
def test_a_scenario_of_any_form_opens(page, tmp_path, scenario):
    load(page, tmp_path, scenario)
    assert page.read(".status", "to mend")


def test_editing_the_json(page):
    page.click("Scenario")
    page.click("JSON")
    page.type("JSON text", '{"duration": 5,\n"name": }')
    page.click("Apply")
    assert "line 2" in page.read("dialog .error")
    page.driver.refresh()
    page.click("JSON")
    page.find("dialog textarea").send_keys(Keys.CONTROL + Keys.END + Keys.NULL, Keys.LEFT, '"Z"')
    page.click("Apply")
    page.wait(lambda: not page.all("dialog") and page.field("/name").get_attribute("value") == "Z")


def test_every_example_opens_and_fits_a_narrow_screen(page):
    page.resize(360, 700)
    for k in range(len(EXAMPLES)):
        page.go("")
        page.find(f'//li[{k + 1}]/button[.="Open"]').click()
        page.read(".status", "Ready")
        assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 360
        assert page.driver.execute_script("""return [...document.querySelectorAll(
            'input, select, textarea')].every((each) => each.labels.length)""")


def test_the_page_asks_for_a_token(start, chromium, tmp_path):
    (tmp_path / "tokens").write_text("read looks\nwrite changes\n")
    chromium.visit(start("--token-file", tmp_path / "tokens"))
    chromium.type("token", "wrong" + Keys.ENTER)
    chromium.read("dialog", "not known")
    chromium.type("token", "looks" + Keys.ENTER)
    chromium.click("Break the dam")
    chromium.read("dialog", "only read")
    chromium.type("token", "changes" + Keys.ENTER)
    chromium.read("h2", "Flood table")
    chromium.driver.refresh()
    assert chromium.plot("Discharge")
    chromium.click("Download")
    chromium.click("envelope as CSV")
    assert chromium.downloaded("A-15*-envelope.csv").read_text().startswith("x (m)")
    assert chromium.complaints() == []
    chromium.driver.get("about:blank")


def test_the_plains_keep_their_length_as_sections_come_and_go(page, api):
    survey = {"shape": "surveyed", "banks": [40, 60],
              "points": [[0, 5], [40, 2], [45, 0], [55, 0], [60, 2], [100, 5]]}
    sections = [{"x": 0, **survey, "plain_lengths": [70, 80]}, {"x": 100, **survey},
                {"x": 300, **survey}]
    page.go(api.finish({"channel": {"manning": 0.03, "sections": sections}, "duration": 1,
                        "grid": {"cells": 10}, "initial": [{"level": 3}],
                        "downstream": {"type": "wall"}}))
    page.click("Edit a copy")
    page.choose("section", "Section 2, at 100 m")
    page.click("Remove")
    page.choose("section", "Section 1, at 0 m")
    page.click("Add one after")
    page.click("Roughness zones, banks, flood plains, levees and blocks")
    page.click("Losses up to the next section")
    page.type("/channel/sections/1/expansion", "0,3")
    first, added, _ = run(page, api)["channel"]["sections"]
    assert first["plain_lengths"] == added["plain_lengths"] == [(70 + 200) / 2, (80 + 200) / 2]
    assert (added["x"], added["expansion"]) == (150, 0.3)
