"""What the README and the manual show must work as it stands."""
import csv
import json
import re
import subprocess

import pytest

from program import PROGRAM, ROOT, run, warnings


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", path.read_text(), re.DOTALL)


def test_the_readmes_curl_example(api):
    script = next(block for block in blocks(ROOT / "README.md", "sh") if "curl" in block)
    printed = subprocess.run(["sh", "-e"], input=script.replace(":8080", f":{api.port}"), cwd=ROOT,
                             capture_output=True, text=True, check=True).stdout
    job, *table = printed.splitlines()
    assert json.loads(job)["status"] == "succeeded"
    assert "Town" in [row["name"] for row in csv.DictReader(table)]


@pytest.mark.parametrize("text", [block for page in sorted((ROOT / "docs").glob("*.md"))
                                  for block in blocks(page, "json")], ids=lambda _: "block")
def test_the_manuals_scenarios(text):
    assert not warnings(run(json.loads(text)))


def test_the_manuals_imports():
    script = blocks(ROOT / "docs" / "importing.md", "sh")[0].replace("build/freshet", PROGRAM)
    printed = subprocess.run(["sh", "-e"], input=script, cwd=ROOT, capture_output=True, text=True,
                             check=True).stdout
    assert printed.count('"units"') == 3 and "[0, 516.5]" in printed
