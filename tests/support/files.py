"""Imports files through the real command."""
import re
import subprocess

from program import PROGRAM, ROOT, TIMEOUT, parse

FILES = ROOT / "examples" / "files"


def sample(name):
    return (FILES / name).read_text()


def attempt(content, *options):
    data = content.encode() if isinstance(content, str) else content
    return subprocess.run([PROGRAM, "import", "-", *options], input=data, capture_output=True,
                          timeout=TIMEOUT)


def imported(content, *options):
    """The part of a scenario, and the warnings as one text."""
    done = attempt(content, *options)
    assert done.returncode == 0, done.stderr.decode()
    return parse(done.stdout), done.stderr.decode()


def part(content, *options):
    return imported(content, *options)[0]


def refusal(content, *options):
    done = attempt(content, *options)
    assert (done.returncode, done.stdout) == (2, b""), done.stderr.decode()
    return re.sub("^freshet: cannot import the input: ", "", done.stderr.decode())
