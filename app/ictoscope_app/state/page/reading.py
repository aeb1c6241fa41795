"""What this rater has looked at, and where to resume."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from ictoscope.errors import IctoscopeError
from ictoscope.span import Span, hull, intersection
from ictoscope.span_index import SpanIndex
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_LONGEST_PAGE_S = 61  # on a longer page EEG is skimmed, not read
_BACKUP_MS = 15 * 60 * 1000


class Reading(QObject):
    def __init__(
        self, parent: QObject, session: Session, display: Display, preferences: Preferences
    ) -> None:
        super().__init__(parent)
        self._session, self._display, self._preferences = session, display, preferences
        self._writer, self._backups = Worker(self, "reading"), Worker(self, "backup")
        self._load()
        self._soon = QTimer(self, singleShot=True, interval=5000)
        self._soon.timeout.connect(self._save_in_background)
        self._backup_timer = QTimer(self, interval=_BACKUP_MS)
        self._backup_timer.timeout.connect(self._back_up)
        self._backup_timer.start()
        session.leaving.connect(self.save)
        session.replaced.connect(self._load)
        display.page_changed.connect(self._page_shown)
        preferences.on_change({"rater"}, self._change_rater)

    def _take(self, spans: list[Span]) -> None:
        self.seen = SpanIndex(spans, lambda span: span)
        self._rater = self._preferences.now.rater_name
        self._position_s: float | None = None
        self.unattended_s: float | None = None  # a page that following turned to, and no person

    def _load(self) -> None:
        self._take(self._session.opened.seen if self._session.opened else [])

    def _page_shown(self) -> None:
        if not (page := self._display.page):
            return
        self._position_s = page.span.start_s
        if page.span.duration_s <= _LONGEST_PAGE_S and page.span.start_s != self.unattended_s:
            joined = [*self.seen.touching(page.span), page.span]
            for span in joined[:-1]:
                self.seen.remove(span)
            self.seen.add(hull(joined))
        if not self._soon.isActive():
            self._soon.start()

    def _saving(self) -> Callable[[object], None]:
        store, key = self._session.store, self._session.key
        rater, position_s, opened = self._rater, self._position_s, self._session.opened
        # A page may show a pause, which is no part of the recorded time.
        spans = intersection(self.seen.items, opened.recording.segments if opened else ())

        def save(_: object) -> None:
            # No mark is at stake, and a full disk is reported with the next edit.
            with suppress(IctoscopeError):
                if key and position_s is not None:
                    store.get().note_reading(key, rater, spans, position_s)

        return save

    def _save_in_background(self) -> None:
        self._writer.submit(self._saving())

    def save(self) -> None:
        self._soon.stop()
        self._writer.cancel()
        self._saving()(None)

    def _back_up(self) -> None:
        if self._session.key:
            store = self._session.store
            self._backups.submit(lambda _: store.get().back_up())

    def _change_rater(self) -> None:
        if self._session.key:
            self.save()
            workspace, key = self._session.filed()
            self._take(workspace.seen(key, self._preferences.now.rater_name))
