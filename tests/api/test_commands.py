"""The command line."""
import json
import os
import pty
import subprocess

import pytest

from program import EXAMPLES, PROGRAM, command, dam_break, floods, parse


@pytest.mark.parametrize("arguments, words", [
    ((), "Usage"),
    (("rnu",), 'Did you mean "run"?'),
    (("run",), "one scenario file"),
    (("run", "/nonexistent.json"), "No such file"),
    (("run", EXAMPLES[0], "--csv", "sumary"), 'Did you mean "summary"?'),
    (("run", EXAMPLES[0], "--csv", "ensemble"), 'no "ensemble"'),
    (("run", "-o", "out.json"), '"-o" is not an option'),
    (("serve", "--port", "1"), "--listen"),
    (("serve", "--workers", "many"), "whole number"),
    (("serve", "--data"), "needs a value"),
    (("serve", "--listen", "8080"), "127.0.0.1:8080"),
    (("serve", "--listen", "0.0.0.0:0"), "loopback"),
])
def test_bad_usage(arguments, words, tmp_path):
    done = command(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr


def test_help_and_version():
    assert "freshet check FILE" in command("--help").stdout == command("help").stdout
    assert "FRESHET_LISTEN" in command("serve", "--help").stdout
    assert command("--version").stdout.startswith("freshet 0.")


@pytest.mark.parametrize("text, words", [
    ('{\n "duration": 1,,', "line 2, column 16"),
    ('{"duration": 1, "duration": 2}', "duplicate"),
    ("", "not valid JSON"),
    ('{"duration": 1,\n}', "line 2, column 1: no comma may follow"),
    ('{"duration": 1 // seconds\n}', "no comments"),
    ("Geom Title=Alder", "imported first"),
    ("[]", "as an object"),
])
def test_bad_json(text, words):
    done = command("run", "-", text=text)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr


def test_a_file_with_a_byte_order_mark(tmp_path):
    path = tmp_path / "saved.json"
    path.write_text(json.dumps(dam_break(name="Fréjus"), ensure_ascii=False), "utf-8-sig")
    assert parse(command("check", path).stdout)["name"] == "Fréjus"


@pytest.mark.parametrize("name", ["summary", "profiles", "hydrographs", "envelope", "ensemble"])
def test_a_table_is_the_one_that_the_daemon_serves(api, name):
    scenario = floods(3, 20)
    served = api.request("GET", f"{api.finish(scenario)}/{name}?format=csv&digits=4").text
    printed = command("run", "-", "--csv", name, "--digits", 4, text=json.dumps(scenario)).stdout
    assert printed.splitlines() == served.splitlines() and printed.count("\n") > 3


def test_a_file_whose_name_begins_with_a_dash(tmp_path):
    (tmp_path / "-dam.json").write_text(json.dumps(dam_break()))
    assert parse(command("check", "-dam.json", cwd=tmp_path).stdout)["duration"] == 30


def test_a_failed_run_prints_no_result():
    done = command("run", "-", text=json.dumps(dam_break(10000, 1e9)))
    assert (done.returncode, done.stdout) == (1, "")
    assert "At x = " in done.stderr and "t = 0 s" in done.stderr


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "check", EXAMPLES[0]], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"No space" in done.stderr


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    subprocess.run([PROGRAM, "run", "-"], input=json.dumps(dam_break(2000)).encode(),
                   stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert b" %  t = " in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_variables_stand_in_for_flags(start):
    daemon = start(env={**os.environ, "FRESHET_WORKERS": "3", "FRESHET_LISTEN": "overridden"})
    assert "with 3 workers" in daemon.messages()
