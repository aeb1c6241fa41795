"""Several files as one recording, in the window."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QRadioButton

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identification.corrections import Correction, Corrections
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace
from ictoscope.span import Span
from ictoscope_app.dialogs.recording.join_files import JoinFilesDialog
from ictoscope_app.jobs import retraining
from ictoscope_app.state import following
from support.builders import ELECTRODES, eeg
from support.driver import LEFT, NONE
from support.recorder import Recorder
from support.stays import between, write_file

SIGNALS = eeg(300, [(150, 190)], electrodes=ELECTRODES[:5])


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "bed4"


@pytest.fixture
def file(folder):
    def write(start_s, end_s, name="", without=(), to=folder, **more):
        own = between(SIGNALS, start_s, end_s, without=without)
        return write_file(to / f"{name or f'at{start_s}'}.edf", own, start_s, **more)

    return write


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(following, "_FOLDER_MS", 50)


def drop(app, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NONE))


def lasts(app, duration_s):
    session = app.bench.session
    app.wait(lambda: session.recording and session.recording.duration_s == duration_s)


def test_a_seizure_across_a_cut_is_one_candidate_and_its_mark_shows_in_each_file(app, file, folder):
    paths = [file(0, 100), file(100, 170), file(170, 240)]
    app.bench.preferences.change(page_s=10)
    app.press("Ctrl+Shift+O")
    app.give_file(folder)
    lasts(app, 240)
    app.settle()
    assert app.window.windowTitle().startswith("bed4 (3 files)")
    assert len(app.bench.queue.order) == 1
    app.press("J", "Y", "Home", "Ctrl+PgDown")
    assert [(m.start_s, m.end_s) for m in app.marks] == [pytest.approx((150, 190), abs=5)]
    assert (app.page.span.start_s, app.window.status.file.text()) == (100, "at100.edf")
    app.bench.viewport.go_to(165)
    app.wait(lambda: app.window.status.file.text() == "at100.edf, then at170.edf at 00:00:57")

    app.open(paths[2])
    assert [(m.start_s, m.end_s) for m in app.marks] == [pytest.approx((0, 20), abs=5)]
    assert not app.window.status.file.isVisible()
    app.menu("File", "Open recent", "bed4")
    lasts(app, 240)


def test_one_file_offers_its_neighbours_once_and_no_stranger(app, file, folder):
    ours = [file(at_s, at_s + 20, patient="17 F X Ann_Lee") for at_s in (0, 20, 45)]
    file(65, 85, patient="18 M X Bo_Roth")
    file(200, 220)
    app.bench.preferences.change(page_s=5)
    app.open(ours[1]).press("Right")
    assert "2 other files" in app.message
    app.click(app.window.banner.offer)
    lasts(app, 65)
    assert app.page.span.start_s == 25
    assert not app.open(ours[0]).message
    app.menu("File", "Open recent", "at0.edf and 2 more files")
    lasts(app, 65)

    unnamed = [file(at_s, at_s + 20, to=folder / "clinic") for at_s in (0, 200)]
    assert not app.open(unnamed[0]).message


def test_files_in_doubt_are_joined_only_as_the_reader_chooses(app, file):
    paths = [file(0, 20, patient="17 X X X"), file(15, 40), file(40, 50, patient="18 X X X")]
    drop(app, *paths)
    dialog = app.dialog(JoinFilesDialog)
    assert (app.bench.session.recording, dialog.go.text()) == (None, "Open 1 file")
    dialog.list.topLevelItem(1).setCheckState(0, Qt.CheckState.Checked)
    app.press("Return")
    assert "at15.edf overlaps at0.edf by 5 s" in dialog.problem.text()
    once = next(each for each in dialog.findChildren(QRadioButton) if "once" in each.text())
    app.click(once, once.rect().topLeft() + QPointF(8, once.height() / 2).toPoint())
    app.press("Return")
    lasts(app, 40)
    assert app.bench.session.notes[0].startswith("Joined by choice, although at15.edf overlaps")

    # The choice, and the place, outlast a correction, which reaches every file.
    session = app.bench.session
    session.correct(session.recording, Corrections({4: Correction(Kind.ECG)}, only_here=True), 22)
    app.wait(lambda: session.recording.channels[4].kind is Kind.ECG)
    assert (session.recording.duration_s, app.page.span.start_s) == (40, 22)
    assert [open_recording(each).channels[4].kind for each in paths] == ["ECG", "ECG", "EEG"]


def test_files_that_arrive_in_a_folder_are_taken_in_without_moving_the_page(
    app, file, folder, tmp_path
):
    file(0, 140, patient="17 X X X")
    app.open(folder).press("Right", "S", "Right", "E")
    start_s, marks = app.page.span.start_s, app.marks
    late = file(140, 240, to=tmp_path, notes=[(10, 0, "button")])
    (folder / late.name).touch()
    recorder = Recorder(late, folder / late.name, 30.5)
    lasts(app, 170)
    recorder.write_to(100)
    lasts(app, 240)
    app.settle()
    assert "New candidate at 00:00:3" in app.message
    assert (app.page.span.start_s, app.marks) == (start_s, marks)
    assert [each.onset_s for each in app.bench.session.markers.items] == [150]
    expected = run_model(open_recording(folder.iterdir()), load_model()).scores.overall
    np.testing.assert_allclose(app.bench.detections.scores.overall, expected, atol=1e-4)
    app.press("Ctrl+Z")
    assert app.marks == []

    app.bench.messages.clear()
    file(240, 260, patient="18 X X X")
    app.wait(lambda: "at240.edf name different patients" in app.message)
    assert app.bench.session.recording.duration_s == 240


def test_following_one_file_goes_on_into_the_next_even_if_it_has_other_channels(app, file):
    first = file(0, 130, without=["O1"], patient="17 X X X")
    app.open(first)
    file(130, 140, without=["O1"], patient="17 X X X")
    file(140, 150, "stranger", patient="18 X X X")
    app.press("Ctrl+L")
    lasts(app, 140)
    file(140, 200, patient="17 X X X")
    lasts(app, 200)
    app.wait(lambda: app.bench.following.on and app.bench.detections.events.items)
    assert app.page.span.end_s >= 200
    assert [each.span for each in app.bench.session.recording.absences] == [Span(0, 140)]


def test_retraining_learns_a_seizure_across_a_cut_as_one(file):
    paths = [file(0, 170), file(170, 200), file(260, 300)]
    with Workspace() as workspace:
        key = workspace.register(open_recording(paths[:2]))
        workspace.apply(key, [Change(None, Annotation(150, 40))], "AB")
        workspace.register(open_recording(paths[2]))
        lessons = [retraining._lesson(workspace, e) for e in workspace.patients.recordings(None)]
        labelled = retraining._by_stay(workspace, lessons)
    assert [(each.recording.duration_s, each.seizures) for each in labelled] == [
        (200, [Span(150, 190)]),
        (40, []),
    ]
