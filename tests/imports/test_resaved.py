"""A file as people really save it gives what the clean one does."""
import csv
import io
import json
import re

import pytest

from files import imported, part, refusal, sample
from program import command, dam_break

OPTIONS = {"alder.g01": ("--units", "si", "--reach", "Alder Brook")}
TABLES = ["sections.csv", "inflow.csv", "storage.csv", "gauge.rdb", "rating.rdb"]

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big, unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: ("# Rivière\n" + text.replace("m3", "m³")).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "empty lines": lambda text: text.replace("\n", "\n\n"),
    "blanks at line ends": lambda text: text.replace("\n", "  \n"),
    "title": lambda text: '"Alder" Brook, survey of 2030\n\n' + text,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", ["alder.g01", "alder.geo", *TABLES])
def test_any_format(name, saving):
    options = OPTIONS.get(name, ())
    assert part(SAVINGS[saving](sample(name)), *options) == part(sample(name), *options)


@pytest.mark.parametrize("name", ["alder.g01", "alder.geo", *TABLES])
def test_letter_case(name):
    options = OPTIONS.get(name, ())
    assert json.dumps(part(sample(name).swapcase(), *options)).lower() == json.dumps(
        part(sample(name), *options)).lower()


def written(rows, separator, **more):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **more).writerows(rows)
    return text.getvalue()


def each_cell(rows, pattern, replacement):
    return [[re.sub(pattern, replacement, cell) for cell in row] for row in rows]


def with_commas(rows):
    return each_cell(rows, r"^(\d+)\.(\d)", r"\1,\2")


DATE = r"^(\d{4})-(\d\d)-(\d\d)"
SHEETS = {
    "tabs": lambda rows: written(rows, "\t"),
    "commas, all quoted": lambda rows: written(rows, ",", quoting=csv.QUOTE_ALL),
    "semicolons": lambda rows: "sep=;\n" + written(with_commas(rows), ";"),
    "tabs and decimal commas": lambda rows: written(with_commas(rows), "\t"),
    "commas and decimal commas": lambda rows: written(with_commas(rows), ","),
    "blanks after commas": lambda rows: written(rows, ",").replace(",", ", "),
    "columns reversed": lambda rows: written([row[::-1] for row in rows], ";"),
    "margins": lambda rows: written([[""] * 9, *(["", *row, ""] for row in rows), [""] * 9], ","),
    "details above": lambda rows: written([["Date", "2030-01-01"], ["Station", "12"], *rows], ";"),
    "dotted dates": lambda rows: written(each_cell(rows, DATE, r"\3.\2.\1"), ";"),
    "named months": lambda rows: written(
        each_cell(rows, DATE, lambda m: f"{m[3]}-{'Mar' if m[2] == '03' else 'Nov'}-{m[1]}"), ","),
}


@pytest.mark.parametrize("saving", SHEETS)
@pytest.mark.parametrize("name", TABLES)
def test_through_a_spreadsheet(name, saving):
    lines = sample(name).splitlines(keepends=True)
    notes = "".join(line for line in lines if line.startswith("#"))
    rows = list(csv.reader((line for line in lines if not line.startswith("#")),
                           delimiter="," if name.endswith("csv") else "\t"))
    assert part(notes + SHEETS[saving](rows)) == part(sample(name))


def test_the_clean_tables_are_read_rightly():
    assert part(sample("storage.csv"))["table"] == [
        [112.5, 0], [118, 850500], [124, 3200000], [130, 7400250]]
    assert part(sample("inflow.csv")) == {
        "units": "si", "start_time": "2030-03-12T22:00:00Z",
        "value": [[0, 12.5], [21600, 180.25], [43200, 1240.5], [93600, 95]]}


@pytest.mark.parametrize("name, encoding", [("Pont d’Été", "cp1252"), ("Мост", "cp1251"),
                                            ("橋", "cp932")])
def test_names_in_code_pages(name, encoding):
    data = sample("sections.csv").replace("XS1", name).encode(encoding)
    assert "--encoding" in imported(data)[1]
    assert part(data, "--encoding", encoding)["channel"]["sections"][0]["name"] == name


def test_utf_16_that_is_cut_short():
    assert "Line 5: " in refusal(sample("inflow.csv").encode("utf-16")[:-3])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_scenarios(api, tmp_path, encoding):
    scenario = dam_break(20, name="Überfall 🌊")
    data = json.dumps(scenario, ensure_ascii=False).encode(encoding)
    assert api.get(api.finish(data) + "/scenario") == scenario
    (tmp_path / "s.json").write_bytes(data)
    assert json.loads(command("check", tmp_path / "s.json").stdout)["name"] == scenario["name"]
