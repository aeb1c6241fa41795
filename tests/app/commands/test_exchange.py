"""Importing and exporting annotations in the window."""

import pytest

from ictoscope_app.dialogs.import_preview import ImportDialog
from support.builders import eeg, write_edf, write_labelled
from support.driver import SHIFT
from support.typist import rows_of


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(90), time="00.00.30")


def preview(app):
    app.settle()
    return app.dialog(ImportDialog)


def agree(app):
    app.click(preview(app).go)
    app.settle()


def test_an_events_file_beside_the_recording_is_offered_once(app, tmp_path):
    path = write_labelled(tmp_path / "a.edf", 60, [(20, 40)])
    assert app.open(path).message == "a_events.tsv, beside this recording, has 1 seizure."
    app.click(app.window.banner.offer)
    agree(app)
    assert [(m.start_s, m.end_s, m.status) for m in app.marks] == [(20, 40, "confirmed")]
    assert app.open(path).message == ""


def test_a_detectors_file_comes_in_as_candidates(app, cli, tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(200, [(150, 180)]))
    cli("detect", path, "--out", tmp_path, "--model", "band-lanes")
    app.click(app.open(path).window.banner.offer)
    agree(app)
    assert [mark.status for mark in app.marks] == ["candidate"]


def test_an_ambiguous_time_is_asked_about(app, file, tmp_path):
    (tmp_path / "t.csv").write_text("start;end;kind\n00:00:40;00:00:55;seizure\n")
    app.open(file).menu("File", "Import annotations")
    app.give_file(tmp_path / "t.csv")
    app.settle()
    app.click(app.dialog().go)
    assert app.dialog().problem.text() == "Choose one."
    app.dialog().options["clock"].click()
    app.click(app.dialog().go)
    agree(app)
    assert [(mark.start_s, mark.end_s) for mark in app.marks] == [(10, 25)]
    app.press("Ctrl+Z")
    assert not app.marks


def test_a_bad_row_imports_nothing(app, file, tmp_path):
    (tmp_path / "t.csv").write_text("onset,duration,kind\n1,5,seizure\nsoon,5,seizure\n")
    app.open(file).open(tmp_path / "t.csv")
    app.click(app.window.banner.offer)
    app.settle()
    assert "ine 3" in app.message
    assert not app.marks


def test_an_annotations_only_edf_is_offered_for_import(app, file, tmp_path):
    notes = write_edf(tmp_path / "n.edf", {}, notes=[(5, 2, "Photic")], time="00.00.30", record_s=0)
    app.open(file).open(notes)
    app.click(app.window.banner.offer)
    agree(app)
    assert [(mark.start_s, mark.duration_s) for mark in app.marks] == [(5, 2)]


def test_export_then_import_brings_a_deleted_mark_back_whole(app, file, tmp_path):
    app.open(file).drag(2, 6, SHIFT)
    before = app.marks
    app.menu("File", "Export annotations")
    app.give_file(tmp_path / "out")
    app.settle()
    app.press("Del")
    assert not app.marks
    app.menu("File", "Import annotations")
    app.give_file(tmp_path / "out.csv")
    agree(app)
    assert app.marks == before


def offered(app, file, text):
    (table := file.with_name("t.csv")).write_text(text)
    app.open(file).open(table)
    app.click(app.window.banner.offer)
    return preview(app)


def test_the_preview_shows_each_label_and_seizure_and_cancel_imports_nothing(app, file):
    dialog = offered(app, file, "onset,duration,type\n10,20,GTCS\n50,5,<b>X</b>\n60,5,<b>x</b>\n")
    assert dialog.summary.text() == "This adds 1 confirmed seizure and 2 other marks."
    assert rows_of(dialog.labels) == [["<b>X</b>", "2", ""], ["GTCS", "1", ""]]
    assert dialog.choices["<b>x</b>"].currentText() == "Not known: kept as a mark"
    what = "Clinical seizure (generalized tonic-clonic)"
    assert rows_of(dialog.seizures) == [["00:00:40", "20 s", what, ""]]
    app.press("Esc")
    assert not app.marks


def test_a_label_that_the_user_explains_is_previewed_and_imported_so(app, file):
    dialog = offered(app, file, "onset,duration,type\n0,n/a,bckg\n10,20,Type A\n")
    assert "does not count as seizure-free" in dialog.advice.text()
    app.choose(dialog.choices["type a"], "Note, not a seizure")
    assert "will count as seizure-free" in preview(app).summary.text()
    app.choose(dialog.choices["type a"], "Focal seizure")
    assert rows_of(preview(app).seizures) == [["00:00:40", "20 s", "Focal seizure", ""]]
    agree(app)
    assert [(m.kind, m.onset_type, m.note) for m in app.marks] == [("seizure", "focal", "Type A")]


def test_explaining_a_label_later_replaces_its_marks_in_one_undoable_step(app, file):
    offered(app, file, text := "onset,duration,type\n10,20,Type A\n")
    agree(app)
    assert "'Type A'" in app.message
    app.choose(offered(app, file, text).choices["type a"], "Seizure")
    assert "replaces 1 other mark" in preview(app).summary.text()
    agree(app)
    assert [mark.kind for mark in app.marks] == ["seizure"]
    app.press("Ctrl+Z")
    assert [mark.kind for mark in app.marks] == ["Type A"]


def test_an_answer_that_makes_a_bad_row_is_said_in_the_preview(app, file):
    dialog = offered(app, file, "onset,duration,type\n10,20,sz\nn/a,n/a,Type A\n")
    app.choose(dialog.choices["type a"], "Seizure")
    assert "Line 3" in preview(app).problem.text()
    app.press("Return")
    assert dialog.isVisible()
    app.choose(dialog.choices["type a"], "Leave out")
    agree(app)
    assert len(app.marks) == 1


def test_the_first_unclear_label_is_answered_from_the_keyboard(app, file):
    offered(app, file, "onset,duration,type\n10,20,Type A\n")
    app.press("Down")
    preview(app)
    app.press("Return")
    app.settle()
    assert [mark.kind for mark in app.marks] == ["seizure"]


def test_hundreds_of_unknown_labels_share_one_answer(app, file):
    lines = "".join(f"{index / 2},,code {index}\n" for index in range(150))
    dialog = offered(app, file, f"onset,duration,type\n{lines}")
    assert rows_of(dialog.labels)[-1][:2] == ["Every other label that is not known", "50"]
    app.choose(dialog.choices["*"], "Leave out")
    assert preview(app).summary.text() == "This adds no marks."
