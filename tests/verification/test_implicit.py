"""What only the box scheme and DORA do: fitted jumps, tracked bores, long steps and conduits."""
from math import pi

import pytest
from pytest import approx

from exact import Trapezoid, stoker
from program import (NORMAL, WALL, final, gauges, hydrograph, inflow, prism, run, warnings)
from solutions import depth_error, drowned_pipe, steady_jump


@pytest.mark.parametrize("sign", [1, -1])
def test_the_box_scheme_fits_a_steady_jump(sign):
    result = run({**steady_jump(96, sign)[0], "scheme": "box"})
    (jump,) = result["summary"]["jumps"]
    assert jump["x"] == approx(sign * 600, abs=1.5)
    assert (jump["depth_before"], jump["depth_after"]) == approx((0.6093, 0.8503), abs=0.004)


def test_the_box_scheme_takes_several_supercritical_regions():
    bed = [(0, 14), (400, 13.6), (600, 9.6), (1200, 9), (1400, 5), (2000, 4.4)]
    result = run({"channel": prism(bed, 0.02, "rectangular", width=10), "grid": {"cells": 200},
                  "upstream": inflow(20), "duration": 600, "scheme": "box"})
    assert [round(jump["x"], -2) for jump in result["summary"]["jumps"]] == [600, 1400]
    depths = dict(final(result, "depth"))
    normal = Trapezoid(10, 0, 0.02).normal_depth(20, 0.02)
    assert (depths[550], depths[1350]) == approx((normal, normal), rel=0.005)


def test_dora_keeps_a_bore_within_a_cell():
    result = run({"channel": prism([(-500, 0), (500, 0)], 0), "grid": {"cells": 200},
                  "initial": [{"depth": 1}, {"to": 0, "depth": 10}], "duration": 30,
                  "downstream": WALL, "scheme": "dora"})
    exact = stoker(10, 1)
    near = [(x, h) for x, h in final(result, "depth") if x > 200]
    assert sum(abs(h - exact(x / 30)) > 0.3 for x, h in near) <= 2


def test_dora_floods_a_dry_slope_at_a_courant_number_above_ten():
    def outflow(**scheme):
        return hydrograph(run({
            "channel": prism([(0, 10), (1000, 0)], 0.05), "grid": {"cells": 200}, "initial": "dry",
            "upstream": inflow([[0, 0], [1000, 5], [2000, 0]]), "duration": 2000,
            "output": gauges(20, end=900), "scheme": scheme}), "end", "discharge")

    assert max(outflow(name="dora", time_step=20)) == approx(max(outflow()), rel=0.015)


def pipe(slope, flow, duration, **more):
    return {"channel": prism([(0, 300 * slope), (300, 0)], 0.013, "circular", diameter=1),
            "grid": {"cells": 60}, "upstream": inflow(flow), "downstream": NORMAL,
            "duration": duration, "output": gauges(10, top=50, end=250), **more}


FULL = pi / 4 * 0.25 ** (2 / 3) / 0.013  # the pipe's conveyance


@pytest.mark.parametrize("slope", [0.001, 0.02])
def test_a_pipe_runs_half_full_at_half_its_capacity(slope):
    result = run(pipe(slope, FULL * slope**0.5 / 2, 100,
                      downstream={"type": "normal_depth", "slope": slope}))
    assert result["summary"]["scheme"] == "dora" and not warnings(result)
    assert hydrograph(result, "end", "depth") == approx([0.5] * 11, rel=0.002)


@pytest.mark.parametrize("options", [{}, {"time_step": 5}])
def test_a_pipe_fills_stores_nothing_when_full_and_empties(options):
    flow = [[0, 0], [300, 2], [600, 2], [700, 3], [800, 2], [1000, 2], [1300, 0]]
    result = run(pipe(0.002, flow, 4000, initial="dry", scheme=options))
    top, end = (hydrograph(result, name, "level") for name in ("top", "end"))
    assert top[55] - end[55] == approx(200 * (2 / FULL) ** 2, rel=0.002)
    assert end[55] == approx(1 + 50 * (2 / FULL) ** 2, abs=0.05)  # a free outlet at its crown
    assert hydrograph(result, "end", "discharge")[60:71] == approx(
        hydrograph(result, "top", "discharge")[60:71], rel=1e-3)
    assert max(h for _, h in final(result, "depth")) < 0.02


def test_a_backwater_curve_runs_on_from_a_full_pipe():
    assert depth_error(drowned_pipe(40)) < 0.007


def test_a_drowned_culvert_between_open_channels():
    """It loses half a velocity head at the entrance, friction, and Borda and Carnot's head."""
    wide, box = {"shape": "rectangular", "width": 10}, {"shape": "box", "width": 2, "height": 1.5}
    places = [(0, wide), (100, wide), (100, box), (200, box), (200, wide), (300, wide)]
    result = run({"channel": {"manning": 0.013,
                              "sections": [{"x": x, "bed": 0, **shape} for x, shape in places]},
                  "grid": {"cells": 60}, "upstream": inflow(6), "duration": 300,
                  "downstream": {"type": "level", "value": 3}, "output": gauges(100, top=50)})
    loss = 100 * (6 * 0.013 / (3 * (3 / 7) ** (2 / 3))) ** 2 + (
        0.5 * 2 ** 2 + (2 - 0.2) ** 2) / (2 * 9.81)
    assert hydrograph(result, "top", "level") == approx([3 + loss] * 4, abs=0.02)


def test_a_pipe_that_closes_with_a_blow_says_so():
    """It fills from both ends, and the two columns meet."""
    result = run(pipe(0, 1, 300, initial="dry", downstream={"type": "level", "value": 1.5}))
    assert 0 < warnings(result)["pressure_spike"]["x"] < 300
    assert max(result["envelope"]["max_velocity"]) < 2 * (9.81 * 1.5) ** 0.5
    assert hydrograph(result, "top", "level")[-1] == approx(1.5 + 250 / FULL**2, abs=0.01)
