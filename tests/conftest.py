import ctypes
import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support.windows_rules import enforce_sharing

os.environ["QT_QPA_PLATFORM"] = os.environ.get("ICTOSCOPE_TEST_PLATFORM", "offscreen")
# antropy is an oracle here, and compiling it would take longer than all its tests.
os.environ["NUMBA_DISABLE_JIT"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

if sys.platform == "win32":
    from ictoscope_app.report.devices import find_fonts

    find_fonts()

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Saves searching the modules for garbage, and handing large arrays back to the system."""
    gc.freeze()
    gc.set_threshold(10_000)
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold = -1, -3
        mallopt(trim_threshold, 512 << 20)
        mallopt(mmap_threshold, 32 << 20)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Every test has an empty workspace of its own."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("ICTOSCOPE_HOME", str(folder))
    return folder


@pytest.fixture(scope="session", autouse=True)
def windows_sharing(tmp_path_factory):
    """On Linux too, the product cannot move or delete what it has open."""
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform == "linux":
            enforce_sharing(patch, tmp_path_factory.getbasetemp())
        yield


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("ICTOSCOPE_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real EEG: set ICTOSCOPE_TEST_DATA to its folder")
    return Path(folder)


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    from ictoscope.recording.demo import write_demo

    path = tmp_path_factory.mktemp("demo") / "synthetic_demo.edf"
    write_demo(path)
    return path


@pytest.fixture
def cli(capsys):
    """Run the command in this process; gives its exit status, output and messages."""
    from ictoscope_app.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return stopped.value.code, *capsys.readouterr()

    return run
