"""Importing and exporting annotations in the window."""

import pytest

from support.builders import eeg, write_edf, write_labelled
from support.driver import SHIFT


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(90), time="00.00.30")


def test_an_events_file_beside_the_recording_is_offered_once(app, tmp_path):
    path = write_labelled(tmp_path / "a.edf", 60, [(20, 40)])
    assert app.open(path).message == "a_events.tsv, beside this recording, has 1 seizure."
    app.click(app.window.banner.offer)
    app.settle()
    assert [(m.start_s, m.end_s, m.status) for m in app.marks] == [(20, 40, "confirmed")]
    assert app.open(path).message == ""


def test_a_detectors_file_comes_in_as_candidates(app, cli, tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(200, [(150, 180)]))
    cli("detect", path, "--out", tmp_path, "--model", "band-lanes")
    app.click(app.open(path).window.banner.offer)
    app.settle()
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
    app.settle()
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
    app.settle()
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
    app.settle()
    assert app.marks == before
