"""What must hold in any channel. program.run itself checks volume, depths and finite numbers."""
import json
from statistics import mean

import pytest
from pytest import approx

import rivers
from program import ROOT, final, peaks, run, structure, warnings


@pytest.mark.parametrize("seed", range(80))
def test_floods_stay_plausible(seed):
    assert rivers.overspeed(run(rivers.flood(seed))) <= 1


@pytest.mark.parametrize("seed", range(60))
def test_still_water_stays_still(seed):
    scenario, level = rivers.lake(seed)
    result = run(scenario)
    assert max(result["envelope"]["max_velocity"]) < 1e-8
    shores = [max(bed, level) for bed in result["profiles"]["bed"]]
    assert [value for _, value in final(result, "level")] == approx(shores, abs=1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_a_steady_start_holds_or_says_so(seed):
    result = run(rivers.steady(seed))
    first, *later = (profile["level"] for profile in result["profiles"]["profiles"])
    drift = max(abs(a - b) for levels in later for a, b in zip(first, levels))
    assert drift < 0.02 or {"not_steady", "coarse_grid", "roll_waves"} & set(warnings(result))


@pytest.mark.parametrize("seed", range(20))
def test_the_datum_does_not_matter(seed):
    scenario = rivers.flood(seed)
    low, high = (run(rivers.raised(scenario, height))["envelope"] for height in (0, 2345.6))
    assert (high["max_depth"], high["arrival_time"]) == (low["max_depth"], low["arrival_time"])
    assert high["max_level"] == approx([level + 2345.6 for level in low["max_level"]], abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_direction_does_not_matter(seed):
    scenario, level = rivers.lake(seed)
    sections = scenario["channel"]["sections"]
    scenario.update(upstream={"type": "wall"}, downstream={"type": "wall"},
                    duration=scenario["duration"] / 10)
    length = sections[-1]["x"]
    forward = run({**scenario, "initial": [{"to": length / 3, "level": level + 8}]})
    scenario["channel"]["sections"] = [{**each, "x": -each["x"]} for each in sections[::-1]]
    backward = run({**scenario, "initial": [{"from": -length / 3, "level": level + 8}]})
    depths = zip(backward["envelope"]["max_depth"][::-1], forward["envelope"]["max_depth"])
    # Round-off grows where a fast front crosses rough ground, so this is the mean.
    assert mean(abs(a - b) for a, b in depths) < 0.002


@pytest.mark.parametrize("seed", range(60))
def test_random_structures_keep_their_water(seed):
    scenario = rivers.dammed(seed)
    result = run(scenario)
    for given, series in zip(scenario["structures"], result["hydrographs"]["structures"]):
        if "storage" in given:
            assert min(series["headwater"]) >= given["storage"][0][0] - 1e-7
    assert rivers.overspeed(result) <= 1


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.long
def test_a_breach_does_not_depend_on_the_step_or_the_grid(seed):
    def measured(result):
        town = peaks(result, "town")
        return [structure(result, "dam")["max_discharge"], town["max_discharge"], town["max_depth"]]

    scenario = rivers.breached(seed)
    usual = run(scenario)
    for finer in ({"scheme": {"cfl": 0.45}}, {"grid": {"cells": 2 * usual["summary"]["cells"]}}):
        assert measured(run({**scenario, **finer})) == approx(measured(usual), rel=0.01)


def test_a_jet_from_a_step_into_a_main_channel_gains_no_energy():
    assert rivers.overspeed(run(rivers.usual(1608))) < 0.6


def test_fast_flow_down_a_surveyed_valley_grows_no_waves():
    """On this smooth a bed the Froude number passes 3. Nothing may then exceed the dam's peak."""
    scenario = json.loads((ROOT / "examples" / "sunny-day-failure.json").read_text())
    for section in scenario["channel"]["sections"]:
        section["manning"] = [[station, 0.3 * n] for station, n in section["manning"]]
    result = run({**scenario, "duration": 2600})
    assert max(result["envelope"]["max_discharge"]) < 1.01 * structure(
        result, "High Dam")["max_discharge"]
