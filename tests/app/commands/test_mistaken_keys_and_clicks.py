"""A quick or careless hand must not misplace a mark, or answer the wrong candidate."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support.builders import eeg, write_edf
from support.driver import NONE, SHIFT
from support.review import hint, spans


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", eeg(400, [(150, 190), (330, 360)]))


@pytest.fixture
def night(app, file):
    app.open(file).bench.preferences.change(page_s=10)
    assert len(app.bench.queue.order) == 2
    return app


def test_after_undoing_an_answer_the_next_one_is_for_the_same_candidate(night):
    night.press("J", "N", "Ctrl+Z", "Y")
    [mark] = night.marks
    assert mark.status == "confirmed"
    assert mark.start_s == pytest.approx(150, abs=10)


def test_undo_and_redo_go_to_a_mark_that_is_off_the_page(night):
    night.drag(2, 6, SHIFT)
    for key in ("Ctrl+Z", "Ctrl+Shift+Z"):
        night.press("End", key)
        assert night.page.span.start_s == 0
    assert night.bench.annotations.selected == night.marks


def test_a_key_that_bounces_does_not_answer_a_page_that_was_never_shown(night):
    night.press("J")
    for _ in range(2):
        night.window.menus.actions["reject"].trigger()
    assert len(night.marks) == 1


def test_the_cursor_is_under_the_mouse_also_if_that_moved_while_the_page_turned(night):
    place = night.point(4)
    night.window.menus.actions["last_page"].trigger()
    QTest.mouseMove(night.reader.traces, place)
    night.press("P")
    assert spans(night) == [(394, 394)]


def test_the_cursor_follows_a_drag(night):
    night.hover(8)
    night.drag(8, 3)
    night.press("P")
    assert night.marks[0].start_s == pytest.approx(8, abs=0.05)


def test_the_cursor_follows_the_mouse_over_the_lanes(night):
    QTest.mouseMove(night.reader.lanes, QPoint(night.point(7).x(), 8))
    night.press("P")
    assert spans(night) == [(7, 7)]


def test_an_edge_is_not_moved_past_the_other_one(night):
    night.drag(2, 6, SHIFT)
    night.press("End", "Shift+S")
    assert spans(night) == [(2, 6)]
    assert "before its start" in hint(night)


def test_rejecting_over_a_seizure_that_was_marked_by_hand_says_so(night):
    night.press("J")
    start_s = night.page.span.start_s
    night.drag(start_s + 2, start_s + 8, SHIFT)
    night.press("N")
    assert "Your earlier mark there is now rejected" in hint(night)


def test_deleting_says_what_has_gone(night):
    night.drag(2, 6, SHIFT)
    night.press("End", "Del")
    assert "Deleted the seizure at" in hint(night)


def test_keys_after_choosing_a_kind_are_not_typed_into_it(night):
    night.drag(2, 6, SHIFT)
    kind = night.reader.panel.form.kind
    night.click(night.reader.panel.form.no_seizure, QPoint(8, 8))
    kind.setFocus()
    night.choose(kind, "artefact")
    night.press("J", "Esc")
    assert [mark.kind for mark in night.marks] == ["artefact"]
    assert night.page.span.start_s > 100


def test_the_wheel_over_the_form_changes_no_mark(night):
    night.drag(2, 6, SHIFT)
    before, form = night.marks, night.reader.panel.form
    for box in (form.type, form.side, form.region, form.signs):
        for turn in (-120, 240):
            rest = Qt.MouseButton.NoButton, NONE, Qt.ScrollPhase.NoScrollPhase, False
            wheel = QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, turn), *rest)
            QApplication.sendEvent(box, wheel)
    assert [mark.history for mark in night.marks] == [mark.history for mark in before]
