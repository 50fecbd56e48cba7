import os
import signal

import pytest
from hypothesis import settings

import wl_explorer as wl
from wl_explorer.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")

os.environ.pop("WL_EXPLORER_COMMAND", None)  # run.py sets it, and messages repeat it

# A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C need it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def divide_the_compiling():
    """Two workers fill numba's cache from opposite ends, where each would compile it all."""
    match os.environ.get("PYTEST_XDIST_WORKER"):
        case "gw0":
            wl.fit(wl.NoisyImage(rows=4, cols=4), "double-metropolis", draws=100)
        case "gw1":
            wl.fit(wl.Network(terms="edges"), draws=100)
            wl.fit(wl.Network(terms="edges"), "younes", max_iterations=1000)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder: its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run
