"""Channels that hold no EEG: flat, clipped or disconnected."""

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.signal_faults import Fault, faults
from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.mixing import Stored
from support.builders import ELECTRODES, eeg, sine, write_edf


@pytest.fixture
def recorded(tmp_path):
    return lambda signals: open_recording(write_edf(tmp_path / f"{len(signals)}.edf", signals))


SEIZURE = eeg(3, [(0, 3)])["Fp1"]


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        (np.full(768, 250.0), Fault.FLAT),
        (np.resize([0, 0.1, -0.1], 768), Fault.FLAT),
        (sine(2, 9000, 3), Fault.CLIPPED),
        (np.full(768, -3200), Fault.CLIPPED),
        (sine(2, 9000, 3).clip(-1000, 1000), Fault.CLIPPED),
        (sine(2, 1100, 3).clip(-1050, 1050), Fault.NONE),
        (sine(50, 2000, 3), Fault.DISCONNECTED),
        (np.random.default_rng(0).normal(0, 500, 768), Fault.DISCONNECTED),
        (SEIZURE / 100, Fault.NONE),
        (SEIZURE * 15, Fault.NONE),
        (sine(64, 30, 3), Fault.NONE),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_dead_channel_is_told_from_quiet_eeg_and_from_a_seizure(recorded, values, fault):
    recording = recorded(eeg(3, electrodes=ELECTRODES[:5]) | {"Fp1": values})
    channels = list(range(5))
    stored = Stored(channels, 256, 0, recording.read_mirrored(0, channels, 0, 768))
    assert faults(stored, recording.channels).tolist() == [[fault] * 3, *[[Fault.NONE] * 3] * 4]


@pytest.mark.parametrize(
    ("values", "word"),
    [
        (np.zeros(5120), "flat"),
        (sine(3, 9000, 20), "clipped"),
        (sine(50, 2000, 20), "disconnected"),
    ],
)
def test_a_faulty_channel_changes_no_score_and_is_reported(recorded, values, word):
    signals, model = eeg(20, electrodes=ELECTRODES[:5]), load_model("band-lda")
    found = run_model(recorded(signals | {"Cz": values}), model)
    without = run_model(recorded(signals), model)
    np.testing.assert_allclose(found.scores.tracks, without.scores.tracks, atol=1e-5)
    assert found.warnings == (f"Cz was {word} for 20 s, and gave no detections then.",)
