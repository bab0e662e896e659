"""Conduits between open channels, against the culvert equations of FHWA's HDS-5."""
from math import pi

import pytest
from pytest import approx

from exact import G
from program import gauges, hydrograph, inflow, run

BOX, PIPE = {"shape": "box", "width": 4, "height": 2}, {"shape": "circular", "diameter": 1.8}
OPEN = {"shape": "rectangular", "width": 14}


def culvert(barrel, slope, length=20, **entrance):
    barrel = {**barrel, "manning": 0.013}
    places = [(0, OPEN), (100, {**OPEN, **entrance}), (100, barrel), (100 + length, barrel),
              (100 + length, OPEN), (300 + length, OPEN)]
    return {"channel": {"manning": 0.02, "sections": [
        {"x": x, "bed": slope * (100 - x), **shape} for x, shape in places]},
        "grid": {"spacing": 5}, "duration": 5000,
        "output": gauges(10, above=98, below=250 + length)}


def size(barrel):
    """Its height, area and perimeter."""
    if "diameter" in barrel:
        return barrel["diameter"], pi * barrel["diameter"] ** 2 / 4, pi * barrel["diameter"]
    width, height = barrel["width"], barrel["height"]
    return height, width * height, 2 * (width + height)


def settled(result, name, field):
    values = hydrograph(result, name, field)[-30:]
    assert max(values) - min(values) < 0.02 * abs(values[-1])
    return values[-1]


@pytest.mark.parametrize("barrel, c, y", [(BOX, 0.0400, 0.80), (PIPE, 0.0398, 0.67)])
@pytest.mark.parametrize("intensity", [5, 8])
def test_a_submerged_inlet(barrel, c, y, intensity):
    height, area, _ = size(barrel)
    flow = intensity * area * height ** 0.5 / 1.811
    result = run({**culvert(barrel, 0.015), "upstream": inflow([[0, 0.5], [300, flow]])})
    assert settled(result, "below", "discharge") == approx(flow, rel=0.01)
    assert settled(result, "above", "level") == approx(height * (c * intensity ** 2 + y), rel=0.08)


@pytest.mark.parametrize("barrel", [BOX, PIPE])
@pytest.mark.parametrize("loss", [None, 0.2])
@pytest.mark.parametrize("levels", [(6, 4), (4, 6), (5, 4.9)])
def test_two_levels_drive_a_calm_flow_through_a_full_barrel(barrel, levels, loss):
    _, area, perimeter = size(barrel)
    ends = [{"type": "level", "value": level} for level in levels]
    scenario = culvert(barrel, 0, 80, **({"contraction": loss} if loss else {}))
    result = run({**scenario, "upstream": ends[0], "downstream": ends[1]})
    entrance = loss if loss and levels[0] > levels[1] else 0.5
    widening = (1 - area / (14 * min(levels))) ** 2
    heads = entrance + widening + 2 * G * 0.013 ** 2 * 80 / (area / perimeter) ** (4 / 3)
    flow = area * (2 * G * abs(levels[0] - levels[1]) / heads) ** 0.5
    assert abs(settled(result, "below", "discharge")) == approx(flow, rel=0.03)


def test_a_steady_start_has_the_pond_above_a_submerged_inlet():
    scenario = culvert(BOX, 0.002)
    for section in scenario["channel"]["sections"][:2]:
        section["width"] = 600
    result = run({**scenario, "upstream": inflow(45), "duration": 600})
    intensity = 1.811 * 45 / (8 * 2 ** 0.5)
    assert hydrograph(result, "above", "level") == approx([2 * (0.04 * intensity ** 2 + 0.8)] * 61,
                                                          rel=0.03)
