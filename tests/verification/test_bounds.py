"""Physical bounds on random lowland rivers, and the warning for a run that breaks one."""
import copy
import random

import pytest
from pytest import approx

import rivers
from exact import G
from program import inflow, prism, run, warnings


@pytest.mark.parametrize("seed", range(60))
def test_no_peak_grows_and_no_water_gains_energy(seed):
    scenario = rivers.lowland(seed)
    result = run(scenario)
    assert "implausible" not in warnings(result)
    assert rivers.growth(scenario, result) < 0.1
    envelope = result["envelope"]
    pools = [each["max_headwater"] for each in result["summary"]["structures"]
             if each["type"] == "dam"]
    entering = envelope["max_level"][0] + envelope["max_channel_velocity"][0] ** 2 / (2 * G)
    assert max(envelope["max_level"]) < max(pools + [entering]) + 0.05


@pytest.mark.parametrize("seed", [975, 1307, 1590, 1734])
@pytest.mark.long
def test_a_fall_from_a_wide_plain_into_the_channel_keeps_the_bounds(seed):
    assert "implausible" not in warnings(run(rivers.usual(seed)))


def bare_flood(seed):
    """A flood over plains, on a river of few sections with nothing on them."""
    rng = random.Random(seed)
    slope = rng.choice([0.0002, 0.0006, 0.0015])
    kind = {"width": rng.uniform(20, 70), "depth": rng.uniform(2, 4), "zones": True, "banks": True,
            "plains": rng.choice([100, 600]), "tilt": rng.choice([0, 0.1, 1.5]), "levees": 0,
            "ineffective": 0, "losses": rng.random() < 0.5}
    sections = [rivers.lowland_section(rng, x, 50 - slope * x, kind) for x in range(0, 8001, 2000)]
    peak = 100 * kind["width"] * kind["depth"] ** (5 / 3) * slope ** 0.5
    return {"channel": {"sections": sections}, "duration": 30000, "grid": {"cells": 200},
            "upstream": inflow([[0, peak / 20], [6000, peak], [20000, peak / 20]]),
            "downstream": {"type": "normal_depth", "slope": slope},
            "output": {"profile_times": [], "gauges": [
                {"name": str(x), "x": x} for x in (1500, 4500, 7500)]}}


def assert_same_flood(first, second, metres, share):
    for a, b in zip(*(run(each)["summary"]["gauges"] for each in (first, second))):
        assert b["max_level"] == approx(a["max_level"], abs=metres)
        assert b["max_discharge"] == approx(a["max_discharge"], rel=share)


def mean_of(first, second):
    """Of two like things, number by number."""
    if isinstance(first, dict):
        return {key: mean_of(first[key], second[key]) for key in first}
    if isinstance(first, list):
        return [mean_of(a, b) for a, b in zip(first, second)]
    return first if first == second else (first + second) / 2


@pytest.mark.parametrize("seed", range(12))
def test_sections_added_in_between_change_nothing(seed):
    """Pools and riffles under an even plain. There the mean of two sections' points is the very
    section that lies between them; where widths or tilts vary too, it is only near it."""
    few = bare_flood(seed)
    first, *others = few["channel"]["sections"]
    for section in others:
        own, fall = section["points"], first["points"][2][1] - section["points"][2][1]
        section.update(banks=first["banks"], manning=first["manning"], points=[
            [station, own[k][1] if k in (3, 4) else z - fall]
            for k, (station, z) in enumerate(first["points"])])
    many = copy.deepcopy(few)
    sections = many["channel"]["sections"]
    sections += [mean_of(a, b) for a, b in zip(sections, sections[1:])]
    sections.sort(key=lambda each: each["x"])
    assert_same_flood(few, many, 0.01, 0.005)


@pytest.mark.parametrize("seed", range(12))
def test_the_land_behind_a_levee_above_the_flood_changes_nothing(seed):
    leveed, walled = bare_flood(seed), bare_flood(seed)
    for section in leveed["channel"]["sections"]:
        section["levees"] = {"left": {"station": 0, "elevation": section["points"][0][1]}}
    for section in walled["channel"]["sections"]:
        section["points"][:2] = [[0, section["points"][0][1]]]
        del section["manning"][0]
    assert_same_flood(walled, leveed, 0.005, 0.002)


@pytest.mark.parametrize("seed", range(12))
def test_a_drowned_weir_changes_nothing(seed):
    free, weired = bare_flood(seed), bare_flood(seed)
    crest = rivers.bed_of(free["channel"]["sections"][1]) + 0.1
    weired["structures"] = [{"type": "weir", "name": "Sill", "x": 2000, "crest": crest,
                             "width": 10, "flank": crest}]
    assert_same_flood(free, weired, 0.02, 0.005)


def chute(manning):
    """A flood down 3 km at 3 %."""
    return run({"channel": prism([[0, 90], [3000, 0]], manning, "rectangular", width=30),
                "upstream": inflow([[0, 5], [20, 10], [40, 5]]), "duration": 1200})


def test_a_peak_that_grows_is_reported_with_its_place_and_time():
    """On a smooth bed Vedernikov's number is far above 1, and the flood turns into a surge."""
    result = chute(0.012)
    warning, = (each for each in result["summary"]["warnings"] if each["code"] == "implausible")
    envelope = result["envelope"]
    greatest = max(envelope["max_discharge"])
    place = envelope["max_discharge"].index(greatest)
    assert greatest > 12.5
    assert warning["x"] == approx(envelope["x"][place])
    assert warning["time"] == approx(envelope["peak_time"][place], abs=40)
    assert f"t = {warning['time']:.6g} s" in warning["message"]
    assert "implausible" not in warnings(chute(0.05))
