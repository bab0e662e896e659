"""The real daemon on a free port of loopback."""
import http.client
import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

from program import PROGRAM, TIMEOUT, parse


class Reply:
    def __init__(self, response):
        self.status, self.headers = response.status, response.headers
        self.text = response.read().decode()

    @property
    def json(self):
        return parse(self.text)


def until(condition):
    """Polls for something true, and gives it."""
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def in_time(attempt):
    """For a test that must act while a job is still running. It gets work that grows fourfold,
    until it answers that it was in time."""
    assert any(attempt(4**k) for k in range(5)), "the job always ended first"


def sql(folder, statement):
    with closing(sqlite3.connect(folder / "freshet.db")) as connection, connection:
        return connection.execute(statement).fetchall()


class Daemon:
    def __init__(self, folder, *options, **more):
        self.folder, self.headers = folder, {}
        self.log = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(
            [PROGRAM, "serve", "--listen", "127.0.0.1:0", "--data", str(folder), *options],
            stderr=self.log, **more)
        self.port = int(until(self.announced_port))

    def messages(self):
        return Path(self.log.name).read_text()

    def events(self):
        return [parse(line) for line in self.messages().splitlines(keepends=True)
                if line.startswith("{") and line.endswith("\n")]

    def metric(self, name):
        lines = self.request("GET", "/metrics").text.splitlines()
        return float(next(line for line in lines if line.startswith(name + " ")).split()[-1])

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=TIMEOUT)

    def announced_port(self):
        assert self.process.poll() is None, self.messages()
        found = re.search(r"listening on https?://[\d.]+:(\d+) ", self.messages())
        return found and found[1]

    def open(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=2 * TIMEOUT)
        body = json.dumps(body) if isinstance(body, (dict, list)) else body
        connection.request(method, path, body,
                           {"Connection": "close", **self.headers, **(headers or {})})
        return connection.getresponse()

    def request(self, *arguments, **more):
        with self.open(*arguments, **more) as response:
            return Reply(response)

    def get(self, path):
        reply = self.request("GET", path)
        assert reply.status == 200, reply.text
        return reply.json

    def submit(self, scenario, **more):
        """The job's path."""
        reply = self.request("POST", "/v1/jobs", scenario, **more)
        assert reply.status == 202, reply.text
        return reply.headers["Location"]

    def ended(self, path):
        """The job, once it has ended."""
        return self.get(f"{path}?wait={TIMEOUT}")

    def finish(self, scenario):
        path = self.submit(scenario)
        assert self.ended(path)["status"] == "succeeded"
        return path

    def begin(self, scenario):
        path = self.submit(scenario)
        until(lambda: self.get(path)["progress"] > 0)
        return path

    def peak_memory(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    def cpu_seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def has_read_all(self):
        """Whether nothing that its clients have sent is still waiting, on either side."""
        port = f"{self.port:04X}"
        for line in Path("/proc/net/tcp").read_text().splitlines()[1:]:
            _, local, remote, _, queues, *_ = line.split()
            unsent, unread = (int(size, 16) for size in queues.split(":"))
            if local.endswith(port) and unread or remote.endswith(port) and unsent:
                return False
        return True

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            try:
                assert self.process.wait(TIMEOUT) == 0, self.messages()
            finally:
                self.kill()
