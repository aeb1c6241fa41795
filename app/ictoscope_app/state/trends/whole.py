"""The open recording's trends as they come in. They give way to pages and to detection."""

import threading
from collections.abc import Collection
from contextlib import closing
from functools import partial

from PySide6.QtCore import QObject, Signal

from ictoscope.analysis.cache import Cache
from ictoscope.errors import ModelError
from ictoscope.findings.trends import Trends, TrendScan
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
        self.basis: Recording | None = None  # as long as it was when they were begun
        self.complete = False
        self.refusal = ""  # why there are none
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
        self.worker.failed.connect(self._finish)

    @property
    def why_none(self) -> str:
        return self.refusal or "Follows as soon as detection is done"

    def _give_way(self) -> None:
        if self._display.loader.busy or self._detections.worker.busy:
            self._way_is_clear.clear()
        else:
            self._way_is_clear.set()

    def _restart(self) -> None:
        self.worker.cancel()
        self.detail.forget()
        self.trends, self.complete, self.refusal = None, False, ""
        self._way_is_clear.clear()  # a page is about to be read
        self._start_if_wanted()
        self.changed.emit()

    def _start_if_wanted(self) -> None:
        session, now = self._session, self._preferences.now
        wanted = now.trend_panel or "spectrogram" in now.trends  # which the overview shows
        begun = self.worker.busy or self.complete or self.refusal
        if (recording := session.recording) and wanted and not begun:
            bad, cache, self.basis = session.bad, session.cache, recording
            self.worker.submit(lambda job: self._compute(job, recording, bad, cache), self._finish)

    def _compute(
        self, job: Job, recording: Recording, bad: Collection[str], cache: Cache | None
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

    def _finish(self, result: Trends | str) -> None:
        if isinstance(result, str):
            self.refusal = result
        else:
            self.trends, self.complete = result, True
        self.changed.emit()
