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
VARIED = {"channel": prism([(0, 3), (300, 0)], 0.03), "duration": 60, "grid": {"check": True},
          "ensemble": {"members": 5, "seed": 2, "vary": [
              {"path": "/gravity", "distribution": "uniform", "min": 9, "max": 10},
              {"path": "/output/arrival_rise", "distribution": "lognormal", "factor": True,
               "median": 1, "log_sd": 0.1, "max": 2}]}}


BREACH = {"mode": "piping", "start": {"time": 5}, "bottom": 4, "width": 2, "side_slope": 1,
          "formation_time": 9, "pipe_level": 5, "coefficient": 1.4, "side_coefficient": 1.1,
          "width_factor": 1.5, "time_factor": 2}
DAMMED = {
    "channel": prism([(0, 3), (300, 0)], 0.03, "rectangular", width=20), "duration": 60,
    "grid": {"cells": 30}, "structures": [
        {"type": "dam", "name": "top", "x": 0, "crest": 9, "level": 8, "crest_length": 30,
         "crest_coefficient": 1.5, "storage": [[3.5, 0], [6, 100], [10, 900]],
         "spillway": {"table": [[7, 0], [9, 5]]}, "breach": BREACH},
        {"type": "dam", "name": "low", "x": 250, "crest": 4, "spillway": {"crest": 3, "width": 2},
         "breach": {"mode": "overtopping", "start": {"level": 4.1}, "estimate": "macdonald",
                    "embankment": {"earthfill": False, "crest_width": 3, "upstream_slope": 2}}},
        {"type": "weir", "name": "weir", "x": 50, "crest": 3, "width": 9, "coefficient": 1.6},
        {"type": "gate", "name": "gate", "x": 100, "sill": 2, "width": 5, "opening": [[0, 1]]},
        {"type": "loss", "name": "bend", "x": 150, "coefficient": 0.4}]}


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
    ("/channel/sections/1/shape", "oval", "", "circular"),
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
    ("/ensemble", {}, "/vary", "missing"),
    ("/a~b", 1, None, "unknown"),
])
def test_a_fault_names_its_place_and_cause(pointer, value, blamed, words):
    found = faults(changed(pointer, value))
    place = "/a~0b" if blamed is None else pointer + blamed
    assert list(found) == [place] and words in found[place]


@pytest.mark.parametrize("pointer, value, blamed, words", [
    ("/0/breach/bottom", 3, "", "below the storage table"),
    ("/0/storage/2/1", 50, "", "must rise"),
    ("/0/level", 11, "", "outside the storage table"),
    ("/0/x", 20, "", "first section"),
    ("/0/spillway/table/0/1", 1, "", "discharge of 0"),
    ("/0/breach/pipe_level", 3.9, "", "between"),
    ("/0/breach/width", GONE, "", "estimate"),
    ("/0/breach/start", {"time": 0, "level": 9}, "/level", "not both"),
    ("/1/crest", 0.4, "", "not the dam's height"),
    ("/1/breach/bottom", 4, "", "not below the crest"),
    ("/1/breach/estimate", "froelich-2008", "", 'Did you mean "froehlich-2008"'),
    ("/3/x", 53, "", "same cell boundary"),
    ("/3/x", 50, "", "this x too"),
    ("/3/name", "weir", "", "taken"),
])
def test_an_impossible_structure_is_refused(pointer, value, blamed, words):
    found = faults(changed("/structures" + pointer, value, DAMMED))
    assert list(found) == ["/structures" + pointer + blamed] and words in str(found.values())


def test_structures_that_do_not_fit_the_rest_are_refused():
    assert list(faults({**DAMMED, "upstream": {"type": "open"}})) == ["/upstream/type"]
    shut = changed("/structures", [{**DAMMED["structures"][3], "opening": 0}], DAMMED)
    assert list(faults({**shut, "upstream": inflow(1)})) == ["/initial"]
    assert list(faults({**shut, "output": {"incremental_rise": True}})) == [
        "/output/incremental_rise"]


@pytest.mark.parametrize("pointer, value, code", [
    ("/structures/2/coefficient", 3.1, "coefficient_units"),
    ("/structures/3/sill", 1, "below_bed")])
def test_a_doubtful_structure_gets_a_warning(api, pointer, value, code):
    warning, = api.request("POST", "/v1/check", changed(pointer, value, DAMMED)).json["warnings"]
    assert warning["code"] == code and warning["message"].startswith(pointer)


def test_boundaries_that_define_no_flow_are_refused():
    flat = {"channel": prism([(0, 0), (9, 0)], 0.03), "duration": 1, "upstream": inflow(1)}
    assert list(faults({**flat, "downstream": {"type": "wall"}})) == ["/initial"]
    assert list(faults({**flat, "downstream": {"type": "normal_depth"}})) == ["/downstream/slope"]


@pytest.mark.parametrize("whole", [FULL, DAMMED, VARIED], ids=["channel", "structures", "runs"])
def test_the_schema_agrees_with_the_reader_on_form(api, whole):
    """Removes, retypes and adds to every part of a scenario in turn."""
    VALIDATOR.check_schema(SCHEMA)
    variants = [whole]
    for pointer, value in places(whole):
        others = [None, 1 if isinstance(value, bool) else True]
        others += ["?" * 1001] if pointer != "/start_time" else []
        others += [] if pointer[-1].isdigit() or pointer.endswith("/0/storage") else [GONE]
        variants += [changed(pointer, other, whole) for other in others]
        if isinstance(value, dict):
            variants.append(changed(pointer + "/extra", 1, whole))
    for variant in variants:
        reply = api.request("POST", "/v1/check", variant)
        assert reply.status == (200 if VALIDATOR.is_valid(variant) else 422), (variant, reply.text)


@pytest.mark.parametrize("whole", [FULL, DAMMED, VARIED], ids=["channel", "structures", "runs"])
def test_the_schema_is_no_stricter_than_the_reader_on_numbers(api, whole):
    for pointer, value in places(whole):
        for number in (-1e300, -1, 0, 1e-300, 1e300) if isinstance(value, (int, float)) else ():
            variant = changed(pointer, number, whole)
            reply = api.request("POST", "/v1/check", variant)
            assert reply.status == 422 or VALIDATOR.is_valid(variant), (pointer, number)


def test_the_schema_lists_the_readers_keys_and_schemes(api):
    keys = faults({**FULL, "?": 1})["/?"].split("one of: ")[1].rstrip(".").split(", ")
    assert set(keys) == set(SCHEMA["properties"])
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
