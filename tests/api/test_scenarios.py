"""The scenario reader: its faults, its defaults, and the JSON Schema that describes it."""
import copy
import json

import jsonschema
import pytest

from program import EXAMPLES, ROOT, command, faults, inflow, parse, prism, run

SCHEMA = json.loads((ROOT / "schema" / "scenario.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
GONE = object()

FULL = {
    "name": "Everything", "labels": {"river": "Aire"}, "units": "si", "gravity": 9.8,
    "start_time": "2031-02-03T04:05:06+01:00", "duration": 60, "grid": {"cells": 20},
    "channel": {"manning": 0.03, "sections": [
        {"name": "top", "x": 0, "bed": 3, "shape": "wide"},
        {"x": 100, "bed": 2, "shape": "rectangular", "width": 5, "manning": 0.02},
        {"x": 200, "bed": 1, "shape": "trapezoidal", "width": 5, "side_slope": 1},
        {"x": 300, "shape": "surveyed", "points": [[0, 5], [4, 0], [9, 5]],
         "manning": [[0, 0.05], [3, 0.03]]}]},
    "initial": [{"from": 0, "to": 50, "level": 4, "discharge": [[0, 1], [50, 0]]}, {"depth": 0.5}],
    "upstream": inflow([[0, 1], [30, 2]], depth=0.1),
    "downstream": {"type": "rating", "table": [[0, 0], [2, 9]]},
    "inflows": [{"name": "pipe", "x": 10, "discharge": 1}, {"from": 5, "to": 9, "discharge": -1}],
    "scheme": {"name": "muscl", "cfl": 0.5},
    "output": {"profile_times": [0, 9], "hydrograph_interval": 2, "arrival_rise": 0.1,
               "gauges": [{"name": "a", "x": 5, "flood_level": 4}, {"name": "b", "x": 300}]},
}


def changed(pointer, value, scenario=FULL):
    scenario = parent = copy.deepcopy(scenario)
    *path, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
    for key in path:
        parent = parent[key]
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return scenario


def places(value, pointer=""):
    items = (value.items() if isinstance(value, dict)
             else enumerate(value) if isinstance(value, list) else ())
    for key, item in items:
        yield f"{pointer}/{key}", item
        yield from places(item, f"{pointer}/{key}")


def test_all_faults_come_at_once():
    scenario = changed("/duration", GONE, changed("/channel/sections/1/width", -2))
    scenario.update(upstream={"type": "dischage"}, ouput={}, grid={"cells": 2.5})
    scenario["output"]["gauges"][1]["x"] = 301
    found = faults(scenario)
    assert set(found) == {"/duration", "/channel/sections/1/width", "/upstream/type", "/ouput",
                          "/grid/cells", "/output/gauges/1/x"}
    assert 'Did you mean "output"?' in found["/ouput"]
    assert 'Did you mean "discharge"?' in found["/upstream/type"]
    assert "from 0 to 300" in found["/output/gauges/1/x"]


@pytest.mark.parametrize("pointer, value, blamed, words", [
    ("/channel/sections/2/x", 50, "", "rising x"),
    ("/channel/sections/1/x", 0, "", "both sides"),
    ("/channel/sections/1/manning", 30, "", "Strickler"),
    ("/channel/sections/1/manning", [[0, 0.03]], "", "surveyed"),
    ("/channel/sections/1/shape", "circular", "", "conduits"),
    ("/channel/sections/3/points", [[9, 5], [4, 0], [0, 5]], "", "rising station"),
    ("/channel/sections/3/points", [[0, 5], [8, 0], [2, 0], [9, 5]], "/2/0", "no width"),
    ("/channel/sections/3/manning/0/0", 1, "", "no roughness"),
    ("/channel/sections/3/manning/0/1", 0, "", "frictionless"),
    ("/upstream/value/1/0", 0, "", "Order the rows"),
    ("/downstream/table", [[0, 9], [2, 3]], "/1/1", "must rise"),
    ("/initial/0/to", 0, "", "empty"),
    ("/initial/0/depth", 1, "", "not both"),
    ("/inflows/0/x", -1, "", "outside"),
    ("/output/profile_times/1", 61, "", "after the end"),
    ("/output/gauges/1/name", "a", "", "taken"),
    ("/output/hydrograph_interval", 1e-9, "", "at least"),
    ("/grid", {"spacing": 1e-9}, "/spacing", "cells"),
    ("/start_time", "2031-02-30T00:00:00Z", "", "RFC 3339"),
    ("/gravity", 32.2, "", "m/s2"),
    ("/scheme/time_step", 1, "", "own time step"),
    ("/ensemble", {}, "", "no ensembles"),
    ("/a~b", 1, None, "unknown"),
])
def test_a_fault_names_its_place_and_cause(pointer, value, blamed, words):
    found = faults(changed(pointer, value))
    place = "/a~0b" if blamed is None else pointer + blamed
    assert list(found) == [place] and words in found[place]


def test_boundaries_that_define_no_flow_are_refused():
    flat = {"channel": prism([(0, 0), (9, 0)], 0.03), "duration": 1, "upstream": inflow(1)}
    assert list(faults({**flat, "downstream": {"type": "wall"}})) == ["/initial"]
    assert list(faults({**flat, "downstream": {"type": "normal_depth"}})) == ["/downstream/slope"]


def test_the_schema_agrees_with_the_reader_on_form(api):
    """Removes, retypes and adds to every part of a scenario in turn."""
    VALIDATOR.check_schema(SCHEMA)
    variants = [FULL]
    for pointer, value in places(FULL):
        variants += [changed(pointer, other) for other in (None, True, "?" * 1001)
                     if pointer != "/start_time" or other != "?" * 1001]
        if not pointer[-1].isdigit():
            variants.append(changed(pointer, GONE))
        if isinstance(value, dict):
            variants.append(changed(pointer + "/extra", 1))
    for variant in variants:
        reply = api.request("POST", "/v1/check", variant)
        assert reply.status == (200 if VALIDATOR.is_valid(variant) else 422), (variant, reply.text)


def test_the_schema_is_no_stricter_than_the_reader_on_numbers(api):
    for pointer, value in places(FULL):
        for number in (-1e300, -1, 0, 1e-300, 1e300) if isinstance(value, (int, float)) else ():
            variant = changed(pointer, number)
            reply = api.request("POST", "/v1/check", variant)
            assert reply.status == 422 or VALIDATOR.is_valid(variant), (pointer, number)


def test_the_schema_lists_the_readers_keys_and_schemes(api):
    keys = faults({**FULL, "?": 1})["/?"].split("one of: ")[1].rstrip(".").split(", ")
    assert set(keys) - {"ensemble"} == set(SCHEMA["properties"])
    names = [scheme["name"] for scheme in api.get("/v1/schemes")["schemes"]]
    assert SCHEMA["properties"]["scheme"]["oneOf"][0]["enum"] == ["auto", *names]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_filling_in_the_defaults_changes_nothing(path):
    given = json.loads(path.read_text())
    given["duration"] /= 50
    filled = parse(command("check", "-", text=json.dumps(given)).stdout)
    VALIDATOR.validate(given)
    VALIDATOR.validate(filled)
    assert {"units", "gravity", "grid", "initial", "upstream", "downstream"} <= set(filled)
    assert parse(command("check", "-", text=json.dumps(filled)).stdout) == filled
    assert run(filled)["profiles"] == run(given)["profiles"]
