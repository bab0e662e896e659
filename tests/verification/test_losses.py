"""Contraction and expansion, against the energy equation worked by hand."""
import pytest
from pytest import approx

from exact import G
from program import WALL, dam_break, faults, final, gauges, hydrograph, inflow, run

LOSSES = {"contraction": 0.3, "expansion": 0.5}


def flume(widths, **keys):
    return {"manning": 0, "sections": [
        {"x": 200 * k, "bed": 0, "shape": "rectangular", "width": width, **keys}
        for k, width in enumerate(widths)]}


def head(result, name):
    return hydrograph(result, name, "velocity")[-1] ** 2 / (2 * G)


def energy(result, name):
    return hydrograph(result, name, "level")[-1] + head(result, name)


@pytest.mark.parametrize("scheme", ["muscl", "godunov-ppm", "waf", "flux-split", "box", "dora"])
@pytest.mark.parametrize("towards", [1, -1])
@pytest.mark.parametrize("first, last, kind", [(40, 15, "contraction"), (15, 40, "expansion")])
def test_a_share_of_the_change_in_velocity_head_is_lost(first, last, kind, towards, scheme):
    ends = [inflow(120 * towards), {"type": "level", "value": 4}][::towards]
    result = run({"channel": flume([first, first, last, last][::towards], **LOSSES),
                  "upstream": ends[0], "downstream": ends[1], "scheme": scheme, "duration": 60,
                  "grid": {"cells": 240}, "output": gauges(60, before=300 - 200 * towards,
                                                           after=300 + 200 * towards)})
    change = abs(head(result, "after") - head(result, "before"))
    assert change > 0.15
    assert energy(result, "before") - energy(result, "after") == approx(
        LOSSES[kind] * change, rel=0.12 if scheme == "dora" else 0.03)


def test_a_bore_loses_no_more_for_them():
    plain = dam_break(downstream=WALL)
    lossy = dam_break(downstream=WALL)
    for section in lossy["channel"]["sections"]:
        section.update(LOSSES)
    assert final(run(lossy), "depth") == [approx(each) for each in final(run(plain), "depth")]


def test_faults():
    assert set(faults({"channel": flume([5, 5], contraction=-0.1, expansion=3),
                       "duration": 1})) == {
        f"/channel/sections/{k}/{key}" for k in (0, 1) for key in LOSSES}
