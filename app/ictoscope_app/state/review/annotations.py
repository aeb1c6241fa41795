"""The open recording's annotations. What is shown here is already on disk."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.workspace import Change, News
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look, look_of
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.review.drafts import Drafts
from ictoscope_app.state.review.editing import Editing
from ictoscope_app.state.session import Session

Group = tuple[Look, bool]  # and whether they speak for this rater, or correct a candidate
_MANY = 50  # changes, beyond which it is quicker to start afresh


class Annotations(QObject):
    reset = Signal()
    replaced = Signal(object, object)  # one shown mark by another; either may be None
    changed = Signal()  # after either of those
    selection_changed = Signal()
    saved = Signal(bool)  # whether an edit reached the disk
    saving = Signal()  # an editor's words, or a worker's changes, are not yet on disk
    finishing = Signal()  # an editor that holds unsaved typing must hand it over now

    def __init__(
        self, parent: QObject, session: Session, preferences: Preferences, messages: Messages
    ) -> None:
        super().__init__(parent)
        self._session, self._preferences, self._messages = session, preferences, messages
        self._editing = Editing(self, session, preferences, messages)
        self._editing.news_read.connect(self._take)
        self._editing.saving.connect(self.saving)
        self._editing.saved.connect(self.saved)
        self.history = self._editing.history
        self._all: dict[str, Annotation] = {}
        self._selected: tuple[str, ...] = ()
        self.drafts = Drafts(self, session, messages, self._store_note)
        self.finishing.connect(self.drafts.save)
        self._reindex()
        self._poll = QTimer(self, interval=1000)
        self._poll.timeout.connect(self._look_for_news)
        session.leaving.connect(self._finish)
        session.replaced.connect(self._load)
        session.refiled.connect(self._catch_up)
        preferences.on_change({"rater"}, self._end_history)
        preferences.on_change({"rater", "blind"}, self._show_afresh)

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

    def speaks_for_me(self, mark: Annotation) -> bool:
        return mark.consensus or mark.rater == self.rater

    def touching(self, span: Span) -> list[Annotation]:
        return [mark for index in self.groups.values() for mark in index.touching(span)]

    def select(self, marks: Iterable[Annotation]) -> None:
        if (keys := tuple(dict.fromkeys(mark.id for mark in marks))) != self._selected:
            self.finishing.emit()
            self._selected = keys
            self.selection_changed.emit()

    def edit(
        self,
        title: str,
        changes: Sequence[Change],
        then: Callable[[], object] = lambda: None,
        *,
        amending: bool = False,
    ) -> bool:
        """Save the changes as one step that can be undone, and call `then` once they are on disk.

        False if they could not be saved. Hundreds of changes are saved in the background.
        With `amending`, one undo takes back this and the last step, if both are to one mark.
        """
        if changes := [change for change in changes if change.before != change.after]:
            return self._editing.edit(title, changes, then, amending=amending)
        if not self._editing.worker.busy:
            self.saved.emit(True)
        then()
        return True

    def undo(self) -> Sequence[Change]:
        """Returns the changes, if they are few and have been made; as does `redo`."""
        self.finishing.emit()
        return self._editing.step(back=True)

    def redo(self) -> Sequence[Change]:
        self.finishing.emit()
        return self._editing.step(back=False)

    def may_leave(self) -> bool:
        """Not at the first asking, if the disk has refused a note that would then be lost."""
        self.finishing.emit()
        return self.drafts.may_close()

    def _store_note(self, key: str, note: str) -> bool:
        mark = self._all.get(key)
        return self.edit("change note", [Change(mark, replace(mark, note=note))] if mark else [])

    def _finish(self) -> None:
        self.finishing.emit()
        self._editing.finish()
        self.drafts.leave()

    def _look_for_news(self) -> None:
        with self._messages.reporting():
            # While the worker writes, asking would wait for it.
            if not self._editing.worker.busy and self._session.filed()[0].changed_elsewhere():
                self._catch_up()

    def _catch_up(self) -> None:
        workspace, key = self._session.filed()
        self._take(workspace.news(key, self._editing.revision))

    def _take(self, news: News) -> None:
        self._editing.revision, changed, deleted = news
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
        look = look_of(mark)
        return look, bool(mark.rater) if look is Look.CANDIDATE else self.speaks_for_me(mark)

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
        self._editing.revision = opened.news.revision if opened else 0
        self._all = {mark.id: mark for mark in opened.news.changed} if opened else {}
        self.history.clear()
        self._show_afresh()
        if self._session.key:
            self._catch_up()  # the file may have been marked while it was being opened
            self.drafts.save()
            self._poll.start()
        else:
            self._poll.stop()

    def _end_history(self) -> None:
        self._editing.finish()
        self.history.clear()

    def _show_afresh(self) -> None:
        self.select(())
        self._reindex()
