"""What is assumed where a scenario is silent, and the warnings when that may mislead."""
import json
import re

import pytest
from pytest import approx

from exact import G
from program import (NORMAL, command, gauges, hydrograph, inflow, parse, peaks, prism, run,
                     structure, varied, warnings)


def filled(scenario, *options):
    done = command("check", *options, "-", text=json.dumps(scenario))
    assert done.returncode == 0, done.stderr
    return parse(done.stdout)


def river(bed, manning=0.03, **more):
    return {"channel": prism(bed, manning), "duration": 10, **more}


def even(slope, change=lambda x: 0):
    return [(x, 100 - slope * x + change(x)) for x in range(0, 20001, 500)]


@pytest.mark.parametrize("bed, slope", [
    *((even(2e-4, lambda x, bump=bump: bump * (x == 20000)), 2e-4) for bump in (0.1, 0.2, -0.5, 3)),
    (even(5e-4, lambda x: -2.5 * (x % 1000 == 0)), 5e-4),
    (even(1e-3, lambda x: 0.009 * max(18000 - x, 0)), 1e-3),
    ([(0, 104), (19900, 100.02), (20000, 100.3)], 2e-4),
    ([(0, 100), (7000, 30), (10000, 28.5)], 5e-4),
    ([(0, 20), (8000, 12), (8000, 7), (10000, 5)], 1e-3),
], ids="bump higher dip sill pools flattening close foothills step".split())
def test_the_river_runs_on_at_its_own_slope(bed, slope):
    expected = {"type": "normal_depth", "slope": approx(slope, rel=1e-6)}
    assert filled(river(bed))["downstream"] == expected
    mirrored = [(-x, z) for x, z in reversed(bed)]
    assert filled(river(mirrored, upstream=NORMAL))["upstream"] == expected


@pytest.mark.parametrize("scenario", [
    river(even(0, lambda x: -0.1 * (x == 20000))), river(even(-1e-4)), river(even(1e-3), 0),
    river(even(0, lambda x: (x * x % 7 - 2) / 20)), river([(0, 3), (80, 3), (80, 1), (100, 1)]),
    river(even(0, lambda x: 0.01 * max(16000 - x, 0))),
], ids="dip adverse frictionless uneven step lake".split())
def test_a_channel_that_does_not_run_off_is_open(scenario):
    assert filled(scenario)["downstream"] == {"type": "open"}


def test_an_open_end_takes_the_rivers_slope_too():
    result = run(river(even(2e-4, lambda x: -0.3 * (x == 20000)), upstream=inflow(2),
                       downstream={"type": "open"}, output=gauges(10, end=20000)))
    assert peaks(result, "end")["max_depth"] == approx((0.03 * 2 / 2e-4**0.5) ** 0.6, rel=0.01)


def test_a_gauge_within_reach_of_an_assumed_boundary_is_reported():
    def flow(x, **more):
        return river([(0, 10), (10000, 0)], upstream=inflow(5), output=gauges(10, town=x), **more)

    depth = (0.03 * 5 / 1e-3**0.5) ** 0.6
    reach = 0.7 * depth * (1 - 25 / (G * depth**3)) / 1e-3
    for more in {}, {"downstream": NORMAL}:
        message = warnings(run(flow(10010 - reach, **more)))["near_boundary"]["message"]
        assert float(re.match(r"town is .* about (\d+) m", message)[1]) == approx(reach, abs=1)
    assert not warnings(run(flow(9990 - reach)))
    assert not warnings(run(flow(9990, downstream={**NORMAL, "slope": 1e-3})))
    rougher = {"path": "/channel/manning", "distribution": "values", "values": [0.04]}
    assert not warnings(run(varied({**flow(0), "output": {}}, 1, rougher)))


def dam(**more):
    return {"type": "dam", "name": "dam", "x": 0, "crest": 120, "level": 118,
            "storage": [[100, 0], [122, 4e6]], **more}


def valley(*structures, **more):
    return {"channel": prism([(0, 100), (12000, 76)], 0.04, "trapezoidal", width=100, side_slope=3),
            "grid": {"cells": 100}, "structures": list(structures), "duration": 10, **more}


@pytest.mark.parametrize("given, more, warned", [
    ({}, {}, True), ({"level": 8}, {}, True), ({"level": 94}, {}, False),
    ({"level": 84}, {}, False), ({}, {"upstream": inflow(5)}, False),
    ({}, {"initial": [{"to": 8000, "level": 90}]}, False),
    ({}, {"initial": [{"depth": 0.3}]}, True)])
def test_a_reservoir_that_starts_empty_is_reported(given, more, warned):
    lower = {"type": "dam", "name": "lower", "x": 8000, "crest": 96,
             "spillway": {"crest": 94, "width": 20}, **given}
    assert ("empty_pool" in warnings(run(valley(lower, **more)))) == warned


def test_overtopping_below_the_crest_is_reported():
    def found(level, **breach):
        made = dam(level=level, breach={"estimate": "froehlich-2008", **breach})
        return warnings(run(valley(made))).get("not_overtopped")

    assert "4 m below the crest" in found(116, mode="overtopping")["message"]
    assert found(119, mode="overtopping", start={"level": 119})
    assert not found(120, mode="overtopping") and not found(116, mode="piping")
    assert not found(116, mode="overtopping", start={"level": 120.3})


@pytest.mark.parametrize("level, more, warned", [
    (118, {"upstream": inflow(17)}, True), (119, {"upstream": inflow(17)}, False), (118, {}, False),
    (119, {"upstream": inflow(17), "initial": "dry"}, True),
    (118, {"upstream": inflow(17), "inflows": [{"x": 200, "discharge": 17}]}, False)])
def test_a_dry_river_below_a_dam_that_is_fed_is_reported(level, more, warned):
    made = dam(level=level, spillway={"crest": 118, "width": 10})
    assert ("dry_river" in warnings(run(valley(made, **more)))) == warned


DAYS = 5 * 86400
QUICK = {"mode": "overtopping", "width": 40, "side_slope": 1, "formation_time": 1300}
SUDDEN = {"mode": "instantaneous", "start": {"time": 100001}}


@pytest.mark.parametrize("made", [
    dam(breach=QUICK), dam(breach=SUDDEN), dam(breach={**QUICK, "formation_time": 70}),
    dam(breach={"mode": "piping", "estimate": "froehlich-2008", "start": {"time": 777}}),
    {"type": "dam", "name": "dam", "x": 6000, "crest": 98, "level": 98,
     "breach": {"mode": "overtopping", "estimate": "von-thun-gillette"}},
], ids="given sudden fast estimated routed".split())
def test_the_hydrograph_of_a_long_run_shows_the_breach(made):
    result = run(valley(made, duration=DAYS, output={"gauges": []}))
    assert max(hydrograph(result, "dam", "discharge")) == approx(
        structure(result, "dam")["max_discharge"], rel=0.03)


def test_so_do_the_bands_of_its_ensemble():
    same = {"path": "/channel/manning", "distribution": "values", "values": [0.04]}
    result = run(varied(valley(dam(breach=QUICK), duration=DAYS, output={"gauges": []}), 1, same))
    band = result["ensemble"]["hydrographs"]["structures"][0]["discharge"]["p50"]
    assert len(band) <= 400
    assert max(band) == approx(structure(result, "dam")["max_discharge"], rel=0.03)


def test_the_default_interval_keeps_within_the_limits_and_says_when_that_hurts():
    scenario = valley(dam(breach=QUICK), duration=DAYS)
    samples = DAYS / filled(scenario, "--max-values", "1e5")["output"]["hydrograph_interval"] + 1
    assert 4 * (101 * 100 + 6 * samples) <= 1e5
    year = command("check", "-", text=json.dumps({**scenario, "duration": 3e7}))
    assert year.returncode == 0 and "may miss the peak" in year.stderr


@pytest.mark.parametrize("dams, first", [
    ({}, 0), ({7000: False, 2000: False}, 2000), ({2000: False, 9000: True, 7000: True}, 7000)])
def test_default_gauges_stand_below_the_dam(dams, first):
    made = [{"type": "dam", "name": str(x), "x": x, "crest": 105,
             **({"breach": QUICK} if fails else {})}
            for x, fails in dams.items()]
    assert [gauge["x"] for gauge in filled(valley(*made))["output"]["gauges"]] == approx(
        [first + (12000 - first) * share for share in (0.1, 0.3, 0.5, 0.7, 0.9)])
