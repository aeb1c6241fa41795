"""Opening recordings."""

from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from support.builders import eeg, write_edf
from support.driver import LEFT, NONE
from support.stays import write_stay


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "night 2.edf", eeg(120))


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
    (tmp_path / "a&amp;b.edf").write_text("<html>")
    viewer.open(tmp_path / "a&amp;b.edf")
    assert viewer.message == "a&amp;b.edf is not an EDF or BDF recording."
    assert viewer.window.banner.words.textFormat() == Qt.TextFormat.PlainText
    assert viewer.bench.session.recording.path == file


def test_a_recording_that_vanishes_gets_a_message(viewer, file):
    file.unlink()
    viewer.press("End")  # the next page has been read already
    assert "night 2.edf cannot be read" in viewer.message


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


def test_the_chooser_starts_by_the_first_of_recent_files_from_several_folders(app, tmp_path):
    first, second = write_stay(tmp_path / "bed", eeg(10, electrodes=["F7", "T7"]), [5])
    app.bench.session.open_all([first, second.rename(tmp_path / second.name)])
    app.settle()
    app.press("Ctrl+O")
    assert Path(app.dialog().directory().path()) == first.parent
    app.dialog().reject()
