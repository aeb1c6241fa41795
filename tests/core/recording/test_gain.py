"""Rows are 8 mm apart. The median trace may span 10 mm, so a sine of ±A µV needs A / 5 µV/mm."""

import numpy as np
import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.gain import fitting_uv_per_mm
from ictoscope.recording.montages.montage import standard_montages
from ictoscope.recording.page import make_rows, read_page, usual_swings
from ictoscope.recording.traces import NO_FILTERS
from ictoscope.span import Span
from support.builders import ELECTRODES, sine, write_edf

CHOICES = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100)


@pytest.fixture
def fitted(tmp_path):
    def fit(signals, montage=None, bad=(), uv_per_mm=7, row_mm=8, **options):
        recording = open_recording(write_edf(tmp_path / "a.edf", signals, **options))
        rows = make_rows(recording, montage, uv_per_mm, usual_swings(recording), bad)
        page = read_page(recording, rows, Span(0, 10), NO_FILTERS, uv_per_mm, 600)
        return fitting_uv_per_mm(page, row_mm, CHOICES)

    return fit


def everywhere(microvolts):
    return {name: sine(5, microvolts, 10) for name in ELECTRODES}


@pytest.mark.parametrize(("microvolts", "expected"), [(9, 2), (33, 7), (340, 70), (3000, 100)])
@pytest.mark.parametrize("before", [1, 100])
def test_the_fit_follows_the_eeg_and_not_the_sensitivity(fitted, microvolts, expected, before):
    assert fitted(everywhere(microvolts), uv_per_mm=before) == expected


def test_a_seizure_counts_in_one_chain_and_the_last_seconds_of_the_page(fitted):
    signals = everywhere(20)
    for name in ("F7", "T7", "P7"):
        signals[name][7 * 256 :] = sine(3, 380, 3)
    assert fitted(signals) == 50  # the larger ones may span 16 mm


def test_one_popping_electrode_and_a_brief_jolt_of_all_do_not_count(fitted):
    signals = {name: sine(5, 16 * (-1) ** n, 10) for n, name in enumerate(ELECTRODES)}
    signals["T7"][::100] = 3000
    for n, samples in enumerate(signals.values()):
        samples[600:640] = 100 * n
    assert fitted(signals, standard_montages()[0]) == 7


def test_bad_flat_and_own_gain_rows_do_not_count(fitted):
    signals = everywhere(0) | {name: sine(5, 33, 10) for name in ELECTRODES[:2]}
    signals |= {name: sine(5, 900, 10) for name in [*ELECTRODES[2:8], "ECG", "EMG", "EOG"]}
    assert fitted(signals, bad=ELECTRODES[2:8]) == 7
    assert fitted({"C3": np.zeros(2560), "ECG": sine(5, 900, 10)}) is None


def test_eeg_of_unknown_unit_is_fitted_by_its_size_on_the_page(fitted):
    """Its usual swing is drawn as 100 µV would be."""
    assert fitted(everywhere(2000), fields={"unit": "a.u."}, row_mm=6) == 15


def test_a_lone_channel_does_not_fill_the_window(fitted):
    assert fitted({"C3": sine(5, 100, 10)}, row_mm=150) == 7
