"""Correcting channels in the window, and seeing what is analysed beyond the montage."""

import pytest
from PySide6.QtWidgets import QLabel

from ictoscope.review.annotation import Annotation
from ictoscope_app.jobs import helper_process
from support.builders import ELECTRODES, write_edf
from support.focal_builders import focal_eeg
from support.review import store

LABELS = [*ELECTRODES, "X1", "ECG"]


def corrections(app):
    app.menu("Montage", "Kinds and electrodes")
    return app.dialog()


def select(app, dialog, label):
    dialog.list.scrollToItem(dialog.list.topLevelItem(LABELS.index(label)))
    app.click_row(dialog.list, LABELS.index(label))


def rename(app, dialog, label, electrode):
    select(app, dialog, label)
    app.choose(dialog.kind, "Scalp EEG")
    app.click(dialog.electrode)
    app.press("Ctrl+A")
    app.type(electrode)


def apply(app, dialog):
    app.click(dialog.go)
    app.settle()


def shown(app):
    return [row.label for row in app.page.rows]


@pytest.fixture
def opened(app, tmp_path):
    def make(seizing, labels=LABELS):
        return app.open(write_edf(tmp_path / "a.edf", focal_eeg(labels, [seizing])))

    return make


def test_a_spare_input_is_named_then_corrected_then_taken_back(opened, monkeypatch):
    app = opened("X1")
    session = app.bench.session
    assert [note.split(" (")[0] for note in session.notes] == ["Not analysed: X1"]
    app.press("C")
    assert "ECG (not EEG)" in app.dialog().omitted.text()
    app.press("Escape", "Right")
    start_s = app.page.span.start_s

    with monkeypatch.context() as patch:
        patch.setattr(helper_process, "LEAST_SAMPLES", 0)
        rename(app, dialog := corrections(app), "X1", "t1")
        apply(app, dialog)
    assert shown(app)[-3:] == ["F7-T1", "T1-T7", "ECG"]
    assert app.page.span.start_s == start_s > 0
    assert {*app.bench.detections.events.items[0].channels} == {"F7-T1", "T1-T7"}
    assert [note.split(": ")[1] for note in session.notes] == ["X1 is T1."]

    select(app, dialog := corrections(app), "X1")
    app.click(dialog.undo)
    apply(app, dialog)
    assert "F7-T1" not in shown(app)
    assert not app.bench.detections.events.items


def test_marks_and_bad_channels_stay_on_their_signals_through_a_swap_and_back(opened):
    app = opened("F7")
    app.bench.session.set_bad(["P7"])
    app.settle()
    store(app, Annotation(5, 20, channels=("Fp1-F7", "F7-T7")))

    swapped = {"Fp1": "Fp2", "F7": "F8", "T7": "T8", "P7": "P8"}
    swapped |= {right: left for left, right in swapped.items()}
    dialog = corrections(app)
    for label, electrode in swapped.items():
        rename(app, dialog, label, electrode)
    app.choose(dialog.scope, "this recording only")
    apply(app, dialog)
    assert {*app.marks[0].channels} == {"Fp2-F8", "F8-T8"}
    assert [row.label for row in app.page.rows if row.bad] == ["T8-P8", "P8-O2"]

    select(app, dialog := corrections(app), "F7")
    app.press("Ctrl+A")
    app.click(dialog.undo)
    apply(app, dialog)
    assert {*app.marks[0].channels} == {"Fp1-F7", "F7-T7"}


@pytest.mark.parametrize(("typed", "words"), [("F7", "would both be F7"), ("F7-", "Write one")])
def test_an_impossible_electrode_is_refused(opened, home, typed, words):
    app = opened("X1")
    rename(app, dialog := corrections(app), "X1", typed)
    app.click(dialog.go)
    assert words in dialog.problem.text()
    app.press("Escape")
    assert not (home / "channels.json").exists()


@pytest.mark.parametrize(
    ("further", "seizing", "row"),
    [
        ([f"G{number}" for number in range(1, 49)], "G48", "G47-G48"),
        (
            [f"{row}{n}" for row in ("AF", "FC", "CP", "PO") for n in (1, 2, 5, 6, 9, 10)],
            "PO10",
            "PO10",
        ),
    ],
    ids=["grid", "dense cap"],
)
def test_going_to_a_candidate_brings_its_channel_into_view(opened, further, seizing, row):
    app = opened(seizing, ELECTRODES + further)
    assert not [label for label in shown(app) if row in label]
    app.press("Y")
    assert [label for label in shown(app) if row in label]
    app.menu("Montage", "Show further")
    assert len(shown(app)) == 18


def test_the_report_lists_what_was_not_analysed(tmp_path, cli):
    path = write_edf(tmp_path / "a.edf", focal_eeg(LABELS, ["X1"]))
    assert cli("report", path, "--out", tmp_path / "r.html")[0] == 0
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Not analysed: 1 channel that may be EEG" in text
    assert "ECG (not EEG)" in text


def test_no_hint_lies_over_a_list_of_channels(opened):
    app = opened("X1")
    app.press("C")
    dialog = app.dialog()
    for ticks in (dialog.shown, dialog.bad):
        for words in filter(QLabel.isVisible, dialog.findChildren(QLabel)):
            assert not words.geometry().intersects(ticks.geometry()), words.text()
    app.press("Escape")
