"""The bands on the traces and in the lanes. The EEG is synthetic unless it says otherwise."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope_app.drawing.lanes import LANE_PX
from ictoscope_app.drawing.theme import BAND_COLOURS
from support.builders import eeg, sine, write_edf
from support.driver import pixels


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """6 Hz at T7 from 40 to 60 s, and 11 Hz at O2 from 80 to 95 s."""
    signals = eeg(130)
    signals["T7"][40 * 256 : 60 * 256] += sine(6, 70, 20) + sine(12, 40, 20)
    signals["O2"][80 * 256 : 95 * 256] += sine(11, 70, 15)
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", signals)


def lit_lanes(app):
    """The halves of lanes that show a bar over most of the page."""
    assert app.page
    lanes = app.reader.lanes
    image = pixels(lanes)[:, round(lanes.frame().rect.left()) :]
    return {
        (band.name, side)
        for place, band in enumerate(lanes.bands)
        for side, y in (("left", LANE_PX // 2 - 4), ("right", LANE_PX // 2 + 3))
        if (np.ptp(image[place * LANE_PX + y], axis=1) > 60).mean() > 0.5
    }


def washed(app, band):
    """The labels of the rows behind which most of the page has the band's colour."""
    page, layout = app.page, app.reader.traces.page_layout()
    image = pixels(app.reader.traces)[:, round(layout.frame.rect.left()) :].astype(float)
    wash = 255 + 0.28 * (np.array(BAND_COLOURS[band].getRgb()[:3]) - 255)
    near = abs(np.sort(image[..., :3]) - np.sort(wash)).max(axis=2) < 3
    middles = [round(layout.baseline_y(row)) for row in range(len(page.rows))]
    return [r.label for r, y in zip(page.rows, middles, strict=True) if near[y - 5].mean() > 0.25]


def test_a_focal_rhythm_shows_on_its_traces_and_on_its_side_of_its_lane(viewer):
    assert (lit_lanes(viewer), washed(viewer, "theta")) == (set(), [])
    viewer.bench.viewport.go_to(45)
    assert lit_lanes(viewer) == {("theta", "left")}
    assert washed(viewer, "theta") == ["F7-T7", "T7-P7"]
    viewer.hover(50, row=1)
    assert viewer.window.status.readout.text().endswith("theta, 6.0 Hz")
    viewer.press("4")
    assert washed(viewer, "theta") == ["T7-Cz"]
    viewer.bench.viewport.go_to(82)
    assert lit_lanes(viewer) == {("alpha", "right")}


def test_the_first_page_gets_its_marks(app, tmp_path):
    signals = eeg(100)
    signals["T7"][: 12 * 256] += sine(6, 70, 12)
    app.open(write_edf(tmp_path / "a.edf", signals), settle=False)
    assert washed(app, "theta") == ["F7-T7", "T7-P7"]


def test_a_very_large_page_comes_first_and_its_marks_after_it(viewer):
    display, seen = viewer.bench.display, []
    display.page_changed.connect(lambda: seen.append(bool(display.page and display.drawn.marked)))
    viewer.bench.preferences.change(page_s=120)
    assert viewer.page.span.duration_s == 120
    assert (seen[0], seen[-1]) == (False, True)


def test_a_key_hides_the_overlays_and_a_switch_hides_one_band(viewer):
    viewer.bench.viewport.go_to(45)
    viewer.press("O")
    assert (lit_lanes(viewer), washed(viewer, "theta")) == ({("theta", "left")}, [])
    viewer.press("O")
    viewer.menu("View", "Bands", "delta")
    assert washed(viewer, "theta")
    lanes = viewer.reader.lanes
    QTest.mouseMove(lanes, QPoint(round(lanes.frame().x(50)), LANE_PX // 2))
    assert viewer.window.status.readout.text().endswith("6.0 Hz in F7-T7 and T7-P7")
    viewer.menu("View", "Bands", "theta")
    assert (lit_lanes(viewer), washed(viewer, "theta")) == (set(), [])


def test_the_lanes_stand_for_rows_that_are_scrolled_away(viewer):
    viewer.bench.viewport.go_to(82)
    viewer.window.resize(1366, 500)
    viewer.settle()
    assert "P4-O2" not in [row.label for row in viewer.page.rows]
    viewer.bench.display.scroll_rows(99)
    viewer.bench.viewport.go_to(45)
    assert "F7-T7" not in [row.label for row in viewer.page.rows]
    assert lit_lanes(viewer) == {("theta", "left")}


def test_blind_mode_shows_no_band(viewer):
    viewer.bench.viewport.go_to(45)
    viewer.menu("Review", "Blind mode")
    assert viewer.page
    assert (viewer.reader.lanes.bands, washed(viewer, "theta")) == ([], [])


def test_a_model_that_scores_the_bands_has_its_scores_in_the_lanes(viewer, file):
    viewer.bench.detections.choose(viewer.bench.detections.choice.shipped("band-lda"))
    viewer.bench.viewport.go_to(45)
    viewer.settle()
    lanes = viewer.reader.lanes
    QTest.mouseMove(lanes, QPoint(round(lanes.frame().x(50.25)), 3 * LANE_PX // 2))
    score = run_model(open_recording(file), load_model("band-lda")).scores.tracks[100, 1]
    assert f"theta, 4–8 Hz   score {score:.2f}" in viewer.window.status.readout.text()


def test_a_real_seizure_shows_in_the_lanes(app, real_data):
    app.open(real_data / "chb-mit/chb01/chb01_03_t02986_sz.edf").bench.viewport.go_to(22)
    assert {band for band, _ in lit_lanes(app)} & {"delta", "theta"}
