import numpy as np
import pytest
from PySide6.QtCore import QPointF

from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.recording.electrodes import place_of
from ictoscope.recording.montages.montage import standard_montages
from ictoscope_app.drawing.inspection import spectrogram_frame
from ictoscope_app.drawing.theme import BAND_COLOURS
from support.driver import pixels


@pytest.fixture
def panel(app, demo_file):
    return app.open(demo_file).reader.panel.inspector


def press(app, *keys):
    app.press(*keys)
    app.settle()


def where(picture, colour):
    return np.argwhere((picture == colour.getRgb()[:3]).all(axis=2))


def test_electrodes_lie_where_the_10_20_system_puts_them():
    angles = {"Fpz": 0, "Fp2": 18, "F8": 54, "T8": 90, "P8": 126, "O2": 162, "F7": -54, "O1": -162}
    for name, degrees in angles.items():
        angle = np.radians(degrees)
        assert place_of(name) == pytest.approx((np.sin(angle), np.cos(angle)), abs=1e-9)
    assert [place_of(name) for name in ("Cz", "C3", "Pz")] == pytest.approx(
        np.array([(0, 0), (-0.5, 0), (0, -0.5)]), abs=1e-9
    )
    assert all(place_of(e) for chain in standard_montages()[2].chains for p in chain for e in p)
    assert place_of("LH1") is None


def test_it_says_why_a_candidate_stands_out(app, panel):
    press(app, "I")
    assert panel.heading.text() == "Nothing is selected"
    press(app, "J")
    assert panel.heading.text().startswith("Candidate · 09:33:")
    assert panel.summary.text().startswith("Left temporal at first. Dominant frequency")
    inspection = app.bench.inspector.inspection
    assert tuple(inspection.delays_s) == app.bench.queue.candidates.items[0].source.channels
    assert not panel.verticalScrollBar().isVisible()

    picture, places = pixels(panel.plots), panel.plots.places()
    scatters = picture[int(places["scatters"].top()) :]
    assert all(len(where(scatters, colour)) > 20 for colour in BAND_COLOURS.values())
    head = places["spread"].toRect()
    first = where(picture[head.top() : head.bottom(), : head.height()], app.bench.theme.accent)
    assert first[:, 1].max() < head.height() / 2  # the patient's left is on the left
    plot = spectrogram_frame(places["spectrogram"], inspection)
    point = QPointF(plot.x(inspection.span.start_s + 10), plot.rect.bottom() - 0.1)
    assert panel.plots.readout(point).startswith("10 s from the start, 0.5 Hz: ")

    press(app, "Y")
    assert "Dominant frequency 3\u00a0Hz" in panel.summary.text()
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
