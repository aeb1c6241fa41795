"""The technologist's notes are a part of the review."""

import numpy as np
import pytest
from PySide6.QtWidgets import QTreeWidget

from ictoscope.exchange.file_notes import NoteMeanings
from ictoscope.recording.base import Marker
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.page_marks import marks_on
from ictoscope_app.views.trends.strips import event_columns
from support.builders import eeg, write_edf
from support.review import candidate, row_words, rows, store, tick

NOTES = [
    (5, 0, "Eyes closed"), (40, 0, "Push button"), (100, 0, "Seizure start"),
    (130, 0, "Seizure end"), (200, 0, "Chewing"), (250, 0, "Patient event"),
    (290, 0, "spike"),
]  # fmt: skip


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("eeg") / "a.edf"
    return write_edf(path, eeg(300, electrodes=["F7", "T7"]), notes=NOTES)


def test_they_are_listed_searched_and_reached_by_key(viewer):
    for onset_s in (5, 40, 100):
        viewer.press("L")
        assert viewer.page.span.start_s == onset_s - 3
    viewer.press("Shift+L", "Ctrl+F")
    panel = viewer.reader.panel
    assert [note.text for note in panel.table.rows.items] == [text for *_, text in NOTES]
    assert panel.table.currentIndex().row() == 1
    viewer.type("CHEW")
    viewer.click_row(panel.table, 0)
    assert viewer.page.span.start_s == 197
    tick(viewer, panel.notes)
    assert not panel.table.rows.items


def test_one_key_makes_a_note_a_mark_and_only_once(viewer):
    viewer.press("L", "B", "B", "L", "L", "B", "L", "B", "End", "B")
    assert [(m.start_s, m.duration_s, m.kind) for m in viewer.marks] == [
        (5, None, "note"), (100, 30, "seizure"), (290, None, "spike"),
    ]  # fmt: skip
    assert viewer.marks[0].note == "Eyes closed"
    assert {mark.rater for mark in viewer.marks} == {viewer.bench.annotations.rater}


def test_button_presses_and_seizure_notes_join_the_queue(viewer):
    store(viewer, candidate(235, 245))
    assert rows(viewer) == [("candidate", 40, 40), ("candidate", 100, 130), ("candidate", 235, 245)]
    assert "“Patient event”" in row_words(viewer)[2]
    tick(viewer, viewer.reader.panel.queue.notes)
    assert rows(viewer) == [("candidate", 235, 245)]
    tick(viewer, viewer.reader.panel.queue.notes)
    viewer.press("J", "Y")
    viewer.hover(46)
    viewer.press("E", "J", "Y", "N", "N")
    # Rejecting a candidate near a button press does not say that nothing happened at the press.
    assert rows(viewer) == [
        ("confirmed", 40, 46), ("confirmed", 100, 130), ("rejected", 235, 245),
        ("rejected", 250, 250),
    ]  # fmt: skip


def test_blind_mode_hides_them_everywhere(viewer):
    viewer.press("Ctrl+F")
    viewer.menu("Review", "Blind mode")
    viewer.press("Esc", "L", "B")
    viewer.press("Ctrl+I")
    assert not [each for each in viewer.dialog().findChildren(QTreeWidget) if each.isVisible()]
    viewer.press("Esc")
    viewer.activate()
    for key in ("Ctrl+R", "Ctrl+Shift+P"):  # both count everyone's seizures
        viewer.press(key)
        assert viewer.dialog().windowTitle() == "Reading blind"
        viewer.press("Esc")
        viewer.activate()
    bench = viewer.bench
    assert (viewer.page.span.start_s, viewer.marks) == (0, [])
    assert not rows(viewer)
    assert not marks_on(bench, Span(0, 300))
    assert not viewer.reader.panel.table.rows.items
    assert not viewer.reader.panel.notes.isVisible()
    assert not event_columns(bench, Look.MARKER, np.arange(301.0)).any()


@pytest.mark.parametrize(
    ("words", "queued"),
    [
        *((w, True) for w in ("PB", "Patiententaste", "Event button", "XLEvent", "?sz", "Anfall")),
        *((w, False) for w in ("Photic start", "no seizure", "Impedance check", "Event end")),
    ],
)
def test_which_notes_ask_for_a_look(words, queued):
    assert bool(NoteMeanings([Marker(5, 0, words)], 60).to_review) is queued


def test_the_report_names_the_notes_that_the_queue_has_open(viewer, cli, file, tmp_path):
    def said():
        out = tmp_path / "r.html"
        assert cli("report", file, "--out", out, "--overwrite", "--pages", "none")[0] == 0
        return out.read_text(encoding="utf-8")

    viewer.press("J", "N", "N")
    viewer.bench.folder.finish()
    assert "1 event note in the file not yet answered" in (page := said())
    assert "No seizure was found" not in page
    viewer.press("N")
    assert "No seizure was found" in said()
