"""The time in confirmed seizures in each hour of the clock. It follows each edit."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from ictoscope.arrays import Floats
from ictoscope.recording.clock import origin_s
from ictoscope.reporting.burden import HOUR_S
from ictoscope.span_index import SpanIndex
from ictoscope_app.state.review.seizures import Seizures
from ictoscope_app.state.session import Session


class HourlyBurden(QObject):
    """What `reporting.burden.hourly` gives, without sorting every seizure at each edit."""

    changed = Signal()

    def __init__(self, parent: QObject, session: Session, seizures: Seizures) -> None:
        super().__init__(parent)
        self._session, self._seizures = session, seizures
        self._reset()
        session.replaced.connect(self._reset)
        session.grown.connect(self._reset)
        seizures.changed.connect(self.changed)

    @property
    def seizure_s(self) -> Floats:
        """In each hour, with gaps left out."""
        return self._by_hour(self._seizures.confirmed.covered_s(self._starts_s, self._ends_s))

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
        self.changed.emit()
