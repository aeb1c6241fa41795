"""What the inspector looks at, and what it has found. It works only while it is watched."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.analysis.description.describer import is_final
from ictoscope.findings.inspection import Inspection, inspect_span
from ictoscope.findings.onset_order import firing_delays_s
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look, look_of, title_of
from ictoscope_app.jobs.plot_library import PlotLibrary
from ictoscope_app.jobs.worker import Job, Worker, or_refusal
from ictoscope_app.state.detection.detections import Detections
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.descriptions import Descriptions
from ictoscope_app.state.review.queue import Queue
from ictoscope_app.state.session import Session

_NEAR_S = 900  # further away, no event can be in the way of a background


@dataclass(frozen=True, slots=True)
class Subject:
    title: str
    look: Look
    span: Span
    channels: tuple[str, ...]
    confidence: float | None


class Inspector(QObject):
    """`inspection` and `refusal` are always those of `subject`; both are empty while it works."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        detections: Detections,
        annotations: Annotations,
        queue: Queue,
        descriptions: Descriptions,
        plot_library: PlotLibrary,
        preferences: Preferences,
    ) -> None:
        super().__init__(parent)
        self._session, self._detections, self._preferences = session, detections, preferences
        self._annotations, self._queue = annotations, queue
        self._descriptions, self._plot_library = descriptions, plot_library
        self.worker = Worker(self, "inspector")
        self.subject: Subject | None = None
        self.inspection: Inspection | None = None
        self.refusal = ""
        self._watched = False
        self._asked: object = None
        # One key changes the mark, the selection and the candidate in turn.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        session.replaced.connect(self._forget)
        for signal in (
            session.bad_changed,
            annotations.selection_changed,
            annotations.changed,
            queue.current_changed,
            queue.reset,
        ):
            signal.connect(self._refresh_soon)

    def watch(self, watched: bool) -> None:
        self._watched = watched
        if watched:
            self._refresh()
        elif self.worker.busy:
            self._forget()

    def _forget(self) -> None:
        self.worker.cancel()
        self.subject, self.inspection, self.refusal, self._asked = None, None, "", None
        self.changed.emit()

    def _refresh_soon(self) -> None:
        if self._watched:
            self._soon.start()

    def _refresh(self) -> None:
        recording, subject = self._session.recording, self._find_subject()
        if not (recording and subject and self._watched):
            self._forget()
            return
        span, channels, bad = subject.span, subject.channels, self._session.bad
        scores = None if self._preferences.now.blind else self._detections.scores
        fired = firing_delays_s(scores, span, self._detections.threshold) if scores else {}
        avoid, description = self._events_near(span), self._descriptions.known(span)

        def task(job: Job) -> Inspection:
            return inspect_span(
                recording, span, fired=fired, channels=channels, avoid=avoid, bad=bad,
                description=description, progress=job.check,
            )  # fmt: skip

        self.subject = subject
        asked = span, channels, bad, fired, avoid, is_final(recording, span)
        if not self._plot_library.loaded:
            self._plot_library.load(self._refresh)
        elif asked != self._asked:
            self._asked, self.inspection, self.refusal = asked, None, ""
            self.worker.submit(or_refusal(task), self._take)
        self.changed.emit()

    def _take(self, result: Inspection | str) -> None:
        if isinstance(result, str):
            self.refusal = result
        else:
            self.inspection = result
        self.changed.emit()

    def _find_subject(self) -> Subject | None:
        if marks := self._annotations.selected:
            mark = marks[-1]
            confidence = None if self._preferences.now.blind else mark.confidence
            return Subject(title_of(mark), look_of(mark), mark.span, mark.channels, confidence)
        if (position := self._queue.current) is None:
            return None
        found, look = self._queue.rows.items[position], self._queue.look(position)
        return Subject(look.name.capitalize(), look, found.span, found.channels, found.confidence)

    def _events_near(self, span: Span) -> list[Span]:
        """The candidates and seizures that are no background. Blind mode has only the rater's."""
        near = Span(span.start_s - _NEAR_S, span.start_s + _NEAR_S)
        spans = {candidate.span for candidate in self._queue.rows.touching(near)}
        for own in (False, True):
            seizures = self._annotations.groups[Look.CONFIRMED, own]
            spans |= {mark.span for mark in seizures.touching(near)}
        return sorted(spans)
