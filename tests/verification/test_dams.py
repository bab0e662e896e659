"""Pools, breaches, their estimates, and the table of an emergency plan."""
import json
from math import sqrt

import pytest
from pytest import approx

from exact import G
from program import (EXAMPLES, WALL, final, gauges, hydrograph, inflow, peaks, prism, run,
                     structure, varied, warnings)

AREA = 1e5
SUDDEN = {"mode": "instantaneous", "width": 20}
GRADUAL = {"mode": "overtopping", "width": 20, "side_slope": 1, "formation_time": 600}


def dam(breach=None, **more):
    """A pool with upright sides, 10 m deep."""
    return {"type": "dam", "name": "dam", "x": 0, "crest": 110, "level": 110, "crest_length": 80,
            "storage": [[100, 0], [120, 20 * AREA]], **({"breach": breach} if breach else {}),
            **more}


def valley(*structures, **more):
    """Steep and far below the dam, so that nothing is drowned."""
    return {"channel": prism([(0, 90), (2000, 50)], 0.05, "trapezoidal", width=100, side_slope=2),
            "grid": {"cells": 100}, "structures": list(structures), "duration": 3000,
            "output": gauges(10), **more}


def rows(result, name="dam"):
    return zip(result["hydrographs"]["time"],
               *(hydrograph(result, name, key) for key in ("headwater", "tailwater", "discharge")))


def test_a_pool_drains_through_a_sudden_breach_as_the_formula_says():
    result = run(valley(dam({**SUDDEN, "start": {"time": 1005}})))
    for time, level, _, discharge in rows(result):
        head = (10**-0.5 + 0.85 * 20 * max(time - 1005, 0) / AREA) ** -2
        assert level - 100 == approx(head, rel=1e-3)
        assert discharge == approx(34 * head**1.5 if time > 1005 else 0, rel=2e-3)
    assert structure(result, "dam")["max_discharge"] == approx(34 * 10**1.5, rel=3e-3)
    assert result["summary"]["volume"]["initial"] == 10 * AREA


def test_a_storage_table_that_begins_with_water_is_carried_down_to_the_bed():
    short = [[100, 10 * AREA], [120, 30 * AREA]]
    cliff = prism([(0, 90), (2000, -110)], 0.05, "rectangular", width=200)
    result = run(valley(dam(SUDDEN, storage=short), channel=cliff))
    for time, level, _, _ in rows(result):
        assert level - 90 == approx((20**-0.5 + 0.85 * 20 * time / AREA) ** -2, rel=2e-3)
    breach = structure(run(valley(dam({**SUDDEN, "bottom": 100}, storage=short))), "dam")["breach"]
    assert breach["water_volume"] == approx(10 * AREA)


def test_an_overtopping_breach_grows_linearly():
    breach = {**GRADUAL, "coefficient": 1.44, "side_coefficient": 1.2}
    for time, level, _, discharge in rows(run(valley(dam(breach)))):
        share = min(time / 600, 1)
        head = level - (110 - 10 * share)
        assert discharge == approx(1.44 * 20 * share * head**1.5 + 1.2 * head**2.5, 2e-3, abs=0.01)


def test_a_pipe_is_an_orifice_and_ends_as_an_open_breach():
    series = list(rows(run(valley(dam({**GRADUAL, "mode": "piping", "pipe_level": 105})))))
    _, level, _, discharge = series[12]  # a fifth grown: 4 m wide and 2 m high
    assert discharge == approx(0.6 * 2 * (4 + 2) * sqrt(2 * G * (level - 105)), rel=2e-3)
    _, level, _, discharge = series[70]
    assert discharge == approx(34 * (level - 100) ** 1.5 + 1.35 * (level - 100) ** 2.5, rel=1e-3)


def test_the_tailwater_drowns_a_breach_until_the_levels_are_equal():
    basin = prism([(0, 100), (1000, 100)], 0.1, "rectangular", width=100)
    result = run(valley(dam(SUDDEN), channel=basin, downstream=WALL, duration=30000))
    assert [level for _, level in final(result, "level")] == approx([105] * 100, abs=0.01)
    assert hydrograph(result, "dam", "headwater")[-1] == approx(105, abs=0.01)


def test_a_puddle_behind_a_huge_breach_empties_calmly():
    result = run(valley(dam({**SUDDEN, "width": 80}, storage=[[100, 0], [105, 1], [110, 50]])))
    levels = hydrograph(result, "dam", "headwater")
    assert levels == sorted(levels, reverse=True) and 100 <= levels[-1] < 100.001


@pytest.mark.parametrize("spillway, head", [({"crest": 107, "width": 10}, (40 / 17) ** (2 / 3)),
                                            ({"table": [[107, 0], [108, 10], [110, 90]]}, 1.75)])
def test_a_spillway_comes_to_pass_the_inflow(spillway, head):
    result = run(valley(dam(spillway=spillway, level=107), upstream=inflow(40), duration=50000))
    assert hydrograph(result, "dam", "headwater")[-1] == approx(107 + head, abs=1e-3)


def test_water_over_the_crest_is_passed_and_reported():
    result = run(valley(dam(), upstream=inflow(136), duration=10000))
    assert structure(result, "dam")["max_headwater"] == approx(111, abs=1e-3)
    assert "overtopped" in warnings(result)


def test_a_rising_pool_starts_the_breach():
    scenario = valley(dam({**GRADUAL, "start": {"level": 109}}, level=104),
                      upstream=inflow([[0, 0], [20000, 100]]), duration=20000)
    summary = structure(run(scenario), "dam")
    assert summary["breach_start"] == approx(sqrt(5 * AREA * 400), abs=1)
    assert (summary["breach"]["cause"], summary["breach"]["water_volume"]) == ("level", 9 * AREA)
    early = run({**scenario, "duration": 10000})
    assert structure(early, "dam")["breach_start"] is None
    assert "peaked at 106.5 m" in warnings(early)["no_breach"]["message"]


def test_a_withdrawal_stops_when_the_pool_is_empty():
    result = run(valley(dam(), upstream=inflow(-500)))
    assert result["summary"]["volume"]["outflow"] == approx(10 * AREA)
    assert "withdrawal_short" in warnings(result)


def routed(**more):
    return {"type": "dam", "name": "dam", "x": 1000, "crest": 80, "level": 78, **more}


@pytest.mark.parametrize("initial", ["steady", "dry", [{"from": 1500, "depth": 1}]])
def test_a_level_fills_the_channel_behind_a_dam(initial):
    breach = {"mode": "piping", "start": {"time": 3000}, "estimate": "froehlich-2008"}
    result = run(valley(routed(breach=breach), initial=initial))
    wet = [(x, level) for (x, level), bed in zip(final(result, "level"), result["profiles"]["bed"])
           if x < 1000 and level > bed]
    assert wet == [(x, approx(78)) for x in range(610, 1000, 20)]
    wedge = (100 * 8**2 / 2 + 2 * 8**3 / 3) / 0.02
    assert structure(result, "dam")["breach"]["water_volume"] == approx(wedge, rel=2e-3)


@pytest.mark.parametrize("made, level", [
    (dam(level=108, spillway={"crest": 107, "width": 10}), 108),
    (routed(spillway={"crest": 77, "width": 10}), 78),
    ({"type": "dam", "name": "dam", "x": 1000, "crest": 80, "spillway": {"crest": 77, "width": 10}},
     78)])
def test_a_steady_start_through_a_dam_does_not_wobble(made, level):
    result = run(valley(made, upstream=inflow(17), output=gauges(10, below=1800)))
    assert hydrograph(result, "dam", "headwater") == approx([level] * 301, abs=1e-4)
    assert hydrograph(result, "below", "discharge") == approx([17] * 301, rel=1e-4)


def test_by_default_a_sudden_breach_takes_the_whole_dam():
    breach = structure(run(valley(routed(breach={"mode": "instantaneous"}))), "dam")["breach"]
    assert [breach[key] for key in ("bottom", "width", "side_slope")] == approx([70, 100, 2])


def big_dam(estimate, **more):
    """The example of the HEC-RAS manual."""
    embankment = {"earthfill": False, "erodible": False, "cohesive": True, "crest_width": 9.15,
                  "upstream_slope": 3.3, "downstream_slope": 3.3}
    breach = {"mode": "overtopping", "estimate": estimate, "embankment": embankment, **more}
    made = dam(breach, crest=142.9, level=144.26, storage=[[100, 0], [144.26, 357.98e6]],
               crest_length=300)
    return run(valley(made, duration=1))


@pytest.mark.parametrize("estimate, width, hours", [
    ("froehlich-2008", 179.9, 2.47), ("froehlich-1995", 221.4, 2.95),
    ("von-thun-gillette", 144.2, 1.14), ("macdonald", 249.0, 3.32)])
def test_the_estimates_match_their_published_example(estimate, width, hours):
    result = big_dam(estimate)
    for size in (structure(result, "dam")["breach"],
                 structure(big_dam("macdonald"), "dam")["estimates"][estimate]):
        assert size["width"] == approx(width, abs=0.2)
        assert size["formation_time"] / 3600 == approx(hours, abs=0.006)
    assert ("breach_wider_than_dam" in warnings(result)) == (estimate == "froehlich-1995")
    assert structure(result, "dam")["froehlich_peak"]["discharge"] == approx(
        0.607 * 357.98e6**0.295 * 44.26**1.24)


def test_an_estimate_supplies_only_what_is_left_out():
    breach = structure(big_dam("froehlich-2008", side_slope=0, formation_time=60), "dam")["breach"]
    assert (breach["estimated"], breach["formation_time"]) == (["width"], 60)
    assert breach["width"] == approx(179.9 + 42.9, abs=0.1)


def test_a_tiny_pool_is_outside_the_regressions():
    made = dam({"mode": "overtopping", "estimate": "froehlich-2008"},
               storage=[[100, 0], [110, 5e3]])
    result = run(valley(made, duration=10))
    assert {"outside_regression", "breach_narrowed"} <= set(warnings(result))
    assert structure(result, "dam")["breach"]["average_width"] == approx(
        0.27 * 1.3 * 5e3**0.32 * 10**0.04)


def test_feet_give_the_breach_that_metres_do():
    def failure(units, metre, cubic):
        made = {"type": "dam", "name": "dam", "x": 0, "crest": 20 * metre,
                "storage": [[0, 0], [25 * metre, 4e6 * cubic]],
                "spillway": {"crest": 18 * metre, "width": metre, "coefficient": 2 * metre**0.5},
                "level": 19 * metre, "breach": {"mode": "piping", "estimate": "macdonald"}}
        channel = prism([(0, 0), (2000 * metre, -9 * metre)], 0.04, "rectangular", width=90 * metre)
        return structure(run(valley(made, units=units, channel=channel)), "dam")

    si, us = failure("si", 1, 1), failure("us", 1 / 0.3048, 1 / 1233.48183754752)
    assert us["max_discharge"] * 0.3048**3 == approx(si["max_discharge"], rel=1e-6)
    assert us["breach"]["width"] * 0.3048 == approx(si["breach"]["width"], rel=1e-6)


def crossings(result, name, level):
    times, levels = result["hydrographs"]["time"], hydrograph(result, name, "level")
    return [t for t, a, b in zip(times[1:], levels, levels[1:]) if (a > level) != (b > level)]


def test_the_gauge_table():
    places = [{"name": "town", "x": 1500, "flood_level": 61}, {"name": "hill", "x": 1900,
                                                               "flood_level": 70}]
    result = run(valley(dam({**GRADUAL, "start": {"time": 200}}), duration=6000,
                        output={"hydrograph_interval": 1, "gauges": places}))
    town, hill = peaks(result, "town"), peaks(result, "hill")
    assert [town["flood_start"], town["flood_end"]] == approx(crossings(result, "town", 61), abs=1)
    assert town["arrival_time"] == approx(crossings(result, "town", 60.3)[0], abs=1)
    assert (town["dam"], town["distance"]) == ("dam", 1500)
    assert town["arrival_after_breach"] == approx(town["arrival_time"] - 200)
    assert town["time_to_peak"] == approx(town["peak_time"] - 200)
    assert (hill["flood_start"], hill["flood_end"], hill["incremental_rise"]) == (None, None, None)


def test_one_flood_breaks_the_next_dam():
    result = run(json.loads(next(p for p in EXAMPLES if p.stem == "cascade").read_text()))
    upper, lower = structure(result, "Upper dam"), structure(result, "Lower dam")
    reached = next(time for time, level, _, _ in rows(result, "Lower dam") if level >= 386.5)
    assert upper["breach_start"] == 600 and reached - 30 <= lower["breach_start"] <= reached
    assert lower["max_discharge"] > upper["max_discharge"]
    assert peaks(result, "Town")["dam"] == "Upper dam"


def test_the_incremental_rise_is_the_difference_of_two_runs():
    def flood(breach, **output):
        return run(valley(dam(breach), upstream=inflow([[0, 0], [1000, 400]]),
                          output={**gauges(1, town=1500), **output}))

    breach = {**GRADUAL, "start": {"time": 1800}}
    both, failed, intact = flood(breach, incremental_rise=True), flood(breach), flood(None)
    assert both["hydrographs"]["gauges"] == failed["hydrographs"]["gauges"]
    assert both["envelope"]["intact_max_level"] == approx(intact["envelope"]["max_level"])
    assert peaks(both, "town")["incremental_rise"] == approx(
        peaks(failed, "town")["max_level"] - peaks(intact, "town")["max_level"])
    rises = [a - b for a, b in zip(hydrograph(failed, "town", "level"),
                                   hydrograph(intact, "town", "level"))]
    assert peaks(both, "town")["arrival_time"] == approx(
        next(second for second, rise in enumerate(rises) if rise > 0.3), abs=1)
    assert peaks(failed, "town")["arrival_time"] < 1800 < min(both["envelope"]["arrival_time"])


RISING = inflow([[0, 0], [1000, 400]])
LATE = {**GRADUAL, "start": {"time": 1800}}


@pytest.mark.parametrize("level, more", [
    (110, {"upstream": RISING}), (109, {"upstream": inflow(400)}),
    (110, {"inflows": [{"x": 100, "discharge": [[1500, 0], [1800, 200]]}]}),
    (110, {"inflows": [{"x": 100, "discharge": 200}], "initial": "dry"})])
def test_the_breachs_own_wave_is_told_from_a_rising_river(level, more):
    failed, intact = (run(valley(dam(breach, level=level), output=gauges(1, town=1500), **more))
                      for breach in (LATE, None))
    pairs = zip(hydrograph(failed, "town", "level"), hydrograph(intact, "town", "level"))
    second = next(second for second, (a, b) in enumerate(pairs) if second > 1800 and a > b + 0.3)
    town = peaks(failed, "town")
    assert town["arrival_after_breach"] == approx(second - 1800, abs=1)
    assert town["arrival_time"] == approx(crossings(failed, "town", 60.3)[0], abs=1)
    assert town["arrival_time"] < second - 100


def test_a_breach_that_adds_nothing_to_the_flood_never_arrives():
    notch = {**LATE, "bottom": 109.9, "width": 1}
    town = peaks(run(valley(dam(notch), upstream=RISING, output=gauges(10, town=1500))), "town")
    assert town["arrival_time"] < 1800 and town["arrival_after_breach"] is None


@pytest.mark.parametrize("incremental", [False, True])
def test_members_and_grids_take_arrival_as_the_scenario_does(incremental):
    scenario = valley(dam(LATE), upstream=RISING, grid={"cells": 100, "check": True},
                      output={**gauges(10, town=1500), "incremental_rise": incremental})
    same = {"path": "/channel/manning", "distribution": "values", "values": [0.05]}
    result = run(varied(scenario, 2, same))
    town, ensemble = peaks(result, "town"), result["ensemble"]
    assert (town["arrival_time"] > 1800) == incremental
    assert ensemble["gauges"][0]["arrival_time"]["p50"] == approx(town["arrival_time"])
    assert ensemble["envelope"]["arrival_time"]["p50"] == approx(result["envelope"]["arrival_time"])
    assert town["grid_check"]["arrival_time"]["values"] == approx([town["arrival_time"]] * 4, 0.05)


@pytest.mark.parametrize("x", [1000, 1100])
def test_a_step_keeps_a_reservoir_wide_up_to_its_dam(x):
    sections = [{"x": at, "bed": bed, "shape": "rectangular", "width": width} for at, bed, width
                in ((0, 100, 500), (1000, 100, 500), (1200, 95, 20), (2000, 85, 20))]
    made = {"type": "dam", "name": "dam", "x": x, "crest": 110, "level": 108, "step": True,
            "breach": {**SUDDEN, "bottom": 100}}
    result = run(valley(made, channel={"manning": 0.03, "sections": sections}, initial="dry"))
    assert result["summary"]["volume"]["initial"] == approx(x * 500 * 8)
    bed = dict(zip(result["profiles"]["x"], result["profiles"]["bed"]))
    assert (bed[x - 10], bed[x + 10]) == (100, 95)


def test_a_step_holds_for_the_structures_listed_before_it():
    """It levels the bed under the dam, and with that the breach's default bottom."""
    upper = {"type": "dam", "name": "dam", "x": 500, "crest": 100, "level": 99, "breach": SUDDEN}
    lower = {"type": "weir", "name": "weir", "x": 1500, "crest": 91, "width": 50, "step": True}
    for order in (upper, lower), (lower, upper):
        assert structure(run(valley(*order, duration=10)), "dam")["breach"]["bottom"] == 90
