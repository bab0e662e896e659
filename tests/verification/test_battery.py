"""One battery over every scheme. What a scheme declares it must do; the rest it must refuse."""
import json

import pytest
from pytest import approx

from exact import Trapezoid, mean_error, stoker
from program import (NORMAL, ROOT, WALL, command, faults, final, gauges, hydrograph, inflow,
                     parse, prism, run, structure, warnings)

SCHEMA = json.loads((ROOT / "schema" / "scenario.schema.json").read_text())
NAMES = SCHEMA["properties"]["scheme"]["oneOf"][0]["enum"][1:]
CANAL = Trapezoid(10, 1, 0.03)
DEPTH = CANAL.normal_depth(20, 0.001)


@pytest.fixture(params=NAMES)
def scheme(request, api):
    return next(s for s in api.get("/v1/schemes")["schemes"] if s["name"] == request.param)


def attempt(scheme, scenario, needs=None, **options):
    """The results, or None if the scheme declares that it cannot take it and does refuse it."""
    scenario = {**scenario, "scheme": {"name": scheme["name"], **options}}
    if needs and not scheme["takes"][needs]:
        assert f"{scheme['name']} cannot take" in faults(scenario)["/scheme"]
        return None
    if not scheme["for_comparison"]:
        return run(scenario)
    result = parse(command("run", "-", text=json.dumps(scenario)).stdout)
    lost = abs(result["summary"]["volume"]["relative_error"])
    assert lost < 0.0011 or "volume_error" in warnings(result)
    return result


def canal(**more):
    return {"channel": prism([(0, 2), (2000, 0)], 0.03, "trapezoidal", width=10, side_slope=1),
            "grid": {"cells": 50}, "initial": [{"depth": DEPTH, "discharge": 20}],
            "upstream": inflow(20), "downstream": NORMAL, "duration": 8000,
            "output": gauges(100, top=100, end=1900), **more}


def gate_lifted(low, turned=False):
    zones = [{"depth": low}] if low else []
    return {"channel": prism([(-500, 0), (500, 0)], 0), "grid": {"cells": 200}, "duration": 20,
            "initial": zones + [{"from" if turned else "to": 0, "depth": 10}], "downstream": WALL}


def last(result, name, field):
    return hydrograph(result, name, field)[-1]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("low", [5, 0])
def test_a_dam_break_in_either_direction(scheme, low, sign):
    if result := attempt(scheme, gate_lifted(low, sign < 0), None if low else "dry_beds"):
        exact = stoker(10, low)
        assert mean_error(final(result, "depth"), lambda x: exact(sign * x / 20)) < 0.015


def test_a_backwater_curve(scheme):
    result = attempt(scheme, canal(downstream={"type": "depth", "value": 3}))
    for name, x in ("top", 100), ("end", 1900):
        exact = CANAL.backwater(20, 0.001, 3, x - 2000)
        assert last(result, name, "depth") == approx(exact, rel=0.01)
        assert last(result, name, "discharge") == approx(20, rel=0.02)


def test_a_steady_start_stands_still(scheme):
    if result := attempt(scheme, canal(initial="steady", downstream={"type": "depth", "value": 3}),
                         "steady_start"):
        depths = hydrograph(result, "top", "depth")
        assert depths == approx([depths[0]] * len(depths), abs=1e-4)
        assert not warnings(result)


@pytest.mark.parametrize("needs, middle", [
    ("changing_shape", [{"shape": "rectangular", "width": 30, "bed": 1.5}]),
    ("surveyed_sections", [{"shape": "surveyed", "points": [[0, 9], [9, 2], [15, 1], [40, 9]]}]),
    ("steps", [{"shape": "trapezoidal", "width": 10, "side_slope": 1, "bed": z} for z in (1.6, 1)]),
])
def test_an_irregular_channel_holds_a_lake_and_passes_a_flow(scheme, needs, middle):
    lake = canal(initial=[{"level": 4}], upstream=WALL, downstream=WALL, duration=1000)
    lake["channel"]["sections"][1:1] = [{"x": 1000, **section} for section in middle]
    if result := attempt(scheme, lake, needs):
        assert max(result["envelope"]["max_velocity"]) < 1e-9
        result = attempt(scheme, canal(channel=lake["channel"], duration=20000))
        assert [q for _, q in final(result, "discharge")] == approx(
            [20] * len(result["profiles"]["x"]), rel=0.002)


def test_lateral_flows_add_up(scheme):
    flows = [{"x": 500, "discharge": 8}, {"from": 900, "to": 1500, "discharge": -3}]
    if result := attempt(scheme, canal(inflows=flows), "inflows"):
        assert last(result, "end", "discharge") == approx(25, rel=0.002)


def test_a_weir_holds_its_head(scheme):
    weir = {"type": "weir", "name": "w", "x": 1000, "crest": 3, "width": 10, "coefficient": 1.7}
    if result := attempt(scheme, canal(structures=[weir], duration=15000), "structures"):
        assert last(result, "w", "headwater") == approx(3 + (20 / 17) ** (2 / 3), abs=0.005)


def test_a_breach_empties_its_pool(scheme):
    """A level pool over a fixed notch drains as h = (h0^-1/2 + C b t / 2 S)^-2."""
    dam = {"type": "dam", "name": "d", "x": 0, "crest": 14, "level": 14,
           "storage": [[2, 0], [22, 4e6]], "breach": {
               "mode": "instantaneous", "start": {"time": 0}, "bottom": 10, "width": 5,
               "side_slope": 0}}
    scenario = canal(structures=[dam], upstream=WALL, duration=3000)
    if result := attempt(scheme, scenario, "structures"):
        coefficient = structure(result, "d")["max_discharge"] / 4**1.5
        assert coefficient == approx(1.7 * 5, rel=0.02)
        head = (4**-0.5 + coefficient * 3000 / 4e5) ** -2
        assert last(result, "d", "headwater") == approx(10 + head, abs=0.02)
        assert ("first_order" in warnings(result)) == ("First order" in scheme["description"])


def test_a_full_pipe_loses_mannings_head(scheme):
    scenario = canal(channel=prism([(0, 2), (2000, 0)], 0.013, "box", width=3, height=2),
                     initial=[{"level": 9}], downstream={"type": "level", "value": 9})
    if result := attempt(scheme, scenario, "conduits"):
        slope = (20 * 0.013 / (6 * 0.6 ** (2 / 3))) ** 2
        assert last(result, "top", "level") == approx(9 + 1900 * slope, abs=0.02)


def test_running_dry_is_followed_or_fails_with_place_time_and_advice(scheme):
    scenario = canal(channel=prism([(0, 20), (2000, 0)], 0.01), initial=[{"depth": 0.5}],
                     upstream=WALL, scheme=scheme["name"], duration=30000)
    if scheme["takes"]["dry_beds"]:
        assert last(run(scenario), "top", "depth") < 1e-3
    else:
        done = command("run", "-", text=json.dumps(scenario))
        assert done.returncode == 1 and not done.stdout
        assert all(words in done.stderr for words in ("At x = ", " and t = ", 'scheme "muscl"'))


def test_only_an_implicit_scheme_takes_a_given_step(scheme):
    scenario = canal(upstream=inflow([[0, 20], [3000, 40]]), duration=12000)
    if scheme["implicit"]:
        result = attempt(scheme, scenario, time_step=120)  # a Courant number of 18
        assert result["summary"]["steps"] == 100
        assert last(result, "end", "depth") == approx(CANAL.normal_depth(40, 0.001), rel=0.002)
    else:
        scenario["scheme"] = {"name": scheme["name"], "time_step": 120}
        assert list(faults(scenario)) == ["/scheme/time_step"]


def test_every_option_acts_and_is_in_the_schema(scheme):
    scenario = {**gate_lifted(5), "channel": prism([(-500, 1), (0, 0), (500, 0.5)], 0.01)}
    usual = attempt(scheme, scenario)["profiles"]
    for key, option in scheme["options"].items():
        assert key in SCHEMA["properties"]["scheme"]["oneOf"][1]["properties"]
        others = option.get("choices") or [option.get("minimum", 0.1)]
        for value in set(others) - {option.get("default")}:
            assert attempt(scheme, scenario, **{key: value})["profiles"] != usual, (key, value)


def test_no_scheme_is_an_alias_of_another():
    outputs = [parse(command("run", "-", text=json.dumps(
        {**gate_lifted(5), "scheme": {"name": name, "cfl": 0.5}})).stdout) for name in NAMES]
    assert len({json.dumps(output["profiles"]) for output in outputs}) == len(NAMES)


def test_the_daemon_serves_what_the_command_prints(scheme, api):
    scenario = canal(duration=500, start_time="2031-01-01T00:00:00Z")
    path = api.finish({**scenario, "scheme": scheme["name"]})
    for name, expected in attempt(scheme, scenario).items():
        assert {**api.get(f"{path}/{name}"), "compute_seconds": 0} == {
            **expected, "compute_seconds": 0}
