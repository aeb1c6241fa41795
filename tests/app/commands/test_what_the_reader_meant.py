"""Ordinary moves record what the reader meant by them."""

import numpy as np
import pytest
from PySide6.QtGui import QFontMetricsF

from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import answered, confirmed_seizures
from ictoscope.review.workspace import Workspace, WorkspaceError
from ictoscope.span import Span
from ictoscope_app.dialogs.base import Question
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.page_marks import marks_on
from ictoscope_app.views.review import annotation_table
from ictoscope_app.views.trends.strips import event_columns
from support.builders import eeg, write_edf
from support.driver import CTRL, SHIFT
from support.review import candidate, enter, hint, row_words, rows, spans, store, tick


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("eeg")
    write_edf(folder / "b.edf", eeg(20, electrodes=["F7", "T7"], seed=1))
    return write_edf(folder / "a.edf", eeg(400, electrodes=["F7", "T7"]))


@pytest.fixture
def reader(viewer):
    viewer.bench.preferences.change(rater="AB")
    assert not rows(viewer)
    return viewer


def seizures(app):
    return [(round(m.start_s, 1), round(m.end_s, 1)) for m in confirmed_seizures(app.marks)]


def test_words_never_make_a_seizure_no_seizure(reader):
    reader.drag(2, 6, SHIFT)
    form = reader.reader.panel.form
    for box, words, onset, named in [
        (form.type, "focal seizure", "focal", ""),
        (form.type, "Hypermotor", "unknown", "Hypermotor"),
        (form.type, "generalized tonic-clonic", "generalized", "generalized tonic-clonic"),
        (form.kind, "focal seizure", "focal", ""),
    ]:
        if box is form.kind:
            tick(reader, form.no_seizure)
            assert not seizures(reader)
        enter(reader, box, words)
        (seizure,) = confirmed_seizures(reader.marks)
        assert (seizure.onset_type, seizure.seizure_type) == (onset, named)
        assert form.seizure.isChecked()
        assert reader.reader.traces.hasFocus()
    assert seizure.clinical_signs == "yes"


def test_marks_under_a_seizures_name_are_pointed_out_and_changed_only_by_the_reader(reader, file):
    kinds = {50: "focal seizure", 90: "GTCS", 130: "possible seizure", 170: "Spindle"}
    store(reader, *(Annotation(t, 20, kind, rater="AB") for t, kind in kinds.items()))
    reader.press("Ctrl+W")
    reader.open(file)
    while "marks of the kind" not in reader.message:
        reader.click(reader.window.banner.dismiss)
    assert "2 marks of the kind “focal seizure” and “GTCS” do not count" in reader.message
    assert [mark.kind for mark in reader.marks] == list(kinds.values())
    reader.click(reader.window.banner.offer)
    tick(reader, reader.reader.panel.form.seizure)
    assert [(m.start_s, m.onset_type) for m in confirmed_seizures(reader.marks)] == [
        (50, "focal"), (90, "generalized"),
    ]  # fmt: skip


def test_two_candidates_of_one_seizure_are_joined_on_request_and_are_then_one_row(reader):
    store(reader, candidate(20, 60), candidate(65, 68), candidate(300, 320))
    reader.bench.messages.clear()
    reader.press("J", "Y", "Y")
    assert seizures(reader) == [(20, 60), (65, 68)]
    assert "are 5 s apart, and count as two" in reader.message
    assert "Shift+M joins" in row_words(reader)[1]
    reader.press("Shift+M")
    assert rows(reader) == [("confirmed", 20, 68), ("candidate", 300, 320)]
    assert not reader.message
    reader.press("N")
    assert rows(reader) == [("confirmed", 20, 68), ("rejected", 300, 320)]
    reader.press("Ctrl+Z", "Ctrl+Z")
    assert seizures(reader) == [(20, 60), (65, 68)]
    reader.press("Shift+M")
    assert seizures(reader) == [(20, 68)]


def test_seizures_are_not_joined_over_a_pause(app, tmp_path):
    path = write_edf(
        tmp_path / "a.edf", eeg(20, electrodes=["F7"]), stamps=[*range(5), *range(7, 22)]
    )
    app.bench.preferences.change(page_s=10)
    app.open(path).drag(1, 4, SHIFT)
    app.drag(8, 9, SHIFT)
    app.press("Shift+M")
    assert seizures(app) == [(1, 4), (8, 9)]


def test_the_queue_shows_a_seizure_marked_by_hand_and_n_spares_it_unless_it_is_chosen(reader):
    store(reader, candidate(100, 120))
    reader.drag(2, 6, SHIFT)
    reader.drag(6, 8)
    reader.press("N")
    assert rows(reader) == [("confirmed", 2, 8), ("candidate", 100, 120)]
    assert reader.page.span.start_s == 97
    reader.press("Shift+Y")
    reader.drag(97.5, 99, SHIFT)
    reader.press("N")
    assert seizures(reader) == [(2, 8), (97.5, 99), (100, 120)]


@pytest.mark.parametrize("key", ["Y", "N"])
def test_dragging_a_candidates_edge_corrects_it_and_leaves_the_answer_open(reader, key):
    store(reader, candidate(20, 60))
    reader.press("J")
    reader.drag(20, 22)
    reader.hover(26)
    reader.press("Shift+E")
    assert reader.page.span.start_s == 17
    assert rows(reader) == [("candidate", 22, 26)]
    assert not seizures(reader)
    assert len(answered(reader.marks)[Status.CANDIDATE]) == 1
    reader.press(key)
    assert rows(reader) == [("confirmed", 22, 26) if key == "Y" else ("rejected", 20, 60)]
    assert not answered(reader.marks)[Status.CANDIDATE]


def test_a_models_candidate_is_corrected_too_and_gives_the_mark_no_channel(app, tmp_path):
    app.bench.preferences.change(page_s=10)
    app.open(write_edf(tmp_path / "a.edf", eeg(220, [(150, 190)])))
    (event,) = app.bench.detections.events.items
    assert event.channels
    app.press("J")
    app.drag(event.onset_s, event.onset_s + 2)
    app.press("Y")
    (mark,) = app.marks
    assert (mark.status, mark.model, mark.channels) == ("confirmed", "general", ())
    assert mark.start_s == pytest.approx(event.onset_s + 2, abs=0.02)
    app.press("Ctrl+Z", "Ctrl+Z", "Y", "M")
    assert [(mark.span, mark.channels, mark.place) for mark in app.marks] == [(event.span, (), "")]
    computed = app.reader.panel.form.computed
    app.wait(lambda: computed.text() not in ("", "Computed: …"))
    assert computed.text().startswith("Computed: ")


def test_a_begun_seizure_is_on_disk_at_once_and_survives_the_next_file(reader, file):
    reader.hover(3)
    reader.press("S", "Ctrl+PgDown")
    reader.settle()
    assert any("is saved with no end" in each.text for each in reader.bench.messages.waiting)
    reader.open(file)
    assert rows(reader) == [("confirmed", 3, 3)]
    reader.hover(8)
    reader.press("M", "E")
    assert seizures(reader) == [(3, 8)]


def test_start_and_end_are_one_step_and_esc_drops_the_start(reader):
    for time_s, key in [(2, "S"), (3, "S"), (7, "Y"), (7, "E")]:
        reader.hover(time_s)
        reader.press(key)
    assert seizures(reader) == [(3, 7)]
    reader.press("Ctrl+Z")
    assert not reader.marks
    reader.press("S", "Esc")
    assert not reader.marks


def test_a_seizure_is_not_begun_while_another_mark_waits_for_its_end(reader):
    reader.hover(2)
    reader.bench.marking.begin(kind="chewing")
    reader.hover(6)
    reader.press("S")
    assert "First press E at the end of the chewing" in hint(reader)
    reader.press("E")
    assert ([mark.kind for mark in reader.marks], spans(reader)) == (["chewing"], [(2, 6)])


def test_a_note_that_the_disk_refused_outlives_another_mark_and_another_file(
    reader, file, monkeypatch
):
    def full(*_):
        raise WorkspaceError("The disk is full.")

    store(reader, Annotation(2, 2, rater="AB"), Annotation(6, 2, rater="AB"))
    note, status = reader.reader.panel.form.note, reader.window.status.saved
    with monkeypatch.context() as patch:
        patch.setattr(Workspace, "apply", full)
        reader.press("M", "W")
        reader.type("left arm")
        reader.press("Esc", "M")
        assert note.toPlainText() == ""
        reader.press("M")
        assert note.toPlainText() == "left arm"
        reader.press("Ctrl+PgDown")
        reader.settle()
        assert "Your note “left arm” on a.edf is not saved" in reader.message
        assert status.text() == "A note is not saved"
    reader.open(file)
    assert [mark.note for mark in reader.marks] == ["left arm", ""]
    assert status.text() == "All changes saved"


def test_saying_what_a_rejected_candidate_was_keeps_it_rejected(reader):
    store(reader, candidate(20, 30))
    reader.press("J", "N", "Ctrl+F")
    enter(reader, reader.reader.panel.form.kind, "artefact")
    assert rows(reader) == [("rejected", 20, 30)]
    assert [m.span for m in reader.marks if m.kind == "artefact"] == [Span(20, 30)]


def test_another_raters_mark_changes_only_after_a_question_that_names_them(reader):
    store(reader, Annotation(2, 3, rater="CD"), Annotation(6, 2, rater="AB"))
    before = reader.marks

    def refuse():
        question = reader.dialog(Question)
        assert "by CD" in question.column.itemAt(0).widget().text()
        reader.press("Return")
        reader.activate()
        assert reader.marks == before

    reader.hover(4)
    for key in ("M", "Del", "Shift+E", "Ctrl+T", "W"):
        reader.press(key)
        if key != "M":
            refuse()
    reader.drag(2, 1)
    refuse()
    tick(reader, reader.reader.panel.form.no_seizure)
    refuse()
    assert reader.reader.panel.form.seizure.isChecked()
    reader.click(reader.reader.traces, reader.point(7), CTRL)
    reader.press("Ctrl+M")
    refuse()
    reader.click(reader.reader.traces, reader.point(3))
    reader.press("W")
    reader.click(reader.dialog(Question).go)
    reader.activate()
    reader.type("seen")
    reader.press("Esc")
    assert (reader.marks[0].note, reader.marks[0].history[-1].rater) == ("seen", "AB")


def test_another_raters_seizure_is_one_row_and_still_asks_for_an_answer(reader):
    store(reader, candidate(20, 40), Annotation(22, 20, rater="CD"))
    assert rows(reader) == [("candidate", 22, 42)]
    reader.press("J", "N")
    assert rows(reader) == [("confirmed", 22, 42)]
    assert "The seizure of CD counts until a consensus" in hint(reader)
    reader.press("Y")
    assert {(m.rater, m.status) for m in reader.marks if m.rater} == {
        ("AB", "confirmed"), ("CD", "confirmed"),
    }  # fmt: skip


def test_a_seizure_that_a_consensus_rejects_leaves_the_overview_and_the_queue(reader):
    own = Annotation(2, 5, rater="AB")
    store(reader, own)
    edges_s = np.arange(0, 401, 10.0)
    assert event_columns(reader.bench, Look.CONFIRMED, edges_s)[0]
    store(reader, Annotation(2, 5, rater="CD", status=Status.REJECTED, consensus=True))
    assert not event_columns(reader.bench, Look.CONFIRMED, edges_s).any()
    assert rows(reader) == [("rejected", 2, 7)]
    assert {mark.look for mark in marks_on(reader.bench, Span(0, 10))} == {Look.REJECTED}


def test_the_list_shows_the_rater_and_the_note_without_scrolling(reader, monkeypatch):
    def text(painter, rect, words, *_):
        if QFontMetricsF(painter.font()).horizontalAdvance(words) <= rect.width():
            whole.append(words)

    whole = []
    store(reader, Annotation(2, 45, rater="Dr Okafor-Lind", note="head turns left"))
    reader.press("Ctrl+F")
    monkeypatch.setattr(annotation_table, "text", text)
    reader.reader.panel.table.grab()
    assert {"45 s · Dr Okafor-Lind", "head turns left", "Seizure"} <= set(whole)
