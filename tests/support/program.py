"""Runs the real program, and builds the scenarios that many tests need."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("FRESHET", str(ROOT / "build" / "freshet"))
EXAMPLES = sorted((ROOT / "examples").glob("*.json"))

# Seconds after which something is taken to hang. No test may pass or fail by a shorter time.
TIMEOUT = 600

WALL, OPEN, NORMAL = {"type": "wall"}, {"type": "open"}, {"type": "normal_depth"}


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def parse(text):
    return json.loads(text, parse_constant=refuse_constant)


def command(*arguments, text=None, under=(), **more):
    return subprocess.run([*under, PROGRAM, *map(str, arguments)], input=text, capture_output=True,
                          text=True, timeout=TIMEOUT, **more)


def run(scenario):
    """The results of a run, which must succeed, keep its water and have no negative depth."""
    done = command("run", "-", text=json.dumps(scenario))
    assert done.returncode == 0, done.stderr
    result = parse(done.stdout)
    volume = result["summary"]["volume"]
    water = volume["initial"] + volume["inflow"]
    assert abs(water - volume["outflow"] - volume["final"]) <= 1e-10 * water
    assert all(min(profile["depth"]) >= 0 for profile in result["profiles"]["profiles"])
    return result


def faults(scenario):
    """{pointer: detail} as `freshet check` prints them."""
    done = command("check", "-", text=json.dumps(scenario))
    assert done.returncode in (0, 2), done.stderr
    return dict(line.strip().split(": ", 1) for line in done.stderr.splitlines()
                if line.startswith("  "))


def prism(bed, manning, shape="wide", **size):
    """A channel of one shape over [(x, elevation), ...]."""
    return {"manning": manning,
            "sections": [{"x": x, "bed": z, "shape": shape, **size} for x, z in bed]}


def inflow(value, **more):
    return {"type": "discharge", "value": value, **more}


def gauges(interval, **places):
    return {"hydrograph_interval": interval,
            "gauges": [{"name": name, "x": x} for name, x in places.items()]}


def final(result, field):
    """[(x, value), ...] of the last profile."""
    return list(zip(result["profiles"]["x"], result["profiles"]["profiles"][-1][field]))


def named(items, name):
    return next(item for item in items if item["name"] == name)


def hydrograph(result, name, field):
    document = result["hydrographs"]
    return named(document["gauges"] + document["structures"], name)[field]


def peaks(result, name):
    return named(result["summary"]["gauges"], name)


def structure(result, name):
    return named(result["summary"]["structures"], name)


def warnings(result):
    return {warning["code"]: warning for warning in result["summary"]["warnings"]}


def dam_break(cells=200, duration=30, **more):
    """10 m of water over 1 m, between walls. Its cost grows as cells squared times duration."""
    return {"channel": prism([(0, 0), (1000, 0)], 0.02), "grid": {"cells": cells},
            "initial": [{"to": 500, "depth": 10}, {"from": 500, "depth": 1}],
            "downstream": WALL, "duration": duration, **more}


def endless(**more):
    """A job that would run for hours, and has results to show at once."""
    return dam_break(2000, 1e6, output={"profile_interval": 20, **gauges(1, middle=500)}, **more)


def lake():
    return {"channel": prism([(0, 1), (100, 0)], 0.03), "grid": {"cells": 8}, "duration": 2,
            "initial": [{"level": 3}], "downstream": WALL,
            "output": {"hydrograph_interval": 1,
                       "gauges": [{"name": "jetty", "x": 50, "flood_level": 4}]}}


def varied(scenario, members, *inputs, **more):
    return {**scenario, "ensemble": {"members": members, "vary": list(inputs), **more}}


def floods(members, cells=200, **more):
    """An ensemble of dam breaks that gives the same results whenever it is run."""
    return varied(dam_break(cells, start_time="2030-01-01T00:00:00Z", **more), members,
                  {"path": "/initial/0/depth", "distribution": "uniform", "min": 5, "max": 15})
