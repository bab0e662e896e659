"""Seeded random scenarios of the kinds that engineers bring, and some that are nastier."""
import copy
import random
from math import sqrt

from exact import G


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


def bed_at(scenario, x):
    sections = scenario["channel"]["sections"]
    a, b = next((a, b) for a, b in zip(sections, sections[1:]) if a["x"] <= x < b["x"])
    return bed_of(a) + (bed_of(b) - bed_of(a)) * (x - a["x"]) / (b["x"] - a["x"])


def dam(rng, name, x, bed, start):
    height = rng.uniform(4, 30)
    mode = rng.choice(["overtopping", "piping", "instantaneous"])
    breach = {"mode": mode, "start": start(bed + height), "bottom": bed + rng.choice([0, 1.5])}
    if mode != "instantaneous" and rng.random() < 0.5:
        breach["estimate"] = rng.choice(["froehlich-2008", "froehlich-1995", "von-thun-gillette",
                                         "macdonald"])
    else:
        breach.update(width=rng.uniform(2, 3 * height), side_slope=rng.choice([0, 1]),
                      formation_time=0 if mode == "instantaneous" else rng.uniform(30, 1500))
    made = {"type": "dam", "name": name, "x": x, "crest": bed + height, "breach": breach,
            "level": bed + height * rng.uniform(0.6, 1)}
    if rng.random() < 0.5:
        made["spillway"] = rng.choice([{"crest": bed + 0.8 * height, "width": 8},
                                       {"table": [[bed + 0.7 * height, 0], [bed + height, 60]]}])
    return made


def with_storage(rng, made, bed):
    height, power = made["crest"] - bed, rng.uniform(1, 3)
    volume = height**3 * 10 ** rng.uniform(0.5, 3.5)
    return {**made, "storage": [[bed + height * k / 8, volume * (k / 8) ** power]
                                for k in range(13)]}


def dammed(seed):
    """Any river with any structures, of which some may never see water."""
    rng, scenario, length, beds = frame(seed)
    duration = scenario["duration"] = 2 * scenario["duration"]
    structures = []

    def start(crest):
        return rng.choice([{"time": rng.uniform(0, duration / 4)}, {"level": crest + 0.2}])

    if rng.random() < 0.6:
        structures.append(with_storage(rng, dam(rng, "top", 0, beds[0], start), beds[0]))
    for k in rng.sample(range(1, 10), rng.randint(1, 3)):
        x = length * k / 10
        bed, kind = bed_at(scenario, x), rng.choice(["dam", "weir", "gate", "loss"])
        structures.append(dam(rng, str(k), x, bed, start) if kind == "dam" else {
            "type": kind, "name": str(k), "x": x, **{
                "weir": {"crest": bed + rng.uniform(0, 3), "width": rng.uniform(2, 80)},
                "gate": {"sill": bed + rng.uniform(0, 1), "width": rng.uniform(2, 30), "opening": [
                    [duration * j / 4, rng.choice([0.2, 3] + [0] * j)] for j in range(4)]},
                "loss": {"coefficient": rng.choice([0, 0.5, 30])}}[kind]})
    base = rng.choice([0, 3, 30])
    scenario.update(structures=structures, initial=rng.choice(["dry", "steady"]),
                    downstream=outlet(rng, scenario, beds[-1]), upstream={
                        "type": "discharge",
                        "value": [[0, base], [duration / 3, rng.choice([base, 400])]]})
    return scenario


def breached(seed):
    """One dam above a valley that its grid resolves, as a study would have it."""
    rng = random.Random(seed)
    slope, width = rng.choice([0.001, 0.004, 0.02]), rng.uniform(20, 200)
    made = dam(rng, "dam", 0, 100, lambda crest: {"time": rng.uniform(0, 100)})
    sections = [{"x": x, "bed": 100 - slope * x, "shape": "trapezoidal", "side_slope": 3,
                 "width": width * rng.uniform(0.7, 1.4)} for x in (-3000, 0, 2000, 4000)]
    if rng.random() < 0.6:
        made, sections = with_storage(rng, made, 100), sections[1:]
    return {"channel": {"manning": 0.045, "sections": sections}, "structures": [made],
            "upstream": {"type": "discharge", "value": rng.choice([0, 10])}, "duration": 5000,
            "output": {"profile_times": [], "gauges": [{"name": "town", "x": 1500}]}}


def lowland_section(rng, x, plain, kind):
    """A channel between wide plains that are nearly flat. `kind` holds for the whole river."""
    main, depth = kind["width"] * rng.uniform(0.7, 1.4), kind["depth"] * rng.uniform(0.6, 1.9)
    left, right = (kind["plains"] * rng.uniform(0.3, 1.5) for _ in range(2))
    tilts = [kind["tilt"] * rng.uniform(-0.3, 1) for _ in range(2)]
    points = [[-left - 40, 30], [-left, tilts[0]], [0, 0], [0.15 * main, -0.8 * depth],
              [0.6 * main, -depth], [main, 0], [main + right, tilts[1]], [main + right + 40, 30]]
    section = {"x": x, "shape": "surveyed", "points": [[s, plain + z] for s, z in points]}
    if kind["zones"]:
        section["manning"] = [[points[0][0], 0.07], [0, 0.03], [main, 0.05]]
    if kind["banks"]:
        section["banks"] = [0, main]
    if rng.random() < kind["levees"]:
        side, station = rng.choice([("left", -0.1 * left), ("left", 0), ("right", main + 5)])
        section["levees"] = {side: {"station": station, "elevation": plain + rng.uniform(0.5, 4)}}
    if rng.random() < kind["ineffective"]:
        section["ineffective"] = [{**rng.choice([{"to": -0.2 * left}, {"from": main}]),
                                   "elevation": plain + rng.uniform(0.3, 5),
                                   "permanent": rng.random() < 0.3}]
    if kind["losses"]:
        section.update(contraction=0.1, expansion=0.3)
    return section


def lowland_river(rng):
    """Gives the channel, its slope and its kind. The plain is at level 50 where x is 0."""
    length, count = rng.choice([4000, 12000]), rng.randint(3, 14)
    slope = rng.choice([0.0002, 0.0006, 0.002, 0.005])
    kind = {"width": rng.uniform(12, 70), "depth": rng.uniform(1.5, 4),
            "plains": rng.choice([60, 300, 1200]), "tilt": rng.choice([0, 0, 0.1, 1.5]),
            **{key: rng.random() < 0.7 for key in ("zones", "banks", "losses", "meanders")},
            **{key: rng.choice([0, 0, 0.4, 1]) for key in ("levees", "ineffective")}}
    places = [length * (k + (0 < k < count) * rng.uniform(-0.3, 0.3)) / count
              for k in range(count + 1)]
    sections = [lowland_section(rng, x, 50 - slope * x, kind) for x in places]
    for section, reach in zip(sections, (b - a for a, b in zip(places, places[1:]))):
        if kind["meanders"]:
            section["plain_lengths"] = [reach * rng.uniform(0.5, 1.2) for _ in range(2)]
    return {"manning": 0.04, "sections": sections}, slope, kind


def conduit(rng, channel):
    """Puts a box under an embankment, between two copies of a section."""
    sections = channel["sections"]
    k = rng.randrange(1, len(sections) - 1)
    open_ = sections[k]
    box = {"shape": "box", "bed": bed_of(open_), "width": rng.uniform(4, 20),
           "height": rng.uniform(1.5, 4), "manning": 0.014}
    x, beyond = open_["x"], open_["x"] + 0.15 * (sections[k + 1]["x"] - open_["x"])
    sections[k + 1:k + 1] = [{**box, "x": x}, {**box, "x": beyond}, {**open_, "x": beyond}]


def lowland(seed):
    """A flood or a breach on a river with plains, levees, ineffective areas, weirs and conduits."""
    rng = random.Random(seed)
    channel, slope, kind = lowland_river(rng)
    sections = channel["sections"]
    length, duration = sections[-1]["x"], sections[-1]["x"] * rng.choice([1, 2])
    bankfull = 0.7 * kind["width"] * kind["depth"] ** (5 / 3) * slope ** 0.5 / 0.035
    base, highest = bankfull * rng.choice([0, 0.1, 0.5]), bankfull * rng.choice([1.1, 2, 6, 25])
    scenario = {"channel": channel, "duration": duration, "structures": [],
                "grid": {"cells": rng.choice([100, 250])}, "output": {"profile_times": []},
                "upstream": {"type": "discharge", "value": [
                    [0, base], [duration * rng.choice([0.05, 0.3]), highest],
                    [0.7 * duration, base]]}}
    if rng.random() < 0.4:
        bed = bed_of(sections[0])
        made = dam(rng, "top", 0, bed, lambda crest: {"time": duration / 20})
        scenario["structures"].append(with_storage(rng, made, bed))
        scenario.update(upstream={"type": "wall"}, inflows=[{"x": length / 200, "discharge": base}])
    if rng.random() < 0.3:
        x = length * rng.uniform(0.2, 0.8)
        scenario["structures"].append({
            "type": "weir", "name": "weir", "x": x, "width": kind["width"] * rng.uniform(0.3, 1),
            "crest": bed_at(scenario, x) + rng.uniform(0.3, 2),
            "flank": 50 - slope * x + rng.random()})
    elif rng.random() < 0.1:
        conduit(rng, channel)
    return scenario


def usual(seed):
    """One of the kinds above, on the grid that Freshet chooses."""
    kinds = flood, dammed, lowland, lowland, steady, breached, lowland, flood, dammed
    scenario = kinds[seed % len(kinds)](seed)
    if all(each["shape"] != "box" for each in scenario["channel"]["sections"]):
        scenario.pop("grid", None)  # with a conduit it would take a minute
    scenario["output"] = {"profile_times": [], "hydrograph_interval": scenario["duration"] / 20}
    return scenario


def growth(scenario, result):
    """For `lowland`: the share by which the greatest discharge exceeds all that has come in."""
    dams = [each for each in result["summary"]["structures"] if each["type"] == "dam"]
    came = (dams[0]["max_discharge"] + scenario["inflows"][0]["discharge"] if dams
            else scenario["upstream"]["value"][1][1])
    return max(result["envelope"]["max_discharge"]) / (came + 1e-9) - 1


def overspeed(result):
    """The greatest speed, over twice that of free fall: the front of a dam break in a dry V."""
    envelope = result["envelope"]
    highest = max(envelope["max_level"] + [each["max_headwater"]
                                           for each in result["summary"]["structures"]])
    free_fall = sqrt(2 * G * (highest - min(envelope["bed"])))
    return max(envelope["max_velocity"]) / (2 * free_fall + 1e-9)
