"""Steady flows, boundaries, steps and lateral flows against hand hydraulics."""
from math import log2, sqrt

import pytest
from pytest import approx

from exact import G, Trapezoid, bisect
from program import NORMAL, OPEN, WALL, final, gauges, hydrograph, inflow, prism, run, warnings
from solutions import backwater, depth_error, flume_jump

CANAL = Trapezoid(8, 1.5, 0.03)


def canal(slope=0.001, length=3000, **more):
    return {"channel": prism([(0, slope * length), (length, 0)], 0.03, "trapezoidal", width=8,
                             side_slope=1.5),
            "grid": {"cells": 100}, "upstream": inflow(25), "duration": 600, **more}


def values(result, field):
    return [value for _, value in final(result, field)]


@pytest.mark.parametrize("slope", [0.0005, 0.01, 0.05])
@pytest.mark.parametrize("initial", ["steady", "dry"])
@pytest.mark.parametrize("outlet", [NORMAL, OPEN])
def test_uniform_flow(slope, initial, outlet):
    result = run(canal(slope, initial=initial, downstream=outlet, duration=40000))
    assert values(result, "depth") == approx([CANAL.normal_depth(25, slope)] * 100, rel=0.002)
    assert values(result, "discharge") == approx([25] * 100, rel=1e-4)


@pytest.mark.parametrize("shape", ["rectangular", "trapezoidal"])
def test_uniform_flow_where_the_bed_falls_fifty_depths_in_a_cell(shape):
    section = Trapezoid(5, 1 if shape == "trapezoidal" else 0, 0.06)
    size = {"width": 5, **({"side_slope": 1} if section.side else {})}
    result = run({"channel": prism([(0, 280), (4000, 0)], 0.06, shape, **size), "initial": "dry",
                  "grid": {"cells": 40}, "upstream": inflow(0.8), "duration": 20000})
    assert values(result, "depth") == approx([section.normal_depth(0.8, 0.07)] * 40, rel=1e-3)


def test_a_throat_of_two_cells_chokes_at_critical_flow():
    sections = [{"x": x, "bed": -x / 1e4, "shape": "rectangular", "width": width}
                for x, width in ((0, 100), (400, 100), (500, 15), (600, 100), (1000, 100))]
    result = run({"channel": {"manning": 0, "sections": sections}, "grid": {"cells": 20},
                  "upstream": inflow(300), "downstream": {"type": "critical_depth"},
                  "duration": 3000})
    assert values(result, "depth")[3] == approx(1.5 * Trapezoid(15).critical_depth(300), rel=0.05)


def test_a_backwater_curve_converges_at_second_order():
    assert depth_error(backwater(40)) < 2e-4
    assert log2(depth_error(backwater(10)) / depth_error(backwater(160))) / 4 > 1.8


@pytest.mark.parametrize("outlet, depth", [
    ({"type": "level", "value": 3}, 3),
    ({"type": "normal_depth", "slope": 0.0002}, CANAL.normal_depth(25, 0.0002)),
    ({"type": "rating", "table": [[0, 0], [2, 10], [3, 30]]}, 2.75),
    ({"type": "critical_depth"}, CANAL.critical_depth(25)),
    ({"type": "level", "value": -5}, CANAL.critical_depth(25)),
])
def test_the_outlet_holds_its_depth_from_the_start(outlet, depth):
    result = run(canal(downstream=outlet, output=gauges(100, end=3000)))
    share = 1e-3 if depth > 1 else 1e-2  # the surface is vertical at a free overfall
    assert hydrograph(result, "end", "depth") == approx([depth] * 7, rel=share)
    assert hydrograph(result, "end", "discharge") == approx([25] * 7, rel=1e-3)


def test_flow_towards_falling_x_mirrors_it():
    mirrored = canal(-0.001, upstream={"type": "depth", "value": 4}, downstream=inflow(-25))
    forward = run(canal(downstream={"type": "depth", "value": 4}))
    assert values(run(mirrored), "depth")[::-1] == approx(values(forward, "depth"), rel=1e-6)


@pytest.mark.parametrize("outlet", [NORMAL, {"type": "level", "value": 1.5}])
def test_a_level_upstream_finds_its_discharge(outlet):
    result = run(canal(upstream={"type": "depth", "value": 1.5}, downstream=outlet))
    discharge = CANAL.conveyance(1.5) * sqrt(0.001)
    assert result["profiles"]["profiles"][0]["discharge"] == approx([discharge] * 100, rel=1e-3)


def test_a_jump_stands_where_the_forces_balance():
    scenario, exact = flume_jump(400)
    result, place = run(scenario), bisect(lambda x: exact(x) - 1, 1, 70)
    assert next(x for x, froude in final(result, "froude") if froude < 1) == approx(place, abs=1)
    assert values(result, "discharge") == approx([12] * 400, rel=0.005)


def test_roughness_zones_add_their_conveyances():
    points = [[0, 6], [0, 1.5], [50, 1.5], [50, 0], [62, 0], [62, 6]]
    discharge = sqrt(0.001) * (50 * (50 / 51) ** (2 / 3) / 0.07 + 30 * (30 / 16) ** (2 / 3) / 0.03)
    sections = [{"x": x, "shape": "surveyed", "manning": [[0, 0.07], [50, 0.03]],
                 "points": [[s, z + bed] for s, z in points]} for x, bed in ((0, 2), (2000, 0))]
    result = run({"channel": {"sections": sections}, "grid": {"cells": 50},
                  "upstream": inflow(discharge), "duration": 600})
    assert values(result, "depth") == approx([2.5] * 50, rel=2e-4)


def stepped(bed, width, tailwater):
    sections = [{"x": x, "bed": z, "shape": "rectangular", "width": b}
                for x, z, b in ((0, 0, 10), (50, 0, 10), (50, bed, width), (100, bed, width))]
    result = run({"channel": {"manning": 0, "sections": sections}, "grid": {"cells": 40},
                  "upstream": inflow(20), "downstream": {"type": "depth", "value": tailwater},
                  "duration": 100})
    return values(result, "depth")[5]


@pytest.mark.parametrize("bed, width", [(0.5, 10), (0, 5), (0.3, 7)])
def test_a_contraction_keeps_the_energy(bed, width):
    energy = bed + Trapezoid(width).energy(20, 2)
    assert Trapezoid(10).energy(20, stepped(bed, width, 2)) == approx(energy, rel=1e-3)


def test_an_expansion_loses_bordas_head():
    depth = stepped(0, 20, 2)
    loss = (20 / (10 * depth) - 0.5) ** 2 / (2 * G)
    assert Trapezoid(10).energy(20, depth) - Trapezoid(20).energy(20, 2) == approx(loss, rel=0.1)


def test_lateral_flows_add_up():
    inflows = [{"x": 600, "discharge": 10}, {"from": 1200, "to": 1800, "discharge": 6},
               {"x": 2400, "discharge": -11}]
    result = run(canal(inflows=inflows, output=gauges(300, a=300, b=900, c=1500, d=2100, e=2700)))
    for name, discharge in zip("abcde", (25, 35, 38, 41, 30)):
        assert hydrograph(result, name, "discharge") == approx([discharge] * 3, rel=1e-4)


def test_a_hydrograph_delivers_its_volume_onto_dry_ground():
    pulse = [[5000, 0], [5010, 80], [5030, 0]]
    result = run(canal(upstream=inflow(pulse), inflows=[{"x": 1000, "discharge": pulse}],
                       downstream=WALL, duration=10000))
    assert result["summary"]["volume"]["final"] == approx(2400, rel=1e-10)
    assert max(result["envelope"]["max_depth"][:50]) < 2


def test_a_withdrawal_takes_only_what_is_there():
    result = run(canal(0, 100, upstream=WALL, downstream=WALL, initial=[{"depth": 1}],
                       inflows=[{"from": 0, "to": 100, "discharge": -5}]))
    assert result["summary"]["volume"]["outflow"] == approx(950)
    assert "2.05e+03 m3" in warnings(result)["withdrawal_short"]["message"]
