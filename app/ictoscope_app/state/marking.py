"""The edits that a reader can make to annotations."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import SEIZURE, Annotation
from ictoscope.review.workspace import Change, merging, splitting
from ictoscope.span import Span
from ictoscope.wording import counted
from ictoscope_app.state.annotations import Annotations
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.session import Session
from ictoscope_app.state.viewport import Viewport


class Marking(QObject):
    begun_changed = Signal()
    added = Signal()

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
        self.begun_s: float | None = None  # the start of a mark that waits for its end
        session.leaving.connect(self.abandon)

    def add(self, span: Span, kind: str = SEIZURE, channels: tuple[str, ...] = ()) -> bool:
        span = self.recorded(span)
        mark = Annotation(
            span.start_s, span.duration_s, kind, channels=channels, rater=self._annotations.rater
        )
        if saved := self._annotations.edit(f"mark {kind}", [Change(None, mark)]):
            self._annotations.select([mark])
            self.added.emit()
        return saved

    def begin(self) -> None:
        self.begun_s = self._viewport.cursor_s
        self._messages.hint("Start set. Press E at the end, or Esc to drop it.")
        self.begun_changed.emit()

    def end(self) -> None:
        if self.begun_s is None:
            self._messages.hint("Press S at the start of the seizure first.")
        elif self.begun_s == self._viewport.cursor_s:
            self._messages.hint("Move to the end of the seizure, then press E.")
        elif self.add(Span(*sorted((self.begun_s, self._viewport.cursor_s)))):
            self.abandon()

    def abandon(self) -> None:
        if self.begun_s is not None:
            self._messages.hint("")
        self.begun_s = None
        self.begun_changed.emit()

    def move(self, mark: Annotation, span: Span) -> None:
        self._annotations.edit("move edge", [Change(mark, mark.moved_to(self.recorded(span)))])

    def move_edge_to_cursor(self, *, start: bool) -> None:
        for mark in self._selected(exactly=1):
            cursor_s = self._viewport.cursor_s
            start_s, end_s = (cursor_s, mark.end_s) if start else (mark.start_s, cursor_s)
            if not mark.duration_s and end_s <= start_s:
                self.move(mark, Span(cursor_s, cursor_s))
            elif start_s < end_s:
                self.move(mark, Span(start_s, end_s))
            else:
                self._messages.hint("That would put the mark’s end before its start.")

    def change(self, marks: list[Annotation], title: str, **values: Any) -> bool:
        return self._annotations.edit(title, [Change(m, replace(m, **values)) for m in marks])

    def delete(self) -> None:
        """A selected mark may lie far from the page, so this says what has gone."""
        if (marks := self._selected()) and (recording := self._session.recording):
            one = f"the {marks[0].kind} at {moment_text(recording, marks[0].start_s)}"
            words = (
                f"Deleted {counted(len(marks), 'mark') if marks[1:] else one}. Ctrl+Z undoes it."
            )
            changes = [Change(mark, None) for mark in marks]
            self._annotations.edit("delete", changes, lambda: self._messages.hint(words))

    def split(self) -> None:
        with self._messages.reporting():
            for mark in self._selected(exactly=1):
                self._annotations.edit("split", splitting(mark, round(self._viewport.cursor_s, 3)))

    def merge(self) -> None:
        if len(marks := self._annotations.selected) < 2:
            self._messages.hint("Select two or more marks to merge: Ctrl+click adds one.")
            return
        with self._messages.reporting():
            self._annotations.finishing.emit()
            self._annotations.edit("merge", merging(self._annotations.selected))
            self._annotations.select([m for m in marks if self._annotations.get(m.id)])

    def recorded(self, span: Span) -> Span:
        """The span within the recording, to the millisecond."""
        end_s = self._session.recording.duration_s if self._session.recording else 0.0
        return Span(*(min(max(round(t, 3), 0.0), end_s) for t in (span.start_s, span.end_s)))

    def _selected(self, exactly: int | None = None) -> list[Annotation]:
        self._annotations.finishing.emit()
        marks = self._annotations.selected
        if not marks or len(marks) != (exactly or len(marks)):
            self._messages.hint("Select a mark first: click it, or press M to step through them.")
            return []
        return marks
