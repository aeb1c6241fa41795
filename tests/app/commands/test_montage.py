"""Montages, and hidden and bad channels."""

import numpy as np
import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from support.builders import ELECTRODES, eeg, sine, write_edf


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(30))


def channel_menu(app, row):
    position = app.point(1, row)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, position, position)
    QApplication.sendEvent(app.reader.traces, event)
    return QApplication.activePopupWidget()


@pytest.mark.parametrize(
    ("key", "label", "share"),
    [
        ("1", "F7-T7", -1),
        ("2", "T7-C3", 1),
        ("4", "T7-Cz", 1),
        ("5", "T7-Avg", 18 / 19),
        ("6", "T7", 1),
    ],
)
def test_each_montage_shows_one_live_electrode_at_its_closed_form(app, tmp_path, key, label, share):
    signals = dict.fromkeys(ELECTRODES, np.zeros(20 * 256)) | {"T7": sine(8, 95, 20)}
    app.open(write_edf(tmp_path / "a.edf", signals))
    app.choose(app.window.toolbar.low, "LF off")
    app.press(key)
    row = [row.label for row in app.page.rows].index(label)
    assert app.page.traces[row].value_at(4 + 1 / 32) == pytest.approx(95 * share, abs=0.1)


def test_what_a_file_cannot_give_is_shown_as_unavailable(viewer):
    viewer.press("3")
    assert not any(trace.pieces for trace in viewer.page.traces)


def test_a_file_with_few_channels_opens_as_recorded_and_leaves_the_default(viewer, file, tmp_path):
    viewer.open(write_edf(tmp_path / "few.edf", eeg(20, electrodes=["F8", "T8"])))
    assert viewer.window.toolbar.montage.currentText() == "As recorded"
    assert viewer.open(file).window.toolbar.montage.currentText() == "Longitudinal bipolar"


def test_many_channels_scroll(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(4, electrodes=[f"LA{n}" for n in range(1, 101)])))
    assert len(app.page.rows) < 50
    app.wheel(40, x=30)
    assert app.page.rows[-1].label == "LA100"


def test_a_montage_of_ones_own_is_kept(viewer, new_window, file):
    viewer.menu("Montage", "New montage")
    dialog = viewer.dialog()
    viewer.type("T&T / mine")
    dialog.lines.setPlainText("t3-t4\n\nfp1")
    viewer.click(dialog.go)
    assert dialog.problem.text().startswith("Line 3")
    dialog.lines.setPlainText("t3-t4\n\nfp1-avg")
    viewer.click(dialog.go)
    viewer.window.close()
    later = new_window().open(file)
    assert later.window.toolbar.montage.currentText() == "T&T / mine"
    assert [row.label for row in later.page.rows] == ["T7-T8", "Fp1-Avg"]
    later.menu("Montage", "Delete")
    later.click(later.dialog().go)
    assert len(later.page.rows) == 18


def test_hiding_a_channel_changes_no_score(viewer):
    scores = viewer.bench.detections.scores
    viewer.pick(channel_menu(viewer, 1), "Hide F7-T7")
    assert "F7-T7" not in [row.label for row in viewer.page.rows]
    assert viewer.bench.detections.scores is scores


def test_a_bad_channel_leaves_detection_and_is_remembered(viewer, new_window, file):
    viewer.pick(channel_menu(viewer, 1), "Mark T7 as bad")
    viewer.settle()
    assert not {"F7-T7", "T7-P7"} & set(viewer.bench.detections.scores.track_names)
    later = new_window().open(file)
    assert [row.label for row in later.page.rows if row.bad] == ["F7-T7", "T7-P7"]
