"""Flood plains: what they store and carry, and what is reported of them."""
import csv
import json

import pytest
from pytest import approx

from exact import G
from plains import SCHEMES, conveyance, river, section
from program import WALL, command, faults, gauges, hydrograph, inflow, peaks, run, warnings


def uniform(over, slope, lengths=(1, 1)):
    """The areas and discharges of the left plain, the channel and the right plain."""
    areas = [300 * over, 40 * (3 + over), 100 * over]
    parts = zip(areas, (300 + over, 46, 100 + over), (0.06, 0.03, 0.04),
                (lengths[0], 1, lengths[1]))
    return areas, [conveyance(a, p, n) * (slope / m) ** 0.5 for a, p, n, m in parts]


def steady(over=1.5, lengths=(1, 1), **more):
    channel = river(6000, 0.001, right=100, rough=(0.06, 0.03, 0.04),
                    plain_lengths=[6000 * share for share in lengths])
    return {"channel": channel, "upstream": inflow(sum(uniform(over, 0.001, lengths)[1])),
            "grid": {"cells": 60}, "duration": 300, "output": gauges(100, town=3000), **more}


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("lengths", [(1, 1), (0.5, 1.3)])
def test_each_part_has_its_own_velocity_and_length(lengths, scheme):
    result = run(steady(lengths=lengths, scheme=scheme))
    areas, flows = uniform(1.5, 0.001, lengths)
    town = peaks(result, "town")
    assert town["max_depth"] == approx(4.5, abs=0.005)
    assert town["max_velocity"] == approx(sum(flows) / sum(areas), rel=0.004)
    for name, area, flow in zip(("left", "channel", "right"), areas, flows):
        for found in (town[f"max_{name}_velocity"], result["envelope"][f"max_{name}_velocity"][30],
                      hydrograph(result, "town", f"{name}_velocity")[-1]):
            assert found == approx(flow / area, rel=0.004)
    assert town["max_left_depth"] == approx(1.5, abs=0.005)
    assert hydrograph(result, "town", "right_level")[-1] == approx(48.5, abs=0.005)
    assert result["summary"]["volume"]["final"] == approx(
        6000 * (areas[0] * lengths[0] + areas[1] + areas[2] * lengths[1]), rel=0.003)


def test_the_hazard_is_the_channels_and_each_plain_has_its_own():
    """The mean velocity alone would give H5."""
    town = peaks(run(steady(over=0.4)), "town")
    assert town["max_depth"] * town["max_velocity"] < 4 < town["max_depth_velocity"]
    assert town["max_depth_velocity"] == approx(3.4 * town["max_channel_velocity"], rel=0.002)
    assert (town["hazard"], town["left_hazard"]) == ("H6", "H2")


def test_a_dry_plain_and_a_missing_one():
    channel = river(2000, 0.001)
    for each in channel["sections"]:
        each.update(points=each["points"][:5] + [[40, 80]], manning=each["manning"][:2])
    town = peaks(run({"channel": channel, "upstream": inflow(20), "duration": 10,
                      "output": gauges(5, town=1000)}), "town")
    assert [town[f"max_left_{key}"] for key in ("level", "depth", "velocity")] == approx([49, 0, 0])
    assert town["left_hazard"] is town["max_right_level"] is town["right_hazard"] is None


@pytest.mark.parametrize("document, last", [("summary", "right_hazard"),
                                            ("envelope", "right_hazard"),
                                            ("hydrographs", "right_velocity (m/s)")])
def test_tables_have_the_plains_after_their_other_columns(document, last):
    text = command("run", "-", "--csv", document, text=json.dumps(steady())).stdout
    rows = list(csv.DictReader(text.splitlines()))
    areas, flows = uniform(1.5, 0.001)
    assert list(rows[0])[-1] == last
    key = "channel_velocity (m/s)" if document == "hydrographs" else "max_channel_velocity (m/s)"
    assert float(rows[-1][key]) == approx(flows[1] / areas[1], rel=0.004)


@pytest.mark.parametrize("banks", ["given", "zones", "ground"])
def test_sections_in_between_from_bank_to_bank_change_nothing(banks):
    """Pools and riffles under an even plain, whose width changes too."""
    def flood(parts):
        sections = []
        for k in range(12 * parts + 1):
            pool = 1 - abs(k / parts % 2 - 1)
            sections.append(section(
                600 * k / parts, 50 - 0.4 * k / parts, 2 + 3.5 * pool, 400 - 150 * pool,
                rough=(0.06, 0.03, 0.06) if banks == "zones" else (0.04,),
                **({"banks": [0, 40]} if banks == "given" else {})))
        return peaks(run({
            "channel": {"sections": sections}, "grid": {"cells": 360}, "duration": 25000,
            "upstream": inflow([[0, 10], [1500, 300], [12000, 10]]),
            "output": gauges(100, town=4500),
            "downstream": {"type": "normal_depth", "slope": 0.0007}}), "town")

    coarse, fine = flood(1), flood(15)
    assert coarse["max_level"] == approx(fine["max_level"], abs=0.03)
    for key in ("arrival_time", "max_discharge", "max_channel_velocity"):
        assert coarse[key] == approx(fine[key], rel=0.025)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("rough", [(0.06, 0.03, 0.06), (0.035,)])
@pytest.mark.parametrize("slope, over", [(0.0005, 1.04), (0.002, 1.15)])
def test_a_flood_just_over_the_banks_does_not_grow(slope, over, rough, scheme):
    if (scheme, len(rough), slope) == ("box", 1, 0.002):
        pytest.skip("box does not converge where one zone makes a plain look supercritical")
    highest = over * conveyance(120, 46, rough[len(rough) // 2]) * slope ** 0.5
    result = run({"channel": river(6000, slope, rough=rough), "grid": {"cells": 120},
                  "upstream": inflow([[0, 20], [5000, highest], [12000, highest], [16000, 20]]),
                  "duration": 16000, "scheme": scheme})
    assert max(result["envelope"]["max_left_depth"]) > 0.005
    assert max(result["envelope"]["max_discharge"]) < (1.04 if scheme == "box" else 1.02) * highest


def test_the_momentum_coefficient_acts_in_a_backwater_curve():
    """d/dx (level + (beta u)^2 / 2g) = -(Q / K)^2, integrated upstream from a low level."""
    def head_and_slope(over):
        areas, flows = uniform(over, 1)
        momentum = sum((flow / sum(flows)) ** 2 / area for area, flow in zip(areas, flows))
        return over + (flow * momentum) ** 2 / (2 * G), (flow / sum(flows)) ** 2

    flow, over = sum(uniform(2.5, 0.001)[1]), 1.7
    for _ in range(3000):
        (head, slope), (higher, _) = head_and_slope(over), head_and_slope(over + 1e-5)
        over += 0.1 * (slope - 0.001) * 1e-5 / (higher - head)
    result = run({**steady(2.5, downstream={"type": "level", "value": 45.7}),
                  "grid": {"cells": 600}, "output": gauges(100, town=5700)})
    assert peaks(result, "town")["max_depth"] == approx(3 + over, abs=0.005)


@pytest.mark.parametrize("scheme", ["muscl", "waf", "box"])
def test_ineffective_water_stores_and_has_no_inertia(scheme):
    """A low wave runs at sqrt(g A / T), with the area that flows and the width that stores."""
    still = [{"to": 0, "elevation": 70}, {"from": 40, "elevation": 70}]
    channel = river(3000, 0, left=60, right=60, rough=(0.001,), banks=[0, 40], ineffective=still)
    result = run({"channel": channel, "initial": [{"level": 51}], "downstream": WALL,
                  "upstream": inflow([[0, 0], [100, 10]]), "grid": {"cells": 300}, "duration": 800,
                  "scheme": scheme, "output": {**gauges(10, town=2000), "arrival_rise": 0.01}})
    speed = (G * 160 / 160) ** 0.5
    assert peaks(result, "town")["arrival_time"] == approx(2000 / speed + 50, rel=0.02)
    assert hydrograph(result, "town", "level")[-1] == approx(51 + 10 / (160 * speed), abs=0.001)


def test_a_gap_between_ineffective_areas_chokes():
    def at(x, gap):
        return section(x, 50, 0.5, rough=(0.001,), banks=[0, 40], **({"ineffective": [
            {"to": 10, "elevation": 70}, {"from": 30, "elevation": 70}]} if gap else {}))

    result = run({"channel": {"sections": [at(0, False), at(300, False), at(500, True),
                                           at(520, True)]},
                  "upstream": inflow(200), "downstream": {"type": "critical_depth"}, "duration": 60,
                  "output": gauges(60, town=100)})
    assert peaks(result, "town")["max_depth"] == approx(1.5 * (10 ** 2 / G) ** (1 / 3), rel=0.01)


def test_a_wave_crosses_short_plains_sooner():
    """All but a trench is plain, and half as long as the channel."""
    def arrival(length):
        channel = river(4000, 0, depth=0.4, left=4000, right=4000, rough=(0.001,), banks=[0, 40],
                        plain_lengths=[length, length])
        return peaks(run({"channel": channel, "initial": [{"level": 54},
                                                          {"to": 500, "level": 54.1}],
                          "downstream": WALL, "duration": 500, "grid": {"cells": 400},
                          "output": {**gauges(50, town=3000), "arrival_rise": 0.025}}),
                     "town")["arrival_time"]

    assert [arrival(4000), arrival(2000)] == approx([2500 / (4 * G) ** 0.5 / k for k in (1, 2)],
                                                    rel=0.03)


def test_lengths_of_plains_that_are_not_there_are_doubted():
    valley = {"manning": 0.03, "sections": [
        {"x": x, "shape": "surveyed", "points": [[0, 9], [20, 0], [40, 9]], "plain_lengths": [9, 9]}
        for x in (0, 100)]}
    assert "no_banks" in warnings(run({"channel": valley, "initial": [{"level": 2}],
                                       "duration": 1}))


@pytest.mark.parametrize("lengths, pointer", [([5], ""), ([5, -1], "/1"), (5, "")])
def test_faults(lengths, pointer):
    assert set(faults({"channel": river(100, 0.001, plain_lengths=lengths), "duration": 1})) == {
        f"/channel/sections/{k}/plain_lengths{pointer}" for k in (0, 1)}
