"""The review queue: what is still to be answered, and the seizures and rejections as they stand."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from ictoscope.arrays import Floats, Mask
from ictoscope.review.annotation import SEIZURE, Annotation, Status, verdict
from ictoscope.review.queue_rows import Row, arranged, status_of
from ictoscope.review.verdicts import ANSWERS
from ictoscope.review.workspace import Change
from ictoscope.span import Span, hull
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.detection.detections import Detections
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.file_notes import FileNotes
from ictoscope_app.state.review.marking import Marking
from ictoscope_app.state.review.seizures import Seizures

_LOOKS = tuple(Look[status.name] for status in ANSWERS)
_AFTERMATH_S = 60  # a reader pages on past a seizure's end before answering


class Queue(QObject):
    """A position is an index into `rows.items`; `order` lists the positions as shown."""

    reset = Signal()
    current_changed = Signal()

    def __init__(
        self,
        parent: QObject,
        detections: Detections,
        annotations: Annotations,
        seizures: Seizures,
        notes: FileNotes,
        marking: Marking,
        viewport: Viewport,
        display: Display,
        preferences: Preferences,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._detections, self._annotations, self._viewport = detections, annotations, viewport
        self._seizures, self._notes, self._marking = seizures, notes, marking
        self._display, self._preferences, self._messages = display, preferences, messages
        self.by_confidence = False
        self.current: int | None = None
        self._chosen: Row | None = None
        self._rebuild()
        for signal in (detections.events_changed, seizures.changed, notes.changed):
            signal.connect(self._rebuild)

    @property
    def current_row(self) -> Row | None:
        return None if self.current is None else self.rows.items[self.current]

    @property
    def in_view(self) -> Row | None:
        """The row that Y or N would answer."""
        return None if (at := self._answerable()) is None else self.rows.items[at]

    def look(self, position: int) -> Look:
        return _LOOKS[int(self._answers[position])]

    def count(self, look: Look) -> int:
        return int((self._answers == _LOOKS.index(look)).sum())

    def positions_in(self, span: Span) -> list[int]:
        starts_s, ends_s = self.rows.starts_s, self.rows.ends_s
        return np.flatnonzero((starts_s <= span.end_s) & (ends_s >= span.start_s)).tolist()

    def open_between(self, starts_s: Floats, ends_s: Floats) -> Mask:
        """Whether an unanswered row lies in each of many stretches."""
        return self.rows.touched(starts_s, ends_s, among=self._answers == 0)

    def correctable(self, row: Row | None) -> Annotation | None:
        """A candidate as the mark that holds corrections of its times, stored or not."""
        if row is None or status_of(row) is not Status.CANDIDATE:
            return None
        if isinstance(row, Annotation) and row.rater:
            return row
        return verdict(row, Status.CANDIDATE, self._annotations.rater, self._model_name)

    def sort(self, *, by_confidence: bool) -> None:
        self.by_confidence = by_confidence
        self._rebuild()

    def choose(self, position: int | None, *, show: bool = True) -> None:
        self.current = position
        row = self._chosen = self.current_row
        if row and show:
            self._viewport.play(False)
            self._viewport.show_onset(row.span.start_s)
        self._annotations.select(self._marks_of(row)[:1] if row else ())
        self.current_changed.emit()

    def step(self, by: int) -> None:
        """To the next or previous row, counted from the page if that has moved away."""
        order, current = self.order, self.current
        if current is not None and (self.by_confidence or self._in_view(current)):
            row = order.index(current) + by
        elif self.by_confidence:
            row = 0
        else:
            ahead = int(np.searchsorted(self.rows.starts_s, self._viewport.start_s))
            row = ahead + min(by, 0)
        if 0 <= row < len(order):
            self.choose(order[row])
        else:
            self._messages.hint(f"There is no {'later' if by > 0 else 'earlier'} candidate.")

    def answer(self, status: Status, *, move_on: bool = True) -> None:
        """Confirm or reject the row in view. Nothing is ever answered unseen."""
        if not ((page := self._display.page) and page.span.overlaps(self._viewport.span)):
            self._messages.hint("That key came before the page did, so nothing was answered.")
            return
        if self._marking.must_end_first():
            return
        self._annotations.finishing.emit()
        if (position := self._answerable()) is None:
            self._next_open(self.current, inclusive=True)
            return
        row = self.rows.items[position]
        changes = self._changes(row, status)
        made = changes[0].after
        assert made
        if status is Status.CONFIRMED and not (made.duration_s or changes[0].before):
            self._chosen = made
            self._marking.adopt(made)  # a button press does not say when a seizure ended
            return

        def done() -> None:
            self._messages.hint("")
            self._chosen = made
            self._find_current()
            self.choose(self.current, show=False)
            if status is Status.CONFIRMED and status_of(row) is not status:
                self._marking.seizure_made.emit(made.span)
            if move_on:
                self._next_open(self.current, inclusive=False)
            if remark := self._remark(row, made):
                self._messages.hint(remark)

        self._marking.edit("confirm" if status is Status.CONFIRMED else "reject", changes, done)

    @property
    def _model_name(self) -> str:
        return self._detections.model.name if self._detections.model else ""

    def _changes(self, row: Row, status: Status) -> list[Change]:
        rater, span = self._annotations.rater, row.span
        if status_of(row) is not Status.CANDIDATE:
            own = list(filter(self._annotations.speaks_for_me, self._marks_of(row)))
            earlier = own or [m for m in self._seizures.rejected.touching(span) if m.span == span]
            if earlier:
                return [Change(mark, replace(mark, status=status)) for mark in earlier]
            return [Change(None, Annotation(0, rater=rater, status=status).moved_to(span))]
        answer = verdict(row, status, rater, self._model_name)
        if not (isinstance(row, Annotation) and row.rater):
            return [Change(None, answer)]
        if status is Status.REJECTED:  # of the whole candidate, or that would be asked again
            proposed = (each.span for each in self._proposed.touching(span))
            answer = answer.moved_to(hull([span, *proposed]))
        return [
            Change(row, replace(answer, id=row.id)) if row.rater == rater else Change(None, answer)
        ]

    def _remark(self, row: Row, made: Annotation) -> str:
        """What the reader may not expect of their answer."""
        if self._seizures.is_overruled(made):
            return "A consensus overrules your answer there."
        if made.status is Status.REJECTED:
            for seizure in self._seizures.confirmed.touching(made.span):
                if seizure.touches(made.span):
                    return f"The seizure of {seizure.rater} counts until a consensus settles it."
        if status_of(row) not in (Status.CANDIDATE, made.status):
            return f"Your earlier mark there is now {made.status}. Ctrl+Z undoes it."
        return ""

    def _answerable(self) -> int | None:
        """An answer is changed only in the row that the reader has chosen."""
        current, on_page = self.current, self.positions_in(self._viewport.span)
        if (row := self.current_row) and status_of(row) is not Status.CANDIDATE:
            seizures = (mark for mark in self._annotations.selected if mark.kind == SEIZURE)
            if not all(mark.touches(row.span) for mark in seizures):
                current = None  # the reader has turned to another
        if current in on_page or (current is not None and not on_page and self._in_view(current)):
            return current
        return next((position for position in on_page if not self._answers[position]), None)

    def _in_view(self, position: int) -> bool:
        span = self.rows.items[position].span
        return self._viewport.span.overlaps(Span(span.start_s, span.end_s + _AFTERMATH_S))

    def _next_open(self, position: int | None, *, inclusive: bool) -> None:
        row = 0 if position is None else self.order.index(position) + (not inclusive)
        following = self.order[row:] + self.order[:row]
        if (found := next((p for p in following if not self._answers[p]), None)) is not None:
            self.choose(found)
        elif self._detections.running:
            self._messages.hint("No more candidates so far; detection is still running.")
        else:
            self._messages.hint("No candidate is left to review.")

    def _marks_of(self, row: Row) -> list[Annotation]:
        """The verdicts that a row stands for, this rater's first."""
        if not isinstance(row, Annotation) or row.status is Status.CANDIDATE:
            return []
        marks = self._seizures.marks_of(row) if row.status is Status.CONFIRMED else [row]
        return sorted(marks, key=lambda mark: not self._annotations.speaks_for_me(mark))

    def _rebuild(self) -> None:
        groups, blind = self._annotations.groups, self._preferences.now.blind
        found = SpanIndex[Row]([], lambda row: row.span) if blind else self._detections.events
        imported = groups[Look.CANDIDATE, False]
        self._proposed: SpanIndex[Row] = SpanIndex.joined([(found, None), (imported, None)])[0]
        self.rows, self._answers = arranged(
            proposed=self._proposed,
            corrected=groups[Look.CANDIDATE, True],
            notes=self._notes.queued,
            own=(groups[Look.CONFIRMED, True], groups[Look.REJECTED, True]),
            seizures=self._seizures.confirmed,
            rejected=self._seizures.rejected,
        )
        self.order = list(range(len(self._answers)))
        if self.by_confidence:
            self.order.sort(key=lambda p: -(self.rows.items[p].confidence or 0))
        self._find_current()
        self.reset.emit()

    def _find_current(self) -> None:
        """It outlives an answer, an edit or a change of threshold, which all move a row's edges."""
        rows, chosen, self.current = self.rows, self._chosen, None
        if chosen and (near := self.positions_in(chosen.span)):
            off_s = abs(rows.starts_s[near] - chosen.span.start_s)
            off_s += abs(rows.ends_s[near] - chosen.span.end_s)
            off_s += [1e-6 * (rows.items[position] != chosen) for position in near]
            self.current = near[int(off_s.argmin())]
            self._chosen = self.current_row
