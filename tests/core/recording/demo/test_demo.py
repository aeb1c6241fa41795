"""The demo holds what it claims to, judged by another reader and by SciPy's spectra."""

import subprocess
import sys
from itertools import pairwise

import edfio
import numpy as np
import pytest
from scipy import signal

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.errors import IctoscopeError
from ictoscope.recording.demo import DEMO_SEIZURES, write_demo
from ictoscope.recording.demo.scalp import ELECTRODES
from ictoscope.recording.demo.waking import background, blink
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.fingerprint import Fingerprint

RATE_HZ = 256
FOCAL, GENERALIZED = DEMO_SEIZURES


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.edf"
    write_demo(path)
    return path


@pytest.fixture(scope="module")
def edf(path):
    return edfio.read_edf(path, lazy_load_data=False)


def trace(edf, name, start_s, duration_s):
    """One electrode, or the difference of two, as in "F7-T7"."""
    first, *second = (edf.get_signal(f"EEG {each}-REF").data for each in name.split("-"))
    return (first - sum(second))[round(start_s * RATE_HZ) : round((start_s + duration_s) * RATE_HZ)]


def spectrum(samples):
    return signal.welch(samples, RATE_HZ, nperseg=2 * RATE_HZ, nfft=8 * RATE_HZ)


def peak_hz(samples):
    hz, density = spectrum(samples)
    return hz[density.argmax()]


def power(samples, low_hz, high_hz):
    hz, density = spectrum(samples)
    return density[(hz >= low_hz) & (hz <= high_hz)].sum()


def first_note_s(edf, text):
    return next(note.onset for note in edf.annotations if note.text == text)


def test_demo_is_ten_continuous_minutes_of_10_20_electrodes_and_ecg(edf):
    electrodes = "Fp1 Fp2 F7 F3 Fz F4 F8 A1 T7 C3 Cz C4 T8 A2 P7 P3 Pz P4 P8 O1 O2"
    assert set(edf.labels) == {f"EEG {each}-REF" for each in electrodes.split()} | {"ECG"}
    assert (edf.reserved, edf.duration) == ("EDF+C", 600)
    assert {(s.sampling_frequency, s.physical_dimension) for s in edf.signals} == {(256, "uV")}
    assert all(np.abs(s.data).max() < s.physical_max / 2 for s in edf.signals)


def test_header_and_first_annotation_say_that_it_is_synthetic(edf):
    assert "synthetic" in edf.local_patient_identification.lower()
    assert "synthetic" in edf.local_recording_identification.lower()
    assert edf.annotations[0].text.startswith("Synthetic")


def test_no_annotation_gives_a_seizure_away(edf):
    assert FOCAL.start_s >= 120
    for note in edf.annotations:
        assert "seiz" not in note.text.lower()
        assert not any(s.start_s - 30 < note.onset < s.end_s + 30 for s in DEMO_SEIZURES)


def test_another_process_writes_the_same_bytes_without_importing_scipy(path, tmp_path):
    program = (
        "import pathlib, sys; from ictoscope.recording.demo import write_demo;"
        "write_demo(pathlib.Path(sys.argv[1])); sys.exit('scipy.signal' in sys.modules)"
    )
    again = tmp_path / "é demo.edf"
    subprocess.run([sys.executable, "-c", program, again], check=True)
    assert again.read_bytes() == path.read_bytes()


def test_marks_on_the_first_releases_demo_find_this_one(path):
    fingerprint = Fingerprint(open_recording(path))
    assert (fingerprint.header, fingerprint.content) == (
        "42e045cda455abad9d14e4b40a6b98fa",
        "ba988b4d04c1bfa344db6ed8e70e53c0",
    )


def test_a_place_that_cannot_be_written_is_named_in_the_error(tmp_path):
    (tmp_path / "taken.edf").mkdir()
    with pytest.raises(IctoscopeError, match=r"taken\.edf cannot be written"):
        write_demo(tmp_path / "taken.edf")
    assert [each.name for each in tmp_path.iterdir()] == ["taken.edf"]


def test_background_power_falls_with_frequency_and_neighbours_are_alike():
    eeg = dict(zip(ELECTRODES, background(np.random.default_rng(0), 60), strict=True))
    hz, density = spectrum(eeg["P3"])
    inside = (hz >= 1) & (hz <= 15)
    slope = np.polyfit(np.log(hz[inside]), np.log(density[inside]), 1)[0]
    assert -2 < slope < -1
    assert np.corrcoef(eeg["P3"], eeg["O1"])[0, 1] > 0.5
    assert abs(np.corrcoef(eeg["P3"], eeg["F8"])[0, 1]) < 0.2


def test_alpha_is_posterior_and_blocked_by_opening_the_eyes(edf):
    opened_s = first_note_s(edf, "Eyes open")
    closed_s = first_note_s(edf, "Eyes closed")
    alpha = trace(edf, "P4-O2", closed_s + 1, 20)
    assert 9 <= peak_hz(alpha) <= 11
    assert power(alpha, 8, 12) > 4 * power(trace(edf, "Fp2-F4", closed_s + 1, 20), 8, 12)
    assert power(alpha, 8, 12) > 4 * power(trace(edf, "P4-O2", opened_s + 1, 20), 8, 12)


def test_a_blink_is_positive_at_the_forehead_and_fades_backwards():
    peak_uv = dict(zip(ELECTRODES, blink(np.random.default_rng(0)).max(axis=1), strict=True))
    assert 100 < peak_uv["Fp1"] == peak_uv["Fp2"] < 300
    assert peak_uv["Fp1"] > 2 * peak_uv["F3"] > 4 * peak_uv["C3"] > peak_uv["O1"]


def test_a_clenched_jaw_is_fast_and_temporal(edf):
    at_s = first_note_s(edf, "Clenches jaw")
    temporal = power(trace(edf, "F7-T7", at_s, 2), 30, 70)
    assert temporal > 20 * power(trace(edf, "F7-T7", at_s - 4, 2), 30, 70)
    assert temporal > 20 * power(trace(edf, "Cz-Pz", at_s, 2), 30, 70)


def test_focal_seizure_starts_on_the_left_with_a_phase_reversal_at_t7(edf):
    front, back, right = (trace(edf, n, FOCAL.start_s + 2, 6) for n in ("F7-T7", "T7-P7", "T8-P8"))
    assert np.corrcoef(front, back)[0, 1] < -0.7
    assert back.std() > 2.5 * right.std()


def test_focal_seizure_slows_from_theta_to_delta(edf):
    starts_s = np.linspace(FOCAL.start_s, FOCAL.end_s - 5, 4)
    rates_hz = [peak_hz(trace(edf, "T7", start_s, 5)) for start_s in starts_s]
    assert all(earlier > later for earlier, later in pairwise(rates_hz))
    assert 5 < rates_hz[0] < 8
    assert rates_hz[-1] < 3


def test_focal_seizure_spreads_and_leaves_slowing_on_the_left(edf):
    early, late = (trace(edf, "T8-P8", FOCAL.start_s + after_s, 6) for after_s in (2, 30))
    assert late.std() > 4 * early.std()
    left, right = (power(trace(edf, n, FOCAL.end_s + 1, 15), 1, 3) for n in ("T7-P7", "T8-P8"))
    assert left > 5 * right


def test_spike_and_wave_is_at_3_hz_frontal_and_alike_on_both_sides(edf):
    left, right, back = (trace(edf, n, GENERALIZED.start_s, 15) for n in ("F3", "F4", "O1"))
    assert peak_hz(left) == pytest.approx(3, abs=0.3)
    assert np.corrcoef(left, right)[0, 1] > 0.95
    assert left.std() > 4 * back.std()
    fast = signal.sosfiltfilt(signal.butter(2, 10, "high", fs=RATE_HZ, output="sos"), left)
    spikes, _ = signal.find_peaks(-fast, height=150, distance=0.15 * RATE_HZ)
    assert len(spikes) == pytest.approx(3 * 15, abs=4)


def test_heart_rate_is_normal_at_rest_and_rises_in_the_focal_seizure(edf):
    beats_s = signal.find_peaks(-edf.get_signal("ECG").data, height=600)[0] / RATE_HZ
    assert 60 <= np.sum(beats_s < 60) <= 80
    assert 3 * np.sum((beats_s > FOCAL.end_s - 20) & (beats_s < FOCAL.end_s)) > 100


@pytest.mark.parametrize("model", ["band-lda", "band-lanes"])
def test_a_shipped_model_finds_both_seizures_and_nothing_else(path, model):
    found = [event.span for event in run_model(open_recording(path), load_model(model)).events]
    assert all(any(span.overlaps(seizure) for span in found) for seizure in DEMO_SEIZURES)
    assert all(any(span.overlaps(seizure) for seizure in DEMO_SEIZURES) for span in found)
