"""Unsteady flows against their exact solutions."""
from math import cos, log2, pi, sqrt

import pytest
from pytest import approx

from exact import G, Trapezoid, mean_error, stoker
from program import OPEN, WALL, final, gauges, hydrograph, inflow, peaks, prism, run
from solutions import bowl, depth_error, simple_wave, stoker_wave

FLAT = [(0, 0), (1000, 0)]


def released(high, low, **more):
    return {**stoker_wave(high, low, 250)[0], **more}


@pytest.mark.parametrize("low", [4, 0.8, 0.02, 0])
def test_dam_break(low):
    solution = stoker(8, low)
    depths = final(run(released(8, low)), "depth")
    assert mean_error(depths, lambda x: solution((x - 400) / 20)) < 0.003
    assert max(b - a for (_, a), (_, b) in zip(depths, depths[1:])) < 0.04


def test_dam_break_in_a_dry_v():
    """There u + 4c is invariant, with c^2 = g h / 2."""
    channel = prism(FLAT, 0, "trapezoidal", width=0, side_slope=3)
    depths = final(run(released(8, 0, channel=channel)), "depth")
    wave = sqrt(4 * G)
    assert mean_error(depths, lambda x: min(
        8, 2 / G * (max(4 * wave - (x - 400) / 20, 0) / 5) ** 2)) < 0.005


def test_gauges_and_envelope_of_ritters_wave():
    result = run(released(8, 0, output=gauges(0.5, dam=400, town=600)))
    wave = sqrt(8 * G)
    assert hydrograph(result, "dam", "discharge")[-1] == approx(8 / 27 * 8 * wave, rel=0.002)
    town = peaks(result, "town")
    assert town["arrival_time"] == approx(200 / (2 * wave - 3 * sqrt(0.3 * G)), rel=0.02)
    assert town["max_depth"] == approx(stoker(8, 0)(10), rel=0.02)
    assert (town["peak_time"], town["hazard"]) == (20, "H6")
    envelope = result["envelope"]
    assert envelope["arrival_time"][envelope["x"].index(602)] == approx(town["arrival_time"], 0.02)
    assert [envelope[key][-1] for key in ("max_depth", "arrival_time", "hazard")] == [0, None, None]


def test_a_bore_obeys_the_jump_conditions_of_a_trapezoid():
    section, ahead, behind = Trapezoid(5, 2), 1, 3
    a, b = section.area(ahead), section.area(behind)
    discharge = sqrt(G * (section.moment(behind) - section.moment(ahead)) * b * (b - a) / a)
    result = run({"channel": prism(FLAT, 0, "trapezoidal", width=5, side_slope=2), "duration": 100,
                  "grid": {"cells": 500}, "initial": [{"depth": ahead}],
                  "upstream": inflow(discharge, depth=behind)})
    front = 100 * discharge / (b - a)
    assert mean_error(final(result, "depth"), lambda x: behind if x < front else ahead) < 0.002


def test_a_bore_in_a_compound_channel_has_the_speed_that_conserves_momentum():
    points = [[0, 9], [0, 2], [30, 2], [30, 0], [40, 0], [40, 9]]
    a, b, moments = 10 * 1, 10 * 3.5 + 30 * 1.5, 5 * 3.5**2 + 15 * 1.5**2 - 5
    discharge = sqrt(G * moments * b * (b - a) / a)
    result = run({"channel": {"manning": 0, "sections": [
        {"x": x, "shape": "surveyed", "points": points} for x in (0, 1000)]}, "duration": 60,
        "initial": [{"depth": 1}, {"to": 100, "depth": 3.5, "discharge": discharge}],
        "upstream": inflow(discharge, depth=3.5)})
    front = 100 + 60 * discharge / (b - a)
    assert mean_error(final(result, "depth"), lambda x: 3.5 if x < front else 1) < 0.01


def test_a_shore_moves_up_and_down_a_bowl():
    """Half a period on, the pool has moved from one side to the other."""
    assert depth_error(bowl(500)) < 0.002


def test_a_smooth_wave_converges_at_second_order():
    errors = [depth_error(simple_wave(cells)) for cells in (200, 400, 800)]
    assert min(log2(a / b) for a, b in zip(errors, errors[1:])) > 1.85


def test_friction_is_second_order_in_time():
    """Uniform flow on a flat bed slows as 1 / (1 + k u0 t), far from the ends."""
    def error(cfl):
        result = run({"channel": prism([(0, 0), (20000, 0)], 0.03), "grid": {"cells": 400},
                      "initial": [{"depth": 2, "discharge": 4}], "duration": 400,
                      "scheme": {"cfl": cfl}, "output": gauges(400, middle=10000)})
        exact = 2 / (1 + G * 0.03**2 / 2 ** (4 / 3) * 2 * 400)
        return abs(hydrograph(result, "middle", "velocity")[-1] - exact)

    assert error(0.8) < 1e-3
    assert error(0.8) / error(0.4) > 2.5


@pytest.mark.parametrize("low", [4, 0.8])
def test_waves_leave_through_open_ends(low):
    solution = stoker(8, low)
    depths = final(run(released(8, low, upstream=OPEN, downstream=OPEN, duration=90)), "depth")
    assert mean_error(depths, lambda x: solution((x - 400) / 90)) < 0.003


def test_a_slow_tide_fills_and_empties_a_basin():
    levels = [[t, 4 - cos(2 * pi * t / 40000)] for t in range(0, 40001, 100)]
    result = run({"channel": prism([(0, 0), (300, 0)], 0.03, "rectangular", width=10),
                  "grid": {"cells": 10}, "upstream": WALL, "duration": 40000,
                  "downstream": {"type": "level", "value": levels},
                  "output": gauges(10000, mouth=300)})
    peak = 3000 * 2 * pi / 40000
    assert hydrograph(result, "mouth", "discharge") == approx([0, -peak, 0, peak, 0], abs=0.01)
    assert hydrograph(result, "mouth", "level") == approx([3, 4, 5, 4, 3], abs=1e-5)
