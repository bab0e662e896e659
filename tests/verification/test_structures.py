"""Weirs, gates and losses against their laws."""
from math import sqrt

import pytest
from pytest import approx

from exact import G, Trapezoid
from program import WALL, final, gauges, hydrograph, inflow, prism, run

WEIR = {"type": "weir", "crest": 2, "width": 6}
GATE = {"type": "gate", "sill": 0.5, "width": 4, "opening": 0.8}
LOSS = {"type": "loss", "coefficient": 2}


def flume(kind, **more):
    return {"channel": prism([(0, 0), (200, 0)], 0, "rectangular", width=10), "duration": 100,
            "grid": {"cells": 40}, "structures": [{"name": "it", "x": 100, **kind}],
            "output": gauges(10), **more}


def level(value):
    return {"type": "level", "value": value}


def passing(kind, discharge, tailwater):
    """The headwater of a steady flow, which must hold from the start, in both directions."""
    levels = []
    for sign, side in ((1, "headwater"), (-1, "tailwater")):
        ends = [inflow(sign * discharge), level(tailwater)][::sign]
        result = run(flume(kind, upstream=ends[0], downstream=ends[1]))
        assert hydrograph(result, "it", "discharge") == approx([sign * discharge] * 11, rel=1e-4)
        levels += hydrograph(result, "it", side)
    assert levels == approx([levels[0]] * 22, abs=1e-4)
    return levels[0]


def test_a_free_weir():
    assert 1.5 * 6 * (passing({**WEIR, "coefficient": 1.5}, 9, 1) - 2) ** 1.5 == approx(9, rel=1e-4)


def test_a_drowned_weir():
    head = passing(WEIR, 9, 3.1) - 2
    assert 1.7 * 6 * head**1.5 * (1 - 27.8 * (1.1 / head - 0.67) ** 3) == approx(9, rel=2e-3)


@pytest.mark.parametrize("tailwater, below", [(0.6, 0.9), (2.5, 2.5)])
def test_a_gate_is_an_orifice(tailwater, below):
    assert 0.6 * 4 * 0.8 * sqrt(2 * G * (passing(GATE, 12, tailwater) - below)) == approx(12, 1e-4)


def test_a_gate_above_the_water_is_a_weir():
    assert 1.7 * 4 * (passing(GATE, 3, 0.4) - 0.5) ** 1.5 == approx(3, rel=1e-4)


@pytest.mark.parametrize("coefficient", [0, 2, 200])
def test_a_loss_takes_its_velocity_heads(coefficient):
    depth = passing({**LOSS, "coefficient": coefficient}, 20, 2)
    lost = Trapezoid(10).energy(20, depth) - Trapezoid(10).energy(20, 2)
    assert lost == approx(coefficient * (2 / depth) ** 2 / (2 * G), abs=1e-4)


def test_fast_water_passes_a_small_loss_without_a_jump():
    result = run(flume({**LOSS, "coefficient": 0.1}, upstream=inflow(20, depth=0.25)))
    assert Trapezoid(10).energy(20, final(result, "depth")[-1][1]) == approx(
        0.25 + 0.9 * 8**2 / (2 * G), rel=1e-3)


def test_two_levels_find_the_discharge_between_them():
    result = run(flume(WEIR, upstream=level(3), downstream=level(1)))
    assert hydrograph(result, "it", "discharge") == approx([1.7 * 6] * 11, rel=1e-4)


@pytest.mark.parametrize("kind", [WEIR, GATE, LOSS])
def test_equal_levels_pass_nothing(kind):
    result = run(flume(kind, initial=[{"level": 3}], downstream=WALL))
    assert max(result["envelope"]["max_velocity"]) < 1e-10


@pytest.mark.parametrize("kind", [{**WEIR, "crest": 0.2, "width": 500}, {**GATE, "width": 500}])
def test_levels_even_out_without_chatter(kind):
    """Even an opening far wider than the channel reverses only as the basin sloshes."""
    result = run(flume(kind, initial=[{"level": 3}, {"to": 100, "level": 3.01}], downstream=WALL,
                       duration=1000, output=gauges(0.25)))
    flows = [q for q in hydrograph(result, "it", "discharge") if abs(q) > 1e-9]
    assert sum(a * b < 0 for a, b in zip(flows, flows[1:])) <= 1000 * sqrt(3 * G) / 200 + 1


def test_a_weir_holds_back_still_water_and_keeps_the_far_side_dry():
    result = run(flume(WEIR, upstream=level(1.9), output=gauges(100, above=99, below=100)))
    assert hydrograph(result, "above", "level") == approx([1.9, 1.9])
    assert hydrograph(result, "below", "depth") == [0, 0]


def test_a_gate_that_opens_onto_a_dry_bed_late_in_the_run():
    gate = {**GATE, "x": 101, "opening": [[5000, 0], [5001, 0.5], [5030, 0.5], [5031, 0]]}
    result = run(flume(gate, initial=[{"to": 101, "level": 4}], downstream=WALL, duration=6000,
                       output=gauges(1)))
    flows, levels = (hydrograph(result, "it", key) for key in ("discharge", "headwater"))
    assert set(flows[:5000] + flows[5033:]) == {0}
    assert flows[5010] == approx(0.6 * 4 * 0.5 * sqrt(2 * G * (levels[5010] - 0.75)), rel=1e-3)
    below = [depth for x, depth in final(result, "depth") if x > 101]
    assert 10 * 99 * sum(below) / len(below) == approx(sum(flows), 0.01)
