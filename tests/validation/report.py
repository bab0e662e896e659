"""Draws the plots of docs/validation.md, and rewrites the tables of its exact cases."""
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import matplotlib.pyplot as plt  # noqa: E402
import numpy  # noqa: E402

import rivers  # noqa: E402
import validation  # noqa: E402
from program import ROOT, run  # noqa: E402

PAGE = ROOT / "docs" / "validation.md"
BLUE, GROUND = "#1769aa", "#cbbfa8"
plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "freshet", "font.size": 9,
                     "axes.titlesize": 10, "axes.spines.top": False, "axes.spines.right": False,
                     "legend.frameon": False, "figure.constrained_layout.use": True})


def save(figure, name):
    figure.savefig(PAGE.parent / "plots" / f"{name}.svg", metadata={"Date": None, "Creator": None})


def draw_profile(axes, name, result, exact):
    """Levels over the bed where that shows the flow best, and otherwise depths."""
    xs, bed = (numpy.array(result["profiles"][key]) for key in ("x", "bed"))
    fine = numpy.linspace(xs[0], xs[-1], 1000)
    over_bed = name.startswith(("bowl", "pipe"))
    base = bed if over_bed else 0 * bed
    if over_bed:
        axes.fill_between(xs, bed.min() - 0.03 * bed.ptp(), bed, color=GROUND, linewidth=0)
    if name.startswith("pipe"):
        axes.plot(xs, bed + 1, color=GROUND, label="crown")
    axes.plot(fine, numpy.interp(fine, xs, base) + [exact(x) for x in fine], "k", linewidth=0.8,
              label="exact", zorder=3)
    axes.plot(xs, base + result["profiles"]["profiles"][-1]["depth"], ".", color=BLUE,
              markersize=5, label="Freshet")
    axes.set(title=name, xlabel="x (m)", ylabel="level (m)" if over_bed else "depth (m)")
    axes.legend(loc="upper center" if name.startswith("bowl") else "best")


def draw_profiles(found):
    figure, grid = plt.subplots(3, 2, figsize=(9, 9))
    for axes, (name, (result, exact)) in zip(grid.flat, found.items()):
        draw_profile(axes, name, result, exact)
    save(figure, "exact")


def draw_orders(found):
    figure, axes = plt.subplots(figsize=(7, 3.6))
    for name, errors in found.items():
        axes.loglog(*zip(*errors), "o-", markersize=4, label=name)
    for order, start, style in (1, 3e-2, "--"), (2, 2e-5, ":"):
        axes.loglog([10, 100], [start, start / 10**order], style, color="grey",
                    label=f"order {order}")
    axes.set(xlabel="cells", ylabel="error in depth")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    save(figure, "convergence")


def draw_volumes():
    kinds = {"floods and tides": rivers.flood, "structures": rivers.dammed,
             "steady flows": rivers.steady}
    figure, axes = plt.subplots(figsize=(7, 3.2))
    for name, make in kinds.items():
        summaries = [run(make(seed))["summary"] for seed in range(100)]
        axes.loglog([each["steps"] for each in summaries],
                    [max(abs(each["volume"]["relative_error"]), 1e-16) for each in summaries],
                    ".", label=name)
    axes.set(xlabel="time steps", ylabel="share of the water won or lost")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    save(figure, "volume")


def put_table(table):
    """In place of the one that has its heading."""
    heading = re.escape(table.splitlines()[0])
    text, count = re.subn(rf"{heading}\n(\|.*\n)*", table, PAGE.read_text())
    assert count == 1, heading
    PAGE.write_text(text)


if __name__ == "__main__":
    profiles, refinements = validation.profiles(), validation.refinements()
    put_table(validation.error_table(profiles))
    put_table(validation.order_table(refinements))
    draw_profiles(profiles)
    draw_orders(refinements)
    draw_volumes()
