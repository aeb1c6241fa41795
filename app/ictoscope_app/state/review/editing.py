"""Taking edits to the disk, in the order in which they were made, and taking them back."""

import threading
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ictoscope.errors import IctoscopeError
from ictoscope.review.workspace import Applied, Change, News
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_BULK = 300  # changes; more would hold up the window, so a worker writes them
_Outcome = tuple[Applied, News] | IctoscopeError


class _Step(QUndoCommand):
    def __init__(self, title: str, last: Applied) -> None:
        super().__init__(title)
        self.last = last  # its inverse undoes the step, or redoes it if it has been undone


class _Write:
    """Made once, by whichever thread asks first. Another that asks waits for it."""

    def __init__(self, make: Callable[[], _Outcome], then: Callable[[Applied], object]) -> None:
        self._make, self.then = make, then
        self._lock = threading.Lock()
        self._outcome: _Outcome | None = None

    def outcome(self) -> _Outcome:
        with self._lock:
            self._outcome = self._outcome or self._make()
            return self._outcome


class Editing(QObject):
    """The history moves only once the disk has taken a step."""

    news_read = Signal(object)  # a `News`
    saving = Signal()
    saved = Signal(bool)  # whether an edit reached the disk

    def __init__(
        self, parent: QObject, session: Session, preferences: Preferences, messages: Messages
    ) -> None:
        super().__init__(parent)
        self._session, self._preferences, self._messages = session, preferences, messages
        self.history, self.worker = QUndoStack(self), Worker(self, "saving")
        self.revision = 0  # of the workspace, as far as it has been shown
        self._pending: _Write | None = None

    def edit(
        self, title: str, changes: Sequence[Change], then: Callable[[], object], *, amending: bool
    ) -> bool:
        def remember(applied: Applied) -> None:
            if applied.changes and not (amending and self._amend(applied)):
                self.history.push(_Step(title, applied))
            then()

        self.finish()
        return self._write(changes, remember)

    def step(self, *, back: bool) -> Sequence[Change]:
        """Undo or redo. Returns the changes, if they are few and have been made."""
        self.finish()
        history = self.history
        if not (history.canUndo() if back else history.canRedo()):
            return ()
        step = history.command(history.index() - back)
        assert isinstance(step, _Step)

        def move(applied: Applied) -> None:
            step.last = applied
            history.undo() if back else history.redo()

        made = self._write(step.last.inverse, move) and not self._pending
        return step.last.changes if made else ()

    def finish(self) -> bool:
        """Wait for an edit that is under way. False if it could not be saved."""
        write, self._pending = self._pending, None
        if write is None:
            return True
        self.worker.cancel()
        if isinstance(outcome := write.outcome(), IctoscopeError):
            self._messages.problem(f"That change was not saved. {outcome}")
            self.saved.emit(False)
            return False
        applied, news = outcome
        for conflict in applied.conflicts:
            self._messages.tell(conflict)
        self.news_read.emit(news)
        self.saved.emit(True)
        write.then(applied)
        return True

    def _amend(self, applied: Applied) -> bool:
        """Make a change a part of the last step, if that left the same mark as this found it."""
        history, (change, *more) = self.history, applied.changes
        step = None if more or history.canRedo() else history.command(history.index() - 1)
        if not isinstance(step, _Step) or [c.after for c in step.last.changes] != [change.before]:
            return False
        step.last = Applied((Change(step.last.changes[0].before, change.after),))
        return True

    def _write(self, changes: Sequence[Change], then: Callable[[Applied], object]) -> bool:
        rater = self._preferences.now.rater_name
        self._pending = write = _Write(partial(self._apply, changes, rater, self.revision), then)
        if len(changes) <= _BULK:
            return self.finish()
        self.saving.emit()
        self.worker.submit(lambda _: write.outcome(), lambda _: self.finish())
        return True

    def _apply(self, changes: Sequence[Change], rater: str, revision: int) -> _Outcome:
        try:
            workspace, key = self._session.filed()
            return workspace.apply(key, changes, rater), workspace.news(key, revision)
        except IctoscopeError as error:
            return error
