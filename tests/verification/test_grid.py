"""Faces on sections and structures, and cells of unequal length."""
import random

import pytest
from pytest import approx

from exact import G
from program import NORMAL, WALL, final, gauges, inflow, peaks, prism, run, structure

RIVER_SCHEMES = ["muscl", "godunov-ppm", "waf", "flux-split", "box", "dora"]


def faces(result, start=0):
    found = [start]
    for centre in result["profiles"]["x"]:
        found.append(2 * centre - found[-1])
    return found


def lengths(result):
    found = faces(result)
    return [b - a for a, b in zip(found, found[1:])]


def uneven(slope, seed=1, count=15):
    rng = random.Random(seed)
    places = [0] + sorted(round(rng.uniform(0, 3000), 1) for _ in range(count)) + [3000]
    return prism([(x, slope * (3000 - x)) for x in places], 0.03)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("grid", [{"cells": 150}, {"spacing": 20}])
def test_sections_and_structures_have_faces_and_no_cell_is_short(grid, seed):
    channel = uneven(0.001, seed)
    loss = {"type": "loss", "name": "it", "x": 1234.5, "coefficient": 1}
    result = run({"channel": channel, "grid": grid, "structures": [loss], "duration": 1})
    assert structure(result, "it")["grid_x"] == 1234.5
    places = [section["x"] for section in channel["sections"]] + [1234.5]
    for x in places:
        if sum(abs(x - other) < 20 for other in places) == 1:
            assert min(abs(x - face) for face in faces(result)) < 1e-3
    assert min(lengths(result)) > 10 - 1e-3
    if "spacing" in grid:
        assert max(lengths(result)) < 20 + 1e-3
    else:
        assert len(lengths(result)) == 150


def test_sections_close_together_do_not_shorten_the_step():
    def steps(*places):
        return run({"channel": prism([(x, 3 - x / 1000) for x in places], 0.03), "duration": 2000,
                    "upstream": inflow(2), "grid": {"cells": 100}})["summary"]["steps"]

    assert steps(0, 1000, 1000.5, 1001, 1007, 3000) < 1.05 * steps(0, 3000)


@pytest.mark.parametrize("scheme", RIVER_SCHEMES)
@pytest.mark.parametrize("slope", [0.001, 0.03])
def test_uniform_flow_does_not_feel_unequal_cells(scheme, slope):
    result = run({"channel": uneven(slope), "upstream": inflow(2), "grid": {"cells": 60},
                  "scheme": scheme, "duration": 600})
    assert max(lengths(result)) > 1.2 * min(lengths(result)) or scheme == "box"
    normal = (2 * 0.03 / slope ** 0.5) ** 0.6
    assert all(depth == approx(normal, rel=0.003) for _, depth in final(result, "depth"))


def test_ritters_wave_crosses_unequal_cells():
    channel = {**uneven(0, count=40), "manning": 0}
    result = run({"channel": channel, "grid": {"cells": 300}, "downstream": WALL, "duration": 60,
                  "initial": [{"to": channel["sections"][20]["x"], "depth": 4}]})
    wave, dam = (G * 4) ** 0.5, channel["sections"][20]["x"]
    errors = [abs(depth - min(max(2 * wave - (x - dam) / 60, 0) ** 2 / (9 * G), 4))
              for x, depth in final(result, "depth")]
    assert sum(errors) / len(errors) < 0.005


def test_a_gauge_on_a_section_of_a_steep_river():
    """Supercritical flow does not know of a bend in the bed until it gets there."""
    slopes, bed = [0.05, 0.02, 0.06, 0.025], [(0, 900)]
    for slope in slopes:
        bed.append((bed[-1][0] + 4100, bed[-1][1] - 4100 * slope))
    result = run({"channel": prism(bed, 0.03), "upstream": inflow(3), "downstream": NORMAL,
                  "duration": 10, "output": gauges(5, **{str(k): bed[k + 1][0] for k in range(3)})})
    for k in range(3):
        normal = (3 * 0.03 / slopes[k] ** 0.5) ** 0.6
        assert peaks(result, str(k))["max_depth"] == approx(normal, rel=0.025)
