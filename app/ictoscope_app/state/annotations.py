"""The open recording's annotations. What is shown here is already on disk."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ictoscope.errors import IctoscopeError
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.workspace import Applied, Change
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look, look_of
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

Group = tuple[Look, bool]  # and whether the marks speak for this rater
_MANY = 50  # changes, beyond which it is quicker to start afresh


class _Edit(QUndoCommand):
    """Any edit is a list of changes, and applying it gives the list that takes it back."""

    def __init__(
        self, title: str, done: Applied, apply: Callable[[Sequence[Change]], Applied | None]
    ) -> None:
        super().__init__(title)
        self._last, self._apply = done, apply
        self.in_force = True

    def undo(self) -> None:
        self._turn(in_force=False)

    def redo(self) -> None:
        self._turn(in_force=True)

    def _turn(self, *, in_force: bool) -> None:
        if in_force != self.in_force and (applied := self._apply(self._last.inverse)):
            self._last, self.in_force = applied, in_force


class Annotations(QObject):
    reset = Signal()
    replaced = Signal(object, object)  # one shown mark by another; either may be None
    changed = Signal()  # after either of those
    selection_changed = Signal()
    saved = Signal(bool)  # whether an edit reached the disk
    typing = Signal()  # an editor holds words that it has not yet handed over
    finishing = Signal()  # an editor that holds unsaved typing must hand it over now

    def __init__(
        self, parent: QObject, session: Session, preferences: Preferences, messages: Messages
    ) -> None:
        super().__init__(parent)
        self._session, self._preferences, self._messages = session, preferences, messages
        self.history = QUndoStack(self)
        self._all: dict[str, Annotation] = {}
        self._revision = 0
        self._selected: tuple[str, ...] = ()
        self._reindex()
        self._poll = QTimer(self, interval=1000)
        self._poll.timeout.connect(self._look_for_news)
        session.leaving.connect(self.finishing)
        session.replaced.connect(self._load)
        preferences.changed.connect(self._preferences_changed)

    @property
    def rater(self) -> str:
        return self._preferences.now.rater_name

    @property
    def everyones(self) -> list[Annotation]:
        """Every mark, also those that blind mode hides."""
        return list(self._all.values())

    @property
    def shown(self) -> list[Annotation]:
        return [mark for index in self.groups.values() for mark in index.items]

    @property
    def selected(self) -> list[Annotation]:
        return [mark for key in self._selected if (mark := self.get(key))]

    def get(self, key: str) -> Annotation | None:
        mark = self._all.get(key)
        return mark if mark and self._is_shown(mark) else None

    def touching(self, span: Span) -> list[Annotation]:
        return [mark for index in self.groups.values() for mark in index.touching(span)]

    def select(self, marks: Iterable[Annotation]) -> None:
        if (keys := tuple(mark.id for mark in marks)) != self._selected:
            self.finishing.emit()
            self._selected = keys
            self.selection_changed.emit()

    def edit(self, title: str, changes: Sequence[Change]) -> bool:
        """Save the changes as one step that can be undone. False if they could not be saved."""
        changes = [change for change in changes if change.before != change.after]
        if not changes:
            self.saved.emit(True)
            return True
        applied = self._apply(changes)
        if applied and applied.changes:
            self.history.push(_Edit(title, applied, self._apply))
        return applied is not None

    def undo(self) -> None:
        self.finishing.emit()
        if self.history.canUndo():
            self._step(self.history.index() - 1, self.history.undo, self.history.redo)

    def redo(self) -> None:
        self.finishing.emit()
        if self.history.canRedo():
            self._step(self.history.index(), self.history.redo, self.history.undo)

    def _step(self, index: int, forth: Callable[[], None], back: Callable[[], None]) -> None:
        command = self.history.command(index)
        assert isinstance(command, _Edit)
        was = command.in_force
        forth()
        if command.in_force == was:  # the disk refused, so the stack must not move either
            back()

    def _apply(self, changes: Sequence[Change]) -> Applied | None:
        try:
            workspace, key = self._session.filed()
            applied = workspace.apply(key, changes, self.rater)
        except IctoscopeError as error:
            self._messages.problem(f"That change was not saved. {error}")
            self.saved.emit(False)
            return None
        for conflict in applied.conflicts:
            self._messages.tell(conflict)
        self._catch_up()
        self.saved.emit(True)
        return applied

    def _look_for_news(self) -> None:
        with self._messages.reporting():
            if self._session.filed()[0].changed_elsewhere():
                self._catch_up()

    def _catch_up(self) -> None:
        workspace, key = self._session.filed()
        self._revision, changed, deleted = workspace.news(key, self._revision)
        updates = {mark.id: mark for mark in changed} | dict.fromkeys(deleted)
        many = len(updates) > _MANY
        for key, after in updates.items():
            before = self._all.pop(key, None)
            if after:
                self._all[key] = after
            if not many:
                self._replace(before, after)
        if many:
            self._reindex()
        elif updates:
            self.changed.emit()

    def _replace(self, before: Annotation | None, after: Annotation | None) -> None:
        before, after = (m if m and self._is_shown(m) else None for m in (before, after))
        if before:
            self.groups[self._group(before)].remove(before)
        if after:
            self.groups[self._group(after)].add(after)
        self.replaced.emit(before, after)

    def _is_shown(self, mark: Annotation) -> bool:
        own = (
            mark.rater == self.rater and mark.status is not Status.CANDIDATE and not mark.consensus
        )
        return own or not self._preferences.now.blind

    def _group(self, mark: Annotation) -> Group:
        own = mark.status is Status.CANDIDATE or mark.consensus or mark.rater == self.rater
        return look_of(mark), own

    def _reindex(self) -> None:
        grouped: dict[Group, list[Annotation]] = defaultdict(list)
        for mark in filter(self._is_shown, self._all.values()):
            grouped[self._group(mark)].append(mark)
        self.groups: dict[Group, SpanIndex[Annotation]] = {
            (look, own): SpanIndex(grouped[look, own], lambda mark: mark.span)
            for look in Look
            for own in (False, True)
            if look is not Look.MARKER
        }
        self.reset.emit()
        self.changed.emit()

    def _load(self) -> None:
        opened = self._session.opened
        self._revision = opened.news.revision if opened else 0
        self._all = {mark.id: mark for mark in opened.news.changed} if opened else {}
        self.history.clear()
        self.select(())
        self._reindex()
        if self._session.key:
            self._catch_up()  # the file may have been marked while it was being opened
            self._poll.start()
        else:
            self._poll.stop()

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if "rater" in names:
            self.history.clear()
        if names & {"rater", "blind"}:
            self.select(())
            self._reindex()
