import numpy as np
import pytest
from PySide6.QtTest import QTest

from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope_app.drawing.theme import BAND_COLOURS
from support.builders import eeg, sine, write_edf
from support.driver import LEFT, SHIFT, pixels
from support.plot_mouse import point_at, wheel_at


@pytest.fixture
def panel(app, demo_file):
    return app.open(demo_file).reader.panel.inspector


def press(app, *keys):
    app.press(*keys)
    app.settle()


def where(picture, colour):
    return np.argwhere((picture == colour.getRgb()[:3]).all(axis=2))


def test_it_says_why_a_candidate_stands_out(app, panel):
    press(app, "I")
    assert panel.heading.text() == "Nothing is selected"
    press(app, "J")
    assert panel.heading.text().startswith("Candidate · 09:33:")
    assert panel.summary.text().startswith("Left temporal, 6.5\u00a0Hz theta slowing to")
    inspection = app.bench.inspector.inspection
    assert tuple(inspection.delays_s) == app.bench.queue.rows.items[0].channels
    assert not panel.verticalScrollBar().isVisible()

    figures = panel.figures
    assert all(len(where(pixels(figures.scatters), c)) > 20 for c in BAND_COLOURS.values())
    head = figures.spread.height()
    first = where(pixels(figures.spread)[:, :head], app.bench.theme.accent)
    assert first[:, 1].max() < head / 2  # the patient's left is on the left

    press(app, "Y")
    assert "Bilateral, 3\u00a0Hz delta" in panel.summary.text()
    press(app, "K")
    assert panel.heading.text().startswith("Seizure · 09:33:")


def test_it_works_only_while_it_is_in_sight_and_the_newest_request_wins(app, panel):
    inspector, started, pairs = app.bench.inspector, [], []
    inspector.worker.busy_changed.connect(started.append)
    inspector.changed.connect(lambda: pairs.append((inspector.subject, inspector.inspection)))
    press(app, "J")
    assert not started
    press(app, "I", "J", "K", "J")
    assert inspector.inspection.span.overlaps(DEMO_SEIZURES[1])
    assert all(found.span == subject.span for subject, found in pairs if found)
    started.clear()
    press(app, "F9", "K")
    assert not started
    press(app, "I")
    assert inspector.inspection.span.overlaps(DEMO_SEIZURES[0])
    app.bench.session.close()
    assert inspector.inspection is None


def test_in_blind_mode_it_shows_nothing_of_the_model(app, panel):
    press(app, "I", "J", "Y")
    assert "Score" in panel.summary.text()
    app.menu("Review", "Blind")
    app.settle()
    assert panel.heading.text() == "Nothing is selected"
    app.bench.annotations.select(app.marks)
    app.settle()
    assert not app.bench.inspector.inspection.by_model
    assert panel.summary.text().startswith("Left temporal")
    assert "Score" not in panel.summary.text()


def test_its_plots_read_out_zoom_and_come_back(app, tmp_path):
    signals = {name: samples / 10 for name, samples in eeg(60, electrodes=["C3", "C4"]).items()}
    for samples in signals.values():
        samples[40 * 256 : 50 * 256] += sine(10, 100, 10)
    app.bench.preferences.change(page_s=60)
    app.open(write_edf(tmp_path / "a.edf", signals)).drag(40, 50, SHIFT)
    press(app, "I")
    figures = app.reader.panel.inspector.figures
    view, title = figures.spectrogram, figures.titles[0]
    whole = view.plot.viewRect()
    wheel_at(view, view.plot, 5, 10, notches=4)
    assert view.plot.viewRect().width() < whole.width() / 2
    place = point_at(view, view.plot, 5, 10)
    # A sine of ±100 µV has 5,000 µV², which a 2 s Hann window spreads over 0.75 Hz.
    assert title.reading == f"5 s from the start, 10 Hz: {10 * np.log10(5000 / 0.75):.0f} dB"
    assert pixels(view)[place.y(), place.x(), 0] > 230  # the strongest colours are yellow and white
    QTest.mouseDClick(view.viewport(), LEFT)
    assert view.plot.viewRect() == whole

    sigma, tau, _ = app.bench.inspector.inspection.during[10, 2]
    point_at(figures.scatters, figures.scatters.plots[2], np.log10(sigma), np.log10(tau))
    when, values = figures.titles[2].reading.split(": ")
    assert when == "Alpha during it"
    assert float(values.split()[1].rstrip(",")) == pytest.approx(sigma, rel=0.2)
    app.menu("View", "Dark theme")
    assert pixels(figures)[-1, 0].tolist() == [*app.bench.theme.paper.getRgb()[:3]]


def test_it_plots_a_flat_stretch_with_no_background(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", {"C3": np.zeros(2560)})).drag(1, 7, SHIFT)
    press(app, "I")
    figures = app.reader.panel.inspector.figures
    assert not any(len(where(pixels(figures), colour)) for colour in BAND_COLOURS.values())
    point_at(figures.spectrogram, figures.spectrogram.plot, 3, 10)
    assert figures.titles[0].reading.endswith("no value")
