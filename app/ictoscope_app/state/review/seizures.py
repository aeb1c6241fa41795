"""The seizures as they now stand, for the queue, the overview and the burden alike."""

from PySide6.QtCore import QObject, Signal

from ictoscope.review.annotation import SEIZURE, Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures, standing
from ictoscope.span import Span, hull
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look
from ictoscope_app.state.review.annotations import Annotations

_ALL_TIME = Span(0, float("inf"))
_LONGEST_CHAIN = 20  # of marks that touch one another; beyond it, starting afresh is quicker


class Seizures(QObject):
    """What `review.verdicts` makes of the marks on show, so in blind mode of the rater's own.

    An edit recomputes only its own neighbourhood.

    Attributes:
        confirmed: As reports, exports and training count them.
        rejected: This rater's rejections and those of a consensus, unless they are overruled.
    """

    changed = Signal()

    def __init__(self, parent: QObject, annotations: Annotations) -> None:
        super().__init__(parent)
        self._annotations = annotations
        self._stale: list[Span] = []
        self._start_afresh()
        annotations.reset.connect(self._start_afresh)
        annotations.replaced.connect(self._mark_replaced)
        annotations.changed.connect(self._catch_up)

    def marks_of(self, seizure: Annotation) -> list[Annotation]:
        """The marks that one of `confirmed` is made of."""
        marks = standing(self._verdicts(seizure.span))
        return [m for m in marks if m.status is Status.CONFIRMED and m.touches(seizure.span)]

    def is_overruled(self, mark: Annotation) -> bool:
        if mark.kind != SEIZURE or mark.status is Status.CANDIDATE:
            return False
        rulings = (near for near in self._verdicts(mark.span, (True,)) if near.consensus)
        return mark not in standing([mark, *rulings])

    def _verdicts(self, span: Span, own: tuple[bool, ...] = (True, False)) -> list[Annotation]:
        groups, looks = self._annotations.groups, (Look.CONFIRMED, Look.REJECTED)
        return [
            mark for look in looks for each in own for mark in groups[look, each].touching(span)
        ]

    def _standing(self, marks: list[Annotation]) -> tuple[list[Annotation], list[Annotation]]:
        own = filter(self._annotations.speaks_for_me, standing(marks))
        return confirmed_seizures(marks), [m for m in own if m.status is Status.REJECTED]

    def _start_afresh(self) -> None:
        self._stale = []
        self.confirmed, self.rejected = (
            SpanIndex(marks, lambda mark: mark.span)
            for marks in self._standing(self._verdicts(_ALL_TIME))
        )

    def _mark_replaced(self, *marks: Annotation | None) -> None:
        self._stale += [mark.span for mark in marks if mark and mark.kind == SEIZURE]

    def _catch_up(self) -> None:
        while self._stale:
            self._renew(self._stale.pop())
        self.changed.emit()

    def _renew(self, span: Span) -> None:
        for _ in range(_LONGEST_CHAIN):
            marks = self._verdicts(span)
            were = self.confirmed.touching(span), self.rejected.touching(span)
            reach = hull([span, *(mark.span for mark in (*marks, *were[0], *were[1]))])
            if reach == span:
                break
            span = reach
        else:
            self._start_afresh()
            return
        indices = self.confirmed, self.rejected
        for index, before, after in zip(indices, were, self._standing(marks), strict=True):
            for mark in before:
                index.remove(mark)
            for mark in after:
                index.add(mark)
