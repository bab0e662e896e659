import pytest

from daemon import Daemon


@pytest.fixture
def start(tmp_path):
    """Starts daemons on one data folder. Each must stop cleanly when the test ends."""
    started = []

    def start_one(*options, **more):
        started.append(Daemon(tmp_path / "data", *options, **more))
        return started[-1]

    yield start_one
    for each in started:
        each.stop()


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    running = Daemon(tmp_path_factory.mktemp("data"), "--workers", "2")
    yield running
    running.stop()
