"""The edits that a reader can make to annotations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import SEIZURE, Annotation, Status
from ictoscope.review.workspace import Change, merging, splitting
from ictoscope.span import Span
from ictoscope.wording import counted
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.consent import Consent
from ictoscope_app.state.session import Session


class Marking(QObject):
    """A mark that is begun is on disk at once, with no end, so that its start is never lost."""

    begun_changed = Signal()
    added = Signal()
    seizure_made = Signal(object)  # its `Span`

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        annotations: Annotations,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport = session, viewport
        self._annotations, self._messages = annotations, messages
        self.consent = Consent(self, annotations)
        self._begun = ""
        session.leaving.connect(self._leave)

    @property
    def begun(self) -> Annotation | None:
        """The mark that waits for its end."""
        mark = self._annotations.get(self._begun)
        return mark if mark and self._is_open(mark) else None

    def must_end_first(self) -> bool:
        """Whether a mark is begun, and would be left with no end. The reader is told if so."""
        if begun := self.begun:
            self._messages.hint(f"First press E at the end of the {begun.kind}, or Esc to drop it.")
        return begun is not None

    def edit(
        self,
        title: str,
        changes: Sequence[Change],
        then: Callable[[], object] = lambda: None,
        *,
        verb: str = "Change",
    ) -> bool:
        """As `Annotations.edit`, but it asks first if another rater's mark would change."""
        real = [change for change in changes if change.before != change.after]
        marks = [change.before for change in real if change.before]
        return self.consent.ask(marks, lambda: self._annotations.edit(title, real, then), verb)

    def add(self, span: Span, kind: str = SEIZURE, **values: Any) -> bool:
        """`values` are more fields of the `Annotation`."""
        mark = Annotation(0, kind=kind, rater=self._annotations.rater, **values)
        if saved := self._add(mark.moved_to(self.recorded(span))):
            self.added.emit()
        return saved

    def adopt(self, mark: Annotation) -> bool:
        """Add a mark that comes from elsewhere, once. A seizure with no end is begun."""
        mark = mark.moved_to(self.recorded(mark.span))
        for own in self._annotations.touching(mark.span):
            if (own.start_s, own.kind, own.rater) == (mark.start_s, mark.kind, mark.rater) and (
                own.status is mark.status and (own.kind == SEIZURE or own.note == mark.note)
            ):
                self._annotations.select([own])
                self._messages.hint("You have marked that already.")
                return False
        begins = mark.kind == SEIZURE and not mark.duration_s
        if (begins and self.must_end_first()) or not self._add(mark):
            return False
        if begins:
            self._wait_for_end(mark)
        else:
            self._messages.hint(f"It is your {mark.kind} now. Ctrl+Z undoes it.")
        return True

    def begin(self, **values: Any) -> None:
        """At the cursor. A second time, it moves the start there."""
        at = self.recorded(Span(self._viewport.cursor_s, self._viewport.cursor_s))
        begun, rater = self.begun, self._annotations.rater
        mark = Annotation(at.start_s, rater=rater, **values)
        if begun and (begun.kind, begun.seizure_type) == (mark.kind, mark.seizure_type):
            mark = begun.moved_to(at)
            saved = self._annotations.edit("move edge", [Change(begun, mark)], amending=True)
        else:
            saved = not self.must_end_first() and self._annotations.edit(
                f"mark {mark.kind}", [Change(None, mark)]
            )
        if saved:
            self._wait_for_end(mark)

    def end(self) -> None:
        """Of the mark that is begun, or of a selected seizure that has none."""
        self._annotations.finishing.emit()
        cursor_s, annotations = self._viewport.cursor_s, self._annotations
        chosen = (m for m in annotations.selected if m.kind == SEIZURE and self._is_open(m))
        if not (mark := self.begun or next(chosen, None)):
            self._messages.hint("Press S at the start of the seizure first.")
        elif not (span := self.recorded(Span(*sorted((mark.start_s, cursor_s))))).duration_s:
            self._messages.hint(f"Move to the end of the {mark.kind}, then press E.")
        elif annotations.edit(
            "move edge", [Change(mark, mark.moved_to(span))], amending=mark is self.begun
        ):
            self._stop_waiting()
            self._made(mark.moved_to(span))
            self.added.emit()

    def abandon(self) -> None:
        if (mark := self.begun) and self._annotations.edit("delete", [Change(mark, None)]):
            self._stop_waiting()

    def move(self, mark: Annotation, span: Span) -> None:
        """A candidate that is not stored yet is stored now, as this rater's correction of it."""
        stored = self._annotations.get(mark.id)
        if not stored and mark.status is not Status.CANDIDATE:  # another window has deleted it
            return
        moved = (stored or mark).moved_to(self.recorded(span))
        if self.edit("move edge", [Change(stored, moved)]) and mark.status is Status.CANDIDATE:
            self._messages.hint("The candidate is corrected. Y confirms it with these times.")

    def move_edge_to_cursor(self, candidate: Annotation | None, *, start: bool) -> None:
        """Of the selected mark, or else of `candidate`."""
        unselected = candidate and not self._annotations.selected
        for mark in [candidate] if candidate and unselected else self._selected(exactly=1):
            cursor_s = self._viewport.cursor_s
            start_s, end_s = (cursor_s, mark.end_s) if start else (mark.start_s, cursor_s)
            if not mark.duration_s and (start or end_s <= start_s):
                self.move(mark, Span(cursor_s, cursor_s))
            elif start_s < end_s:
                self.move(mark, Span(start_s, end_s))
            else:
                self._messages.hint("That would put the mark’s end before its start.")

    def change(self, title: str, changed: Callable[[Annotation], Annotation]) -> None:
        """Each of the selected marks."""
        marks = self._selected()
        self.edit(title, [change for mark in marks for change in _changing(mark, changed(mark))])

    def delete(self) -> None:
        """A selected mark may lie far from the page, so this says what has gone."""
        if (marks := self._selected()) and (recording := self._session.recording):
            one = f"the {marks[0].kind} at {moment_text(recording, marks[0].start_s)}"
            words = (
                f"Deleted {counted(len(marks), 'mark') if marks[1:] else one}. Ctrl+Z undoes it."
            )
            changes = [Change(mark, None) for mark in marks]
            self.edit("delete", changes, lambda: self._messages.hint(words), verb="Delete")

    def split(self) -> None:
        with self._messages.reporting():
            for mark in self._selected(exactly=1):
                self.edit("split", splitting(mark, round(self._viewport.cursor_s, 3)))

    def merge_selected(self) -> None:
        self._annotations.finishing.emit()
        if len(marks := self._annotations.selected) < 2:
            self._messages.hint("Select two or more marks to merge: Ctrl+click adds one.")
        else:
            self.merge(marks)

    def merge(self, marks: Sequence[Annotation]) -> bool:
        with self._messages.reporting():
            return self.edit("merge", merging(marks), verb="Merge")
        return False

    def recorded(self, span: Span) -> Span:
        """The span within the recording, to the millisecond."""
        end_s = self._session.recording.duration_s if self._session.recording else 0.0
        return Span(*(min(max(round(t, 3), 0.0), end_s) for t in (span.start_s, span.end_s)))

    def _add(self, mark: Annotation) -> bool:
        if saved := self._annotations.edit(f"mark {mark.kind}", [Change(None, mark)]):
            self._made(mark)
        return saved

    def _made(self, mark: Annotation) -> None:
        self._annotations.select([mark])
        if mark.kind == SEIZURE:
            self.seizure_made.emit(mark.span)

    def _is_open(self, mark: Annotation) -> bool:
        own = mark.rater == self._annotations.rater and mark.status is Status.CONFIRMED
        return own and not mark.duration_s

    def _wait_for_end(self, mark: Annotation) -> None:
        self._begun = mark.id
        self._messages.hint("Start saved. Press E at the end, or Esc to drop it.")
        self.begun_changed.emit()

    def _stop_waiting(self) -> None:
        self._begun = ""
        self._messages.hint("")
        self.begun_changed.emit()

    def _leave(self) -> None:
        if (mark := self.begun) and (recording := self._session.recording):
            self._messages.tell(
                f"The {mark.kind} that you began at {moment_text(recording, mark.start_s)} in"
                f" {recording.name} is saved with no end. To end it, select it there and press"
                " Shift+E."
            )
        self._begun = ""

    def _selected(self, exactly: int | None = None) -> list[Annotation]:
        self._annotations.finishing.emit()
        marks = self._annotations.selected
        if not marks or len(marks) != (exactly or len(marks)):
            self._messages.hint("Select a mark first: click it, or press M to step through them.")
            return []
        return marks


def _changing(before: Annotation, after: Annotation) -> list[Change]:
    """To say what a rejected candidate was instead does not take the rejection back."""
    if before.status is Status.REJECTED and before.model and after.kind != before.kind == SEIZURE:
        found = Annotation(after.start_s, after.duration_s, after.kind, rater=after.rater)
        return [Change(None, found)]
    if after.kind != before.kind and before.status is Status.REJECTED:
        after = replace(after, status=Status.CONFIRMED)
    return [Change(before, after)]
