"""The scores of the open recording as they come in, and the candidates that they give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.analysis.events import Event, find_events, may_grow
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import DEFAULT_MODEL, Model, load_model
from ictoscope.span_index import SpanIndex
from ictoscope_app.jobs.detection import (
    Begun,
    ModelSource,
    Recalled,
    Refused,
    Update,
    detect,
)
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.session import Session

# Chunks can finish far faster than the eye needs them, and many candidates are slow to list.
_PUBLISH_MS, _PUBLISH_MS_PER_EVENT = 500, 2
_LIVE_PUBLISH_MS = 250


@dataclass(frozen=True, slots=True)
class Choice:
    """A model on offer. It is loaded in the worker."""

    title: str
    load: ModelSource = field(compare=False)
    version: int | None = None  # if it is one of the patient's own
    owner: str = ""  # tells apart models of one title

    @classmethod
    def shipped(cls, name: str = DEFAULT_MODEL) -> "Choice":
        return cls(name, partial(load_model, name))


class Detections(QObject):
    scores_changed = Signal()
    events_changed = Signal()
    choice_changed = Signal()
    model_loaded = Signal(object)
    recalled = Signal()  # what an earlier pass found, if anything, is on show
    restarted = Signal()  # while `live`, in place of a pass by `worker`

    def __init__(self, parent: QObject, session: Session, messages: Messages) -> None:
        super().__init__(parent)
        self._session, self._messages = session, messages
        self.worker = Worker(self, "detection")
        self.choice = Choice.shipped()
        self.model: Model | None = None
        self.scores: Scores | None = None
        self.events = _indexed([])
        # Events that need not be derived again, after the scores and the threshold that gave them.
        self._known: tuple[object, Sequence[Event]] = None, ()
        self.live = False  # the scores come from following the file
        self._threshold: float | None = None
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self.publish)
        session.leaving.connect(self._forget)
        session.bad_changed.connect(self.start)

    @property
    def threshold(self) -> float:
        own = self.model.rule.threshold if self.model else 0.5
        return own if self._threshold is None else self._threshold

    @property
    def complete(self) -> bool:
        """Whether every candidate that the model would propose is there."""
        return self.scores is not None and self.scores.complete

    @property
    def running(self) -> bool:
        return self.live or self.worker.busy

    def choose(self, choice: Choice) -> None:
        self.choice, self._threshold = choice, None
        self.choice_changed.emit()
        self.start()

    def set_threshold(self, threshold: float | None) -> None:
        self._threshold = threshold
        self._derive_events()

    def start(self) -> None:
        self._forget()
        if self.live:
            self.restarted.emit()
        elif recording := self._session.recording:
            bad, cache, choice = self._session.bad, self._session.cache, self.choice
            self.worker.submit(
                lambda job: detect(job, recording, bad, cache, choice.load, self.receive),
                self._finish,
            )

    def cancel(self) -> None:
        """Stop, and keep what has been found."""
        self.worker.cancel()
        self.publish()

    def _forget(self) -> None:
        self.worker.cancel()
        self.model = self.scores = None
        self._session.set_detection_notes([])
        self.publish()

    def receive(self, update: Update) -> None:
        match update:
            case Begun():
                self._take_model(update)
            case Recalled():
                self.publish()
                self.recalled.emit()
                return
            case Refused():
                self._messages.problem(update.reason)
            case ScoreBlock() if self.scores:
                self.scores.append(update)
        if not self._soon.isActive():
            wait_ms = _PUBLISH_MS + _PUBLISH_MS_PER_EVENT * len(self.events.items)
            self._soon.start(_LIVE_PUBLISH_MS if self.live else wait_ms)

    def _take_model(self, begun: Begun) -> None:
        self.model, self.scores = begun.model, begun.scores
        self.model_loaded.emit(begun.model)
        self._known = (begun.scores, begun.scores.rule.threshold), begun.events
        if begun.model.caution:
            self._messages.tell(begun.model.caution)

    def _finish(self, notes: list[str]) -> None:
        self._session.set_detection_notes(notes)
        self.publish()

    def publish(self) -> None:
        self._soon.stop()
        self._derive_events()
        self.scores_changed.emit()

    def _derive_events(self) -> None:
        scores = self.scores
        basis = scores, self.threshold
        known = self._known[1] if basis == self._known[0] else ()
        events = find_events(scores, self.threshold, known) if scores else []
        # Half a seizure must not be offered, and confirmed, a moment before the rest is scored.
        if scores and events and self.worker.busy and may_grow(events[-1], scores, self.threshold):
            events.pop()
        self.events = _indexed(events)
        self._known = basis, self.events.items
        self.events_changed.emit()


def _indexed(events: list[Event]) -> SpanIndex[Event]:
    return SpanIndex(events, lambda event: event.span)
