"""Ensembles and grid checks from `freshet run`, against known answers and Python's statistics."""
import json
import math
import random
import statistics
import sys

import pytest

from exact import G, bisect, stoker
from program import (OPEN, PROGRAM, ROOT, command, dam_break, faults, gauges, inflow, lake, named,
                     parse, prism, run, varied, warnings)

NORMAL = statistics.NormalDist()
LEVEL = "/initial/0/level"


def triangular(x):
    return (x - 2) ** 2 / 4 if x < 3 else 1 - (6 - x) ** 2 / 12


@pytest.mark.parametrize("distribution, below", [
    ({"distribution": "uniform", "min": 2, "max": 6}, lambda x: (x - 2) / 4),
    ({"distribution": "triangular", "min": 2, "mode": 3, "max": 6}, triangular),
    ({"distribution": "normal", "mean": 9, "sd": 2}, lambda x: NORMAL.cdf((x - 9) / 2)),
    ({"distribution": "normal", "mean": 9, "sd": 2, "min": 9},
     lambda x: 2 * NORMAL.cdf((x - 9) / 2) - 1),
    ({"distribution": "lognormal", "median": 4, "log_sd": 0.3},
     lambda x: NORMAL.cdf(math.log(x / 4) / 0.3))])
def test_one_member_falls_in_each_stratum(distribution, below):
    """The lake stays at the level that it is given, so the results are the samples."""
    ensemble = run(varied(lake(), 50, {"path": LEVEL, **distribution}))["ensemble"]
    levels = [row["values"][0] for row in ensemble["rows"]]
    assert sorted(int(50 * below(level)) for level in levels) == list(range(50))
    assert levels != sorted(levels)
    cuts = statistics.quantiles(levels, n=20, method="inclusive")
    expected = {"p5": cuts[0], "p25": cuts[4], "p50": cuts[9], "p75": cuts[14], "p95": cuts[18]}
    gauge, = ensemble["gauges"]
    assert gauge["max_level"] == pytest.approx({**expected, "min": min(levels), "max": max(levels)})
    assert gauge["flood_chance"] == sum(level > 4 for level in levels) / 50
    assert gauge["arrival_chance"] == 0 and gauge["arrival_time"]["p5"] is None
    for band in (ensemble["hydrographs"]["gauges"][0]["level"], ensemble["envelope"]["max_level"]):
        assert {key: (min(row), max(row)) for key, row in band.items()} == {
            key: pytest.approx((value, value)) for key, value in expected.items()}


UNEVEN = [(0, 2), (130, 1.8), (170, 1.5), (620, 0.9), (1000, 0)]


@pytest.mark.parametrize("cells, apart, more", [
    (23, 1, {}), (23, 1, {"units": "us"}), (901, 3, {}),
    (23, 1, {"scheme": "box", "initial": [{"to": 500, "depth": 10}, {"from": 500, "depth": 9}]})])
def test_the_bands_stand_at_the_points_of_the_envelope(cells, apart, more):
    """The members are the scenario itself, so each band is its envelope."""
    river = {**dam_break(cells, 5), "channel": prism(UNEVEN, 0.02), **more}
    plain = run(river)["envelope"]
    bands = run(varied(river, 2, {"path": "/initial/0/depth", "distribution": "values",
                                  "values": [10, 10]}))["ensemble"]["envelope"]
    lengths = [after - before for before, after in zip(plain["x"], plain["x"][1:])]
    assert max(lengths) > 1.001 * min(lengths)
    assert bands["x"] == plain["x"][::apart]
    assert bands["max_level"]["p50"] == pytest.approx(plain["max_level"][::apart], rel=1e-3)


@pytest.mark.parametrize("scheme", ["muscl", "box"])
def test_a_band_keeps_its_side_of_a_weir_that_a_member_has_moved(scheme):
    """The weir parts two lakes. The cells on its two sides differ in length, so the centre nearest
    to a point may be in the other lake."""
    lakes = {"channel": prism([(0, 0), (59, 0), (100, 0)], 0.03, "rectangular", width=5),
             "grid": {"cells": 10}, "duration": 2, "downstream": {"type": "wall"}, "scheme": scheme,
             "structures": [{"type": "weir", "name": "Weir", "x": 30, "crest": 9, "width": 5}],
             "initial": [{"to": 30, "level": 5}, {"from": 30, "level": 2}]}
    for x in (42.25 + k / 2 for k in range(20)):
        moved = [{"path": path, "distribution": "values", "values": [x, x]}
                 for path in ("/structures/0/x", "/initial/0/to", "/initial/1/from")]
        bands = run(varied(lakes, 1, *moved))["ensemble"]["envelope"]
        assert bands["max_level"]["p50"] == pytest.approx([5 if at < x else 2 for at in bands["x"]])


def ranks(values):
    ordered = sorted(values)
    return [ordered.index(value) + ordered.count(value) / 2 for value in values]


def test_normal_depth_and_what_drives_it():
    river = {"channel": prism([(0, 2), (1000, 0)], 0.03), "grid": {"cells": 10}, "duration": 10,
             "upstream": inflow([[0, 2], [99, 2]]), "output": gauges(5, middle=500)}
    ensemble = run(varied(
        river, 60, {"path": "/gravity", "distribution": "uniform", "min": 9.7, "max": 9.9},
        {"path": "/upstream/value", "factor": True, "distribution": "values", "values": [1, 2, 3]},
        {"path": "/channel/manning", "distribution": "uniform", "min": 0.03, "max": 0.05},
    ))["ensemble"]
    depths = [row["gauges"][0]["max_depth"] for row in ensemble["rows"]]
    inputs = list(zip(*(row["values"] for row in ensemble["rows"])))
    assert sorted(inputs[1]) == [1] * 20 + [2] * 20 + [3] * 20
    assert depths == pytest.approx([(2 * q * n / 0.002**0.5) ** 0.6 for _, q, n in zip(*inputs)],
                                   rel=1e-4)
    assert ensemble["gauges"][0]["sensitivity"]["max_depth"] == [
        {"path": ensemble["inputs"][k]["path"],
         "correlation": pytest.approx(statistics.correlation(ranks(inputs[k]), ranks(depths)))}
        for k in (1, 2, 0)]


SUNNY = {**json.loads((ROOT / "examples" / "sunny-day-failure.json").read_text()),
         "grid": {"cells": 40}, "start_time": "2030-01-01T00:00:00Z"}
WAHL = {"path": "/structures/0/breach", "distribution": "wahl"}


def test_wahls_ranges():
    ensemble = run(varied({**SUNNY, "duration": 1}, 400, WAHL))["ensemble"]
    widths, times = map(sorted, zip(*(row["values"] for row in ensemble["rows"])))
    assert [widths[9], widths[-10], times[9], times[-10]] == pytest.approx(
        [0.40, 2.4, 0.38, 7.3], rel=0.04)


@pytest.mark.parametrize("more", [
    {"path": "/channel/sections/*/manning", "factor": True},
    {"path": "/channel/sections/3/points/2/1", "factor": True, "min": 0.99, "max": 1},
    {"path": "/grid/cells", "min": 30, "max": 50}, {"path": "/scheme/cfl", "min": 0.5, "max": 0.8},
    {"path": "/duration", "factor": True}], ids=lambda more: more["path"])
def test_a_member_alone_gives_its_row(more):
    scenario = varied({**SUNNY, "scheme": "muscl"}, 4, WAHL,
                      {"distribution": "uniform", "min": 0.8, "max": 1.2, **more})
    whole = run(scenario)
    plain = run({**SUNNY, "scheme": "muscl"})
    assert all(whole[name] == plain[name] for name in ("profiles", "hydrographs", "envelope"))
    row = whole["ensemble"]["rows"][2]
    alone = parse(command("run", "--member", 3, "-", text=json.dumps(scenario)).stdout)
    assert "ensemble" not in alone and whole["ensemble"]["failed"] == 0
    for ours, theirs in zip(row["gauges"], alone["summary"]["gauges"], strict=True):
        assert ours.items() <= theirs.items()
    before, after = (each["summary"]["structures"][0]["breach"] for each in (plain, alone))
    assert [after[key] / before[key] for key in ("average_width", "formation_time")] == (
        pytest.approx(row["values"][:2], rel=1e-6))


def test_the_workers_change_nothing_and_the_seed_does():
    def ensemble(workers, seed):
        scenario = varied(dam_break(40), 30, {"path": "/initial/0/depth", "distribution": "uniform",
                                              "min": 2, "max": 20}, seed=seed)
        return parse(command("run", "--workers", workers, "-",
                             text=json.dumps(scenario)).stdout)["ensemble"]
    assert ensemble(1, 5) == ensemble(7, 5) != ensemble(1, 6) | {"seed": 5}


def test_failed_and_invalid_members_are_counted_and_shown():
    scenario = varied({**dam_break(20), "scheme": "box"}, 6, {
        "path": "/initial/1/depth", "distribution": "values", "values": [9, -1, 1e-6]})
    result = run(scenario)
    ensemble = result["ensemble"]
    assert (ensemble["members"], ensemble["failed"], len(ensemble["rows"])) == (6, 4, 6)
    by_value = {row["values"][0]: row for row in ensemble["rows"]}
    assert by_value[9]["status"] == "succeeded" and "x" in by_value[1e-6]["error"]
    assert by_value[-1]["error"]["message"].startswith("/initial/1/depth: -1 is out of range")
    assert sorted(len(each["members"]) for each in ensemble["failures"]) == [2, 2]
    assert "4 failed" in warnings(result)["members_failed"]["message"]
    scenario["ensemble"]["vary"][0]["values"] = [-1]
    done = command("run", "-", text=json.dumps(scenario))
    assert (done.returncode, done.stdout) == (1, "") and "6 failed" in done.stderr


@pytest.mark.parametrize("item, blamed, words", [
    ({"path": "/channel/maning"}, "/path", "No number"),
    ({"path": "/initial/1/level"}, "/path", "No number"),
    ({"path": "initial/0/level"}, "/path", "No number"),
    ({"path": "/ensemble/seed"}, "/path", "itself"),
    ({"path": "/upstream/value"}, "/path", "factor"),
    ({"max": 1}, "/max", "below"),
    ({"distribution": "triangular", "mode": 9}, "/mode", "between"),
    ({"distribution": "gauss"}, "/distribution", "not known")])
def test_a_faulty_input_is_refused(item, blamed, words):
    found = faults(varied({**lake(), "upstream": inflow([[0, 1]])}, 5, {
        "path": LEVEL, "distribution": "uniform", "min": 2, "max": 3, **item}))
    assert list(found) == ["/ensemble/vary/0" + blamed] and words in str(found.values())


@pytest.mark.skipif("sanitized" in PROGRAM, reason="ASan keeps freed memory")
def test_ten_thousand_members_fit_in_200_mb():
    scenario = varied(dam_break(400, 0.5), 10000, {
        "path": "/initial/0/depth", "distribution": "uniform", "min": 2, "max": 20})
    measure = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
               "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)")
    done = command("run", "-", text=json.dumps(scenario), under=[sys.executable, "-c", measure])
    assert len(parse(done.stdout)["ensemble"]["rows"]) == 10000
    assert int(done.stderr.split()[-1]) < 200_000


@pytest.mark.parametrize("seed", range(8))
def test_the_grid_checks_estimate_covers_the_error_of_a_dam_break(seed):
    chance = random.Random(seed)
    high = chance.uniform(3, 20)
    low, wave, rise = seed % 2 * chance.uniform(0.01, 0.4) * high, math.sqrt(G * high), high / 20
    duration, depth = 300 / wave, stoker(high, low)
    summary = run({
        "channel": prism([(0, 0), (1200, 0)], 0), "duration": duration, "downstream": OPEN,
        "grid": {"cells": chance.choice([120, 240, 333]), "check": True},
        "initial": [{"depth": low}, {"to": 500, "depth": high}],
        "output": {"arrival_rise": rise, **gauges(duration, **{
            name: chance.uniform(550, 760) for name in "abcde"})}})["summary"]
    speed = bisect(lambda s: depth(s) - low - rise, 1e-9, 3 * wave)
    covered = []
    for gauge in summary["gauges"]:
        peak = depth((gauge["x"] - 500) / duration)
        for key, exact in (("max_level", peak), ("arrival_time", (gauge["x"] - 500) / speed),
                           ("max_discharge", 2 * peak * (wave - math.sqrt(G * peak)))):
            check = gauge["grid_check"][key]
            assert check["values"][1] == gauge[key]
            if check["converged"]:
                covered.append(abs(gauge[key] - exact) <= check["error"] < 0.3 * exact)
    assert all(covered) and len(covered) >= 11


def test_the_grid_check_refines_a_given_time_step_too():
    """A small wave runs at sqrt(g h), and long steps smear it."""
    gauge, = run({"channel": prism([(0, 0), (1000, 0)], 0), "initial": [{"depth": 4}],
                  "upstream": inflow([[0, 0], [20, 0.02], [40, 0]]), "downstream": OPEN,
                  "grid": {"cells": 400, "check": True}, "scheme": {"name": "box", "time_step": 1},
                  "duration": 110, "output": gauges(10, a=300)})["summary"]["gauges"]
    check = gauge["grid_check"]["max_discharge"]
    assert 5e-4 < 0.02 - gauge["max_discharge"] < check["error"] < 0.01


def test_what_does_not_converge_is_said():
    """The sill is far shorter than a cell, so no grid has its shape."""
    bed = [(0, 1), (504, 0.5), (506, 3), (508, 0.5), (1000, 0)]
    result = run({"channel": prism(bed, 0.03), "upstream": inflow(1), "duration": 10,
                  "grid": {"cells": 40, "check": True}, "output": gauges(5, above=300)})
    check = named(result["summary"]["gauges"], "above")["grid_check"]["max_level"]
    assert (check["converged"], check["error"]) == (False, None)
    assert "the peak level at above" in warnings(result)["not_converged"]["message"]
    assert result["summary"]["grid_check"]["cells"] == [20, 40, 80, 160]


def test_a_grid_that_cannot_be_run_is_said():
    result = run({**lake(), "grid": {"cells": 4, "check": True}})
    assert "2 cells" in warnings(result)["grid_failed"]["message"]
    assert result["summary"]["gauges"][0]["grid_check"]["max_level"]["converged"]
