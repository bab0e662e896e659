"""Banks, ineffective areas, obstructions and levees, against Manning's formula worked by hand."""
import pytest

from program import NORMAL, WALL, faults, final, gauges, hydrograph, inflow, run, warnings

SLOPE = 0.0004
# A channel 20 m wide and 2 m deep, between level plains of 100 m and 60 m.
POINTS = [[0, 9], [0, 2], [100, 2], [100, 0], [120, 0], [120, 2], [180, 2], [180, 9]]


def lifted(value, rise):
    if isinstance(value, dict):
        return {key: item + rise if key == "elevation" else lifted(item, rise)
                for key, item in value.items()}
    return [lifted(item, rise) for item in value] if isinstance(value, list) else value


def valley(points=POINTS, slope=SLOPE, **keys):
    return {"sections": [{"x": x, "shape": "surveyed", "manning": 0.03, "banks": [100, 120],
                          "points": [[s, z + rise] for s, z in points], **lifted(keys, rise)}
                         for x, rise in ((0, 5000 * slope), (5000, 0))]}


LEFT, CHANNEL, RIGHT = (200, 102, 0.03), (80, 24, 0.03), (120, 62, 0.03)
COMPOSITE = ((6 * 0.02 ** 1.5 + 18 * 0.05 ** 1.5) / 24) ** (2 / 3)
CASES = {  # the keys; (area, perimeter, n) of each part that flows at a depth of 4 m; still water
    "banks": ({}, [LEFT, CHANNEL, RIGHT], 0),
    "zones on a plain": ({"manning": [[0, 0.1], [40, 0.03]]},
                         [(80, 42, 0.1), (120, 60, 0.03), CHANNEL, RIGHT], 0),
    "steep channel of two roughnesses": (
        {"manning": [[0, 0.03], [100, 0.02], [104, 0.05], [120, 0.03]]},
        [LEFT, (80, 24, COMPOSITE), RIGHT], 0),
    "gentle channel of two roughnesses": (
        {"manning": [[0, 0.03], [100, 0.02], [110, 0.05], [120, 0.03]]},
        [LEFT, (40, 12, 0.02), (40, 12, 0.05), RIGHT], 0),
    "ineffective": ({"ineffective": [{"to": 70, "elevation": 5}]},
                    [(60, 30, 0.03), CHANNEL, RIGHT], 140),
    "ineffective, topped": ({"ineffective": [{"to": 70, "elevation": 3.5}]},
                            [LEFT, CHANNEL, RIGHT], 0),
    "permanent": ({"ineffective": [{"to": 100, "elevation": 3, "permanent": True}]},
                  [(100, 102, 0.03), CHANNEL, RIGHT], 100),
    "obstructions": ({"obstructions": [{"from": 20, "to": 50, "elevation": 3},
                                       {"from": 160, "elevation": 6}]},
                     [(170, 104, 0.03), CHANNEL, (80, 42, 0.03)], 0),
    "levee": ({"levees": {"left": {"station": 90, "elevation": 4.5}}},
              [(20, 12, 0.03), CHANNEL, RIGHT], 0),
    "levee, topped": ({"levees": {"right": {"station": 130, "elevation": 3}}},
                      [LEFT, CHANNEL, (120, 64, 0.03)], 0),
    "low land behind a natural levee": (
        {"points": [[0, 9], [0, -1], [80, -1], [90, 5], [90, 2], *POINTS[2:]],
         "levees": {"left": {"station": 90}}}, [(20, 12, 0.03), CHANNEL, RIGHT], 0),
}


@pytest.mark.parametrize("scheme", ["muscl", "box"])
@pytest.mark.parametrize("case", CASES)
def test_uniform_flow(case, scheme):
    keys, parts, still = CASES[case]
    area = sum(a for a, _, _ in parts)
    flow = sum(a * (a / p) ** (2 / 3) / n for a, p, n in parts) * SLOPE ** 0.5
    result = run({"channel": valley(**keys), "upstream": inflow(flow), "downstream": NORMAL,
                  "scheme": scheme, "grid": {"cells": 40}, "duration": 300,
                  "output": gauges(300, middle=2500)})
    assert hydrograph(result, "middle", "depth")[-1] == pytest.approx(4, abs=0.002)
    assert result["summary"]["volume"]["final"] == pytest.approx(5000 * (area + still), rel=1e-3)
    for speed in (hydrograph(result, "middle", "velocity")[-1], final(result, "velocity")[20][1],
                  result["envelope"]["max_velocity"][20]):
        assert speed == pytest.approx(flow / area, rel=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_a_lake_stays_still_and_a_dam_break_keeps_its_water(case):
    scenario = {"channel": valley(**CASES[case][0]), "downstream": WALL, "grid": {"cells": 100},
                "duration": 1500}
    assert max(run({**scenario, "initial": [{"level": 5.1}]})["envelope"]["max_velocity"]) < 1e-7
    flood = run({**scenario, "initial": [{"to": 1500, "level": 8}]})
    assert 3 < max(flood["envelope"]["max_velocity"]) < 2 * (9.81 * 7) ** 0.5


def test_flow_that_stays_where_an_area_switches_is_warned_of():
    def codes(**more):
        channel = valley(slope=0.002, ineffective=[{"to": 100, "elevation": 4, **more},
                                                   {"from": 120, "elevation": 4, **more}])
        return set(warnings(run({"channel": channel, "grid": {"cells": 200}, "duration": 20000,
                                 "upstream": inflow([[0, 100], [3000, 350]])})))

    assert "ineffective_chatter" in codes(transition=0.02)
    assert "ineffective_chatter" not in codes()


@pytest.mark.parametrize("keys, pointer", [
    ({"banks": [120, 100]}, "/banks/1"), ({"banks": [100, 200]}, "/banks/1"),
    ({"ineffective": [{"from": 200, "elevation": 3}]}, "/ineffective/0"),
    ({"ineffective": [{"elevation": 3}], "manning": 0}, "/ineffective"),
    ({"obstructions": [{"to": 50}]}, "/obstructions/0/elevation"),
    ({"obstructions": [{"elevation": 3, "permanent": True}]}, "/obstructions/0/permanent"),
    ({"levees": {"left": {"station": 130}, "right": {"station": 90}}}, "/levees")])
def test_faults(keys, pointer):
    assert set(faults({"channel": valley(**keys), "duration": 1})) == {
        f"/channel/sections/{k}{pointer}" for k in (0, 1)}
