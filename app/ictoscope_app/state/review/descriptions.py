"""The descriptions of the candidates that are looked at, worked out one by one in a worker."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.kept import KeptDescriptions
from ictoscope.analysis.description.words import Description
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.span import Span
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.queue import Queue
from ictoscope_app.state.session import Session

_PAUSE_MS = 100  # so that the first page, and a slider that is still moving, go first
_MOST_WANTED = 40  # rows that were asked for earlier have been scrolled past


class Descriptions(QObject):
    """Each belongs to a span, so it outlives a change of threshold or of model."""

    changed = Signal()

    def __init__(
        self, parent: QObject, session: Session, annotations: Annotations, queue: Queue
    ) -> None:
        super().__init__(parent)
        self._session, self._annotations, self._queue = session, annotations, queue
        self.worker = Worker(self, "descriptions")
        self._known = KeptDescriptions()
        self._wanted: list[Span] = []
        self._asked = Span(0, 0)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._work)
        self.worker.failed.connect(self._give_up)
        session.replaced.connect(self._forget)
        session.bad_changed.connect(self._forget)
        session.grown.connect(self._grown)
        queue.reset.connect(self._drop_wanted)

    def of(self, span: Span) -> Description | None:
        """What is known. If that is not all, `changed` will follow.

        A candidate whose end has moved keeps its last description meanwhile, and does not flicker.
        """
        if span in self._known:
            return self._known.latest(span)
        if span not in self._wanted:
            self._wanted = [*self._wanted[-_MOST_WANTED:], span]
        if not (self._soon.isActive() or self.worker.busy):
            self._soon.start()
        return self._known.latest(span)

    def known(self, span: Span) -> Description | None:
        """That of this very span, if it has been worked out."""
        return self._known.latest(span) if span in self._known else None

    def _drop_wanted(self) -> None:
        rows, selected = self._queue.rows, self._annotations.selected
        self._wanted = [
            span
            for span in self._wanted
            if any(each.span == span for each in (*rows.touching(span), *selected))
        ]

    def _forget(self) -> None:
        self.worker.cancel()
        self._known, self._wanted = KeptDescriptions(), []
        self.changed.emit()

    def _grown(self) -> None:
        if (recording := self._session.recording) and self._known.drop_outdated(recording):
            self.changed.emit()

    def _work(self) -> None:
        recording, bad, queue = self._session.recording, self._session.bad, self._queue
        current = [queue.current_row.span] if queue.current_row else []
        self._wanted = [span for span in self._wanted if span not in self._known]
        if self.worker.busy or not (recording and self._wanted):
            return
        span = next(each for each in (*current, *self._wanted) if each not in self._known)

        def task(job: Job) -> Description | None:
            try:
                return Describer(recording, bad).describe(span, job.check)
            except IctoscopeError:  # the page says so, where the reader looks
                return None

        self._asked = span
        self.worker.submit(task, partial(self._take, recording, span))

    def _take(self, recording: Recording, span: Span, description: Description | None) -> None:
        self._known.add(recording, span, description)
        self._known.drop_outdated(self._session.recording or recording)  # it may have grown since
        self.changed.emit()
        self._work()

    def _give_up(self) -> None:
        """Or each repaint would meet the same error again."""
        self._known.give_up(self._asked)
