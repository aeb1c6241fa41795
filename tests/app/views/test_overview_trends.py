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
from ictoscope_app.drawing.trends import aeeg_share
from support.builders import eeg, sine, write_edf
from support.driver import pixels

EVERY_STRIP = ("spectrogram", "aeeg", "asymmetry", "envelope", "score", "burden")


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


def add(app, *marks):
    assert app.bench.annotations.edit("add", [Change(None, mark) for mark in marks])


def test_the_aeeg_scale_is_linear_to_10_microvolts_and_then_logarithmic():
    shares = aeeg_share(np.array([0, 5, 10, 10**1.5, 100, 900]))
    assert shares == pytest.approx([0, 0.25, 0.5, 0.75, 1, 1])


def test_the_default_strips_leave_the_traces_most_of_a_small_screen(app, lopsided):
    app.open(lopsided)
    assert shown(app) == ["spectrogram", "score"]
    assert app.reader.traces.height() > 768 / 2


def test_strips_are_chosen_from_either_menu_and_remembered(app, new_window, lopsided):
    overview = app.open(lopsided).reader.overview
    app.menu("View", "Trends", "aEEG")
    at = QPoint(300, 20)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, overview.mapToGlobal(at))
    QApplication.sendEvent(overview, event)
    app.pick(QApplication.activePopupWidget(), "Spectrograms")
    assert shown(app) == ["aeeg", "score"]
    app.window.close()
    assert shown(new_window().open(lopsided)) == ["aeeg", "score"]


def test_hovering_gives_the_values(app, lopsided):
    app.bench.preferences.change(trends=EVERY_STRIP)
    app.open(lopsided)
    assert "09:41:27   aEEG left 80 to 80 µV, right 20 to 20 µV" in hover(app, "aeeg", 20.5)
    assert "asymmetry 60 %, larger on the left" in hover(app, "asymmetry", 20.5)
    # A Hann window spreads a sine's power of 800 µV² over 0.75 Hz.
    assert "left, 10 Hz: 1,100 µV²/Hz (30 dB)" in hover(app, "spectrogram", 20.5, 0.25)
    assert "right, 10 Hz: 67 µV²/Hz (18 dB)" in hover(app, "spectrogram", 20.5, 0.765)
    assert "score 0." in hover(app, "score", 20.5)
    for name in EVERY_STRIP[:4]:
        assert "no value" in hover(app, name, 50)


def test_the_strips_draw_the_values_at_their_place_on_the_scale(app, lopsided):
    app.bench.preferences.change(trends=EVERY_STRIP)
    picture = pixels(app.open(lopsided).reader.overview)

    def column(name):
        top, bottom = place(app, name, 20.5, 0), place(app, name, 20.5, 1)
        return picture[top.y() : bottom.y(), top.x()].mean(axis=1)

    left = column("spectrogram")[:29]
    assert 1 - (left.argmax() + 0.5) / 29 == pytest.approx(10 / 20, abs=0.05)
    left = column("aeeg")[:43]
    assert 1 - (left.argmin() + 0.5) / 43 == pytest.approx(np.log10(80) / 2, abs=0.04)
    assert (column("asymmetry") < 160).tolist() == [True] * 19 + [False] * 19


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
    assert "60 %" in hover(app, "asymmetry", 20.5)


def test_bad_channels_leave_the_trends(app, lopsided):
    app.open(lopsided).bench.session.set_bad(["C3"])
    app.settle()
    assert app.bench.trends.trends.groups == ("C4",)
    app.bench.session.set_bad(["C3", "C4"])
    app.settle()
    assert app.bench.trends.trends is None
    assert "no EEG channel" in app.bench.trends.refusal


def test_burden_follows_a_mark_and_its_undoing(app, lopsided):
    app.open(lopsided).menu("View", "Trends", "Hourly")
    before = pixels(app.reader.overview)
    app.press("D")
    app.drag(1, 7)
    assert "09:00 to 10:00: 10.0 % in confirmed seizures, 6 s of 1 min" in hover(app, "burden", 30)
    bar = place(app, "burden", 30, 0.8)
    assert (pixels(app.reader.overview) != before)[bar.y(), bar.x()].any()
    app.press("Ctrl+Z")
    assert "no time in confirmed seizures" in hover(app, "burden", 30)
    assert (pixels(app.reader.overview) == before)[bar.y(), bar.x()].all()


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


def test_blind_mode_hides_the_detector_and_other_raters(app, lopsided):
    app.bench.preferences.change(trends=EVERY_STRIP, rater="me")
    add(app.open(lopsided), Annotation(0, 6, rater="me"), Annotation(10, 12, rater="other"))
    assert "30.0 %" in hover(app, "burden", 30)
    app.menu("Review", "Blind")
    app.settle()
    assert shown(app) == ["spectrogram", "aeeg", "asymmetry", "burden"]
    assert "10.0 %" in hover(app, "burden", 30)
    assert not app.window.menus.actions["trend_score"].isEnabled()


def test_a_page_turn_or_an_edit_repaints_no_trend(app, lopsided, monkeypatch):
    app.bench.preferences.change(trends=EVERY_STRIP)
    overview, painted = app.open(lopsided).reader.overview, []
    pixels(overview)
    monkeypatch.setattr(overview.strips, "paint", lambda painter, frame, name: painted.append(name))
    app.press("Right")
    add(app, Annotation(0, 6))
    pixels(overview)
    assert painted == ["burden"]


@pytest.mark.parametrize(
    ("signals", "options"),
    [
        ({"C3": np.zeros(2560)}, {}),
        ({"C3": sine(10, 20, 0.5)}, {"record_s": 0.5}),
        (eeg(10, electrodes=["LH1", "LH2"]), {"fields": {"unit": ""}}),
        ({"ECG": sine(1, 500, 10)}, {}),
    ],
    ids=["flat", "half a second", "depth contacts in no unit", "no EEG"],
)
def test_odd_files_have_every_strip_and_no_fault(app, tmp_path, caplog, signals, options):
    app.bench.preferences.change(trends=EVERY_STRIP)
    app.open(write_edf(tmp_path / "odd.edf", signals, **options))
    add(app, mark := Annotation(0.1, 0.2))
    app.bench.annotations.select([mark])
    app.press("I")
    app.settle()
    pixels(app.window)
    assert all("09:41:07" in hover(app, name, 0.25) for name in EVERY_STRIP)
    assert app.reader.panel.inspector.summary.text()
    assert not caplog.records
