"""A real nats-server on a free port of loopback, and Freshet's remote workers."""
import os
import re
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from daemon import until
from program import PROGRAM, TIMEOUT


class Process:
    def __init__(self, *arguments):
        self.log = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(list(map(str, arguments)), stderr=self.log)

    def says(self, pattern):
        return until(lambda: re.search(pattern, Path(self.log.name).read_text()))

    def kill(self):
        self.process.kill()
        self.process.wait()


class Broker(Process):
    def __init__(self, folder, *options, port=-1):
        program = shutil.which("nats-server", path=os.environ["PATH"] + ":/usr/sbin")
        super().__init__(program, "-a", "127.0.0.1", "-p", port, "-sd", folder, *options)
        self.port = int(self.says(r"client connections on [\d.]+:(\d+)")[1])
        self.url = f"nats://127.0.0.1:{self.port}"
        self.says("Server is ready")


class Worker(Process):
    def __init__(self, *options, program=PROGRAM):
        super().__init__(program, "worker", "--workers", 1, *options)

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(TIMEOUT) == 0, Path(self.log.name).read_text()
