"""The review queue, and who is reading."""

import sqlite3

import pytest

from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import Workspace
from ictoscope.review.workspace.database import FILE_NAME
from ictoscope.span import Span
from ictoscope_app.dialogs.team.agreement import AgreementDialog
from support.builders import eeg, write_edf
from support.driver import SHIFT
from support.review import add_elsewhere

SEIZURES = [(150, 190), (330, 360), (500, 545)]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", eeg(600, SEIZURES))


@pytest.fixture
def night(app, file):
    app.open(file).bench.preferences.change(rater="AB", page_s=10)
    app.settle()
    assert len(app.bench.queue.order) == 3
    return app


def test_two_keys_go_through_the_candidates(night):
    night.press("J")
    onsets_s = night.bench.queue.rows.starts_s
    for key, onset_s in zip("YNY", onsets_s, strict=True):
        assert onset_s - night.page.span.start_s == pytest.approx(3, abs=0.5)
        night.press(key)
    assert [mark.status for mark in night.marks] == ["confirmed", "rejected", "confirmed"]
    assert {(mark.rater, mark.model) for mark in night.marks} == {("AB", "general")}
    assert night.reader.panel.queue.summary.text() == "2 confirmed, 1 rejected."


def test_a_candidate_that_is_out_of_sight_is_shown_and_not_answered(night):
    night.press("Y")
    assert not night.marks
    assert night.page.span.overlaps(Span(145, 160))


def test_an_answer_can_be_changed_and_undone(night):
    night.press("J", "Y", "K", "N")
    assert [mark.status for mark in night.marks] == ["rejected"]
    night.press("Ctrl+Z")
    assert [mark.status for mark in night.marks] == ["confirmed"]
    night.press("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Z")
    assert not night.marks


def test_the_list_and_buttons_work_by_mouse_and_sort_by_score(night):
    panel = night.reader.panel.queue
    night.choose(panel.order, "By score")
    night.click_row(panel.list, 0)
    night.settle()
    night.click(panel.buttons[0])
    best = max(event.confidence for event in night.bench.detections.events.items)
    assert night.marks[0].confidence == pytest.approx(best)


def test_the_list_is_repainted_when_its_rows_change_and_only_then(night, monkeypatch):
    rows, painted = night.reader.panel.queue.list, []
    monkeypatch.setattr(rows.viewport(), "update", lambda: painted.append(True))
    night.bench.detections.publish()
    assert not painted
    for key in ("J", "Y", "Ctrl+Z"):
        night.press(key)
        assert painted, key
        painted.clear()
    night.reader.panel.queue.slider.setValue(98)
    assert painted


def test_the_list_is_repainted_after_a_change_made_while_it_was_hidden(night, monkeypatch):
    panel, painted = night.reader.panel, []
    night.press("J")
    panel.setCurrentWidget(panel.annotations)
    night.bench.queue.answer(Status.REJECTED, move_on=False)
    panel.setCurrentWidget(panel.queue)
    monkeypatch.setattr(panel.queue.list.viewport(), "update", lambda: painted.append(True))
    night.press("Ctrl+Z")
    assert painted


def test_the_slider_acts_at_once_and_leaves_marks_alone(night):
    night.press("J", "Y")
    before, events = night.marks, night.bench.detections.events.items
    night.reader.panel.queue.slider.setValue(98)
    assert night.bench.detections.events.items != events
    assert not night.bench.detections.worker.busy
    night.choose(night.window.toolbar.model, "Model: band-lda")
    night.settle()
    assert night.marks == before


def test_a_short_rejected_mark_does_not_answer_a_long_candidate(night):
    add_elsewhere(night, Annotation(160, 3, rater="AB", status=Status.REJECTED))
    assert night.reader.panel.queue.summary.text().startswith("3 to review")


def test_reopening_resumes_and_knows_what_was_looked_at(night, new_window, file):
    night.press("Right", "Right", "J")
    start_s = night.page.span.start_s
    night.window.close()
    later = new_window().open(file)
    assert later.page.span.start_s == start_s
    assert later.bench.reading.seen.items == [Span(0, 30), Span(start_s, start_s + 10)]


def test_a_pause_on_the_page_does_not_count_as_eeg_that_was_looked_at(app, tmp_path):
    stamps = [0, 1, *range(10, 48)]  # the first page shows 2 s of the 40 that were recorded
    app.bench.preferences.change(page_s=10)
    key = app.open(write_edf(tmp_path / "a.edf", eeg(40), stamps=stamps)).bench.session.key
    app.press("Ctrl+W")
    with Workspace() as workspace:
        assert workspace.progress(key).seen_share == pytest.approx(2 / 40)


def test_a_workspace_from_a_newer_version_still_lets_one_read(new_window, file, home):
    Workspace().close()
    path = home / FILE_NAME
    connection = sqlite3.connect(path)
    connection.execute("PRAGMA user_version = 999")
    connection.close()
    app = new_window().open(file)
    assert "not mark it" in app.message
    assert len(app.bench.queue.order) == 3


def test_disagreements_end_in_a_consensus(night):
    add_elsewhere(
        night, *(Annotation(t, 20, rater=who) for t, who in [(10, "AB"), (20, "CD"), (200, "CD")])
    )
    night.press("Ctrl+Shift+F", "Ctrl+Shift+F")
    night.menu("Review", "Agreement")
    dialog = night.window.findChild(AgreementDialog)
    # Of 600 s, both mark 10, only one marks 40: kappa = 1 - 40 / (20 * 560 / 600 + 40 * 580 / 600).
    cells = [dialog.pairs.topLevelItem(0).text(column) for column in range(5)]
    assert cells == ["AB and CD", "0.30", "0.67", "1 of 2", "10.0 s (most 10.0)"]
    dialog.reading.setCurrentIndex(1)
    night.click(dialog.seizure)
    assert night.page.span.start_s == 197
    night.click(dialog.no_seizure)
    assert dialog.heading.text().startswith("Nothing is left")
    assert [mark.span for mark in confirmed_seizures(night.marks)] == [Span(20, 40)]


def test_blind_mode_hides_detections_and_other_raters(night):
    night.drag(2, 6, SHIFT)
    night.menu("Review", "Rater")
    night.type("CD")
    night.press("Return")
    night.menu("Review", "Blind mode")
    assert not night.bench.annotations.shown
    assert not night.bench.queue.order
    assert not night.reader.lanes.bands
    night.drag(2, 9, SHIFT)
    assert [(m.rater, round(m.end_s)) for m in night.marks] == [("AB", 6), ("CD", 9)]
