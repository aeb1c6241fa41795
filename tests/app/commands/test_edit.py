"""Marking, and changing marks."""

import pytest
from PySide6.QtCore import QPoint

from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Workspace, WorkspaceError
from support.builders import eeg, write_edf
from support.driver import CTRL, SHIFT
from support.review import add_elsewhere, spans


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", eeg(120))


@pytest.fixture
def marked(viewer):
    viewer.drag(2, 6, SHIFT)
    return viewer


def test_a_drag_marks_a_seizure_and_its_edge_moves(marked):
    assert spans(marked) == [(2, 6)]
    marked.drag(6, 8.5)
    assert spans(marked) == [(2, 8.5)]
    assert marked.window.status.saved.text() == "All changes saved"


def test_keys_mark_a_seizure_across_pages(viewer):
    viewer.hover(3)
    viewer.press("S", "Right", "Right", *["Ctrl+Right"] * 5, "E")
    assert spans(viewer) == [(3, 23.5)]


def test_a_mark_stops_at_the_end_of_the_recording(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(5))).drag(3, 7, SHIFT)
    assert spans(app) == [(3, 5)]


def test_the_form_sets_every_detail(marked):
    form = marked.reader.panel.form
    marked.choose(form.type, "focal")
    marked.choose(form.signs, "yes")
    marked.choose(form.side, "left")
    marked.choose(form.region, "temporal")
    form.channels.menu().popup(QPoint(0, 0))
    for name in ("F7-T7", "P7-O1", "T7-P7", "P7-O1"):
        marked.pick(form.channels.menu(), name)
        assert form.channels.menu().isVisible()
    form.channels.menu().close()
    marked.press("W")
    marked.type("Yes: <b>head</b> turns")
    marked.press("Esc")
    (mark,) = marked.marks
    assert (mark.onset_type, mark.clinical_signs, mark.place) == ("focal", "yes", "left temporal")
    assert (mark.channels, mark.note) == (("F7-T7", "T7-P7"), "Yes: <b>head</b> turns")


def test_a_kind_of_ones_own(marked):
    marked.click(marked.reader.panel.form.no_seizure, QPoint(8, 8))
    marked.click(marked.reader.panel.form.kind.lineEdit())
    marked.reader.panel.form.kind.setFocus()
    marked.type("Triphasic waves")
    marked.press("Return")
    assert [(m.kind, m.status) for m in marked.marks] == [("Triphasic waves", "confirmed")]


def test_a_note_that_is_being_typed_survives_closing(viewer, new_window, file):
    viewer.press("A")
    viewer.type("nurse in room")
    viewer.window.close()
    assert [(m.kind, m.note) for m in new_window().open(file).marks] == [("note", "nurse in room")]


def test_split_merge_and_delete_are_each_one_step(marked):
    marked.hover(3.5)
    marked.press("Ctrl+T")
    assert spans(marked) == [(2, 3.5), (3.5, 6)]
    marked.click(marked.reader.traces, marked.point(5), CTRL)
    marked.press("Ctrl+M", "Del")
    assert spans(marked) == []
    for expected in ([(2, 6)], [(2, 3.5), (3.5, 6)], [(2, 6)], []):
        marked.press("Ctrl+Z")
        assert spans(marked) == expected


def test_the_table_sorts_searches_and_leads_to_the_mark(viewer):
    add_elsewhere(
        viewer,
        Annotation(50, 9, note="left arm"),
        Annotation(20, 30),
        Annotation(90, None, "spike"),
    )
    viewer.press("Ctrl+F")
    table = viewer.reader.panel.table

    def starts_s():
        return [mark.start_s for mark in table.rows.items]

    assert starts_s() == [20, 50, 90]
    viewer.choose(viewer.reader.panel.order, "By length")
    add_elsewhere(viewer, Annotation(70, 12))
    assert starts_s() == [20, 70, 50, 90]
    viewer.press("Ctrl+F")
    viewer.type("ARM")
    viewer.click_row(table, 0)
    assert starts_s() == [50]
    assert viewer.page.span.start_s == 47


def test_an_edit_that_the_disk_refuses_is_not_shown_and_can_be_tried_again(marked, monkeypatch):
    def full(*_):
        raise WorkspaceError("The disk is full.")

    with monkeypatch.context() as patch:
        patch.setattr(Workspace, "apply", full)
        marked.press("Ctrl+Z")
        marked.drag(7, 9, SHIFT)
    assert "not saved" in marked.message
    assert "not saved" in marked.window.status.saved.text()
    assert len(marked.bench.annotations.shown) == 1
    marked.press("Ctrl+Z")
    assert not marked.marks


def test_two_windows_see_each_others_marks(marked, new_window, file):
    other = new_window().open(file)
    other.drag(7, 8, SHIFT)
    marked.wait(lambda: len(marked.bench.annotations.shown) == 2)
    assert spans(marked) == [(2, 6), (7, 8)]
