"""What the traces look like, in pixels."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ictoscope_app.drawing.theme import LIGHT
from support.builders import ELECTRODES, eeg, sine, write_edf
from support.driver import CTRL, PX_PER_MM, pixels


def outline(app, colour=LIGHT.left):
    """The topmost and lowest inked pixel in each column of the plot, from the first baseline."""
    assert app.page
    layout, image = app.reader.traces.page_layout(), pixels(app.reader.traces)
    rect = layout.frame.rect.toRect()
    plot = image[rect.top() : rect.bottom() - 90, rect.left() : rect.right()]
    bluer = plot[..., 2] - plot[..., 0] if colour is LIGHT.left else plot[..., 0] - plot[..., 2]
    ys = np.arange(len(plot))[:, None] + rect.top() + 0.5 - layout.baseline_y(0)
    inked = np.where(bluer > 35, ys, np.nan)
    return np.fmin.reduce(inked), np.fmax.reduce(inked)


@pytest.fixture
def calibration(app, tmp_path):
    """100 µV peak to peak at 10 Hz, which goes positive first."""
    app.open(write_edf(tmp_path / "cal.edf", {"C3": sine(10, 50, 400, 1000)}, 1000))
    app.bench.detections.set_threshold(2)
    app.choose(app.window.toolbar.low, "LF off")
    return app


@pytest.mark.parametrize("uv_per_mm", [7, 2])
def test_100_microvolts_have_their_stated_height(calibration, uv_per_mm):
    calibration.choose(calibration.window.toolbar.gain, f"{uv_per_mm} µV/mm")
    top, bottom = outline(calibration)
    assert np.nanmax(bottom) - np.nanmin(top) == pytest.approx(100 / uv_per_mm * PX_PER_MM, abs=1.5)


@pytest.mark.parametrize("mm_per_s", [30, 60])
def test_a_10_hz_wave_has_its_stated_width(calibration, mm_per_s):
    calibration.choose(calibration.window.toolbar.timebase, f"{mm_per_s} mm/s")
    middle = np.nan_to_num(np.mean(outline(calibration), axis=0))
    period_px = 65_536 / np.abs(np.fft.rfft(middle, 65_536)).argmax()
    assert period_px == pytest.approx(mm_per_s / 10 * PX_PER_MM, rel=0.003)


def test_negative_is_drawn_upwards(calibration):
    top, bottom = outline(calibration)
    swing_px, wave_px = 50 / 7 * PX_PER_MM, 12
    assert bottom[10 * wave_px + 3] == pytest.approx(swing_px, abs=2)  # the positive peak is below
    assert top[10 * wave_px + 9] == pytest.approx(-swing_px, abs=2)


def test_the_high_filter_takes_3_db_at_its_frequency(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", {"C3": sine(15, 200, 30, 1000)}, 1000))
    app.choose(app.window.toolbar.high, "HF 15 Hz")
    app.press("Right")
    top, bottom = outline(app)
    expected_px = 400 / np.sqrt(2) / 7 * PX_PER_MM
    assert np.nanmax(bottom) - np.nanmin(top) == pytest.approx(expected_px, abs=2)


def test_a_spike_of_one_sample_shows_on_a_five_minute_page(app, tmp_path):
    signal = np.zeros(400 * 256)
    signal[31_337] = -210
    app.open(write_edf(tmp_path / "a.edf", {"C3": signal}))
    for box, title in (("low", "LF off"), ("high", "HF off"), ("timebase", "5 min page")):
        app.choose(getattr(app.window.toolbar, box), title)
    top, _ = outline(app)
    assert np.nanmin(top) == pytest.approx(-210 / 7 * PX_PER_MM, abs=3)
    assert np.nanargmin(top) == pytest.approx(31_337 / 256 / 300 * len(top), abs=2)


def test_nothing_is_drawn_in_a_gap_and_what_follows_keeps_its_time(app, tmp_path):
    stamps = [0, 1, 2, *range(5, 20)]
    app.open(write_edf(tmp_path / "a.edf", {"C4": sine(5, 50, 18)}, stamps=stamps))
    drawn = np.flatnonzero(~np.isnan(outline(app, LIGHT.right)[0]))
    before = np.diff(drawn).argmax()
    assert drawn[[before, before + 1]] / (30 * PX_PER_MM) == pytest.approx([3, 5], abs=0.02)
    app.hover(5.5)
    assert "09:41:12.500" in app.window.status.readout.text()


def test_the_readout_gives_the_time_and_the_signed_value(calibration):
    calibration.hover(2.075)
    assert calibration.window.status.readout.text().split() == ["09:41:09.075", "C3", "−50.0", "µV"]


def test_the_ruler_gives_duration_amplitude_and_frequency(calibration):
    calibration.drag(2, 4.5, CTRL)
    traces = calibration.reader.traces
    reading = traces.gesture.reading(traces.page_layout())
    assert reading.split("  ·  ") == ["C3", "2.50 s", "100.0 µV peak to peak", "mainly 10 Hz"]


def test_a_filter_above_the_nyquist_frequency_shows_as_off(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", {"F8": sine(5, 50, 20, 64)}, 64))
    assert app.window.toolbar.high.currentText().startswith("HF off")


def test_an_unknown_unit_is_never_called_microvolts(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(20), fields={"unit": ""}))
    app.hover(3)
    shown = app.window.toolbar.gain.currentText() + app.window.status.readout.text()
    assert "µV" not in shown
    assert "1 note" in app.window.status.notes.text()


def test_the_ecg_keeps_its_own_gain(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(20) | {"ECG": sine(1.5, 1500, 20)}))
    before = [row.per_mm for row in app.page.rows]
    app.press("Down")
    assert [row.per_mm for row in app.page.rows] == [10] * 18 + before[-1:]
    assert before[-1] == 500


def test_a_file_with_the_old_names_is_labelled_with_them(app, tmp_path):
    old = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
    names = [f"EEG {old.get(name, name)}-REF" for name in ELECTRODES]
    app.open(write_edf(tmp_path / "a.edf", eeg(20, electrodes=names)))
    assert [row.label for row in app.page.rows[:4]] == ["Fp1-F7", "F7-T3", "T3-T5", "T5-O1"]


def test_f_fits_the_page_that_is_on_its_way_and_f_again_undoes_it(app, tmp_path):
    wave = np.concatenate([sine(5, 2, 10), sine(5, 400, 10)])
    signals = {name: wave * (-1) ** n for n, name in enumerate(ELECTRODES)}
    app.bench.preferences.change(page_s=10, montage="As recorded")
    app.open(write_edf(tmp_path / "a.edf", signals))
    for key in (Qt.Key.Key_Right, Qt.Key.Key_F):
        QTest.keyClick(app.reader.traces, key)
    app.settle()
    layout = app.reader.traces.page_layout()
    rows = 800 * abs(layout.px_per_unit(app.page.rows[0])) / layout.row_px
    assert 1.25 / 1.7 < rows <= 1.25  # no two sensitivities in this range are further apart
    app.press("F")
    assert app.page.uv_per_mm == 7
    app.press("Left", "F")
    assert app.page.uv_per_mm < 7
