"""Finishing, the folder's list, and keys for one's own labels."""

import json

import pytest
from PySide6.QtWidgets import QApplication

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import Change, Workspace
from ictoscope.span import Span
from ictoscope_app.dialogs.label_keys import LabelKeysDialog
from ictoscope_app.dialogs.models.retrain import RetrainDialog
from ictoscope_app.dialogs.shortcuts import ShortcutsDialog
from ictoscope_app.dialogs.team.agreement import AgreementDialog, show_agreement
from ictoscope_app.dialogs.team.finish import FinishQuestion
from ictoscope_app.dialogs.team.folder import FolderDialog
from ictoscope_app.dialogs.team.namesake import NamesakeDialog
from support.builders import eeg, write_edf, write_labelled
from support.stays import write_stay
from support.typist import answer, in_menu, press_in, rows_of

FEW = {"electrodes": ["F7", "T7", "P7"], "rate_hz": 128}


@pytest.fixture
def files(tmp_path):
    return [write_edf(tmp_path / f"n{n}.edf", eeg(30, seed=n, **FEW), 128) for n in (1, 2, 10)]


@pytest.fixture
def reader(app, files):
    app.bench.preferences.change(rater="AB", page_s=10)
    return app.open(files[0])


def as_another(path, rater, *marks, finished=False, home=None):
    with Workspace(home) as workspace:
        key = workspace.register(open_recording(path))
        workspace.apply(key, [Change(None, mark) for mark in marks], rater)
        workspace.note_reading(key, rater, [Span(0, 15)], 0)
        workspace.finish(key, rater, finished=finished)


def review(app):
    return Review.stored(*app.bench.session.filed())


def test_finishing_asks_about_what_is_left_and_can_be_taken_back(reader, files):
    as_another(files[0], "", Annotation(22, 5, status=Status.CANDIDATE, model="other"))
    reader.wait(lambda: reader.bench.queue.order)
    status = reader.window.status.finished
    reader.press("Ctrl+Shift+F")
    words = reader.dialog(FinishQuestion).column.itemAt(0).widget().text()
    assert words.startswith("You have not answered 1 candidate. Of 30 s of EEG, 20 s has not been")
    reader.press("Return")
    assert (reader.page.span.start_s, status.text()) == (19, "Not finished")
    reader.press("N")
    assert not review(reader).seizure_free
    reader.press("Left", "Home", "Right", "End", "S", "Ctrl+Shift+F")
    assert "Not finished: press E" in reader.window.status.readout.text()
    reader.press("Esc", "Ctrl+Shift+F")
    assert (status.text(), review(reader).seizure_free) == ("✓ Finished", True)
    reader.click(status)
    assert (status.text(), review(reader).seizure_free) == ("Not finished", False)


def test_rater_who_finishes_with_no_mark_is_in_the_queue_of_disagreements(reader, files):
    as_another(files[0], "CD", mark := Annotation(20, 8, rater="CD"))
    reader.wait(lambda: mark in reader.bench.annotations.everyones)
    in_menu(reader, "R", "a")
    dialog = reader.window.findChild(AgreementDialog)
    assert rows_of(dialog.queue) == []
    reader.press("Ctrl+Shift+F", "Ctrl+Shift+F")
    assert [row[2:] for row in rows_of(dialog.queue)] == [["not marked by every rater", "CD"]]


def test_one_key_goes_round_the_unfinished_files_and_blind_mode_hides_findings(reader, files):
    as_another(files[1], "AB", finished=True)
    as_another(files[1], "CD", Annotation(2, 8, rater="CD"), finished=True)
    as_another(files[2], "CD", Annotation(2, 8, rater="CD"))
    write_edf(files[0].with_name("n3.edf"), {}, notes=[(1, 0, "annotations, and no signal")])
    reader.press("Ctrl+Return", "Ctrl+Return")
    reader.settle()
    assert reader.bench.session.recording.name == "n10.edf"
    assert reader.message == "Could not be opened: n3.edf."

    def listed():
        reader.press("Ctrl+D")
        reader.settle()
        return rows_of(reader.dialog(FolderDialog).files)

    assert listed() == [
        ["n1.edf", "Finished, no seizure", "–", ""],
        ["n2.edf", "Finished, no seizure", "Finished, 1 seizure", "1"],
        ["n3.edf", "Cannot be read", "", ""],
        ["n10.edf", "33 % seen", "50 % seen, 1 seizure", ""],
    ]
    reader.press("Up", "Up", "Return")
    reader.settle()
    assert reader.bench.session.recording.name == "n2.edf"
    in_menu(reader, "R", "b")
    assert [row[2:] for row in listed()] == [["–"], ["Finished"], [""], ["50 % seen"]]
    reader.press("Esc", "Ctrl+Shift+A")
    assert "Blind mode" in reader.message
    assert not reader.window.findChild(AgreementDialog)


def test_finishing_a_stay_finishes_each_of_its_files(app, tmp_path):
    paths = write_stay(tmp_path, eeg(30, **FEW), [10, 20], 128)
    as_another(paths[1], "CD", Annotation(2, 6, rater="CD"))
    app.bench.session.open_all(paths)
    app.settle()
    app.press("Ctrl+Return", "Ctrl+Return")
    app.wait(lambda: any("every recording" in each.text for each in app.bench.messages.waiting))
    in_menu(app, "R", "a")
    press_in(app, app.window.findChild(AgreementDialog), "Return", "N", "Esc")
    assert [review(app.open(path)).seizure_free for path in paths] == [True] * 3


def test_merging_asks_who_a_rater_of_my_name_is_and_shows_their_marks(reader, files, cli, home):
    elsewhere, shared = files[0].parent / ".home", files[0].with_name("ab.ictomarks")
    as_another(files[0], "AB", Annotation(2, 8, rater="AB"), finished=True, home=elsewhere)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ICTOSCOPE_HOME", str(elsewhere))
        assert cli("folder", "share", shared.parent, "--out", shared)[0] == 0
    in_menu(reader, "A", "m")
    answer(reader, shared)
    reader.dialog(NamesakeDialog)
    answer(reader, "CD")
    reader.wait(lambda: [mark.rater for mark in reader.bench.annotations.shown] == ["CD"])
    assert list(review(reader).finished) == ["CD"]


def bind(app, form, label, key):
    """Gives what the dialog objects to."""
    dialog = app.dialog(LabelKeysDialog)
    app.press("Alt+M", "Home", *["Down"] * form, "Tab", "Ctrl+A")
    app.type(label)
    app.press("Tab", key, "Return")
    return dialog.problem.text()


def test_labels_get_free_keys_which_are_listed_and_remembered(reader, new_window, files, home):
    in_menu(reader, "A", "k")
    assert bind(reader, 0, "spindle", "P").startswith("P is taken by “Mark a spike at the cursor”")
    assert "menus" in bind(reader, 0, "spindle", "Alt+Z")
    assert "names a seizure" in bind(reader, 1, "focal seizure", "X")
    assert [bind(reader, *each) for each in [(0, "spindle", "X"), (1, "chewing", "Z")]] == ["", ""]
    assert bind(reader, 2, "absence", "X").startswith("X is taken by “spindle”")
    assert bind(reader, 2, "absence", "Ctrl+1") == ""
    reader.press("Esc", "Ctrl+Q")

    later = new_window().open(files[0])
    later.press("X", "Z", "Ctrl+1", "Right", "Z", "Ctrl+1", "Right", "E")
    assert [(m.start_s, m.end_s, m.kind, m.seizure_type, m.onset_type) for m in later.marks] == [
        (5, 5, "spindle", "", "unknown"),
        (5, 15, "chewing", "", "unknown"),
        (15, 25, "seizure", "absence", "generalized"),
    ]
    later.press("F1")
    tree = later.dialog(ShortcutsDialog).tree
    groups = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    keys = {g.child(n).text(1): g.child(n).text(0) for g in groups for n in range(g.childCount())}
    assert (keys["X"], keys["Ctrl+1"]) == ("Mark: spindle", "Mark: absence (start, end)")
    later.press("Esc")


def test_stored_key_never_takes_one_of_the_windows_and_newer_ones_are_left_alone(new_window, home):
    path, keys = home / "labels.json", [{"key": "F1", "label": "arousal", "form": "moment"}]
    path.write_text(json.dumps({"format_version": 1, "keys": keys}))
    app = new_window()
    assert app.message == "F1 is taken by “Keys”, so your label “arousal” needs another key."
    app.press("F1")
    app.dialog(ShortcutsDialog).reject()
    path.write_text(newer := json.dumps({"format_version": 2}))
    in_menu(app, "A", "k")
    assert "newer Ictoscope" in app.message
    assert (QApplication.activeModalWidget(), path.read_text()) == (None, newer)


def test_retraining_says_what_becomes_of_the_events_file_beside_a_recording(
    app, tmp_path, monkeypatch
):
    learnt = []

    def retrain(labelled, *_):
        learnt.append(labelled[0].seizures)
        raise MemoryError

    monkeypatch.setattr("ictoscope_app.jobs.retraining.retrain", retrain)
    app.bench.preferences.change(page_s=10)
    app.open(write_labelled(tmp_path / "a.edf", 30, [(18, 28)], **FEW))
    app.bench.patient.file_under("bed 1")

    def remark():
        app.press("Ctrl+R")
        app.settle()
        words = app.dialog(RetrainDialog).beside.text()
        app.press("Return")
        app.settle()
        app.press("Esc")
        return words

    assert remark() == "a.edf has no answers here, so its labels come from a_events.tsv."
    app.press("S", "Shift+Right", "Shift+Right", "E")
    assert remark().startswith("a_events.tsv is not learnt from: the marks here come first.")
    assert learnt == [[Span(18, 28)], [Span(5, 7)]]


def test_a_disagreement_across_a_cut_is_listed_once_and_settled_in_the_stay(app, tmp_path, cli):
    paths = write_stay(tmp_path / "bed", eeg(60, **FEW), [20, 40], 128)
    as_another(paths, "AB", Annotation(15, 10, rater="AB"), finished=True)
    as_another(
        paths, "CD", Annotation(5, 20, rater="CD"), Annotation(50, 4, rater="CD"), finished=True
    )
    assert "2 disagreements to settle" in cli("folder", "agreement", tmp_path / "bed")[1]
    app.bench.preferences.change(rater="AB")
    app.open(paths[0]).press("Ctrl+Shift+A")
    app.settle()
    dialog = app.window.findChild(AgreementDialog)
    assert [row[0] for row in rows_of(dialog.queue)] == [paths[2].name, "bed (3 files)"]
    press_in(app, dialog, "Down", "Return")
    app.settle()
    press_in(app, dialog, "Y")
    assert [mark.span for mark in confirmed_seizures(app.marks)] == [Span(15, 25), Span(50, 54)]
    assert dialog.heading.text() == "1 disagreement to settle"


def test_a_piece_of_a_disagreement_is_not_settled_in_its_file_alone(app, tmp_path):
    paths = write_stay(tmp_path / "bed", eeg(40, **FEW), [20], 128)
    as_another(paths, "AB", Annotation(15, 10, rater="AB"), finished=True)
    as_another(paths, "CD", finished=True)
    show_agreement(app.open(paths[0]).window, app.bench)
    press_in(app, dialog := app.window.findChild(AgreementDialog), "N")
    assert dialog.problem.text().startswith("Part of it is in another file.")
    assert [mark.consensus for mark in app.marks] == [False]
