from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ictoscope.findings.trends import TrendScan
from ictoscope.reporting.burden import hourly
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import Change
from support.builders import eeg, sine, write_edf
from support.driver import pixels
from support.review import store


@pytest.fixture
def lopsided(tmp_path):
    """A minute of 10 Hz, 40 µV on the left and 10 µV on the right, with 20 s missing."""
    signals = {"C3": sine(10, 40, 60), "C4": sine(10, 10, 60)}
    return write_edf(tmp_path / "lopsided.edf", signals, stamps=[*range(40), *range(60, 80)])


def place(app, name, time_s, share=0.5):
    """A point of a strip, at a share of its height from the top."""
    strip = app.reader.overview.strip_frames()[name]
    return QPointF(strip.x(time_s), strip.rect.top() + share * strip.rect.height()).toPoint()


def hover(app, *where):
    for point in (place(app, *where) + QPoint(1, 0), place(app, *where)):
        QTest.mouseMove(app.reader.overview, point)
    return app.window.status.readout.text()


def shown(app):
    return list(app.reader.overview.strip_frames())[:-1]


def test_the_default_strips_leave_the_traces_most_of_a_small_screen(app, lopsided):
    app.open(lopsided)
    assert shown(app) == ["spectrogram", "score"]
    assert app.reader.traces.height() > 768 / 2


def test_strips_are_chosen_from_either_menu_and_remembered(app, new_window, lopsided):
    overview = app.open(lopsided).reader.overview
    app.menu("View", "Trends", "Score")
    at = QPoint(300, 20)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, overview.mapToGlobal(at))
    QApplication.sendEvent(overview, event)
    assert shown(app) == ["spectrogram"]
    app.pick(QApplication.activePopupWidget(), "Spectrograms")
    assert shown(app) == []
    app.window.close()
    assert shown(new_window().open(lopsided)) == []


def test_hovering_gives_the_values(app, lopsided):
    app.open(lopsided)
    # A Hann window spreads a sine's power of 800 µV² over 0.75 Hz.
    assert "left, 10 Hz: 1,100 µV²/Hz (30 dB)" in hover(app, "spectrogram", 20.5, 0.25)
    assert "right, 10 Hz: 67 µV²/Hz (18 dB)" in hover(app, "spectrogram", 20.5, 0.765)
    assert "score 0." in hover(app, "score", 20.5)
    assert "no value" in hover(app, "spectrogram", 50)


def test_the_spectrogram_draws_a_sine_at_its_frequency(app, lopsided):
    picture = pixels(app.open(lopsided).reader.overview)
    top = place(app, "spectrogram", 20.5, 0)
    left = picture[top.y() : top.y() + 29, top.x()].mean(axis=1)
    assert 1 - (left.argmax() + 0.5) / 29 == pytest.approx(10 / 20, abs=0.05)


def test_trends_wait_for_the_page_and_detection_and_then_fill_in(app, demo_file):
    bench, seen = app.bench, []

    def note():
        if trends := bench.trends.trends:
            ready = bench.detections.complete and bench.display.page is not None
            seen.append((ready, np.isfinite(trends.envelope).mean()))

    bench.trends.changed.connect(note)
    app.open(demo_file)
    ready, shares = zip(*seen, strict=True)
    assert all(ready)
    assert 0 < shares[0] < shares[-1] == 1


def test_reopening_computes_nothing_again(app, new_window, lopsided, monkeypatch):
    expected = app.open(lopsided).bench.trends.trends.power
    monkeypatch.delattr(TrendScan, "_scan")
    np.testing.assert_equal(new_window().open(lopsided).bench.trends.trends.power, expected)


def test_nothing_is_computed_until_a_strip_needs_it(app, lopsided):
    app.bench.preferences.change(trends=("score",))
    assert app.open(lopsided).bench.trends.trends is None
    app.menu("View", "Trends", "Asymmetry")
    app.settle()
    assert app.reader.trends.isVisible()
    assert app.bench.trends.trends.asymmetry[20] == pytest.approx(-0.6, abs=0.01)


def test_bad_channels_leave_the_trends(app, lopsided):
    app.open(lopsided).bench.session.set_bad(["C3"])
    app.settle()
    assert app.bench.trends.trends.groups == ("C4",)
    app.bench.session.set_bad(["C3", "C4"])
    app.settle()
    assert app.bench.trends.trends is None
    assert "no EEG channel" in app.bench.trends.refusal


def test_burden_agrees_with_the_reports_after_any_edits(app, tmp_path):
    stamps = [*range(1100, 1160), *range(1180, 1200)]
    path = write_edf(tmp_path / "a.edf", eeg(80, electrodes=["C3"]), stamps=stamps)
    bench, random = app.open(path).bench, np.random.default_rng(0)
    assert len(bench.burden.shares) == 2
    for _ in range(60):
        fresh = Annotation(
            int(random.integers(90)),
            int(random.integers(12)),
            random.choice(["seizure", "seizure", "seizure", "spike"]).item(),
            status=list(Status)[random.choice([0, 0, 0, 1, 2])],
            rater=random.choice(["A", "B"]).item(),
            consensus=bool(random.random() < 0.3),
        )
        marks = bench.annotations.everyones
        old = marks[random.integers(len(marks))] if marks and random.random() < 0.6 else None
        moved = replace(fresh, id=old.id) if old and random.random() < 0.5 else None
        assert bench.annotations.edit("edit", [Change(old, moved if old else fresh)])
        spans = [mark.span for mark in confirmed_seizures(app.marks)]
        assert bench.burden.shares == pytest.approx(hourly(spans, bench.session.recording)[1])


def test_a_page_turn_or_an_edit_repaints_no_trend(app, lopsided, monkeypatch):
    overview, painted = app.open(lopsided).reader.overview, []
    pixels(overview)
    picture = overview._picture
    monkeypatch.setattr(overview, "_picture", lambda *own: painted.append(own[0]) or picture(*own))
    app.press("Right")
    store(app, Annotation(0, 6))
    pixels(overview)
    assert painted == ["events"]
