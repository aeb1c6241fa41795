"""The Follow switch."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from ictoscope.analysis.detection import Scan, run_model
from ictoscope.analysis.extraction import Extraction
from ictoscope.detectors.model import load_model
from ictoscope.findings.trends.live import TrendExtension
from ictoscope.recording.formats.opening import open_recording
from support.builders import eeg, write_edf
from support.driver import LEFT, NONE
from support.recorder import Recorder


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    notes = [(index, 0, f"note {index}") for index in range(200)]
    path = tmp_path_factory.mktemp("whole") / "a.edf"
    return write_edf(path, eeg(200, [(150, 170)]), notes=notes)


@pytest.fixture
def grow(app, whole, tmp_path):
    """Opens the first 130 s and follows them. Calling it writes on, and waits for the window."""
    recorder = Recorder(whole, tmp_path / "live.edf", 130)
    app.open(recorder.path).press("Ctrl+L")
    app.wait(lambda: app.window.status.activity.text() == "Following")

    def grow(records):
        recorder.write_to(records)
        app.wait(lambda: app.bench.session.recording.duration_s == int(records))

    grow.path = recorder.path
    return grow


def test_traces_lanes_overview_and_queue_extend_and_end_as_an_offline_run(
    app, whole, grow, monkeypatch
):
    bench, read_from = app.bench, []
    assert "no alarm system" in app.message
    app.wait(lambda: not bench.live_scores._waiting)

    def chunk(self, segment, first, stop, real=Extraction.chunk):
        if self.detector.name != "envelope-forest":  # not the trends
            read_from.append(first * self.framing.step_s)
        return real(self, segment, first, stop)

    monkeypatch.setattr(Extraction, "chunk", chunk)
    grow(165.5)
    app.wait(lambda: app.message.startswith("New candidate at 09:43:3"))
    assert len(bench.queue.order) == 1
    assert app.page.span.start_s < 165 <= app.page.span.end_s
    assert app.reader.overview.frame().span.end_s == len(bench.session.markers.items) == 165
    assert not bench.session.notes
    app.wait(lambda: bench.detections.scores.done_s > 155)
    app.wait(lambda: len(bench.trends.trends.envelope) == 165)

    grow(200)
    assert not bench.reading.seen.touched(np.array([140.0]), np.array([200.0])).any()
    app.press("Ctrl+L")
    app.settle()
    assert min(read_from) > 120
    assert bench.detections.complete
    expected = run_model(open_recording(whole), load_model())
    assert [e.span for e in bench.detections.events.items] == [e.span for e in expected.events]
    found = bench.detections.scores
    np.testing.assert_allclose(found.overall, expected.scores.overall, atol=1e-4)

    monkeypatch.setattr(Scan, "_scored", None)
    app.open(grow.path)
    assert bench.detections.complete


def test_a_reader_who_has_scrolled_back_or_is_marking_keeps_the_page(app, grow):
    app.press("Left")
    start_s = app.page.span.start_s
    grow(135)
    assert app.page.span.start_s == start_s
    app.press("End", "S")
    start_s = app.page.span.start_s
    grow(140)
    assert app.page.span.start_s == start_s
    app.press("Esc", "End")
    start_s, point = app.page.span.start_s, app.point(136)
    QTest.mousePress(app.reader.traces, LEFT, NONE, point)
    grow(165)
    app.wait(lambda: app.bench.queue.order)
    assert (app.page.span.start_s, "New candidate" in app.message) == (start_s, False)
    QTest.mouseRelease(app.reader.traces, LEFT, NONE, point)
    app.wait(lambda: "New candidate" in app.message)
    app.click(app.window.banner.offer)
    assert app.page.span.start_s < 150 < app.page.span.end_s


def test_an_answer_in_the_new_part_is_there_when_the_file_is_opened_again(app, whole, grow):
    key = app.bench.session.key
    grow(185)
    app.wait(lambda: app.bench.queue.order)
    app.press("Home", "J", "Y")
    app.open(whole)
    assert not app.window.menus.actions["follow"].isChecked()
    assert (app.bench.session.key, len(app.marks)) == (key, 1)
    assert app.marks[0].start_s == pytest.approx(150, abs=4)


def test_another_model_takes_over_while_following(app, grow):
    app.menu("Models", "Detect with", "band-lda")
    grow(180)
    detections = app.bench.detections
    app.wait(lambda: detections.scores and detections.scores.done_s > 170)
    assert app.reader.lanes.band_scores is detections.scores
    assert (detections.model.name, app.bench.following.on) == ("band-lda", True)


def test_blind_mode_announces_nothing(app, grow):
    app.menu("Review", "Blind mode")
    grow(170)
    app.wait(lambda: app.bench.detections.events.items)
    assert not any("New" in message.text for message in app.bench.messages.waiting)


def test_following_stops_when_its_detector_fails(app, grow, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(Extraction, "features_between", fail)
    grow(140)
    app.wait(lambda: app.window.status.activity.text() == "Detection is incomplete")
    assert "not enough memory" in app.message
    assert not app.window.menus.actions["follow"].isChecked()


def test_following_stops_and_says_so_when_the_file_is_replaced(app, grow):
    other = write_edf(grow.path.with_name("other.edf"), eeg(190, seed=1))
    other.replace(grow.path)
    app.wait(lambda: not app.window.menus.actions["follow"].isChecked())
    assert "has been replaced" in app.message
    assert app.bench.session.recording.duration_s == 130


def test_the_trend_panel_keeps_up_with_the_end_while_it_is_zoomed(app, grow):
    app.press("Ctrl+=")
    app.wait(lambda: app.reader.trends.plots)
    grow(190)
    plots, zoom = app.reader.trends.plots, app.bench.trends.zoom
    app.wait(lambda: zoom.span.end_s == 190 and np.isfinite(plots.shown.aeeg[-1]).all())
    assert zoom.span.duration_s == 65


def test_trends_that_cannot_be_extended_wait_for_more_eeg(app, grow, monkeypatch):
    tries, trends = [], app.bench.trends

    def fail_at_first(*arguments, real=TrendExtension.extend):
        tries.append(app.bench.session.recording.duration_s)
        if len(tries) == 1:
            raise MemoryError
        return real(*arguments)

    app.wait(lambda: trends.complete)
    monkeypatch.setattr(TrendExtension, "extend", fail_at_first)
    grow(140)
    app.wait(lambda: "not enough memory" in app.message and not trends.worker.busy)
    grow(150)
    app.wait(lambda: len(trends.trends.envelope) == 150)
    assert tries == [140, 150]
