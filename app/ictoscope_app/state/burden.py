"""The time in confirmed seizures in each hour of the clock. It follows each edit."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from ictoscope.arrays import Floats
from ictoscope.recording.clock import origin_s
from ictoscope.reporting.burden import HOUR_S
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import standing
from ictoscope.span_index import SpanIndex
from ictoscope_app.state.annotations import Annotations
from ictoscope_app.state.session import Session


class HourlyBurden(QObject):
    """What `review.burden.hourly` gives, without going through every seizure at each edit.

    Only marks on show count, so in blind mode only the rater's own.
    """

    changed = Signal()

    def __init__(self, parent: QObject, session: Session, annotations: Annotations) -> None:
        super().__init__(parent)
        self._session, self._annotations = session, annotations
        # Found when first asked for, and then kept up mark by mark.
        self._seizures: SpanIndex[Annotation] | None = None
        self._counted: dict[str, Annotation] = {}
        self._reset()
        annotations.reset.connect(self._reset)
        session.grown.connect(self._reset)
        annotations.replaced.connect(self._mark_replaced)
        annotations.changed.connect(self.changed)

    @property
    def seizure_s(self) -> Floats:
        """In each hour, with overlaps counted once and gaps left out."""
        if self._seizures is None:
            self._counted = {mark.id: mark for mark in _confirmed(self._annotations.shown)}
            self._seizures = SpanIndex(self._counted.values(), lambda mark: mark.span)
        return self._by_hour(self._seizures.covered_s(self._starts_s, self._ends_s))

    @property
    def shares(self) -> Floats:
        """Of each hour's recorded time."""
        return self.seizure_s / np.maximum(self.recorded_s, 1e-9)

    def _by_hour(self, pieces_s: Floats) -> Floats:
        hours = np.searchsorted(self.edges_s, self._starts_s, side="right") - 1
        return np.bincount(hours, pieces_s, len(self.edges_s) - 1).round(6).astype(float)

    def _reset(self) -> None:
        recording = self._session.recording
        segments = recording.segments if recording else ()
        first_s = -(origin_s(recording) % HOUR_S) if recording else 0.0
        end_s = recording.duration_s if recording else 0.0
        self.edges_s: Floats = np.arange(first_s, end_s + HOUR_S, HOUR_S)
        # The recorded time, in pieces that each lie within one hour.
        cuts_s = np.union1d(self.edges_s, [(each.start_s, each.end_s) for each in segments])
        recorded = SpanIndex(segments, lambda span: span).touched(cuts_s[:-1], cuts_s[1:])
        self._starts_s, self._ends_s = cuts_s[:-1][recorded], cuts_s[1:][recorded]
        self.recorded_s = self._by_hour(self._ends_s - self._starts_s)
        self._seizures, self._counted = None, {}

    def _mark_replaced(self, *marks: Annotation | None) -> None:
        if (seizures := self._seizures) is None:
            return
        touching = self._annotations.touching
        affected = [mark for mark in marks if mark]
        affected += [near for mark in affected if mark.consensus for near in touching(mark.span)]
        for key in {mark.id for mark in affected}:
            if before := self._counted.pop(key, None):
                seizures.remove(before)
            if mark := self._annotations.get(key):
                rulings = [near for near in touching(mark.span) if near.consensus]
                if mark in _confirmed([mark, *rulings]):
                    seizures.add(mark)
                    self._counted[key] = mark


def _confirmed(marks: list[Annotation]) -> list[Annotation]:
    return [mark for mark in standing(marks) if mark.status is Status.CONFIRMED]
