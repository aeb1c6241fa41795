"""Opening, moving about, montages and settings."""

import json

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from support.builders import ELECTRODES, eeg, sine, write_edf
from support.driver import CTRL, LEFT, NONE, SHIFT


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "night 2.edf", eeg(120), notes=[(32.5, 0, "<b>Eyes</b> closed")])


@pytest.fixture
def viewer(app, file):
    app.open(file)
    app.choose(app.window.toolbar.timebase, "10 s page")
    return app


def start_s(app):
    return app.page.span.start_s


def channel_menu(app, row):
    position = app.point(1, row)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, position, position)
    QApplication.sendEvent(app.reader.traces, event)
    return QApplication.activePopupWidget()


def test_a_file_opens_from_the_dialog(app, file):
    app.press("Ctrl+O")
    app.give_file(file)
    app.settle()
    assert app.window.windowTitle().startswith("night 2.edf")
    assert len(app.page.rows) == 18


def test_a_file_opens_when_it_is_dropped(app, file):
    data, copy = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(file)])
    QApplication.sendEvent(app.window, QDragEnterEvent(QPointF(99, 99), copy, data, LEFT, NONE))
    QApplication.sendEvent(app.window, QDropEvent(QPointF(99, 99), copy, data, LEFT, NONE))
    app.settle()
    assert app.bench.session.recording.path == file


def test_the_demo_opens_from_the_start_page_and_says_that_it_is_synthetic(app):
    app.click(app.window.start_page.buttons[2])
    app.wait(lambda: app.bench.session.recording)
    assert "synthetic" in app.window.windowTitle()


def test_a_bad_file_gets_a_message_and_the_open_one_stays(viewer, file, tmp_path):
    (tmp_path / "<i>page.edf").write_text("<html>")
    viewer.open(tmp_path / "<i>page.edf")
    assert viewer.message == "<i>page.edf is not an EDF or BDF recording."
    assert viewer.window.banner.words.textFormat() == Qt.TextFormat.PlainText
    assert viewer.bench.session.recording.path == file


def test_a_recording_that_vanishes_gets_a_message(viewer, file):
    file.unlink()
    viewer.press("End")  # the next page has been read already
    assert "night 2.edf cannot be read" in viewer.message


@pytest.mark.parametrize(
    ("keys", "expected_s"),
    [
        (["Right", "PgDown"], 20),
        (["Right", "Right", "Left", "Shift+Right"], 11),
        (["Left", "Shift+Left"], 0),
        (["End"], 110),
        (["End", "Right", "PgUp"], 100),
        (["End", "Home"], 0),
    ],
)
def test_keys_move_by_pages_and_seconds(viewer, keys, expected_s):
    viewer.press(*keys)
    assert start_s(viewer) == expected_s


def test_at_a_paper_speed_a_page_turn_skips_nothing(app, file):
    first = app.open(file).page.span
    app.press("Right")
    assert first.end_s - 1 < start_s(app) <= first.end_s


def test_the_wheel_moves_by_seconds_and_pages_and_zooms(viewer):
    viewer.wheel(3)
    viewer.wheel(2, SHIFT)
    viewer.wheel(1, CTRL)
    assert (start_s(viewer), viewer.page.span.duration_s) == (23, 15)


def test_dragging_moves_the_page(viewer):
    viewer.drag(8, 2)
    assert start_s(viewer) == pytest.approx(6, abs=0.02)


def test_going_to_a_clock_time(viewer):
    viewer.press("G")
    viewer.type("12:00")
    viewer.press("Return")
    assert viewer.dialog().problem.text() == "The recording runs from 09:41:07 to 09:43:07."
    viewer.press("Ctrl+A")
    viewer.type("9:42:10")
    viewer.press("Return")
    assert start_s(viewer) == 63


def test_a_click_in_the_overview_goes_there(viewer):
    overview = viewer.reader.overview
    viewer.click(overview, QPoint(round(overview.frame().x(75)), 20))
    assert start_s(viewer) == 70


def test_auto_scroll_runs_to_the_end_and_stops(viewer):
    viewer.press("End", "Left", *"]]]]]", "Space")
    viewer.wait(lambda: not viewer.bench.viewport.playing)
    assert start_s(viewer) == 110


def test_paging_steps_over_a_long_gap_both_ways(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(40), stamps=[*range(20), *range(3000, 3020)]))
    app.choose(app.window.toolbar.timebase, "10 s page")
    app.press("Right", "Right")
    assert start_s(app) == 2999
    app.press("Left")
    assert start_s(app) == 11


def test_the_files_own_annotations_are_listed_and_lead_there(viewer):
    viewer.press("Ctrl+F")
    table = viewer.reader.panel.table
    words = table.rows.words(table.rows.items[0])
    assert (words.time, words.detail) == ("09:41:39", "<b>Eyes</b> closed")
    viewer.click_row(table, 0)
    assert start_s(viewer) < 32.5 < start_s(viewer) + 5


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


def test_the_next_file_in_the_folder_is_in_natural_order(viewer, tmp_path):
    for name in ("night 10.edf", "night 3.EDF"):
        write_edf(tmp_path / name, eeg(5))
    names = []
    for _ in range(3):
        viewer.press("Ctrl+PgDown")
        viewer.settle()
        names.append(viewer.bench.session.recording.name)
    assert names == ["night 3.EDF", "night 10.edf", "night 10.edf"]
    assert "last recording" in viewer.message


def test_settings_and_recent_files_are_remembered(viewer, new_window):
    viewer.press("Up", "2")
    viewer.choose(viewer.window.toolbar.notch, "Notch 50 Hz")
    viewer.window.close()
    later = new_window()
    later.click_row(later.window.start_page.recent, 0)
    later.settle()
    toolbar = later.window.toolbar
    shown = [
        box.currentText()
        for box in (toolbar.montage, toolbar.gain, toolbar.timebase, toolbar.notch)
    ]
    assert shown == ["Transverse bipolar", "5 µV/mm", "10 s page", "Notch 50 Hz"]


def test_calibrating_changes_the_size_of_a_millimetre(app, file):
    before_s = app.open(file).page.span.duration_s
    app.menu("View", "Calibrate")
    app.dialog().slider.setValue(2 * app.dialog().slider.value())
    app.press("Return")
    assert app.page.span.duration_s == pytest.approx(before_s / 2)


def test_damaged_settings_are_set_aside(new_window, home):
    (home / "settings.json").write_text("{oops")
    assert "damaged" in new_window().message
    assert (home / "settings.damaged").read_text() == "{oops"


def test_one_senseless_setting_costs_only_itself(new_window, home):
    stored = {"format_version": 1, "uv_per_mm": 0, "recent": 5, "notch_hz": 60}
    (home / "settings.json").write_text(json.dumps(stored))
    now = new_window().bench.preferences.now
    assert (now.uv_per_mm, now.recent, now.notch_hz) == (7, (), 60)


def test_settings_from_a_newer_version_are_left_alone(new_window, home):
    (home / "settings.json").write_text('{"format_version": 99}')
    app = new_window()
    assert "newer version" in app.message
    app.window.close()
    assert (home / "settings.json").read_text() == '{"format_version": 99}'
