"""The review queue: the candidates, which of them this rater has answered, and the current one."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from ictoscope.analysis.events import Event
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.review.annotation import Annotation, Status, verdict
from ictoscope.review.verdicts import ANSWERS, answers
from ictoscope.review.workspace import Change
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.annotations import Annotations
from ictoscope_app.state.detections import Detections
from ictoscope_app.state.display import Display
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.viewport import Viewport

_LOOKS = tuple(Look[status.name] for status in ANSWERS)
_AFTERMATH_S = 60  # a reader pages on past a seizure's end before answering


@dataclass(frozen=True, slots=True)
class Candidate:
    source: Event | Annotation  # the model's, or an imported one

    @property
    def span(self) -> Span:
        return self.source.span

    @property
    def confidence(self) -> float | None:
        return self.source.confidence


class Queue(QObject):
    """A position is an index into `candidates.items`; `order` lists the positions as shown."""

    reset = Signal()
    answers_changed = Signal()
    current_changed = Signal()

    def __init__(
        self,
        parent: QObject,
        detections: Detections,
        annotations: Annotations,
        viewport: Viewport,
        display: Display,
        preferences: Preferences,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._detections, self._annotations, self._viewport = detections, annotations, viewport
        self._display, self._preferences, self._messages = display, preferences, messages
        self.by_confidence = False
        self._current: Span | None = None
        self._rebuild()
        detections.events_changed.connect(self._rebuild)
        annotations.reset.connect(self._rebuild)
        annotations.replaced.connect(self._mark_replaced)
        annotations.changed.connect(self._find_answers)

    @property
    def current(self) -> int | None:
        """It outlives a change of threshold, which moves a candidate's edges."""
        if self._current is None:
            return None
        span, candidates = self._current, self.candidates
        if not (near := self.positions_in(span)):
            return None
        off_s = abs(candidates.starts_s[near] - span.start_s)
        off_s += abs(candidates.ends_s[near] - span.end_s)
        return near[int(off_s.argmin())]

    def look(self, position: int) -> Look:
        return _LOOKS[int(self._answers[position])]

    def count(self, look: Look) -> int:
        return int((self._answers == _LOOKS.index(look)).sum())

    def positions_in(self, span: Span) -> list[int]:
        starts_s, ends_s = self.candidates.starts_s, self.candidates.ends_s
        return np.flatnonzero((starts_s <= span.end_s) & (ends_s >= span.start_s)).tolist()

    def open_between(self, starts_s: Floats, ends_s: Floats) -> Mask:
        """Whether an unanswered candidate lies in each of many stretches."""
        return self.candidates.touched(starts_s, ends_s, among=self._answers == 0)

    def sort(self, *, by_confidence: bool) -> None:
        self.by_confidence = by_confidence
        self._rebuild()

    def choose(self, position: int | None, *, show: bool = True) -> None:
        self._current = None if position is None else self.candidates.items[position].span
        if self._current and show:
            self._viewport.play(False)
            self._viewport.show_onset(self._current.start_s)
        self._annotations.select(self._own_answers(self._current)[:1] if self._current else ())
        self.current_changed.emit()

    def step(self, by: int) -> None:
        """To the next or previous candidate, counted from the page if that has moved away."""
        order, current = self.order, self.current
        if current is not None and (self.by_confidence or self._in_view(current)):
            row = order.index(current) + by
        elif self.by_confidence:
            row = 0
        else:
            ahead = int(np.searchsorted(self.candidates.starts_s, self._viewport.start_s))
            row = ahead + min(by, 0)
        if 0 <= row < len(order):
            self.choose(order[row])
        else:
            self._messages.hint(f"There is no {'later' if by > 0 else 'earlier'} candidate.")

    def answer(self, status: Status, *, move_on: bool = True) -> None:
        """Confirm or reject the candidate in view. Nothing is ever answered unseen."""
        if not ((page := self._display.page) and page.span.overlaps(self._viewport.span)):
            self._messages.hint("That key came before the page did, so nothing was answered.")
            return
        position = self._answerable()
        if position is None:
            self._next_open(self.current, inclusive=True)
            return
        candidate, annotations = self.candidates.items[position], self._annotations
        annotations.finishing.emit()
        if earlier := self._own_answers(candidate.span) if self._answers[position] else []:
            changes = [Change(mark, replace(mark, status=status)) for mark in earlier]
        else:
            model = self._detections.model.name if self._detections.model else ""
            changes = [Change(None, verdict(candidate.source, status, annotations.rater, model))]
        if annotations.edit("confirm" if status is Status.CONFIRMED else "reject", changes):
            self.choose(position, show=False)
            if move_on:
                self._next_open(position, inclusive=False)
            if any(mark.status is not status for mark in earlier):
                # It may have been marked by hand, and reach well beyond this candidate.
                self._messages.hint(f"Your earlier mark there is now {status}. Ctrl+Z undoes it.")

    def _answerable(self) -> int | None:
        current, on_page = self.current, self.positions_in(self._viewport.span)
        if current in on_page or (current is not None and not on_page and self._in_view(current)):
            return current
        return min(on_page, key=lambda position: self._answers[position] > 0, default=None)

    def _in_view(self, position: int) -> bool:
        span = self.candidates.items[position].span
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

    def _own_answers(self, span: Span) -> list[Annotation]:
        groups = self._annotations.groups
        for look in (Look.CONFIRMED, Look.REJECTED):
            if marks := [m for m in groups[look, True].touching(span) if m.touches(span)]:
                return marks
        return []

    def _mark_replaced(self, *marks: Annotation | None) -> None:
        if any(mark and mark.status is Status.CANDIDATE for mark in marks):
            self._rebuild()

    def _rebuild(self) -> None:
        found = [] if self._preferences.now.blind else self._detections.events.items
        sources: list[Event | Annotation] = [
            *found,
            *self._annotations.groups[Look.CANDIDATE, True].items,
        ]
        self.candidates = SpanIndex(map(Candidate, sources), lambda candidate: candidate.span)
        self.order = list(range(len(sources)))
        if self.by_confidence:
            self.order.sort(key=lambda p: -(self.candidates.items[p].confidence or 0))
        self._answers = self._answers_now()
        self.reset.emit()

    def _find_answers(self) -> None:
        self._answers = self._answers_now()
        self.answers_changed.emit()

    def _answers_now(self) -> Integers:
        starts_s, ends_s = self.candidates.starts_s, self.candidates.ends_s
        groups = self._annotations.groups
        return answers(starts_s, ends_s, groups[Look.CONFIRMED, True], groups[Look.REJECTED, True])
