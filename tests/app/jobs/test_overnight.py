"""The overnight queue."""

import threading

import pytest
from PySide6.QtTest import QTest

from ictoscope.analysis.extraction import Extraction
from ictoscope_app.dialogs.overnight import OvernightDialog
from ictoscope_app.jobs import overnight
from support.builders import eeg, write_edf
from support.driver import LEFT, NONE
from support.typist import rows_of

RANKED = [["d.edf", "2"], ["c.edf", "1"], ["a.edf", "0"], ["b.edf", "failed"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("night")
    for name, seizures in {"a": [], "c": [(60, 75)], "d": [(60, 75), (130, 145)]}.items():
        write_edf(folder / f"{name}.edf", eeg(160, seizures))
    (folder / "b.edf").write_text("damaged")
    return folder


def queue(app, folder):
    app.menu("Review", "Queue a folder")
    app.give_file(folder)
    return app.window.findChild(OvernightDialog)


def listed(dialog, columns=(0, 1)):
    return [[row[column] for column in columns] for row in rows_of(dialog.list)]


def test_recordings_are_listed_by_candidates_and_open_with_nothing_to_compute(
    app, folder, home, monkeypatch
):
    dialog = queue(app, folder)
    app.settle()
    assert listed(dialog) == RANKED
    assert listed(dialog, [5])[-1] == ["b.edf is not an EDF or BDF recording."]
    assert not list(home.rglob("features-*"))

    monkeypatch.setattr(Extraction, "chunk", None)
    app.click_row(dialog.list, 0)
    centre = dialog.list.visualRect(dialog.list.currentIndex()).center()
    QTest.mouseDClick(dialog.list.viewport(), LEFT, NONE, centre)
    app.settle()
    bench = app.bench
    assert (bench.session.recording.name, len(bench.queue.order), app.message) == ("d.edf", 2, "")
    assert bench.detections.scores.complete
    assert bench.trends.trends is not None

    app.menu("Review", "Blind mode")
    assert listed(dialog)[::3] == [["a.edf", "hidden"], ["d.edf", "hidden"]]


def test_a_stopped_queue_goes_on_where_it_was(app, folder, monkeypatch):
    opened, go_on = [], threading.Event()

    def open_recording(path, real=overnight.open_recording):
        opened.append(path.stem)
        if path.stem == "c":
            go_on.wait(60)
        return real(path)

    monkeypatch.setattr(overnight, "open_recording", open_recording)
    dialog = queue(app, folder)
    app.wait(lambda: "1 failed" in dialog.summary.text() and "c" in opened)
    app.click(dialog.stop)
    go_on.set()
    assert [state for _, state in listed(dialog)] == ["0", "failed", "waiting", "waiting"]
    app.click(dialog.resume)
    app.settle()
    assert (listed(dialog), opened.count("a")) == (RANKED, 1)


def test_a_folder_with_no_recording_is_named(app, tmp_path):
    dialog = queue(app, tmp_path)
    app.settle()
    assert "no recording in" in dialog.problem.text()


def test_a_recording_that_cannot_be_read_has_a_row_that_says_why(app, tmp_path):
    (tmp_path / "tuesday.TRC").write_bytes(b"* MICROMED")
    dialog = queue(app, tmp_path)
    app.settle()
    ((name, outcome, why),) = listed(dialog, (0, 1, 5))
    assert (name, outcome) == ("tuesday.TRC", "failed")
    assert "Micromed" in why
