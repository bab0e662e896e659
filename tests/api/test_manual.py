"""What the README and the manual show must work as it stands."""
import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import validation
from program import PROGRAM, ROOT, run, warnings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture
def shell(api, tmp_path):
    """Runs a script beside the examples, and gives what it prints."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "build").symlink_to(Path(PROGRAM).parent)

    def run_script(script):
        done = subprocess.run(["bash", "-eo", "pipefail"], cwd=tmp_path, capture_output=True,
                              input=script.replace(":8080", f":{api.port}"), text=True,
                              env={**os.environ, "PATH": "build:" + os.environ["PATH"]})
        assert done.returncode == 0, done.stderr
        return done

    return run_script


def test_the_readmes_curl_example(shell):
    script = next(block for block in blocks("README.md", "sh") if "curl" in block)
    job, *table = shell(script).stdout.splitlines()
    assert json.loads(job)["status"] == "succeeded"
    assert "Town" in [row["name"] for row in csv.DictReader(table)]


def test_the_first_study_gives_what_it_shows(shell, tmp_path):
    done = shell("".join(blocks("docs/first-study.md", "sh")))
    assert done.stderr == ""
    page = (ROOT / "docs" / "first-study.md").read_text()
    head, _, *shown = ([cell.strip() for cell in line.split("|")[1:-1]]
                       for line in re.findall(r"(?m)^\|.*", page))
    table = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert [[row[key] for key in head] for row in table] == shown
    arrival, check = map(json.loads, done.stdout.splitlines())
    assert f"{arrival['p5'] / 60:.0f} to {arrival['p95'] / 60:.0f} minutes" in page
    assert check["error"] < 60


def test_the_apis_curl_example(shell):
    succeeded, *table = shell(blocks("docs/api.md", "sh")[0]).stdout.splitlines()
    assert succeeded == "true"
    assert [row["gauge"] for row in csv.DictReader(table)] == ["Town"] * 20


def test_the_apis_python_example(shell):
    client = f"{sys.executable} - %s <<'END'\n{blocks('docs/api.md', 'python')[0]}END\n"
    assert re.search(r"(?m)^Town [\d.]+ [\d.]+ H\d$",
                     shell(client % "examples/sunny-day-failure.json").stdout)
    assert "/channel: " in shell("echo {} > empty.json\n! " + client % "empty.json").stderr


@pytest.mark.parametrize("text", [block for page in PAGES for block in blocks(page, "json")],
                         ids=lambda _: "block")
def test_the_manuals_scenarios(text):
    assert not warnings(run(json.loads(text)))


def test_the_manuals_imports(shell):
    printed = shell(blocks("docs/importing.md", "sh")[0]).stdout
    assert printed.count('"units"') == 3 and "[0, 516.5]" in printed


def test_the_manuals_tokens(shell, start, tmp_path):
    shell(blocks("docs/operating.md", "sh")[0].splitlines()[0])
    tokens = dict(map(str.split, (tmp_path / "tokens").read_text().splitlines()))
    daemon = start("--token-file", tmp_path / "tokens")
    assert daemon.request("GET", "/v1/jobs").status == 401
    daemon.headers = {"Authorization": "Bearer " + tokens["read"]}
    assert daemon.get("/v1/jobs")["jobs"] == []


@pytest.mark.long
def test_the_validation_page_has_todays_figures():
    """If not, run tests/validation/run."""
    page = (ROOT / "docs" / "validation.md").read_text()
    assert validation.error_table(validation.profiles()) in page
    assert validation.order_table(validation.refinements()) in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-")
                          for each in headings], path
