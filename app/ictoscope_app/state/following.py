"""The open recording grows: at once under the Follow switch, and quietly if it is a folder."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.growing import POLL_S
from ictoscope.recording.formats.joined.obstacles import JoinError
from ictoscope.wording import listed
from ictoscope_app.jobs.following import Sighting, Watcher
from ictoscope_app.jobs.selection import Selection
from ictoscope_app.jobs.worker import Worker, or_refusal
from ictoscope_app.state.detection.live_scores import LiveScores
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.page.reading import Reading
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.session import Session
from ictoscope_app.state.trends.whole import TrendState

_LIVE_MS, _FOLDER_MS = round(1000 * POLL_S), 2000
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
        display: Display,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport, self._reading = session, viewport, reading
        self._trends, self._scores, self._messages = trends, scores, messages
        self.watcher, self._clerk = Worker(self, "follow"), Worker(self, "register")
        self.on = self.stalled = False
        self.busy: Callable[[], bool] = lambda: False
        self._watcher: Watcher | None = None
        self._offered: Selection | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look)
        session.leaving.connect(self._abandon)
        session.replaced.connect(self._opened)
        display.first_page_shown.connect(self._register_stay)
        # "Following" must never stand over a detector that has stopped.
        for failed in (self.watcher.failed, scores.failed):
            failed.connect(self._abandon)
        scores.caught_up_changed.connect(self.changed)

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
            self._trends.catch_up()
            self._register(recording)

    def _begin(self, recording: Recording) -> None:
        if not (isinstance(recording, EdfRecording) or recording.parts[1:] or self._has_folder):
            self.changed.emit()
            raise RecordingError(f"{recording.name} cannot be followed: only EDF and BDF can.")
        self.on = True
        self._session.set_growing(True)
        self._keep_watch()
        self._scores.begin()
        if not self.busy():
            self._viewport.play(False)
            self._viewport.go_to(math.inf)
        self.changed.emit()

    @property
    def _has_folder(self) -> bool:
        return bool(self._session.opened and self._session.opened.selection.folder)

    def _opened(self) -> None:
        self._watcher = self._offered = None
        self._keep_watch()

    def _register_stay(self) -> None:
        """A stay's files are read for the workspace only now, so the first page does not wait."""
        if (recording := self._session.recording) and recording.parts[1:]:
            self._register(recording)

    def _register(self, recording: Recording) -> None:
        """A failure is not told, since the next opening does this too."""
        if self._session.key:
            store = self._session.store
            task = or_refusal(lambda _: store.get().register(recording))
            self._clerk.submit(task, interrupt=False)

    def _keep_watch(self) -> None:
        if self.on or self._has_folder:
            self._timer.start(_LIVE_MS if self.on else _FOLDER_MS)
        else:
            self._timer.stop()
            self.watcher.cancel()

    def _look(self) -> None:
        session, live = self._session, self.on
        if session.opened and not (
            self.watcher.busy or session.opener.busy or self._scores.waiting
        ):
            self._watcher = watcher = self._watcher or Watcher(session.opened, session.store)
            shown = session.opened.recording
            self.watcher.submit(lambda job: watcher.look(job, shown, live=live), self._take)

    def _stop_watching(self) -> None:
        self.on = self.stalled = False
        self._keep_watch()
        self._session.set_growing(False)
        self.changed.emit()

    def _abandon(self) -> None:
        """What has been found stays on show, though the file may no longer be there to read."""
        self._scores.abandon()
        if self.on:
            self._stop_watching()
        self._timer.stop()
        self.watcher.cancel()

    def _take(self, seen: Sighting) -> None:
        if not (opened := self._session.opened):
            return
        change, wanted = seen.change, opened.selection.of(seen.change.sources)
        if self.on and seen.stalled != self.stalled:
            self.stalled = seen.stalled
            self.changed.emit()
        if seen.longer:
            self._grow(opened.recording, seen)
        elif change.recording is not opened.recording:
            self._open_anew(wanted)
        for path, error in change.refused.items():
            if isinstance(error, JoinError):
                choose = partial(self._reopen, replace(wanted, paths=(*wanted.paths, path)))
                self._messages.tell(f"{path.name} has arrived. {error}", ("Choose…", choose))
            else:
                self._messages.tell(f"Left out: {error}")

    def _open_anew(self, selection: Selection) -> None:
        """That ends what the reader is doing, and so it is unasked only if they are following."""
        known, self._offered = self._offered == selection, selection
        if self.on and not (known or self.busy()):
            self._reopen(selection)
        elif not known:
            self._messages.tell(
                "EEG has arrived that has other channels, or lies before the end.",
                ("Open it too", lambda: self._reopen(self._offered or selection)),
            )

    def _reopen(self, selection: Selection) -> None:
        self._session.reopen(selection, self._viewport.start_s, partial(self.switch, self.on))

    def _grow(self, old: Recording, seen: Sighting) -> None:
        viewport, recording = self._viewport, seen.change.recording
        short_s = old.duration_s - viewport.span.end_s
        self._session.grow(recording, seen.change.sources, seen.key)
        if not self.on:
            self._scores.take_in(old.duration_s)
        elif old.path and not recording.path:  # a stay has a cache of its own
            self._scores.begin(old.duration_s)
        else:
            self._scores.extend(recording)
        if new := [part.recording.name for part in recording.parts[len(old.parts) :]]:
            self._messages.hint(f"Added {listed(new, 3)}.")
        if self.on and short_s <= 1e-6 and not (self.busy() or viewport.playing):
            viewport.go_to(math.inf)
            self._reading.unattended_s = viewport.start_s
        if short_s < _FILTER_REACH_S:
            viewport.changed.emit()
        self._trends.catch_up()
