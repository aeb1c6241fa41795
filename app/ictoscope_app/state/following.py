"""The Follow switch: the open recording grows as its file does."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from ictoscope.errors import RecordingError
from ictoscope.findings.trends import Trends
from ictoscope.findings.trends.live import TrendExtension
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.growing import Watch
from ictoscope_app.jobs.following import register, watch_file
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.live_scores import LiveScores
from ictoscope_app.state.reading_progress import Reading
from ictoscope_app.state.session import Session
from ictoscope_app.state.trends import TrendState
from ictoscope_app.state.viewport import Viewport

_TRENDS_EVERY_S = 5
_FILTER_REACH_S = 10  # a page this near the old end was filtered with mirrored samples


class Following(QObject):
    """The page keeps up with the end only while it shows the end, and the reader is not `busy`."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        reading: Reading,
        trends: TrendState,
        scores: LiveScores,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport, self._reading = session, viewport, reading
        self._trends, self._scores = trends, scores
        self.watcher, self._clerk = Worker(self, "follow"), Worker(self, "register")
        self.on = self.stalled = False
        self.busy: Callable[[], bool] = lambda: False
        self._extension: TrendExtension | None = None
        session.leaving.connect(self._abandon)
        # "Following" must never stand over a detector that has stopped.
        for failed in (self.watcher.failed, scores.failed):
            failed.connect(self._abandon)
        scores.caught_up_changed.connect(self.changed)
        trends.changed.connect(self._extend_trends)

    @property
    def status(self) -> str:
        if self.stalled:
            return "Following: no new EEG is arriving"
        return "Following" if self._scores.caught_up else "Following: catching up"

    def switch(self, on: bool) -> None:
        recording = self._session.recording
        if on == self.on or not recording:
            self.changed.emit()
        elif on:
            self._begin(recording)
        else:
            self._stop_watching()
            self._scores.finish()
            self._extend_trends()
            store = self._session.store if self._session.key else None
            self._clerk.submit(lambda _: register(store, recording), lambda _: None)

    def _begin(self, recording: Recording) -> None:
        if not isinstance(recording, EdfRecording):
            self.changed.emit()
            raise RecordingError(f"{recording.name} cannot be followed: only EDF and BDF can.")
        session, self.on = self._session, True
        store = session.store if session.key else None
        session.set_growing(True)
        self.watcher.submit(
            lambda job: watch_file(job, partial(Watch, recording), store, self._grow, self._stall),
            lambda _: None,
        )
        self._scores.begin()
        if not self.busy():
            self._viewport.play(False)
            self._viewport.go_to(math.inf)
        self.changed.emit()

    def _stop_watching(self) -> None:
        self.watcher.cancel()
        self.on = self.stalled = False
        self._session.set_growing(False)
        self.changed.emit()

    def _abandon(self) -> None:
        """What has been found stays on show, though the file may no longer be there to read."""
        self._scores.abandon()
        if self.on:
            self._stop_watching()

    def _stall(self, stalled: bool) -> None:
        self.stalled = stalled
        self.changed.emit()

    def _grow(self, recording: Recording) -> None:
        viewport, old = self._viewport, self._session.recording
        short_s = (old.duration_s if old else 0) - viewport.span.end_s
        self._session.grow(recording)
        self._scores.extend(recording)
        if short_s <= 1e-6 and not (self.busy() or viewport.playing):
            viewport.go_to(math.inf)
            self._reading.unattended_s = viewport.start_s
        if short_s < _FILTER_REACH_S:
            viewport.changed.emit()
        self._extend_trends()

    def _extend_trends(self) -> None:
        state, recording = self._trends, self._session.recording
        if not (recording and state.complete and state.trends and state.basis):
            self._extension = None
            return
        extension = self._extension or TrendExtension(state.basis, state.trends, self._session.bad)
        self._extension, behind_s = extension, recording.duration_s - extension.recording.duration_s
        if behind_s > (_TRENDS_EVERY_S if self.on else 0) and not state.worker.busy:
            state.worker.submit(lambda job: extension.extend(recording, job.check), self._show)

    def _show(self, trends: Trends) -> None:
        self._trends.trends = trends
        self._trends.changed.emit()
