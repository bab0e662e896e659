"""Seeded random scenarios of the kinds that engineers bring, and some that are nastier."""
import copy
import random


def surveyed(rng, x, bed):
    """A channel with flood plains, some of them flat, in one or three roughness zones."""
    main, left, right = rng.uniform(3, 60), rng.uniform(1, 400), rng.uniform(1, 400)
    bank, tilt = rng.uniform(0.5, 4), rng.choice([0, 0.05, 1])
    a, b = 30 + left, 30 + left + main
    points = [[0, 45], [30, bank + tilt * rng.random()], [a, bank], [a + 0.3 * main, 0.4 * bank],
              [a + 0.6 * main, 0], [b, bank], [b + right, bank + tilt * rng.random()],
              [b + right + 30, 45]]
    section = {"x": x, "shape": "surveyed", "points": [[s, bed + z] for s, z in points]}
    if rng.random() < 0.7:
        section["manning"] = [[0, 0.08], [a, rng.uniform(0.02, 0.05)], [b, 0.06]]
    return section


def simple(rng, x, bed):
    if rng.random() < 0.4:
        return {"x": x, "bed": bed, "shape": "rectangular", "width": rng.uniform(3, 80)}
    return {"x": x, "bed": bed, "shape": "trapezoidal", "side_slope": rng.uniform(0.5, 6),
            "width": rng.choice([0, rng.uniform(2, 60)])}


def channel(rng):
    """Mild to steep, with pools, adverse reaches and sometimes steps."""
    length, count = rng.choice([500, 3000, 15000]), rng.randint(2, 25)
    slope = rng.choice([0.0002, 0.001, 0.005, 0.03])
    makers = rng.choice([[surveyed], [simple], [surveyed, simple]])
    bumps = rng.choice([0, 0.3, 1.5])
    places = [0] + sorted(rng.uniform(0, length) for _ in range(count - 2)) + [length]
    sections = []
    for x in places:
        for _ in range(2 if 0 < x < length and rng.random() < 0.08 else 1):
            bed = 50 + slope * (length - x) + rng.uniform(-bumps, bumps)
            sections.append(rng.choice(makers)(rng, x, bed))
    return {"manning": rng.choice([0.012, 0.03, 0.06]), "sections": sections}, length, slope


def bed_of(section):
    return section["bed"] if "bed" in section else min(z for _, z in section["points"])


def frame(seed):
    rng = random.Random(seed)
    reach, length, slope = channel(rng)
    scenario = {"channel": reach, "grid": {"cells": rng.choice([37, 64, 150, 400])},
                "duration": length / 3, "output": {"profile_interval": length / 12},
                "downstream": {"type": "normal_depth", "slope": slope}}
    return rng, scenario, length, [bed_of(section) for section in reach["sections"]]


def lake(seed):
    """Still water with shores and islands. Gives the scenario and its level."""
    rng, scenario, _, beds = frame(seed)
    level = rng.choice([rng.uniform(min(beds), max(beds) + 1),
                        rng.choice(beds) + rng.uniform(0, 4)])
    for end in ("upstream", "downstream"):
        scenario[end] = rng.choice([{"type": "wall"}, {"type": "open"},
                                    {"type": "level", "value": level}])
    return {**scenario, "initial": [{"level": level}]}, level


def outlet(rng, scenario, bed):
    rating = [[bed, 0], [bed + 1, 15], [bed + 4, 200], [bed + 20, 5000]]
    return rng.choice([scenario["downstream"], scenario["downstream"], {"type": "open"},
                       {"type": "critical_depth"}, {"type": "rating", "table": rating},
                       {"type": "level", "value": bed + rng.uniform(0.2, 3)},
                       {"type": "depth", "value": rng.uniform(0.2, 3)}])


def steady(seed):
    """A constant flow from a steady start."""
    rng, scenario, _, beds = frame(seed)
    scenario["upstream"] = {"type": "discharge", "value": rng.choice([0.5, 5, 40, 400])}
    scenario["downstream"] = outlet(rng, scenario, beds[-1])
    return scenario


def flood(seed):
    """A dam break, a flood wave or a tide, from any kind of start, with lateral flows."""
    rng, scenario, length, beds = frame(seed)
    duration, kind = scenario["duration"], rng.choice(["dam", "dam", "wave", "tide"])
    scenario["downstream"] = outlet(rng, scenario, beds[-1])
    if kind == "dam":
        dam = rng.uniform(0.1, 0.6) * length
        base = [{"depth": rng.uniform(0.05, 2)}] if rng.random() < 0.3 else []
        scenario["initial"] = base + [{"to": dam, "level": beds[0] + rng.uniform(1, 25)}]
        if rng.random() < 0.3:
            scenario["downstream"] = {"type": "wall"}
    elif kind == "wave":
        base, peak = rng.choice([0, 0.5, 20]), rng.choice([10, 300, 3000])
        scenario["initial"] = rng.choice(["dry", "steady"])
        scenario["upstream"] = {"type": "discharge",
                                "value": [[0, base], [duration / 5, peak], [duration / 2, base]]}
    else:
        levels = [[duration * k / 4, beds[-1] + (4 if k % 2 else -0.5)] for k in range(5)]
        scenario["downstream"] = {"type": "level", "value": levels}
    if rng.random() < 0.3:
        scenario["inflows"] = [{"x": rng.uniform(0, length), "discharge": rng.uniform(-20, 40)},
                               {"from": length / 4, "to": length / 2,
                                "discharge": [[0, 0], [duration, rng.uniform(-10, 30)]]}]
    return scenario


def raised(scenario, height):
    """The same scenario on a datum `height` lower."""
    moved = copy.deepcopy(scenario)
    for section in moved["channel"]["sections"]:
        if "bed" in section:
            section["bed"] += height
        for point in section.get("points", []):
            point[1] += height
    for zone in moved.get("initial", []):
        if isinstance(zone, dict) and "level" in zone:
            zone["level"] += height
    for end in (moved.get("upstream", {}), moved["downstream"]):
        for row in end.get("table", []):
            row[0] += height
        if end.get("type") == "level":
            value = end["value"]
            end["value"] = ([[t, z + height] for t, z in value] if isinstance(value, list)
                            else value + height)
    return moved
