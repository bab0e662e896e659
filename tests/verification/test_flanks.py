"""Water that goes around and over a weir or a gate, against sums of the weir law by hand."""
from math import sin, sqrt

import pytest
from pytest import approx

from exact import G
from program import faults, gauges, hydrograph, inflow, prism, run, warnings

WEIR = {"type": "weir", "crest": 2, "width": 6}
GATE = {"type": "gate", "sill": 0.5, "width": 4, "opening": 0.8}
FLUME = prism([(0, 0), (200, 0)], 0, "rectangular", width=30)
VALLEY = prism([(0, 0), (200, 0)], 0, "trapezoidal", width=30, side_slope=4)


def scenario(kind, channel, discharge, tailwater, sign=1):
    ends = [inflow(sign * discharge), {"type": "level", "value": tailwater}][::sign]
    return {"channel": channel, "duration": 20, "grid": {"cells": 40}, "output": gauges(10),
            "structures": [{"name": "it", "x": 100, **kind}],
            "upstream": ends[0], "downstream": ends[1]}


def headwater(*arguments, sign=1):
    result = run(scenario(*arguments, sign))
    assert "walled_structure" not in warnings(result)
    return hydrograph(result, "it", "headwater" if sign > 0 else "tailwater")[-1]


def over(crest, width, level, tailwater):
    head = max(level - crest, 1e-12)
    drowned = max((tailwater - crest) / head - 0.67, 0) / 0.33
    return 1.7 * width * head**1.5 * (1 - drowned**3)


def surveyed(*outlines, **more):
    return {"manning": 0, "sections": [{"x": x, "shape": "surveyed", "points": points, **more}
                                       for x, points in zip((0, 200), outlines)]}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("tailwater", [1.5, 3.8, 6])
def test_over_a_barrier_and_the_valleys_sides(tailwater, sign):
    level = headwater({**WEIR, "flank": 3}, VALLEY, 100, tailwater, sign=sign)
    sides = sum(over(3 + (k + 0.5) / 400, 8 / 400, level, tailwater) for k in range(2000))
    assert over(2, 6, level, tailwater) + over(3, 54 - 6, level, tailwater) + sides == approx(
        100, rel=1e-3)


def test_a_flank_above_the_water_changes_nothing():
    assert over(2, 6, headwater({**WEIR, "flank": 5}, VALLEY, 20, 1), 1) == approx(20, rel=1e-4)


def test_the_opening_takes_the_lowest_part_of_a_barrier_with_stations():
    level = headwater({**WEIR, "flank": [[-5, 4], [-5, 3], [5, 3], [5, 9]]}, FLUME, 80, 1.5)
    assert over(2, 6, level, 0) + over(3, 4, level, 0) + over(4, 10, level, 0) == approx(80, 1e-4)


@pytest.mark.parametrize("opening, top", [(0, 3), (0.8, 3), (2.7, 3.2)])
def test_over_the_top_of_a_gate(opening, top):
    level = headwater({**GATE, "opening": opening, "flank": 3}, FLUME, 150, 1.7)
    orifice = 0.6 * 4 * opening * sqrt(2 * G * (level - max(1.7, 0.5 + opening / 2)))
    assert orifice + over(top, 4, level, 0) + over(3, 26, level, 0) == approx(150, rel=1e-4)


def test_rough_ground_of_many_points():
    points = [[s, 2.5 + sin(s / 7) + 0.3 * sin(s) + (s / 100) ** 4] for s in range(-200, 201)]
    level = headwater({**WEIR, "flank": 2.8}, surveyed(points, points), 200, 3.4)
    crests = [max(2.8, a + (b - a) * (k + 0.5) / 10)
              for (_, a), (_, b) in zip(points, points[1:]) for k in range(10)]
    beside = sum(over(crest, 0.1, level, 3.4) for crest in crests) - over(2.8, 6, level, 3.4)
    assert over(2, 6, level, 3.4) + beside == approx(200, rel=3e-3)


def plain(bed, levee=3):
    return [[0, 9], [0, 3], [99.99, 3], [100, levee], [100, bed], [120, bed], [120, 3], [170, 3],
            [170, 9]]


def test_a_plain_stays_even_between_a_pool_and_a_riffle():
    channel = surveyed(plain(0), plain(-3), banks=[100, 120])
    level = headwater({**WEIR, "width": 20, "flank": 2}, channel, 100, 1)
    assert over(2, 20, level, 0) + over(3, 150, level, 0) == approx(100, rel=1e-3)


def test_nothing_passes_behind_a_levee_above_the_water():
    channel = surveyed(plain(0, 6), plain(0, 6), levees={"left": {"station": 100}})
    level = headwater({**WEIR, "width": 20, "flank": 2}, channel, 100, 1.5)
    assert over(2, 20, level, 0) + over(3, 50, level, 0) == approx(100, rel=1e-3)


@pytest.mark.parametrize("kind, discharge, warned", [
    (WEIR, 50, True), (GATE, 20, True), ({**WEIR, "width": 30}, 50, False), (GATE, 2, False),
    ({**GATE, "width": 30}, 150, True), ({**GATE, "width": 30}, 60, False)])
def test_walls_that_hold_water_back_are_reported(kind, discharge, warned):
    assert ("walled_structure" in warnings(run(scenario(kind, FLUME, discharge, 0.8)))) == warned


def test_the_walls_of_a_conduit_are_real():
    conduit = prism([(0, 0), (200, 0)], 0.013, "box", width=4, height=6)
    result = run(scenario(GATE, conduit, 14, 0.8))
    assert hydrograph(result, "it", "headwater")[-1] > 3
    assert "walled_structure" not in warnings(result)


def test_a_faulty_flank_is_named():
    def found(flank):
        return faults(scenario({**WEIR, "flank": flank}, FLUME, 1, 1))

    assert "rising station" in found([[5, 3], [4, 3]])["/structures/0/flank/1/0"]
    assert "barrier" in found("high")["/structures/0/flank"]
    assert "below_bed" in warnings(run(scenario({**WEIR, "flank": -2}, FLUME, 1, 1)))
