"""Where the laws of structures end: openings as large as the channel, and the pool's energy."""
from math import sqrt

import pytest
from pytest import approx

from exact import G
from program import WALL, final, gauges, hydrograph, inflow, peaks, prism, run, structure

SHAPES = [{"shape": "rectangular", "width": 60},
          {"shape": "trapezoidal", "width": 0, "side_slope": 2},
          {"shape": "surveyed", "points": [[0, 20], [5, 9], [60, 7], [70, 0], [80, 0], [99, 20]]}]


def level_valley(shape):
    return {"manning": 0, "sections": [{"x": x, **shape,
                                        **({} if "points" in shape else {"bed": 0})}
                                       for x in (0, 4000)]}


@pytest.mark.parametrize("scheme", ["muscl", "waf"])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("below", [0, 1, 8])
def test_a_dam_that_goes_whole_leaves_nothing_behind(shape, below, scheme):
    plain = {"channel": level_valley(shape), "downstream": WALL, "duration": 100, "scheme": scheme,
             "grid": {"cells": 400}, "output": gauges(10, dam=2000),
             "initial": [{"depth": below}, {"to": 2000, "depth": 12}]}
    dam = {"type": "dam", "name": "it", "x": 2000, "crest": 12, "breach": {"mode": "instantaneous"}}
    gone, never = run({**plain, "structures": [dam]}), run(plain)
    assert hydrograph(gone, "it", "discharge")[-1] == approx(
        hydrograph(never, "dam", "discharge")[-1], rel=0.01)
    errors = [abs(a - b) for (_, a), (_, b) in zip(final(gone, "depth"), final(never, "depth"))]
    assert sum(errors) / len(errors) < 0.06
    assert 0 <= peaks(gone, "dam")["arrival_time"] < 1


def test_ritters_discharge():
    dam = {"type": "dam", "name": "it", "x": 2000, "crest": 9, "level": 9,
           "breach": {"mode": "instantaneous"}}
    result = run({"channel": level_valley(SHAPES[0]), "structures": [dam], "duration": 100})
    assert hydrograph(result, "it", "discharge")[-1] == approx(8 / 27 * 60 * sqrt(G) * 27, rel=1e-3)


@pytest.mark.parametrize("kind", [{"type": "weir", "crest": 2.3, "width": 20, "flank": 2.3},
                                  {"type": "gate", "sill": 2, "width": 18, "opening": 30,
                                   "flank": 2.4}])
@pytest.mark.parametrize("scheme", ["muscl", "box", "dora"])
def test_a_low_sill_deep_under_a_flood_changes_nothing(kind, scheme):
    river = {"channel": prism([(0, 4), (4000, 0)], 0.03, "trapezoidal", width=20, side_slope=3),
             "upstream": inflow(900), "duration": 300, "scheme": scheme, "grid": {"cells": 200},
             "output": gauges(100, above=1950)}
    with_it = run({**river, "structures": [{"name": "it", "x": 2000, **kind}]})
    assert peaks(with_it, "above")["max_level"] == approx(peaks(run(river), "above")["max_level"],
                                                          abs=0.02)


@pytest.mark.parametrize("slope", [0.02, 0.05, 0.2])
@pytest.mark.parametrize("width", [4, 60])
def test_no_water_leaves_a_dam_with_more_energy_than_its_pool(slope, width):
    dam = {"type": "dam", "name": "it", "x": 0, "crest": 116, "level": 115, "crest_length": 99,
           "storage": [[100, 0], [116, 1e12]],
           "breach": {"mode": "piping", "width": width, "side_slope": 0, "formation_time": 100}}
    result = run({"channel": prism([(0, 100), (1000, 100 - 1000 * slope)], 0.02, "rectangular",
                                   width=8),
                  "structures": [dam], "duration": 300, "output": gauges(5, below=10)})
    for level, speed in zip(*(hydrograph(result, "below", key) for key in ("level", "velocity"))):
        assert level + speed ** 2 / (2 * G) < 115.3
    # A breach that is wider than the gorge passes the gorge's critical flow.
    assert structure(result, "it")["max_discharge"] == approx(1.7 * min(width, 8) * 15 ** 1.5,
                                                              rel=0.01)
