"""HEC-RAS and Mascaret geometry, from the file to a run."""
import json
import shutil

import pytest

from files import FILES, imported, part, refusal, sample
from program import command, inflow, named, peaks, run, structure

ALDER = sample("alder.g01")
WHOLE = ("--units", "si", "--reach", "Alder Brook")


def test_a_hec_ras_river():
    found, warnings = imported(ALDER, *WHOLE)
    sections = {each["name"]: each for each in found["channel"]["sections"]}
    assert {name: each["x"] for name, each in sections.items()} == {
        "6000": 0, "5000.*": 1000, "4000": 2000, "3800": 2200, "3150": 2850, "3000": 3000,
        "1600": 4400, "1500": 4500, "0": 6000}
    assert sections["3000"] == {
        "name": "3000", "x": 3000, "shape": "surveyed", "banks": [120, 160],
        "expansion": 0.3, "contraction": 0.1,
        "points": [[0, 127.5], [40, 111.5], [120, 108.5], [130, 105.5], [150, 105.5], [160, 108.5],
                   [260, 109.5], [300, 127.5]],
        "manning": [[0, 0.07], [120, 0.035], [160, 0.06]],
        "levees": {"left": {"station": 100, "elevation": 111}}}
    assert sections["5000.*"]["plain_lengths"] == [900, 1100]
    assert sections["1600"]["ineffective"] == [
        {"from": 0, "to": 110, "elevation": 109},
        {"from": 170, "to": 300, "elevation": 109.5, "permanent": True}]
    assert sections["1500"]["obstructions"] == [{"from": 200, "to": 230, "elevation": 115}]
    # The crest meets the valley's sides at stations 25 and 260 + 40 * 8 / 18.
    assert found["structures"] == [{
        "type": "dam", "name": "3900", "x": 2095, "crest": 120, "crest_coefficient": 1.66,
        "step": True, "crest_length": pytest.approx(260 + 40 * 8 / 18 - 25 - 20),
        "spillway": {"crest": 117, "width": 20, "coefficient": 1.66},
        "flank": [[0, 120], [130, 120], [130, 117], [150, 117], [150, 120], [300, 120]]}]
    assert "bridge at station 1550" in warnings and "junction above x = 3000" in warnings


def test_it_runs_a_steady_flow_and_a_dam_break():
    river = {**part(ALDER, *WHOLE), "upstream": inflow(40), "duration": 3600,
             "output": {"gauges": [{"name": "pool", "x": 2050}, {"name": "end", "x": 6000}]}}
    steady = run(river)
    assert peaks(steady, "pool")["max_level"] == pytest.approx(
        117 + (40 / 1.66 / 20) ** (2 / 3), abs=0.005)
    assert peaks(steady, "end")["max_discharge"] == pytest.approx(40, rel=1e-3)
    river["structures"][0]["breach"] = {"mode": "piping", "start": {"time": 0}, "bottom": 109,
                                        "estimate": "froehlich-2008"}
    broken = run(river)
    assert structure(broken, "3900")["max_discharge"] > peaks(broken, "end")["max_discharge"] > 150


CREST = ALDER[ALDER.index("#Inline"):ALDER.index("IW Dist")]


def test_other_crests():
    def crest(*points):
        row = "".join(f"{value:8}" for value in points)
        text = ALDER.replace(CREST, f"#Inline Weir SE= {len(points) // 2}\n{row}\n")
        return part(text, *WHOLE)["structures"][0]

    level = crest(0, 111, 300, 111)
    assert (level["type"], level["crest"], level["width"]) == ("weir", 111, 40)
    notched = crest(0, 120, 130, 120, 140, 116, 150, 120, 300, 120)
    for level, flow in notched["spillway"]["table"]:
        if level <= 120:  # a V of 2.5 to 1
            assert flow == pytest.approx(1.66 * 0.8 * 2.5 * (level - 116) ** 2.5, rel=1e-6)


@pytest.mark.parametrize("points", [
    (0, 111, 300, 111), (125, 111, 155, 111), (0, 112, 130, 112, 140, 110, 150, 112, 300, 112),
    (60, 114, 130, 114, 130, 111, 200, 111)])
def test_a_flood_passes_over_the_crest_and_the_ground_beyond_it(points):
    """Whether it becomes a weir or a dam. The river below is lowered, so that nothing drowns."""
    row = "".join(f"{value:8}" for value in points)
    river = part(ALDER.replace(CREST, f"#Inline Weir SE= {len(points) // 2}\n{row}\n"), *WHOLE)
    above = named(river["channel"]["sections"], "4000")
    below = [{"x": x, "bed": bed, "shape": "rectangular", "width": 300, "manning": 0.03}
             for x, bed in ((2200, 90), (3000, 89))]
    result = run({**river, "channel": {"sections": [above, *below]}, "upstream": inflow(1500),
                  "duration": 10, "grid": {"cells": 200}})
    crest = list(zip(points[::2], points[1::2]))
    level = structure(result, "3900")["max_headwater"]
    ground = [height_on(above["points"], (k + 0.5) / 10) for k in range(3000)]
    barrier = [max(z, height_on(crest, (k + 0.5) / 10)) for k, z in enumerate(ground)]

    def over(line, surface, power):
        return sum(max(surface - z, 0) ** power for z in line) / 10

    area = over(ground, level, 1)
    if over(barrier, level, 1) < 0.7 * area:
        assert 1.66 * over(barrier, level, 1.5) == pytest.approx(1500, rel=2e-3)
    else:  # the opening is most of the valley, so the velocity head counts in part
        energy = level + 1.5 * (1500 / area) ** 2 / (2 * 9.81)  # 1.5 for uneven speeds
        assert 1.66 * over(barrier, level, 1.5) < 1500 < 1.66 * over(barrier, energy, 1.5)


def height_on(line, station):
    return next((z0 + (z1 - z0) * (station - s0) / (s1 - s0)
                 for (s0, z0), (s1, z1) in zip(line, line[1:]) if s0 <= station < s1), 0)


def test_fields_that_touch_and_zones_without_width():
    text = ALDER.replace("       0     134      40     118", "-100.125134.0625      40     118")
    text = text.replace("#Mann= 3 , 0 , 0 \n       0     .07       0     120",
                        "#Mann= 3 ,-1\n     120       0       0     120", 1)
    first = part(text, *WHOLE)["channel"]["sections"][0]
    assert first["points"][0] == [-100.125, 134.0625]
    assert first["manning"] == [[-100.125, 0.035], [160, 0.06]]


@pytest.mark.parametrize("line, words", [
    ("#XS Lid= 2", "lid"), ("Ice Thickness=0,.3,0", "ice"), ("Skew Angle= 30", "skew"),
    ("Pilot Channel=1,2", "pilot"), ("Sediment Elevation=113", "sediment")])
def test_what_is_not_modelled_is_named(line, words):
    warnings = imported(ALDER.replace("Bank Sta", line + "\nBank Sta", 1), *WHOLE)[1]
    assert f"At station 6000 the {words}" in warnings


def test_reaches():
    listed = refusal(ALDER, "--units", "si")
    assert '"Alder Brook,Upper", "Mill Race,Race" or "Alder Brook,Lower"' in listed
    for names in (["mill race,race", "--reach", "Lower"], ["Race; Alder Brook, Lower"]):
        sections = part(ALDER, "--units", "si", "--reach", *names)["channel"]["sections"]
        assert [each["x"] for each in sections[:3]] == [0, 400, 460]
    assert "No junction" in refusal(ALDER, "--units", "si", "--reach", "Upper;Race")
    assert "no reach" in refusal(ALDER, "--units", "si", "--reach", "Middle")


def test_units_are_never_guessed(tmp_path):
    assert "--units" in refusal(ALDER, *WHOLE[2:])
    geometry = shutil.copy(FILES / "alder.g01", tmp_path / "A.G01")
    for project, options, units in (("Proj Title=a\r\nEnglish Units\r\n", (), "us"),
                                    ("Proj Title=a\nEnglish Units", ("--units", "si"), None),
                                    ('PROJCS["x",UNIT["Meter",1]]', (), None)):
        (tmp_path / "A.PRJ").write_text(project)
        done = command("import", geometry, *WHOLE[2:], *options)
        assert json.loads(done.stdout)["units"] == units if units else "--units" in done.stderr


@pytest.mark.parametrize("old, new, words", [
    ("       0     134", "0     134", "Line 15: |8 characters"),
    ("     134", "    1e4x", "Line 15: |1e4x"),
    ("#Sta/Elev= 8", "#Sta/Elev= 9", "Line 14: |Point 9"),
    ("#Sta/Elev= 8", "#Sta/Elev= 7", "Line 16: |more numbers"),
    ("1000,1000,1000", "1000,,1000", "Line 13: |no channel length"),
    ("Type RM Length L Ch R = 1 ,5000.*", "", "Line 23: |no \"Type RM"),
    ("END DESCRIPTION:", "", "no END DESCRIPTION")])
def test_a_damaged_geometry(old, new, words):
    message = refusal(ALDER.replace(old, new, 1), *WHOLE)
    assert all(word in message for word in words.split("|")), message


def test_mascaret():
    sections = part(sample("alder.geo"))["channel"]["sections"]
    assert [{**each, "banks": [120, 160]}
            for each in part(sample("sections.csv"))["channel"]["sections"]] == sections
    mapped = "".join(line + (" 1 2 3 4 AXE 5 6\n" if "PROFIL" in line else " 7.5 8.5\n")
                     for line in sample("alder.geo").splitlines())
    assert part(mapped)["channel"]["sections"] == sections
    assert part(mapped, "--units", "us")["channel"]["sections"][1]["x"] == pytest.approx(8202.1)
    assert "Line 10: " in refusal(sample("alder.geo").replace("XS2", "XS 2"))
    assert "Line 3: " in refusal(sample("alder.geo").replace("118.5", "nan"))
    two = sample("alder.geo").replace("Alder XS3", "Elm XS3")
    assert '"Alder" or "Elm"' in refusal(two)
    assert part(two, "--reach", "Alder;Elm")["channel"]["sections"] == sections


def test_over_http(api):
    reply = api.request("POST", "/v1/import?units=si&reach=Alder%20Brook", ALDER.encode("utf-16"))
    assert (reply.json["scenario"], reply.json["kind"]) == (part(ALDER, *WHOLE), "sections")
    assert {"junction", "not_modelled"} == {each["code"] for each in reply.json["warnings"]}
    asked = api.request("POST", "/v1/import?reach=Lower", ALDER)
    assert (asked.status, asked.json["option"], asked.json["choices"]) == (
        422, "units", ["si", "us"])
    assert api.request("POST", "/v1/import?units=cubits", ALDER).status == 400
    assert api.request("POST", "/v1/import", "hours,flow\n0,1\n1,x").json["line"] == 3
