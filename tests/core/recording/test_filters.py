"""Display filters, and the outline of a zoomed-out trace."""

import numpy as np
import pytest

from ictoscope.recording.filters import Filters
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.derivation import as_recorded
from ictoscope.recording.traces import NO_FILTERS, read_traces
from ictoscope.span import Span
from support.builders import eeg, sine, write_edf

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
