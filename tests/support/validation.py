"""The cases of docs/validation.md, and its tables."""
from functools import partial
from math import log2

import solutions
from exact import mean_error
from program import final, run

RELEASE = partial(solutions.stoker_wave, 100, length=2000, dam=1000, duration=9.9)
# name: the case on so many cells
PROFILES = {
    "dam break, 100 m onto 1 m (Stoker)": partial(RELEASE, 1, 200),
    "dam break, 100 m onto a dry bed (Ritter)": partial(RELEASE, 0, 200),
    "sonic point and jump (Freitag's P3)": partial(solutions.steady_jump, 100),
    "jump below a gate": partial(solutions.flume_jump, 100),
    "bowl, after 5.5 periods (Thacker)": partial(solutions.bowl, 200, 11),
    "pipe with a drowned outlet": partial(solutions.drowned_pipe, 100),
}
REFINED = {
    "smooth wave": (solutions.simple_wave, (100, 200, 400, 800, 1600)),
    "backwater curve": (solutions.backwater, (10, 20, 40, 80, 160)),
    "bowl, with moving shores": (solutions.bowl, (25, 50, 100, 250, 500)),
    "dam break, with a bore": (partial(RELEASE, 1), (100, 200, 400, 800, 1600)),
}


def profiles():
    """{name: (result, exact depth)}"""
    cases = {name: make() for name, make in PROFILES.items()}
    return {name: (run(scenario), exact) for name, (scenario, exact) in cases.items()}


def refinements():
    """{name: [(cells, error), ...]}"""
    return {name: [(cells, solutions.depth_error(make(cells))) for cells in grids]
            for name, (make, grids) in REFINED.items()}


def table(head, rows):
    return "".join("| " + " | ".join(map(str, row)) + " |\n"
                   for row in (head, ["---"] * len(head), *rows))


def error_table(found):
    return table(("case", "scheme", "cells", "error in depth"), [
        (name, f"`{result['summary']['scheme']}`", result["summary"]["cells"],
         f"{100 * mean_error(final(result, 'depth'), exact):.2f} %")
        for name, (result, exact) in found.items()])


def order_table(found):
    return table(("case", "cells", "order"), [
        (name, f"{coarse} to {fine:,}", f"{log2(large / small) / log2(fine / coarse):.1f}")
        for name, ((coarse, large), *_, (fine, small)) in found.items()])
