"""Scenarios with exact solutions, for the tests and the validation page.

A case is a scenario, and the exact depth at its end as a function of x.
"""
from math import exp, pi, sqrt, tanh

from exact import G, Circle, Trapezoid, bisect, mean_error, stoker
from program import final, inflow, prism, run


def depth_error(case):
    scenario, exact = case
    return mean_error(final(run(scenario), "depth"), exact)


def stoker_wave(high, low, cells, length=1000, dam=400, duration=20):
    """On a flat bed without friction."""
    depth = stoker(high, low)
    return ({"channel": prism([(0, 0), (length, 0)], 0), "grid": {"cells": cells},
             "initial": [{"depth": low}, {"to": dam, "depth": high}], "duration": duration},
            lambda x: depth((x - dam) / duration))


def bowl(cells, half_periods=1):
    """Thacker's plane surface, which swings from side to side in a parabola."""
    def bed(x):
        return 4 * (x / 300) ** 2

    def surface(x, shift):
        return 4 + 4 * (2 * x * shift - shift**2) / 300**2

    return ({"channel": prism([(x, bed(x)) for x in range(-500, 501, 2)], 0),
             "grid": {"cells": cells}, "duration": half_periods * pi * 300 / sqrt(8 * G),
             "initial": [{"level": [[x, surface(x, 80)] for x in (-500, 500)]}]},
            lambda x: max(surface(x, 80 * (-1) ** half_periods) - bed(x), 0))


def simple_wave(cells):
    """A smooth wave before it breaks: depth is constant along dx/dt = 3c - 2c0."""
    def start(x):
        return 2 + 0.2 * exp(-((x - 300) / 80) ** 2)

    def speed(x):
        return 3 * sqrt(G * start(x)) - 2 * sqrt(2 * G)

    xs = [1000 * (i + 0.5) / cells for i in range(cells)]
    zone = {"depth": [[x, start(x)] for x in xs], "discharge": [
        [x, 2 * start(x) * (sqrt(G * start(x)) - sqrt(2 * G))] for x in xs]}
    return ({"channel": prism([(0, 0), (1000, 0)], 0), "grid": {"cells": cells},
             "initial": [zone], "duration": 50, "output": {"profile_times": []}},
            lambda x: start(bisect(lambda at: at + 50 * speed(at) - x, x - 400, x + 1e-3)))


def backwater(cells):
    """A canal whose outlet is held far above normal depth."""
    return ({"channel": prism([(0, 3), (3000, 0)], 0.03, "trapezoidal", width=8, side_slope=1.5),
             "grid": {"cells": cells}, "upstream": inflow(25), "duration": 600,
             "downstream": {"type": "depth", "value": 4}},
            lambda x: Trapezoid(8, 1.5, 0.03).backwater(25, 0.001, 4, x - 3000))


def freitag_p3(x):
    """The exact depth, with a sonic point at 300 m and a jump at 600 m."""
    s = x / 1000
    if s <= 0.6:
        return 0.723449 * (1 - (tanh(s - 0.3) if s <= 0.3 else tanh(6 * (s - 0.3)) / 6))
    waves = zip((-0.111051, 0.026876, -0.217567), (20, 40, 60))
    return 0.75 + 0.6 * exp(s - 1) + sum(a * exp(-k * (s - 0.6)) for a, k in waves)


def steady_jump(cells, sign=1):
    """Freitag's problem P3, from level water. With a negative sign it flows towards falling x."""
    section, bed = Trapezoid(10, 1, 0.02), [(0, 0)]
    for x in range(1000):  # the bed on which those depths are steady
        heads = [section.energy(20, freitag_p3(at)) for at in (x + 1e-9, x + 1 - 1e-9)]
        loss = (20 / section.conveyance(freitag_p3(x + 0.5))) ** 2
        bed.append((sign * (x + 1), bed[-1][1] + heads[0] - heads[1] - loss))
    ends = [inflow(sign * 20), {"type": "depth", "value": freitag_p3(1000)}][::sign]
    return ({"channel": prism(sorted(bed), 0.02, "trapezoidal", width=10, side_slope=1),
             "grid": {"cells": cells}, "initial": [{"depth": 1.35, "discharge": sign * 20}],
             "upstream": ends[0], "downstream": ends[1], "duration": 6000},
            lambda x: freitag_p3(sign * x))


def flume_jump(cells):
    """A jet from under a gate, on a level bed. The jump stands where the forces balance."""
    flume = Trapezoid(4, 0, 0.015)

    def jet(x):
        return flume.backwater(12, 0, 0.35, x)

    def tailwater(x):
        return flume.backwater(12, 0, 1.4, x - 200)

    place = bisect(lambda x: flume.force(12, jet(x)) - flume.force(12, tailwater(x)), 1, 70)
    return ({"channel": prism([(0, 0), (200, 0)], 0.015, "rectangular", width=4),
             "upstream": inflow(12, depth=0.35), "duration": 60, "grid": {"cells": cells},
             "downstream": {"type": "depth", "value": 1.4}},
            lambda x: jet(x) if x < place else tailwater(x))


def drowned_pipe(cells):
    """A pipe that starts dry, and comes to run full at its outlet and part full above."""
    return ({"channel": prism([(0, 1.6), (800, 0)], 0.013, "circular", diameter=1),
             "grid": {"cells": cells}, "initial": "dry", "upstream": inflow([[0, 0], [600, 0.5]]),
             "downstream": {"type": "level", "value": [[0, 0], [3000, 1.5]]}, "duration": 6000},
            lambda x: Circle(1, 0.013).backwater(0.5, 0.002, 1.5, x - 800))
