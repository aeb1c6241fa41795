"""The scores of a recording that is being followed, and the candidates that are new in them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from ictoscope.analysis.events import Event
from ictoscope.analysis.live import newcomers
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.recording.base import Recording
from ictoscope_app.jobs.detection import Begun, Refused
from ictoscope_app.jobs.following import CaughtUp, Feed, Grown, LiveUpdate, score_feed
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.detection.detections import Detections
from ictoscope_app.state.session import Session


class LiveScores(QObject):
    """A detector remembers the past, so it first catches up, from the kept scores if there are any.

    Scores that are already on show stay there until it has caught up.
    """

    found = Signal(object)  # an Event
    caught_up_changed = Signal()
    failed = Signal()

    def __init__(self, parent: QObject, session: Session, detections: Detections) -> None:
        super().__init__(parent)
        self._session, self._detections = session, detections
        self._worker = Worker(self, "live scores")
        self._feed: Feed | None = None
        self._scores: Scores | None = None
        self._waiting: Begun | None = None  # a pass that is not shown until it has caught up
        self._notes: list[str] | None = None
        self._known: Sequence[Event] = ()
        self._heard_s = 0.0
        self._finishing = False
        self.caught_up = False
        detections.restarted.connect(self._restart)
        detections.events_changed.connect(self._listen)
        self._worker.failed.connect(self.failed)

    def begin(self, news_from_s: float | None = None) -> None:
        """Candidates are new from the recording's end on, or from `news_from_s`."""
        self._detections.cancel()
        self._reset()
        session, choice = self._session, self._detections.choice
        if not (recording := session.recording):
            return
        self._feed, self._detections.live = Feed(recording), True
        self._known = self._detections.events.items
        self._heard_s = recording.duration_s if news_from_s is None else news_from_s
        task = partial(
            score_feed, feed=self._feed, bad=session.bad, key=session.key, source=choice.load,
            receive=self._receive,
        )  # fmt: skip
        self._worker.submit(task, self._done)
        self.caught_up_changed.emit()

    def extend(self, recording: Recording) -> None:
        if self._feed:
            self._feed.put(recording)

    def take_in(self, from_s: float) -> None:
        """Score what the recording has gained, unless the reader has stopped detection."""
        scores = self._detections.scores
        if scores and (scores.complete or self._feed):
            self.begin(min(from_s, scores.done_s))
            self.finish()

    @property
    def waiting(self) -> bool:
        """Whether an ordinary pass is under way, which a longer recording would only set back."""
        return self._detections.worker.busy

    def finish(self) -> None:
        """Score the last seconds too, as the end of the recording."""
        if self._feed:
            self._finishing = True
            self._feed.close()
            self._settle()

    def abandon(self) -> None:
        if self._feed:
            self._reset()
            self._detections.publish()

    def _reset(self) -> None:
        self._worker.cancel()
        self._feed = self._scores = self._waiting = self._notes = None
        self._finishing = self.caught_up = self._detections.live = False

    def _restart(self) -> None:
        """For another model, or other bad channels."""
        if self._finishing:
            self._reset()
            self._detections.start()
        else:
            self.begin()

    def _receive(self, update: LiveUpdate) -> None:
        detections = self._detections
        match update:
            case Begun():
                self._scores = update.scores
                if detections.scores and detections.scores.done:
                    self._waiting = update
                else:
                    detections.receive(update)
            case Grown() if self._scores:
                self._scores.grow(update.starts_s, update.steps)
            case ScoreBlock() if self._waiting:
                self._waiting.scores.append(update)
            case ScoreBlock() | Refused():
                detections.receive(update)
            case CaughtUp():
                self._catch_up(update)

    def _catch_up(self, update: CaughtUp) -> None:
        if begun := self._waiting:
            self._waiting = None
            self._detections.receive(begun)
        if self._notes != update.notes:
            self._notes = update.notes
            self._session.set_detection_notes(update.notes)
        if not self.caught_up:
            self.caught_up = True
            self.caught_up_changed.emit()

    def _done(self, last: CaughtUp) -> None:
        self._catch_up(last)
        self._settle()

    def _settle(self) -> None:
        if self._finishing and not self._worker.busy:
            self._detections.publish()  # the last candidates are announced too
            self.abandon()

    def _listen(self) -> None:
        scores = self._detections.scores
        if not self._feed or scores is None or scores is not self._scores:
            return
        events = self._detections.events.items
        new = newcomers(events, self._known, self._heard_s)
        self._known, self._heard_s = events, max(self._heard_s, scores.done_s)
        for event in new:
            self.found.emit(event)
