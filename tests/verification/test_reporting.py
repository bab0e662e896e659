"""What is recorded, in which units, and the warnings."""
import json

import pytest
from pytest import approx

from program import (EXAMPLES, WALL, command, dam_break, gauges, hydrograph, inflow, peaks, prism,
                     run, warnings)

FOOT = 0.3048


def test_output_times_are_exact_and_do_not_change_the_answer():
    sparse = run(dam_break(output={"profile_times": [0.1, 7], **gauges(7, g=700)}))
    dense = run(dam_break(output={"profile_interval": 0.1, **gauges(0.01, g=700)}))
    assert [p["time"] for p in sparse["profiles"]["profiles"]] == [0.1, 7, 30]
    assert sparse["hydrographs"]["time"] == [0, 7, 14, 21, 28]
    assert dense["hydrographs"]["time"] == [k / 100 for k in range(3001)]
    assert sparse["profiles"]["profiles"][1]["depth"] == approx(
        dense["profiles"]["profiles"][70]["depth"], rel=1e-11)
    assert sparse["envelope"] == dense["envelope"]
    assert peaks(sparse, "g") == peaks(dense, "g")
    assert peaks(sparse, "g")["max_depth"] >= max(hydrograph(dense, "g", "depth"))


def test_the_summary_names_the_programs_version():
    assert run(dam_break(4))["summary"]["version"] == command("--version").stdout.split()[1]


def test_feet_give_the_flood_that_metres_do():
    def flood(units, metre):
        return run({"units": units, "duration": 1500, "grid": {"spacing": 20 * metre},
                    "channel": prism([(0, 4 * metre), (2000 * metre, 0)], 0.03, "trapezoidal",
                                     width=10 * metre, side_slope=2),
                    "upstream": inflow([[0, 5 * metre**3], [300, 90 * metre**3], [900, 0]]),
                    "output": gauges(60, g=1500 * metre)})

    si, us = flood("si", 1), flood("us", 1 / FOOT)
    assert us["summary"]["units"]["volume"] == "acre-ft"
    assert us["profiles"]["units"]["length"] == "ft"
    assert us["summary"]["volume"]["inflow"] * 1233.48183754752 == approx(41250)
    for key, power in (("x", 1), ("max_level", 1), ("max_discharge", 3), ("max_velocity", 1),
                       ("max_depth_velocity", 2), ("arrival_time", 0)):
        assert peaks(us, "g")[key] * FOOT**power == approx(peaks(si, "g")[key], rel=1e-6)


def test_a_gauge_beside_a_lake_is_dry():
    result = run({"channel": prism([(0, 10), (100, 0)], 0.03), "grid": {"cells": 10},
                  "initial": [{"level": 3.6}], "downstream": WALL, "duration": 10,
                  "output": gauges(10, bank=59, beach=62, shallows=66)})
    levels = [hydrograph(result, name, "level")[-1] for name in ("bank", "beach", "shallows")]
    assert levels == approx([4.1, 3.8, 3.6])
    assert [peaks(result, name)["hazard"] for name in ("bank", "beach")] == [None, None]


@pytest.mark.parametrize("depth, velocity, hazard", [
    (0.2, 1, "H1"), (0.25, 1.6, "H2"), (1, 0.5, "H3"), (1.5, 0.5, "H4"), (0.1, 3, "H5"),
    (3, 1.5, "H6"), (4.1, 0, "H6")])
def test_hazard_classes(depth, velocity, hazard):
    result = run({"channel": prism([(0, 0), (100, 0)], 0), "grid": {"cells": 10}, "duration": 1,
                  "initial": [{"depth": depth, "discharge": depth * velocity}],
                  "upstream": {"type": "open"}})
    assert set(result["envelope"]["hazard"]) == {hazard}


def surveyed(*sections):
    return {"manning": 0.03, "sections": [
        {"x": x, "shape": "surveyed", "points": [[0, bed + 3], [half, bed], [2 * half, bed + 5]]}
        for x, bed, half in sections]}


def test_water_above_the_survey_is_held_and_reported():
    result = run({"channel": surveyed((0, 1, 10), (100, 0, 10)), "initial": [{"level": 3.5}],
                  "downstream": WALL, "duration": 1})
    warning = warnings(result)["above_survey"]
    assert warning["x"] == approx(100, abs=0.1) and "0.5 m" in warning["message"]


def test_a_flood_that_has_not_peaked_is_reported():
    assert "still_rising" in warnings(run(dam_break(duration=20)))


def test_a_narrows_between_two_faces_is_reported():
    channel = surveyed((0, 1, 50), (440, 0.6, 50), (450, 0.6, 5), (460, 0.6, 50), (1000, 0, 50))
    scenario = {"channel": channel, "upstream": inflow(5), "duration": 10}
    assert warnings(run({**scenario, "grid": {"cells": 10}}))["coarse_grid"]["x"] == 450
    assert "coarse_grid" not in warnings(run(scenario))


def test_a_level_beyond_the_rating_is_reported():
    result = run({"channel": prism([(0, 1), (1000, 0)], 0.03), "upstream": inflow(3), "duration": 9,
                  "downstream": {"type": "rating", "table": [[0, 0], [2, 2]]}})
    assert "1 m above" in warnings(result)["beyond_rating"]["message"]


def test_unstable_uniform_flow_is_reported():
    def codes(manning):
        return warnings(run({"channel": prism([(0, 30), (1000, 0)], manning), "duration": 10,
                             "upstream": inflow(1), "grid": {"cells": 50}}))

    assert "roll_waves" in codes(0.012) and not codes(0.04)


def test_a_scenario_without_water_is_reported():
    assert "no_water" in warnings(run({"channel": prism([(0, 1), (9, 0)], 0.03), "duration": 9}))


def test_an_implausible_roughness_is_reported():
    assert "very_rough" in warnings(run({"channel": prism([(0, 1), (9, 0)], 3), "duration": 9}))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_run_without_a_warning(path):
    assert not warnings(run(json.loads(path.read_text())))


def test_the_default_grid_is_good_enough_to_report_from():
    scenario = json.loads(next(p for p in EXAMPLES if p.stem == "surveyed-valley").read_text())
    scenario["duration"] = 4000
    usual = run(scenario)
    fine = run({**scenario, "grid": {"cells": 3 * usual["summary"]["cells"]}})
    for name in ("Gorge", "Village", "Town"):
        for key, least in (("max_depth", 0), ("max_discharge", 0), ("arrival_time", 2)):
            assert peaks(usual, name)[key] == approx(peaks(fine, name)[key], rel=0.02, abs=least)
