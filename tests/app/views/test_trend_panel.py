import json
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from ictoscope.home import home_folder
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.span import Span
from ictoscope_app.drawing.trend_scales import AeegScale
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.views.trends.strips import STRIPS
from support.builders import eeg, sine, write_edf
from support.driver import LEFT, NONE, SHIFT, pixels
from support.heart import heartbeats
from support.review import store

DAY_S = 86_400


class Panel:
    """The trend panel of a window, worked by the mouse."""

    def __init__(self, app, path, **preferences):
        app.bench.preferences.change(page_s=10, **preferences)
        app.open(path).press("T")
        app.wait(lambda: app.reader.trends.plots)
        app.settle()
        self.app, self.plots, self.zoom = app, app.reader.trends.plots, app.bench.trends.zoom
        self.surface = self.plots.viewport()

    @property
    def names(self):
        return list(dict(self.plots.rows))[1:-1]

    def place(self, name, time_s, value=None, number=0):
        """Where a row draws a value or, with none, its middle."""
        box = [row for own, row in self.plots.rows if own == name][number].plot.vb
        value = np.mean(box.viewRange()[1]) if value is None else value
        return box.mapViewToScene(QPointF(time_s, value)).toPoint()

    def hover(self, *where):
        for point in (self.place(*where) + QPoint(1, 0), self.place(*where)):
            QTest.mouseMove(self.surface, point)
        return self.app.reader.trends.caption.words

    def colour(self, *where):
        point = self.place(*where)
        return pixels(self.plots)[point.y(), point.x()]

    def wheel(self, notches, time_s, keys=NONE):
        at, turn = QPointF(self.place("events", time_s)), QPoint(0, 120 * notches)
        phase, button = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
        event = QWheelEvent(at, at, QPoint(), turn, button, keys, phase, False)
        QApplication.sendEvent(self.surface, event)

    def ticks(self):
        return dict(self.plots.rows[-1][1].plot.getAxis("bottom")._tickLevels[0])


@pytest.fixture
def lopsided(tmp_path):
    """A minute of 10 Hz, 40 µV on the left and 4 µV on the right, with 20 s missing."""
    signals = {"C3": sine(10, 40, 60), "C4": sine(10, 4, 60)}
    signals["ECG"] = heartbeats(np.arange(0.2, 60, 0.8), 60)
    return write_edf(tmp_path / "lopsided.edf", signals, stamps=[*range(40), *range(60, 80)])


@pytest.fixture
def days(tmp_path):
    """Three days, of which four minutes are recorded. 10 Hz changes to 4 Hz from 100 to 103 s."""
    time_s = np.arange(240 * 256) / 256
    signal = np.where((time_s >= 100) & (time_s < 103), sine(4, 40, 240), sine(10, 40, 240))
    stamps = [*range(180), *range(3 * DAY_S - 60, 3 * DAY_S)]
    return write_edf(tmp_path / "days.edf", {"C3": signal, "C4": signal}, stamps=stamps)


def test_t_gives_the_trends_half_of_the_room_and_their_size_is_remembered(
    app, new_window, lopsided
):
    reader, panel = app.reader, Panel(app, lopsided)
    assert panel.names == ["spectrogram", "rhythmicity", "aeeg", "suppression", "heart", "score"]
    assert reader.trends.height() == pytest.approx(reader.splitter.height(), abs=2)
    assert list(reader.overview.strip_frames()) == ["events"]
    assert reader.traces.hasFocus()
    reader.trend_splitter.moveSplitter(400, 1)
    height = reader.trends.height()
    app.window.close()
    later = new_window().open(lopsided)
    assert later.reader.trends.height() == pytest.approx(height, abs=2)
    later.press("T")
    assert not later.reader.trends.isVisible()
    assert "spectrogram" in later.reader.overview.strip_frames()


def test_every_row_reads_out_its_value_and_draws_it_at_its_place(app, lopsided):
    panel = Panel(app, lopsided, trends=tuple(STRIPS))
    assert app.window.minimumSizeHint().height() <= 700  # as on a laptop
    app.reader.trend_splitter.moveSplitter(0, 1)
    QApplication.processEvents()
    for name, words in {
        "rhythmicity": "09:41:27 · rhythm left 80 µV, right 8 µV",
        "aeeg": "aEEG left 80 to 80 µV, right 8 to 8 µV",
        "suppression": "suppression left 0 %, right 100 %",
        "asymmetry": "asymmetry 82 %, larger on the left",
        "heart": "heart rate 75/min",
        "score": "score 0.",
    }.items():
        assert words in panel.hover(name, 20.5)
        assert "no value" in panel.hover(name, 50)
    # A Hann window spreads a sine's power of 800 µV² over 0.75 Hz.
    assert "left, 10 Hz: 1,100 µV²/Hz (30 dB)" in panel.hover("spectrogram", 20.5, 10)
    assert "right, 10 Hz: 11 µV²/Hz (10 dB)" in panel.hover("spectrogram", 20.5, 10, 1)

    assert (
        panel.colour("spectrogram", 30.5, 10).sum()
        > 3 * panel.colour("spectrogram", 30.5, 15).sum()
    )
    red, _, blue = panel.colour("rhythmicity", 30.5, 60)
    assert blue > red + 50
    assert panel.colour("rhythmicity", 30.5, -60).min() > 220
    red, _, blue = panel.colour("suppression", 30.5, 0.75)
    assert red > blue + 30
    assert panel.colour("spectrogram", 50, 15).min() > 190  # the gap


def test_without_the_mouse_the_values_are_those_of_the_page(app, lopsided):
    Panel(app, lopsided).app.press("Right", "Right")
    words = app.reader.trends.caption.words
    assert words.startswith("09:41:32 · rhythm left 80 µV")
    assert words.endswith("heart rate 75/min")


def test_the_wheel_zooms_every_row_about_the_pointer_from_days_to_a_minute(app, days):
    panel = Panel(app, days)
    assert "18 Mar" in panel.ticks().values()
    x = panel.place("aeeg", DAY_S).x()
    panel.wheel(3, DAY_S)
    assert panel.zoom.span.duration_s == pytest.approx(3 * DAY_S / 1.4**3)
    assert [panel.place(name, DAY_S).x() for name in panel.names] == pytest.approx([x] * 5, abs=2)
    panel.wheel(99, DAY_S)
    before = panel.zoom.span
    assert before.duration_s == pytest.approx(60)
    panel.wheel(-1, before.start_s + 30, SHIFT)
    assert panel.zoom.span.start_s == pytest.approx(before.start_s + 6)
    panel.wheel(-99, before.start_s + 30)
    assert panel.zoom.span == Span(0, 3 * DAY_S)


def test_keys_zoom_in_on_the_page_and_the_trends_gain_detail(app, days):
    panel = Panel(app, days)
    app.bench.viewport.go_to(95)
    assert app.page.span.start_s == 95
    app.press(*["Ctrl+="] * 13)
    app.settle()
    assert panel.zoom.span == Span(70, 130)
    assert panel.ticks()[103] == "09:42:50"
    assert (app.bench.trends.trends.bin_s, panel.plots.shown.bin_s) == (40, 1)
    assert "4 Hz: 1,100 µV²/Hz" in panel.hover("spectrogram", 101.5, 4)
    assert (
        panel.colour("spectrogram", 101.5, 4).sum() > 3 * panel.colour("spectrogram", 108, 4).sum()
    )

    app.press("Alt+Right")
    assert panel.zoom.span == Span(100, 160)
    assert not app.bench.trends.detail.worker.busy
    app.press("End")
    assert panel.zoom.span.end_s == 3 * DAY_S
    app.press("Ctrl+-", "Ctrl+0")
    assert not panel.zoom.zoomed


def test_a_channel_marked_bad_leaves_the_detail_too(app, days):
    panel = Panel(app, days)
    panel.wheel(99, 0)
    app.settle()
    app.bench.session.set_bad(["C3"])
    app.settle()
    assert (panel.plots.shown.groups, panel.plots.shown.bin_s) == (("C4",), 1)


def test_a_click_moves_the_page_and_a_drag_moves_the_trends(app, lopsided):
    panel = Panel(app, lopsided)
    plain = panel.colour("events", 26)
    app.click(panel.surface, panel.place("aeeg", 25))
    assert app.page.span == Span(20, 30)
    assert (panel.colour("events", 26) != plain).any()
    panel.wheel(1, 0)
    start, end = panel.place("aeeg", 40), panel.place("aeeg", 30)
    QTest.mousePress(panel.surface, LEFT, NONE, start)
    for point in ((start + end) / 2, end):
        QTest.mouseMove(panel.surface, point)
    QTest.mouseRelease(panel.surface, LEFT, NONE, end)
    assert panel.zoom.span.start_s == pytest.approx(10, abs=0.1)
    assert app.page.span == Span(20, 30)


def test_the_buttons_and_a_right_click_do_what_the_menu_does(app, lopsided):
    panel = Panel(app, lopsided)
    buttons = {button.text(): button for button in app.reader.trends.findChildren(QToolButton)}
    app.click(buttons["+"])
    assert panel.zoom.span == Span(0, 60)
    app.click(buttons["Trends…"])
    app.pick(QApplication.activePopupWidget(), "Heart rate")
    at = panel.place("aeeg", 20)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, panel.surface.mapToGlobal(at))
    QApplication.sendEvent(panel.surface, event)
    app.pick(QApplication.activePopupWidget(), "aEEG")
    assert panel.names == ["spectrogram", "rhythmicity", "suppression", "score"]


def test_events_and_burden_follow_a_mark_and_its_undoing(app, lopsided):
    panel = Panel(app, lopsided, trends=("burden",))
    app.bench.marking.add(Span(21, 27))
    app.press("End")
    assert "09:00 to 10:00: 10.0 % in confirmed seizures, 6 s of 1 min" in panel.hover("burden", 30)
    assert panel.colour("events", 24, -14).tolist() == [*app.bench.theme.confirmed.getRgb()[:3]]
    assert panel.colour("burden", 35, 0.05).min() < 230
    app.press("Ctrl+Z", "End")
    assert "no time in confirmed seizures" in panel.hover("burden", 30)
    assert panel.colour("events", 24, -14).min() == panel.colour("burden", 35, 0.05).min() == 255


def test_blind_mode_hides_the_detector_and_other_raters(app, lopsided):
    panel = Panel(app, lopsided, trends=("aeeg", "envelope", "score", "burden"), rater="me")
    store(app, Annotation(0, 6, rater="me"), Annotation(10, 12, rater="other"))
    assert "30.0 %" in panel.hover("burden", 30)
    app.menu("Review", "Blind")
    app.menu("View", "Dark theme")
    app.settle()
    assert panel.names == ["aeeg", "burden"]
    assert "10.0 %" in panel.hover("burden", 30)
    assert panel.colour("events", 16, -14).tolist() == [*app.bench.theme.paper.getRgb()[:3]]
    assert not app.window.menus.actions["trend_score"].isEnabled()


def test_the_aeeg_scale_goes_past_100_microvolts_when_a_seizure_does(app, tmp_path):
    amplitudes = np.array([0, 5, 10, 10**1.5, 100])
    assert AeegScale(100).shares(amplitudes) == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    signal = sine(10, 1, 60) * np.repeat([15, 400], 30 * 256)
    panel = Panel(app, write_edf(tmp_path / "a.edf", {"C3": signal}), trends=("aeeg",))
    for time_s, microvolts in ((15, 30), (45, 800)):
        assert panel.colour("aeeg", time_s, np.log10(microvolts) / 3 - 0.02).max() < 200


def test_the_detail_keeps_up_with_a_growing_recording(app, tmp_path):
    short, long = (
        write_edf(
            tmp_path / f"{n}.edf", {"C3": sine(10, 40, n)}, stamps=[0, *range(DAY_S, DAY_S + n - 1)]
        )
        for n in (90, 120)
    )
    panel = Panel(app, short)
    app.press("End", *["Ctrl+="] * 11)
    app.settle()
    grown = open_recording(long)
    app.bench.session.grow(grown, [grown], app.bench.session.key)
    app.press("End")
    app.settle()
    assert panel.plots.shown.bin_s == 1
    assert "aEEG 80 to 80 µV" in panel.hover("aeeg", DAY_S + 110)


def test_odd_files_have_every_row_and_no_fault(app, tmp_path, caplog):
    files = [
        write_edf(tmp_path / "flat.edf", {"C3": np.zeros(2560), "ECG": np.zeros(2560)}),
        write_edf(tmp_path / "brief.edf", {"C3": sine(10, 20, 0.5)}, record_s=0.5),
        write_edf(tmp_path / "depth.edf", eeg(10, electrodes=["LH1", "LH2"]), fields={"unit": ""}),
        write_edf(tmp_path / "no EEG.edf", {"ECG": sine(1, 500, 10)}),
    ]
    panel = Panel(app, files[0], trends=tuple(STRIPS))
    for file in files:
        app.open(file).press("Ctrl+=", "Alt+Right")
        pixels(app.window)
        assert {*STRIPS} - {"heart"} <= {*panel.names}
        assert all("09:41:07" in panel.hover(name, 0.25) for name in panel.names)
    app.press("Ctrl+W")
    assert not caplog.records


def test_settings_from_before_the_panel_gain_its_trends_unless_they_chose_their_own(qapp):
    home_folder().mkdir(parents=True, exist_ok=True)
    for stored, gains in (
        ({"trends": ["spectrogram", "score"]}, True),
        ({"trends": ["aeeg"]}, False),
        ({"trends": ["spectrogram", "score"], "trend_panel": False}, False),
    ):
        (home_folder() / "settings.json").write_text(json.dumps({"format_version": 1, **stored}))
        assert ("rhythmicity" in Preferences(None).now.trends) == gains


_FIRST_PAGE = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from ictoscope_app.launch import start
from ictoscope_app.views.page.traces import TraceView

def paint(self, event, real=TraceView.paintEvent):
    real(self, event)
    if window.bench.display.page:
        print(window.reader.trends.isVisible(), "pyqtgraph" in sys.modules, flush=True)
        os._exit(0)

TraceView.paintEvent = paint
window = start(Path(sys.argv[1]))
QApplication.exec()
"""


def test_pyqtgraph_waits_for_the_first_page_even_with_the_panel_open(lopsided):
    home_folder().mkdir(parents=True, exist_ok=True)
    (home_folder() / "settings.json").write_text('{"format_version": 1, "trend_panel": true}')
    command = [sys.executable, "-c", _FIRST_PAGE, str(lopsided)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout.split() == ["True", "False"]
