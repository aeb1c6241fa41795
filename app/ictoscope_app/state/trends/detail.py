"""Finer trends for the stretch on show, read again from the EEG. Only the last few are kept."""

import time
from collections import deque
from contextlib import closing
from functools import partial
from math import inf
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from ictoscope.findings.trends import Trends, TrendScan
from ictoscope.findings.trends.scan import SETTLED_S, finest_bin_s
from ictoscope.recording.base import Recording
from ictoscope.span import Span
from ictoscope_app.jobs.helper_process import LEAST_SAMPLES, in_helper
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.session import Session

_KEPT = 4  # of at most 3.2 MB each
_WIDEST_BIN_PX = 2
_SPARE_SHARE, _LEAST_SPARE_S = 0.25, 300  # read on either side, so that a small move needs nothing
_STILL_S = 0.12  # a zoom that is still going on asks for nothing


class _Part(NamedTuple):
    span: Span
    bin_s: float
    known_s: float  # how long the recording was

    def covers(self, span: Span) -> bool:
        return self.span.start_s <= span.start_s and span.end_s <= self.span.end_s


class TrendDetail(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self.worker = Worker(self, "trend detail")
        self._kept: deque[tuple[_Part, Trends]] = deque(maxlen=_KEPT)
        self._asked: _Part | None = None  # and not answered; after a failure it is not asked again

    def forget(self) -> None:
        self.worker.cancel()
        self._kept.clear()
        self._asked = None

    def over(self, whole: Trends, span: Span, width_px: float) -> Trends:
        """The finest trends at hand, in bins of a pixel or more. Finer ones are asked for."""
        column_s, finest = span.duration_s / max(width_px, 1), whole
        if (recording := self._session.recording) and whole.bin_s > _WIDEST_BIN_PX * column_s:
            at_hand = [trends for part, trends in reversed(self._kept) if part.covers(span)]
            finest = min([whole, *at_hand], key=lambda trends: trends.bin_s)
            self._ask(recording, whole, span, max(_WIDEST_BIN_PX * column_s, 1))
        return finest.pooled(span, finest.bin_s_for(column_s))

    def _ask(self, recording: Recording, whole: Trends, span: Span, widest_s: float) -> None:
        def will_do(part: _Part) -> bool:
            grown_s = recording.duration_s - part.known_s
            current = grown_s < widest_s or span.end_s < part.known_s - SETTLED_S
            return part.covers(span) and part.bin_s <= widest_s and (current or part is self._asked)

        parts = [part for part, _ in self._kept] + ([self._asked] if self._asked else [])
        spare_s = max(_SPARE_SHARE * span.duration_s, _LEAST_SPARE_S)
        wider = Span(max(span.start_s - spare_s, 0), span.end_s + spare_s)
        if any(map(will_do, parts)) or finest_bin_s(wider) > min(widest_s, whole.bin_s - 1):
            return
        self._asked = _Part(wider, finest_bin_s(wider), recording.duration_s)
        bad = self._session.bad

        def scan(job: Job) -> Trends:
            time.sleep(_STILL_S)
            job.check()
            own = TrendScan(recording, bad=bad, span=wider, component=whole.component)
            if wider.duration_s * sum(c.rate_hz for c in recording.channels) < LEAST_SAMPLES:
                return own.run(job.check)
            with closing(in_helper(partial(own.in_stages, inf), job.check, recording)) as stages:
                return [*stages][-1]

        self.worker.submit(scan, partial(self._take, self._asked))

    def _take(self, part: _Part, trends: Trends) -> None:
        self._kept.append((part, trends))
        self._asked = None
        self.changed.emit()
