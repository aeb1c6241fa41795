import itertools

import pytest

from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from support.builders import write_edf


@pytest.fixture(scope="session")
def general():
    return load_model("general")


@pytest.fixture
def recorded(tmp_path):
    """Write signals as a file, and open it."""
    numbers = itertools.count()

    def record(signals, rate_hz=256, **options):
        path = tmp_path / f"{next(numbers)}.edf"
        return open_recording(write_edf(path, signals, rate_hz, **options))

    return record
