"""The land behind levees: when it fills, how fast, and where its water goes."""
import pytest
from pytest import approx

from plains import SCHEMES, conveyance, section
from program import WALL, gauges, hydrograph, inflow, peaks, run, warnings


def leveed(x, plain, crest, **keys):
    return section(x, plain, levees={"left": {"station": 0, "elevation": plain + crest}}, **keys)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_levee_above_the_flood_is_a_wall_also_beside_a_pool(scheme):
    def flood(with_land):
        sections = [leveed(800 * k, 50 - 0.4 * k, 7, depth=depth, right=5)
                    for k, depth in enumerate((2, 2, 11, 2, 2))]
        for each in sections * (not with_land):
            crest = each.pop("levees")["left"]["elevation"]
            each.update(points=[[0, crest]] + each["points"][3:], manning=each["manning"][1:])
        return run({"channel": {"sections": sections}, "duration": 5000, "scheme": scheme,
                    "upstream": inflow([[0, 30], [1500, 500], [4000, 30]]), "grid": {"cells": 80},
                    "downstream": {"type": "normal_depth", "slope": 0.0005}})["envelope"]

    whole, cut = flood(True), flood(False)
    assert set(whole["max_left_depth"]) == {0} and max(whole["max_right_depth"]) > 2
    assert whole["max_level"] == approx(cut["max_level"], abs=0.005)


@pytest.mark.parametrize("scheme", SCHEMES + [{"name": "flux-split", "time_step": 120}])
def test_the_land_fills_over_the_crest_as_a_weir_and_keeps_its_water(scheme):
    """A level holds the river 0.2 m above 200 m of crest for an hour, and then falls."""
    levels = [[0, 51.5], [1000, 52], [1200, 52.2], [4800, 52.2], [5000, 52], [6000, 50]]
    result = run({"channel": {"sections": [leveed(x, 50, 2, left=1000, right=5) for x in (0, 200)]},
                  "initial": [{"level": 51.5}], "downstream": {"type": "level", "value": levels},
                  "grid": {"cells": 10}, "duration": 8000, "scheme": scheme,
                  "output": gauges(100, town=100)})
    depth = 1.7 * 0.2 ** 1.5 * (3600 + 0.4 * 400) / 1000
    assert hydrograph(result, "town", "left_level")[-1] == approx(50 + depth, abs=0.07 * depth)
    assert hydrograph(result, "town", "level")[-1] == approx(50, abs=0.05)
    assert peaks(result, "town")["left_flood_start"] == approx(1120 + 0.3 / depth * 3760, rel=0.07)


def test_land_that_is_full_shares_the_level_and_drains_to_the_crest():
    levels = [[0, 51], [3000, 54], [6000, 54], [9000, 50]]
    result = run({"channel": {"sections": [leveed(x, 50, 2, right=5) for x in (0, 300)]},
                  "initial": [{"level": 51}], "downstream": {"type": "level", "value": levels},
                  "grid": {"cells": 15}, "duration": 30000, "output": gauges(100, town=100)})
    behind = hydrograph(result, "town", "left_level")
    assert behind[59] == approx(54, abs=0.02) and behind[-1] == approx(52, abs=0.005)
    assert peaks(result, "town")["max_left_level"] < 54.1


def test_water_from_a_low_spot_runs_down_behind_a_levee_that_holds():
    crests = ((0, 4), (900, 4), (1000, 0.5), (1200, 0.5), (1300, 4), (6000, 4))
    result = run({"channel": {"sections": [leveed(x, 50 - x / 1000, crest, right=5)
                                           for x, crest in crests]},
                  "upstream": inflow([[0, 50], [2000, 500]]), "grid": {"cells": 120},
                  "duration": 30000, "output": gauges(1000, above=300, town=4000)})
    town = peaks(result, "town")
    assert peaks(result, "above")["left_hazard"] is None and town["max_level"] < 48
    depth, speed = town["max_left_depth"], hydrograph(result, "town", "left_velocity")[-1]
    assert depth > 0.5
    assert 300 * depth * speed == approx(conveyance(300 * depth, 300 + 2 * depth,
                                                    0.06) * 0.001 ** 0.5, rel=0.02)
    assert hydrograph(result, "town", "discharge")[-1] == approx(500, rel=0.002)


def test_a_flood_far_over_a_levee_comes_to_the_depth_of_the_whole_section():
    def depth(upstream):
        result = run({"channel": {"sections": [leveed(x, 50 - x / 1000, 1) for x in (0, 12000)]},
                      "upstream": upstream, "duration": 20000, "grid": {"cells": 120},
                      "output": gauges(1000, town=7000)})
        return hydrograph(result, "town", "depth")[-1], "levee_drowned" in warnings(result)

    flow = (conveyance(900, 304, 0.06) + conveyance(240, 47, 0.03)
            + conveyance(900, 303, 0.06)) * 0.001 ** 0.5
    assert depth(inflow([[0, 20], [2000, flow]])) == (approx(6, abs=0.02), False)
    assert depth(inflow(flow)) == (approx(6, abs=0.005), True)


@pytest.mark.parametrize("crest", [0.5, 3])
def test_a_breach_does_not_grow_where_it_tops_a_levee(crest):
    result = run({"channel": {"sections": [leveed(x, 50 - x / 800, crest,
                                                  right=5) for x in (0, 8000)]},
                  "upstream": inflow([[0, 10], [900, 1800], [4000, 10]]), "duration": 12000,
                  "grid": {"cells": 300}})
    envelope = result["envelope"]
    assert max(envelope["max_left_depth"]) > 1 and "implausible" not in warnings(result)
    assert max(envelope["max_discharge"]) < 1.01 * 1800 and envelope["max_discharge"][-1] < 1200


def test_a_reservoir_over_a_levee_lets_all_its_water_go():
    channel = {"sections": [leveed(x, 50, 1) for x in (0, 1000)]}
    result = run({"channel": channel, "initial": [{"level": 55}], "downstream": WALL,
                  "duration": 60})
    assert result["summary"]["volume"]["initial"] == approx(1000 * (600 * 5 + 40 * 8), rel=1e-3)
    assert max(result["envelope"]["max_velocity"]) < 1e-8
