"""Tables: what their headers, numbers and dates mean, and what is refused."""
import math

import pytest

from files import imported, part, refusal, sample

FOOT = 0.3048


def close(rows):
    return [pytest.approx(row, rel=1e-9) for row in rows]


@pytest.mark.parametrize("header, seconds, units, size", [
    ("time (s),discharge (m3/s)", 1, "si", 1), ("TIME_MIN,FLOW_M3_S", 60, "si", 1),
    ("t [h],Q [m³/s]", 3600, "si", 1), ("Hours,Q (m^3 s-1)", 3600, "si", 1),
    ("Time (days),Inflow l/s", 86400, "si", 1e-3), ("Day,Flow (ML/d)", 86400, "si", 1 / 86.4),
    ("Zeit (min),Abfluss (m3/h)", 60, "si", 1 / 3600), ("Temps (h),Débit (m3/s)", 3600, "si", 1),
    ("elapsedHours,flowCfs", 3600, "us", 1), ("hours,North Fork (kcfs)", 3600, "us", 1000),
    ("hours,Flow (1000 cfs)", 3600, "us", 1000), ("hours,Q100 (cfs)", 3600, "us", 1),
    ("hours,Flow 1000 year (cfs)", 3600, "us", 1), ("Time,Flow\nh,cfs", 3600, "us", 1),
    ("Time (h),Stage (cm)\n(h),cm", 3600, "si", 0.01), ("hours,Level (m AOD)", 3600, "si", 1),
    ('hours,"Water level (ft, NAVD88)"', 3600, "us", 1), ("# hours,depth_mm", 3600, "si", 1e-3)])
def test_units_in_headers(header, seconds, units, size):
    found, warnings = imported(header + "\n0,4\n1.5,10\n")
    assert found == {"units": units, "value": close([[0, 4 * size], [1.5 * seconds, 10 * size]])}
    assert not warnings


@pytest.mark.parametrize("volume, size", [
    ("Volume (m3)", 1), ("Storage (1000 m3)", 1e3), ("Storage (x1,000 m³)", 1e3), ("V (ML)", 1e3),
    ("Storage (10^6 m3)", 1e6), ("Volume (10⁶ m³)", 1e6), ("volume_Mm3", 1e6), ("Vol. [hm3]", 1e6),
    ("Capacity (million m3)", 1e6), ("Storage, thousand m3", 1e3), ("Inhalt (Mio. m³)", 1e6),
    ("Storage (acre-feet)", 43560 * FOOT ** 3), ("Storage (1000 ac-ft)", 43560e3 * FOOT ** 3)])
def test_units_of_volume(volume, size):
    table = f"Area (ha);{volume};Pool elevation (m)\n9;7;110\n0;0;100\n"
    assert part(table) == {"units": "si", "table": close([[100, 0], [110, 7 * size]])}


def test_units_are_converted_to_those_asked_for():
    assert part("level (m),flow (m3/s)\n1,0\n2,3\n", "--units", "us", "--datum", "10") == {
        "units": "us", "table": close([[10 + 1 / FOOT, 0], [10 + 2 / FOOT, 3 / FOOT ** 3]])}


@pytest.mark.parametrize("first, second, options, start, seconds", [
    ("2030-03-04T05:06:07.5+01:00", "2030-03-04 04:07Z", (), "2030-03-04T04:06:07.500Z", 52.5),
    ("4.3.2030 5:06", "5.3.2030 5:06", (), "2030-03-04T05:06:00Z", 86400),
    ("12/03/2030", "13/03/2030", (), "2030-03-12T00:00:00Z", 86400),
    ("3/12/2030 12:15 AM", "3/13/2030 1:15 PM", (), "2030-03-12T00:15:00Z", 37 * 3600),
    ("03/04/2030", "03/05/2030", ("--dates", "day-first"), "2030-04-03T00:00:00Z", 30 * 86400),
    ("03/04/2030", "03/05/2030", ("--dates", "month-first"), "2030-03-04T00:00:00Z", 86400),
    ("04MAR2030 2400", "05Mar2030:0100", (), "2030-03-05T00:00:00Z", 3600),
    ("Monday, March 4, 2030", "5-Mar-30", ("--zone", "EST"), "2030-03-04T05:00:00Z", 86400),
    ("2030/03/04 5:00", "203003040600", ("--zone", "+09:30"), "2030-03-03T19:30:00Z", 3600),
    ("47546.25", "47546.5", (), "2030-03-04T06:00:00Z", 21600),
    ("1898812800", "1898812860", (), "2030-03-04T00:00:00Z", 60)])
def test_dates(first, second, options, start, seconds):
    assert part(f"date\tflow (cfs)\n{first}\t1\n{second}\t2\n", *options) == {
        "units": "us", "start_time": start, "value": [[0, 1], [seconds, 2]]}


@pytest.mark.parametrize("text, start, seconds", [
    ("Year,Month,Day,Q (cfs)\n2030,1,31,1\n2030,2,1,2", "2030-01-31T00:00:00Z", 86400),
    ("day,month,year,hour,minute,Q (cfs)\n3,Mar,2030,23,30,1\n4,Mar,2030,0,0,2",
     "2030-03-03T23:30:00Z", 1800),
    ("Date,Hour,Q (cfs)\n2030-03-04,18,1\n2030-03-05,6,2", "2030-03-04T18:00:00Z", 43200),
    ("Time (mm:ss),Q (cfs)\n0:00,1\n1:30,2", None, 90),
    ("Time (hh:mm:ss),Q (cfs)\n0:00:00,1\n1:30:00,2", None, 5400)])
def test_times_in_parts(text, start, seconds):
    found = part(text)
    assert (found.get("start_time"), found["value"]) == (start, [[0, 1], [seconds, 2]])


def test_a_date_and_a_clock_in_two_columns_newest_first():
    found, warnings = imported("Date (dd/mm/yyyy);Time (UTC+1);Q (m3/s)\n"
                               "04/03/2030;0:30;2,5\n03/03/2030;23:00;1\n")
    assert (found["start_time"], found["value"]) == ("2030-03-03T22:00:00Z", [[0, 1], [5400, 2.5]])
    assert not warnings


@pytest.mark.parametrize("cells, values", [
    (("1.234,5", "2.000"), [1234.5, 2000]), (("1,234.5", "2,000"), [1234.5, 2000]),
    (("1\u202f234,5", "\u22120,5"), [1234.5, -0.5]), (("1'234.5", "1E3"), [1234.5, 1000]),
    (("1.250", "0.125"), [1.25, 0.125]), (("1.250.000", "1.250"), [1250000, 1250])])
def test_one_number_settles_the_decimal_mark(cells, values):
    found, warnings = imported("hours;flow (cfs)\n0;{}\n1;{}\n".format(*cells))
    assert [value for _, value in found["value"]] == values and not warnings


SERIES = "hours,flow (cfs)\n"
SURVEY = "chainage (m),station (m),elevation (m)\n"


@pytest.mark.parametrize("text, words", [
    ("date,flow (cfs)\n03/04/2030,1\n03/05/2030,2", 'Line 2: |--dates as "day-first" or "month'),
    ("date,flow (cfs)\n13/04/2030,1\n04/14/2030,2", "Line 3: |04/14/2030|not a date like"),
    ("date,flow (cfs)\n2030-02-30,1\n2030-03-01,2", "Line 2: |not a date"),
    ("date,flow (cfs)\n30/03/14,1\n30/03/15,2", '--dates as "day-first" or "year-first"'),
    ("date,flow (cfs)\n2030-10-27 2:30,1\n2030-10-27 2:45,1\n2030-10-27 2:40,1", "Line 4: |clocks"),
    ("hours;flow (cfs)\n0;500\n1;1.200", "Line 3: |1.200|--decimal"),
    ("hours\tflow (cfs)\n0\t500\n1\t1,200", "Line 3: |1,200|--decimal"),
    ("hours;flow (cfs)\n0;1,5\n1;2.5", "Line 3: |another decimal mark"),
    ("time,flow (cfs)\n47546.25,1\n47546.5,2", "serial|--time-unit"),
    ("time (years),flow (cfs)\n0,1\n1,2", "--time-unit"),
    (SERIES + "0,12,5\n1,13,5", "Line 2: |3 cells"),
    (SERIES + "0,1\n\n1,about 2", "Line 4: |about 2"),
    (SERIES + "0,1\n0,2", "Line 3: |stands still"),
    (SERIES + '0,1\n1,"2\n2,3', "Line 3: |never closed"),
    ("hours,flow (buckets)\n0,1\n1,2", "Line 1: |buckets"),
    ("hours,flow (m3/s/km2)\n0,1\n1,2", "Line 1: |km2"),
    ("level (m) (ft),volume (m3)\n0,1\n1,2", "Line 1: |not clear"),
    ("level (m),volume (10^4 m3)\n0,1\n1,2", "Line 1: |not clear"),
    ("hours,inflow (cfs),outflow (cfs)\n0,1,2", '--column as "inflow (cfs)" or "outflow (cfs)"'),
    ("level,volume,discharge\n1,0,0\n2,1,1", '--as with "storage" or "rating"'),
    ("1\t2\n3\t4", "--as"),
    ("level (m),volume 10*6 m3\n0,1\n1,2", "not clear"),
    ("level (m),volume lakh m3\n0,1\n1,2", "not clear"),
    ("month,day,flow (cfs)\n1,30,1\n1,31,2", "a year, a month and a day"),
    ("year,month,day,flow (cfs)\n2030,2,28,1\n2030,2,29,2", "Line 3: |not a day of that month"),
    ("date,hour,flow (cfs)\n2030-01-01,0,1\n2030-01-02,30,2", "Line 3: |time of day"),
    ("name,x,y,z\na,8.5401,47.3,9\na,8.5403,47.3,5\na,8.5409,47.3,9", "Line 2: |longitude"),
    ("level (m),volume (m3)\n1,0\n2,5\n3,4\n4,9", "Line 4: |must rise"),
    (SURVEY + "0,0,5\n0,9,-9999\n", "Line 3: |-9999"),
    (SURVEY + "0,0,5\n0,9,4\n7,0,5\n7,9,4\n0,12,5\n0,15,6", "Line 6: |begun before"),
    (SURVEY + "0,0,5\n0,9,4\n7,0,5", "Line 4: |only one point"),
    (SURVEY + "0,0,5\n0,9,4", "two sections"),
    ("PK\x03\x04 a workbook", "Save the sheet as CSV"), ("\n \n", "empty"),
    ("".join(map(chr, range(128))), "not text"), ("Dear colleague,\nhello", "no rows of values")])
def test_refusals(text, words):
    message = refusal(text)
    assert all(word in message for word in words.split("|")), message


@pytest.mark.parametrize("text, options, words", [
    ("time,flow (cfs)\n0,1\n60,2", (), "seconds|--time-unit"),
    ("hours,flow\n0,1\n1,2", (), "m3/s|--units"),
    ("date,flow (cfs)\n2030-01-01 0:00,1", (), "UTC|--zone"),
    ("date,flow (cfs)\n13/01/30,1", (), "2030-01-13|--dates"),
    ("hours;flow (cfs)\n0;1,200", (), "1,200|--decimal"),
    (SERIES + "0,1\n1,\n2,-9999\n3,2", (), "Line 5: |3 hours|2 of the rows"),
    (SERIES + "0,1\n1,2\nTotal,3\nSource: a logger", (), "Line 4: |Line 5: "),
    ("1\t2\n3\t4", ("--as", "storage"), "level and volume"),
    (SURVEY + "0,0,5\n0,9,4\n7,0,6\n7,9,5", (), "bed rises|--chainage|--manning")])
def test_what_is_assumed_is_said(text, options, words):
    warnings = imported(text, *options)[1]
    assert all(word in warnings for word in words.split("|")), warnings


def test_options_are_checked():
    assert '"point" or "comma"' in refusal(SERIES + "0,1", "--decimal", "dot")
    assert "does not apply" in refusal(SERIES + "0,1", "--reach", "Upper")
    assert "no level" in refusal(SERIES + "0,1", "--datum", "3")
    assert 'Did you mean "--units"' in refusal(SERIES + "0,1", "--unit", "si")
    assert part("hours,in (cfs),out (cfs)\n0,1,2", "--column", "OUT")["value"] == [[0, 2]]


def outlines(found):
    return [(each["x"], each["points"]) for each in found["channel"]["sections"]]


TWO = [(0, [[-5, 3], [0, 1], [4, 3]]), (150, [[-5, 2], [0, 0], [4, 2]])]


@pytest.mark.parametrize("text", [
    "x,y,z\n0,-5,3\n0,0,1\n0,4,3\n150,-5,2\n150,0,0\n150,4,2",
    "Station,Offset,Elev\n0+00,-5,3\n,0,1\n,4,3\n\n1+50,-5,2\n,0,0\n,4,2",
    "z,Station,Distance\n2,4,150\n0,0,150\n2,-5,150\n3,4,0\n1,0,0\n3,-5,0",
    "chainage (km)  x  y\n0  -5  3\n0  0  1\n0  4  3\n0.15  -5  2\n0.15  0  0\n0.15  4  2\n",
    "| ch | sta | z |\n|---|---|---|\n| 0 | -5 | 3 |\n|0|0|1|\n|0|4|3|\n"
    "| ch | sta | z |\n|150|-5|2|\n|150|0|0|\n|150|4|2|"])
def test_layouts_of_sections(text):
    assert outlines(part(text, "--units", "si")) == TWO


def test_chainage_that_grows_upstream_and_roughness():
    found = part("chainage,station,z,n\n20,-5,2,0.06\n20,0,0,0.03\n20,4,2,\n"
                 "170,-5,3,0.04\n170,0,1,0.04\n170,4,3,0.04", "--chainage", "upstream")
    assert outlines(found) == TWO
    assert [each["manning"] for each in found["channel"]["sections"]] == [
        0.04, [[-5, 0.06], [0, 0.03]]]


@pytest.mark.parametrize("header", ["Name;E;N;Z", "section;x;y;z", "XS;Easting;Northing;Level"])
def test_a_survey_on_the_map(header):
    """Three sections of a river that runs at 30 degrees to the grid. One point came last."""
    east, north = math.cos(math.pi / 6), math.sin(math.pi / 6)
    rows = [f"S{x};{5e5 + x * east + s * north:.5f};{6e6 + x * north - s * east:.5f};{z - x / 100}"
            for x in (0, 80, 200) for s, z in ((-6, 9), (0, 5), (10, 9), (2, 6))]
    found, warnings = imported("\n".join([header, *rows]), "--units", "si", "--manning", "0.03")
    assert outlines(found) == [
        (x, close([[s, z - x / 100] for s, z in ((0, 9), (6, 5), (8, 6), (16, 9))]))
        for x in (0, 80, 200)]
    assert "sorted" in warnings and found["channel"]["manning"] == 0.03


def test_a_usgs_series_across_a_change_of_clocks():
    found, warnings = imported(sample("gauge.rdb"))
    assert found == {"units": "us", "start_time": "2030-11-03T05:00:00Z",
                     "value": [[0, 410], [1800, 455], [5400, 1540]]}
    assert "11_00065" in warnings and "1 of the rows" in warnings
    heights, warnings = imported(sample("gauge.rdb"), "--column", "00065")
    assert heights["value"][2] == [3600, 4.4] and "--datum" in warnings
    other = sample("gauge.rdb").replace("00000001", "00000002").replace("11-03", "11-04")
    assert "Another site" in refusal(sample("gauge.rdb") + other)


def test_a_usgs_rating_is_interpolated_in_logarithms():
    """Its three rows lie on 50 (gage height - 1)^2."""
    table = part(sample("rating.rdb"), "--datum", "100")["table"]
    assert (table[0], table[-1]) == ([102, 50], [111, 5000])
    for (low, less), (high, more) in zip(table, table[1:]):
        assert (less + more) / 2 == pytest.approx(50 * ((low + high) / 2 - 101) ** 2, rel=1e-3)
