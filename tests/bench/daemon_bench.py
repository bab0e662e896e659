"""The daemon under load on loopback. A benchmark, not a test: `make bench-daemon` runs it.

It needs wrk and nginx, and about three minutes. The clients have one core and the servers the rest:
where the two share a core, Linux can hold either back for 100 ms, be the server Freshet or nginx.
"""
import json
import os
import re
import resource
import selectors
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from daemon import Daemon, until  # noqa: E402
from program import dam_break, endless, gauges  # noqa: E402

STORED = 100000
SMALL = dam_break(100, 10, output={"profile_times": [], **gauges(1, middle=500)})
TINY = dam_break(4, 1, output={"profile_times": [], "gauges": []})
CLIENT_CORE, *SERVER_CORES = sorted(os.sched_getaffinity(0))


def as_server():
    os.sched_setaffinity(0, SERVER_CORES or [CLIENT_CORE])


def serve(folder):
    return Daemon(folder, "--workers", "1", "--max-queue", "1M", preexec_fn=as_server)


def wrk(port, path, script=None, seconds=8, connections=32):
    """Requests a second, and the 99th percentile in ms."""
    text = subprocess.check_output(
        ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--latency",
         *(["-s", script] if script else []), f"http://127.0.0.1:{port}{path}"], text=True)
    assert "Non-2xx" not in text and "Socket errors" not in text, text
    value, unit = re.search(r"99%\s+([\d.]+)(\w+)", text).groups()
    return (round(float(re.search(r"Requests/sec:\s+([\d.]+)", text)[1])),
            round(float(value) * {"us": 1e-3, "ms": 1, "s": 1e3}[unit], 2))


def lua(folder, name, text):
    (folder / name).write_text(text)
    return str(folder / name)


def posting(folder, scenario):
    return lua(folder, "post.lua",
               f"wrk.method = 'POST'\nwrk.body = [==[{json.dumps(scenario)}]==]")


def polling(folder, daemon):
    """Of 5,000 jobs from all over the store."""
    ids = [job["id"] for cursor in range(1000, STORED, STORED // 50)
           for job in daemon.get(f"/v1/jobs?limit=100&cursor={cursor}")["jobs"]]
    return lua(folder, "poll.lua", f"""ids, asks = {{'{"','".join(ids)}'}}, {{}}
        function init()
            for k, id in ipairs(ids) do asks[k] = wrk.format('GET', '/v1/jobs/' .. id) end
        end
        function request() return asks[math.random(#asks)] end""")


def nginx_rate(folder, body):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    folder.chmod(0o755)
    (folder / "job.json").write_text(body)
    (folder / "nginx.conf").write_text(f"""daemon off; pid nginx.pid; events {{}} http {{
        access_log access.log; keepalive_requests 1000000000;
        server {{ listen 127.0.0.1:{port}; root {folder}; }} }}""")
    nginx = subprocess.Popen(["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"],
                             preexec_fn=as_server)
    try:
        until((folder / "nginx.pid").exists)
        return wrk(port, "/job.json")
    finally:
        nginx.terminate()
        nginx.wait()


def resident(daemon):
    time.sleep(2.5)
    return round(daemon.metric("process_resident_memory_bytes") / 1e6, 1)


def drain_queue(daemon):
    until(lambda: daemon.metric('freshet_jobs{status="queued"}') == 0, 600)


def small_job(daemon):
    """The median and the 95th percentile in ms, from the submission to the summary."""
    times = []
    for _ in range(200):
        began = time.perf_counter()
        daemon.get(daemon.finish(SMALL) + "/summary")
        times.append(1000 * (time.perf_counter() - began))
    return round(statistics.median(times), 1), round(sorted(times)[190], 1)


def with_streams(daemon, path, measure):
    streams, stop = selectors.DefaultSelector(), threading.Event()
    for _ in range(1000):
        stream = daemon.connect()
        stream.sendall(f"GET {path}/events HTTP/1.1\r\n\r\n".encode())
        streams.register(stream, selectors.EVENT_READ)

    def listen():
        while not stop.wait(0.2):
            for key, _ in streams.select(0):
                key.fileobj.recv(65536)

    listener = threading.Thread(target=listen)
    listener.start()
    until(lambda: daemon.metric("freshet_connections") > 1000)
    time.sleep(1)
    try:
        return measure()
    finally:
        stop.set()
        listener.join()
        for key in list(streams.get_map().values()):
            key.fileobj.close()


def under_load(folder):
    daemon = serve(folder / "data")
    try:
        sizes = []
        while (stored := daemon.metric('freshet_jobs{status="succeeded"}')) < STORED:
            wrk(daemon.port, "/v1/jobs", posting(folder, TINY), seconds=3)
            drain_queue(daemon)
            sizes.append((int(stored), resident(daemon)))
        print("jobs stored, MB resident:", sizes[1], sizes[len(sizes) // 2], sizes[-1])
        running, polls = daemon.begin(endless()), polling(folder, daemon)
        rate, slowest = wrk(daemon.port, "/", polls)
        static, theirs = nginx_rate(folder, daemon.request("GET", running).text)
        print(f"polls: {rate}/s, p99 {slowest} ms; nginx: {static}/s, p99 {theirs} ms; "
              f"share {rate / static:.2f}")
        print("a small job, median and p95 in ms:", small_job(daemon))
        print("the same two with 1,000 streams:", with_streams(
            daemon, running, lambda: (wrk(daemon.port, "/", polls), small_job(daemon))))
        print("submissions a second, p99 in ms:",
              wrk(daemon.port, "/v1/jobs", posting(folder, SMALL)))
    finally:
        daemon.stop()


def large_result(folder):
    daemon = serve(folder / "large")
    try:
        print("idle, MB resident:", resident(daemon))
        path = daemon.finish(dam_break(2000, 100, output={"profile_interval": 0.02}))
        began = time.perf_counter()
        with daemon.open("GET", path + "/profiles") as response:
            size = sum(map(len, iter(lambda: response.read(1 << 20), b"")))
        print(f"{size / 1e6:.0f} MB served in {time.perf_counter() - began:.1f} s, "
              f"at most {daemon.peak_memory() / 1e6:.0f} MB resident")
    finally:
        daemon.stop()


def scaling(folder):
    """The same number of steps on more cells; the same run with more output."""
    for name, scenario in (("2,000 cells", dam_break(2000, 200)),
                           ("20,000 cells", dam_break(20000, 20)),
                           ("1,000 profiles",
                            dam_break(2000, 200, output={"profile_interval": 0.2}))):
        scenario["initial"] = [{"depth": [[0, 10], [1000, 9]]}]
        daemon = serve(folder / name)
        try:
            began = time.perf_counter()
            path = daemon.submit(scenario)
            assert daemon.get(path + "?wait=59")["status"] == "succeeded"
            print(f"{name}: {time.perf_counter() - began:.2f} s, "
                  f"{daemon.peak_memory() / 1e6:.0f} MB resident")
        finally:
            daemon.stop()


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, [resource.getrlimit(resource.RLIMIT_NOFILE)[1]] * 2)
    os.sched_setaffinity(0, [CLIENT_CORE])
    with tempfile.TemporaryDirectory() as scratch:
        for part in (large_result, scaling, under_load):
            part(Path(scratch))
