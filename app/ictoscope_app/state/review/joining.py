"""A detector may give one seizure as several candidates, so close ones are offered for joining."""

from itertools import pairwise

from PySide6.QtCore import QObject

from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import Annotation
from ictoscope.review.verdicts import extent
from ictoscope.span import Span, widened
from ictoscope.wording import duration
from ictoscope_app.state.messages import Message, Messages
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.marking import Marking
from ictoscope_app.state.review.seizures import Seizures
from ictoscope_app.state.session import Session

CLOSE_S = 90.0  # SzCORE scores events that are closer than this as one
_Pair = tuple[Annotation, Annotation]


class Joining(QObject):
    """Nothing is joined unasked: seizures can come in clusters."""

    def __init__(
        self,
        parent: QObject,
        session: Session,
        annotations: Annotations,
        seizures: Seizures,
        marking: Marking,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._session, self._annotations, self._seizures = session, annotations, seizures
        self._marking, self._messages = marking, messages
        self._offer: Message | None = None
        self._offered: _Pair | None = None
        marking.seizure_made.connect(self._make_offer)
        seizures.changed.connect(self._check_offer)

    def close_before(self, seizure: Annotation) -> Annotation | None:
        """The seizure that this one could be joined to, if it follows one closely."""
        return next((a for a, b in self._pairs(seizure.span) if b == seizure), None)

    def join(self, at: Span | None) -> None:
        """The two that are on offer; or else the seizure `at` this time, and its neighbour."""
        if self._offered and self._offer in self._messages.waiting:
            self._join(self._offered)
        elif pairs := self._pairs(at) if at else []:
            self._join(pairs[0])
        else:
            self._messages.hint(f"Choose a seizure of yours within {CLOSE_S:g} s of another.")

    def _pairs(self, at: Span) -> list[_Pair]:
        """The seizures there with their close neighbours, the earlier pair first."""
        confirmed, recording = self._seizures.confirmed, self._session.recording
        if not (recording and (there := [s for s in confirmed.touching(at) if s.touches(at)])):
            return []
        near = confirmed.touching(widened(extent(there), CLOSE_S))
        return [
            (a, b)
            for a, b in pairwise(near)
            if (a in there or b in there)
            and b.start_s - a.end_s < CLOSE_S
            and len(recording.segments_in(Span(a.end_s - 1e-3, b.start_s + 1e-3))) == 1
            and all(each.duration_s and self._own_marks(each) for each in (a, b))
        ]

    def _own_marks(self, seizure: Annotation) -> list[Annotation]:
        rater, marks = self._annotations.rater, self._seizures.marks_of(seizure)
        return [mark for mark in marks if mark.rater == rater and not mark.consensus]

    def _make_offer(self, span: Span) -> None:
        if not ((recording := self._session.recording) and (pairs := self._pairs(span))):
            return
        first, second = pair = self._offered = pairs[0]
        times = " and ".join(moment_text(recording, each.start_s) for each in pair)
        offer = Message(
            f"The seizures at {times} are {duration(second.start_s - first.end_s)} apart, and"
            " count as two.",
            offer=("Join them  (Shift+M)", lambda: self._join(pair)),
        )
        self._messages.renew(self._offer, offer)
        self._offer = offer

    def _check_offer(self) -> None:
        if self._offered and self._offered not in self._pairs(self._offered[0].span):
            self._offered = None
            self._messages.withdraw(self._offer)

    def _join(self, pair: _Pair) -> None:
        self._annotations.finishing.emit()
        whole = extent(pair)
        if self._marking.merge([mark for each in pair for mark in self._own_marks(each)]):
            self._messages.hint(f"Joined: one seizure of {duration(whole.duration_s)}.")
            self._make_offer(whole)
