"""The file's own annotations, as a part of the review. Blind mode hides them all."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from ictoscope.recording.base import Marker
from ictoscope.review.annotation import Annotation
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.review.marking import Marking
from ictoscope_app.state.session import Session

if TYPE_CHECKING:
    from ictoscope.exchange.file_notes import NoteMeanings

_NO_NOTES: SpanIndex[Marker] = SpanIndex([], lambda _: Span(0, 0))
_NO_CALLS: SpanIndex[Annotation] = SpanIndex([], lambda mark: mark.span)


class FileNotes(QObject):
    changed = Signal()
    current_changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        marking: Marking,
        preferences: Preferences,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport, self._marking = session, viewport, marking
        self._preferences, self._messages = preferences, messages
        self.worker = Worker(self, "notes")
        self.current: Marker | None = None
        self._meanings: NoteMeanings | None = None
        self._calls = _NO_CALLS
        session.replaced.connect(self._forget)
        session.markers_changed.connect(self._read)
        preferences.on_change({"blind", "queue_notes"}, self.changed.emit)

    @property
    def shown(self) -> SpanIndex[Marker]:
        return _NO_NOTES if self._preferences.now.blind else self._session.markers

    @property
    def calls(self) -> SpanIndex[Annotation]:
        """Seizure notes and button presses, as candidates."""
        return _NO_CALLS if self._preferences.now.blind else self._calls

    @property
    def queued(self) -> SpanIndex[Annotation]:
        return self.calls if self._preferences.now.queue_notes else _NO_CALLS

    def choose(self, note: Marker | None) -> None:
        self.current = note
        if note:
            self._viewport.play(False)
            self._viewport.show_onset(note.onset_s)
            self._messages.hint(f"“{' '.join(note.text.split())}”   B makes it a mark.")
        self.current_changed.emit()

    def step(self, by: int) -> None:
        """To the next or previous note, counted from the page if that has moved away."""
        notes = self.shown
        if current := self._in_view():
            row = notes.index(current) + by
            while 0 <= row < len(notes.items) and notes.items[row] == current:  # written twice
                row += by
        else:
            page_s = self._viewport.start_s or -np.inf  # a note may precede the first sample
            row = int(np.searchsorted(notes.starts_s, page_s)) + min(by, 0)
        if 0 <= row < len(notes.items):
            self.choose(notes.items[row])
        else:
            self._messages.hint(f"The file has no {'later' if by > 0 else 'earlier'} note.")

    def make_mark(self, rater: str) -> None:
        """Of the chosen note if it is in view, or else of the one nearest the cursor."""
        cursor_s, on_page = self._viewport.cursor_s, self.shown.touching(self._viewport.span)
        nearest = min(on_page, key=lambda note: abs(note.onset_s - cursor_s), default=None)
        if not (note := self._in_view() or nearest):
            self._messages.hint("No note of the file is on this page. L goes to the next.")
        elif self.worker.busy or not self._meanings:
            self._messages.hint("The file’s notes are still being read.")
        else:
            self._marking.adopt(self._meanings.as_mark(note, rater))

    def _in_view(self) -> Marker | None:
        note, page = self.current, self._viewport.span
        recording = self._session.recording
        if not (note and recording and self.shown.items):
            return None
        at_s = min(max(note.onset_s, 0), recording.duration_s)
        return note if page.start_s <= at_s <= page.end_s else None

    def _forget(self) -> None:
        self.worker.cancel()
        self.current = None
        self._take((None, _NO_CALLS))

    def _read(self) -> None:
        notes, recording = self._session.markers.items, self._session.recording
        end_s = recording.duration_s if recording else 0.0

        def read(_: object) -> tuple["NoteMeanings", SpanIndex[Annotation]]:
            from ictoscope.exchange.file_notes import NoteMeanings  # not before the first page

            meanings = NoteMeanings(notes, end_s)
            return meanings, SpanIndex(meanings.to_review, lambda mark: mark.span)

        if self.current not in notes:
            self.current = None
        if notes:
            self.worker.submit(read, self._take)
        self.changed.emit()

    def _take(self, read: tuple["NoteMeanings | None", SpanIndex[Annotation]]) -> None:
        self._meanings, self._calls = read
        self.changed.emit()
