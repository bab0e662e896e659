"""The real daemon on a free port of loopback."""
import http.client
import json
import re
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

from program import PROGRAM, parse


class Reply:
    def __init__(self, response):
        self.status, self.headers = response.status, response.headers
        self.text = response.read().decode()

    @property
    def json(self):
        return parse(self.text)


def until(condition, seconds=20):
    """Polls for something true, and gives it."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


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
        return socket.create_connection(("127.0.0.1", self.port), timeout=20)

    def announced_port(self):
        assert self.process.poll() is None, self.messages()
        found = re.search(r"listening on https?://[\d.]+:(\d+) ", self.messages())
        return found and found[1]

    def open(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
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

    def finish(self, scenario):
        path = self.submit(scenario)
        assert self.get(path + "?wait=50")["status"] == "succeeded"
        return path

    def begin(self, scenario):
        path = self.submit(scenario)
        until(lambda: self.get(path)["progress"] > 0)
        return path

    def peak_memory(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            try:
                assert self.process.wait(10) == 0, self.messages()
            finally:
                self.kill()
