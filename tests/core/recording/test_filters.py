"""Display filters, decimation, the resampler, and channels that hold no EEG."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.signal_faults import Fault, faults
from ictoscope.detectors.model import load_model
from ictoscope.recording.filters import Filters
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.derivation import as_recorded
from ictoscope.recording.montages.mixing import Stored
from ictoscope.recording.resampling import Resampler
from ictoscope.recording.traces import NO_FILTERS, read_traces
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, sine, write_edf

HALF_POWER = 0.5**0.5


@pytest.fixture
def recorded(tmp_path):
    def make(signals, rate_hz=256, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.edf"
        return open_recording(write_edf(path, signals, rate_hz, **options))

    return make


def pieces(recording, span, filters, columns=10**6):
    return read_traces(recording, as_recorded(recording.channels), span, filters, columns)[0].pieces


@pytest.mark.parametrize(
    ("filters", "hz", "gain"),
    [
        *((Filters(hz, None), hz, HALF_POWER) for hz in (0.1, 0.5, 1, 5)),
        *((Filters(None, hz), hz, HALF_POWER) for hz in (15, 35, 70, 100)),
        *((Filters(None, None, hz), hz, 0) for hz in (50, 60)),
        (Filters(None, None, 50), 48.5, HALF_POWER),
        (Filters(None, None, 60), 10, 1),
        (Filters(), 10, 0.996),
    ],
)
def test_a_sine_comes_out_at_the_stated_gain_and_in_phase(recorded, filters, hz, gain):
    wave = sine(hz, 1000, 70)
    (piece,) = pieces(recorded({"Cz": wave}), Span(30, 40), filters)
    np.testing.assert_allclose(piece.samples, gain * wave[30 * 256 : 40 * 256 + 1], atol=1)


def test_a_filter_at_or_above_nyquist_is_off(recorded):
    assert Filters(1, 50, 60).at_rate(100) == Filters(1, None, None)
    wave = sine(45, 100, 4, 100)
    (piece,) = pieces(recorded({"Cz": wave}, 100), Span(0, 4), Filters(None, 50, 50))
    np.testing.assert_allclose(piece.samples, wave, atol=0.051)


@pytest.mark.parametrize(
    "filters", [Filters(), Filters(0.3, 15, 50), Filters(5, 120), Filters(None, 70, 60)]
)
def test_a_page_shows_what_the_whole_recording_would(recorded, filters):
    drift = np.linspace(-2000, 2000, 60 * 256) + sine(50, 200, 60) + sine(0.2, 300, 60)
    recording = recorded({"Cz": eeg(60, electrodes=["Cz"])["Cz"] + drift})
    (whole,) = pieces(recording, Span(0, 60), filters)
    for start_s in (0, 25, 50):
        (page,) = pieces(recording, Span(start_s, start_s + 10), filters)
        expected = whole.samples[start_s * 256 :][: len(page.samples)]
        np.testing.assert_allclose(page.samples, expected, atol=0.2)


def test_no_filter_runs_across_a_gap(recorded):
    recording = recorded({"Cz": np.repeat([3000, -3000], 512)}, stamps=[0, 1, 2.5, 3.5])
    before, after = pieces(recording, Span(0, 5), Filters(1, 70, 50))
    assert (before.start_s, after.start_s) == (0, 2.5)
    np.testing.assert_allclose([before.samples, after.samples], np.zeros((2, 512)), atol=0.01)


def test_oximetry_is_not_filtered(recorded):
    (piece,) = pieces(recorded({"SpO2": np.full(512, 97)}), Span(0, 2), Filters())
    np.testing.assert_allclose(piece.samples, 97)


@pytest.mark.parametrize("columns", [7, 100, 1023])
def test_zoomed_out_each_pixel_keeps_its_lowest_and_highest_sample(recorded, columns):
    values = np.random.default_rng(0).integers(-3000, 3000, 32 * 256)
    (piece,) = pieces(recorded({"Cz": values}), Span(0, 32), NO_FILTERS, columns)
    column = np.arange(len(values)) * columns // len(values)
    expected = [(values[column == c].min(), values[column == c].max()) for c in range(columns)]
    np.testing.assert_allclose(np.sort(piece.outline.reshape(-1, 2)), expected, atol=1e-3)
    np.testing.assert_allclose(piece.outline_s[::2], (np.arange(columns) + 0.5) * 32 / columns)


def resampled(signal, from_hz, to_hz, first, stop):
    resampler = Resampler(from_hz, to_hz)
    samples = signal(np.arange(*resampler.needs(first, stop)) / from_hz).astype(np.float32)
    return resampler.apply(samples, first, stop)


@given(
    from_hz=st.sampled_from([64, 128, 173.61, 200, 250, 256, 500, 2048]),
    to_hz=st.sampled_from([64, 256]),
    first=st.integers(-100, 20_000_000),
    count=st.integers(1, 300),
)
def test_any_range_is_resampled_to_its_true_times(from_hz, to_hz, first, count):
    def signal(time_s):
        return 5000 + 100 * np.sin(2 * np.pi * 11 * time_s)

    expected = signal(np.arange(first, first + count) / to_hz)
    actual = resampled(signal, from_hz, to_hz, first, first + count)
    np.testing.assert_allclose(actual, expected, atol=0.1)


@pytest.mark.parametrize("from_hz", [200, 256, 500])
@pytest.mark.parametrize("hz", [40, 50, 60])
def test_what_would_alias_is_70_db_down(from_hz, hz):
    alias = resampled(lambda time_s: np.sin(2 * np.pi * hz * time_s), from_hz, 64, 0, 200)
    assert np.abs(alias).max() < 10 ** (-70 / 20)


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
