"""The solver's speed on one core. A benchmark, not a test: `make bench` runs it in two minutes.

Name parts to run only those. Each time is the least of three runs.
"""
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from daemon import Daemon  # noqa: E402
from program import (NORMAL, PROGRAM, ROOT, dam_break, gauges, hydrograph, inflow,  # noqa: E402
                     parse, prism)
from rivers import surveyed  # noqa: E402

LITTLE = {"profile_times": [], **gauges(600, probe=15000)}


def flood(channel, cells, duration, peak_time=7200):
    return {"channel": channel, "grid": {"cells": cells}, "duration": duration, "output": LITTLE,
            "upstream": inflow([[0, 300], [peak_time, 1200], [3 * peak_time, 300]]),
            "initial": [{"depth": 5, "discharge": 300}], "downstream": {**NORMAL, "slope": 4e-4}}


def canal():
    return prism([(0, 12), (30000, 0)], 0.03, "trapezoidal", width=50, side_slope=2)


def river():
    chance = random.Random(1)
    return {"manning": 0.04, "sections": [surveyed(chance, x, 12 - 4e-4 * x + chance.random() / 2)
                                          for x in range(0, 30001, 500)]}


def timed(scenario, tries=3):
    """The CPU seconds of the whole process, and its results."""
    times = []
    for _ in range(tries):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        printed = subprocess.run([PROGRAM, "run", "-"], input=json.dumps(scenario), text=True,
                                 capture_output=True, check=True).stdout
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2]))
    return min(times), parse(printed)


@contextmanager
def serving():
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(folder, "--workers", "1")
        try:
            yield daemon
        finally:
            daemon.stop()


def nanoseconds(seconds, result):
    return 1e9 * seconds / result["summary"]["cells"] / result["summary"]["steps"]


def floods():
    breach = json.loads((ROOT / "examples" / "sunny-day-failure.json").read_text())
    for name, scenario in (("dam break", dam_break(20000, 25, output={"profile_times": []})),
                           ("canal", flood(canal(), 4000, 20000)),
                           ("surveyed river", flood(river(), 3000, 20000)),
                           ("sunny-day-failure.json", breach)):
        seconds, result = timed(scenario)
        print(f"{name}: {seconds:.2f} s, {nanoseconds(seconds, result):.1f} ns a cell and step")


def sizes():
    """The difference of two runs leaves out what setting up costs."""
    for name, channel in ("canal", canal()), ("surveyed river", river()):
        for cells, duration in (10000, 500), (1000000, 0.2):
            short, long = (timed(flood(channel, cells, k * duration), 2)[1]["summary"]
                           for k in (1, 3))
            cost = ((long["compute_seconds"] - short["compute_seconds"])
                    / (long["steps"] - short["steps"]) / cells)
            print(f"{name}, {cells} cells: {1e9 * cost:.1f} ns a cell and step")
    with serving() as daemon:
        daemon.finish(flood(river(), 1000000, 0.2))
        print(f"surveyed river, 1000000 cells: {daemon.peak_memory() / 1e6:.0f} bytes a cell")


def schemes():
    for name in ("muscl", "godunov-ppm", "waf", "flux-split", "box", "dora"):
        seconds, result = timed({**flood(river(), 500, 10000), "scheme": name})
        print(f"{name}: {seconds:.2f} s, {nanoseconds(seconds, result):.0f} ns a cell and step")


def long_steps():
    """A flood of six days. The errors are in level at one gauge, against 3,000 cells."""
    def levels(cells, scheme, tries=3):
        seconds, result = timed({**flood(river(), cells, 6 * 86400, 86400), "scheme": scheme,
                                 "initial": "steady"}, tries)
        return seconds, hydrograph(result, "probe", "level")

    _, truth = levels(3000, "muscl", 1)
    for cells, scheme in ((600, "muscl"), (1000, "muscl"),
                          (1200, {"name": "box", "time_step": 600}),
                          (1200, {"name": "box", "time_step": 1800})):
        seconds, found = levels(cells, scheme)
        errors = [1000 * abs(a - b) for a, b in zip(found, truth)]
        print(f"{scheme}, {cells} cells: {seconds:.2f} s; "
              f"mean error {mean(errors):.1f} mm, largest {max(errors):.1f} mm")


def served():
    with serving() as daemon:
        for cells, duration in (2000, 120000), (5000, 20000), (30000, 400):
            scenario = flood(river(), cells, duration)
            alone = timed(scenario, 1)[1]["summary"]["compute_seconds"]
            del scenario["output"]
            began = time.perf_counter()
            path = daemon.finish(scenario)
            whole = time.perf_counter() - began
            own = daemon.get(path + "/summary")["compute_seconds"]
            print(f"{cells} cells, default output, through the daemon: {whole:.2f} s, which is "
                  f"{whole / own:.2f} of the solver's time and {whole / alone:.2f} of a run "
                  "that keeps one profile")


if __name__ == "__main__":
    for part in (floods, sizes, schemes, long_steps, served):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
