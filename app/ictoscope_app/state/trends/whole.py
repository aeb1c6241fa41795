"""The open recording's trends as they come in. They give way to pages and to detection."""

import threading
from collections.abc import Collection
from contextlib import closing
from functools import partial

from PySide6.QtCore import QObject, Signal

from ictoscope.analysis.cache import Cache
from ictoscope.errors import ModelError
from ictoscope.findings.trends import Trends, TrendScan
from ictoscope.findings.trends.live import TrendExtension
from ictoscope.recording.base import Recording
from ictoscope_app.jobs.helper_process import in_helper
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.detection.detections import Detections
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session
from ictoscope_app.state.trends.detail import TrendDetail
from ictoscope_app.state.trends.zoom import TrendZoom

_SHOW_EVERY_S = 0.4
_LIVE_STEP_S = 5  # of new EEG, while a recording is followed


class TrendState(QObject):
    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        display: Display,
        detections: Detections,
        preferences: Preferences,
    ) -> None:
        super().__init__(parent)
        self._session, self._preferences = session, preferences
        self._display, self._detections = display, detections
        self.worker = Worker(self, "trends")
        self.zoom, self.detail = TrendZoom(self, session, display), TrendDetail(self, session)
        self.trends: Trends | None = None
        self.refusal = ""  # why there are none
        self._extension: TrendExtension | None = None
        self._way_is_clear = threading.Event()
        for signal in (
            display.page_changed,
            display.loader.busy_changed,
            detections.worker.busy_changed,
        ):
            signal.connect(self._give_way)
        session.replaced.connect(self._restart)
        session.bad_changed.connect(self._restart)
        preferences.changed.connect(self._start_if_wanted)
        self.worker.failed.connect(self._refuse)

    @property
    def complete(self) -> bool:
        """Whether the first pass has ended. The recording may have grown since it began."""
        return self._extension is not None

    @property
    def why_none(self) -> str:
        return self.refusal or "Follows as soon as detection is done"

    def catch_up(self) -> None:
        """With what the recording has gained. After a failure, they wait for the next call."""
        recording, extension = self._session.recording, self._extension
        if recording and extension and not self.worker.busy:
            behind_s = recording.duration_s - extension.recording.duration_s
            if behind_s > (_LIVE_STEP_S if self._session.growing else 0):
                self.worker.submit(lambda job: extension.extend(recording, job.check), self._take)

    def _give_way(self) -> None:
        if self._display.loader.busy or self._detections.worker.busy:
            self._way_is_clear.clear()
        else:
            self._way_is_clear.set()

    def _restart(self) -> None:
        self.worker.cancel()
        self.detail.forget()
        self.trends, self._extension, self.refusal = None, None, ""
        self._way_is_clear.clear()  # a page is about to be read
        self._start_if_wanted()
        self.changed.emit()

    def _start_if_wanted(self) -> None:
        session, now = self._session, self._preferences.now
        wanted = now.trend_panel or "spectrogram" in now.trends  # which the overview shows
        begun = self.worker.busy or self.complete or self.refusal
        if (recording := session.recording) and wanted and not begun:
            task = partial(self._compute, recording, session.bad, session.cache)
            self.worker.submit(task, partial(self._finish, recording))

    def _compute(
        self, recording: Recording, bad: Collection[str], cache: Cache | None, job: Job
    ) -> Trends | str:
        """In the worker."""
        try:
            scan = TrendScan(recording, bad=bad, cache=cache)
        except ModelError as error:
            return str(error)
        if kept := scan.kept():
            return kept
        job.wait_for(self._way_is_clear)
        stages = in_helper(partial(scan.in_stages, _SHOW_EVERY_S), job.check, recording)
        with closing(stages):
            for trends in stages:
                job.send(self._take, trends)
                job.wait_for(self._way_is_clear)
        return trends

    def _take(self, trends: Trends) -> None:
        self.trends = trends
        self.changed.emit()
        self.catch_up()

    def _finish(self, recording: Recording, result: Trends | str) -> None:
        if isinstance(result, str):
            self._refuse(result)
        else:
            self._extension = TrendExtension(recording, result, self._session.bad)
            self._take(result)

    def _refuse(self, reason: str) -> None:
        self.refusal = reason
        self.changed.emit()
