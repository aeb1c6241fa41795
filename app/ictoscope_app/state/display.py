"""The rows on show, and the page of samples that fills them."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.recording.base import Recording
from ictoscope.recording.derivation import default_montage, suits
from ictoscope.recording.filters import Filters
from ictoscope.recording.montage import AS_RECORDED
from ictoscope.recording.page import Page, Row, make_rows, read_page
from ictoscope.span import Span
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.montages import Montages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session
from ictoscope_app.state.viewport import Viewport

_LONGEST_AHEAD_S = 61


@dataclass(frozen=True, slots=True)
class _Request:
    recording: Recording
    duration_s: float  # a page that was read before the recording grew may lack its end
    rows: tuple[Row, ...]
    span: Span
    filters: Filters
    uv_per_mm: float
    columns: int

    def read(self) -> Page:
        return read_page(
            self.recording, self.rows, self.span, self.filters, self.uv_per_mm, self.columns
        )


class Display(QObject):
    """Views draw `page` and not the viewport, so that traces, labels and times always agree."""

    rows_changed = Signal()
    page_changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        preferences: Preferences,
        montages: Montages,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport = session, viewport
        self._preferences, self._montages = preferences, montages
        self.loader, self._forerunner = Worker(self, "page"), Worker(self, "next page")
        self._ahead: tuple[_Request, Page] | None = None
        self.montage_name = preferences.now.montage
        self.all_rows: list[Row] = []
        self.hidden: frozenset[str] = frozenset()
        self.page: Page | None = None
        self.first_row, self._room, self._pixel_ratio = 0, 40, 1.0
        self._gains: dict[str, float] = {}
        # One change often brings others, and they need only one read.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._load)

        session.leaving.connect(self._forget)
        session.replaced.connect(self._choose_for_file)
        session.bad_changed.connect(self._rebuild)
        montages.changed.connect(self._montages_changed)
        viewport.changed.connect(self._soon.start)
        preferences.changed.connect(self._preferences_changed)

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.all_rows if row.derivation.name not in self.hidden]

    @property
    def spare_rows(self) -> int:
        """How many rows do not fit in the view."""
        return max(len(self.rows) - self._room, 0)

    @property
    def settled(self) -> bool:
        return not (self._soon.isActive() or self.loader.busy)

    def choose_montage(self, name: str) -> None:
        self.montage_name, self.first_row = name, 0
        self._preferences.change(montage=name)
        self._rebuild()

    def set_hidden(self, names: frozenset[str]) -> None:
        self.hidden = names
        self._rebuild()

    def scale_own_gain(self, row: Row, factor: float) -> None:
        self._gains[row.derivation.name] = self._gains.get(row.derivation.name, 1) * factor
        self._rebuild()

    def set_room(self, rows: int, pixel_ratio: float) -> None:
        if (rows, pixel_ratio) != (self._room, self._pixel_ratio):
            self._room, self._pixel_ratio = max(rows, 1), pixel_ratio
            self._rebuild()

    def scroll_rows(self, first: int) -> None:
        self.first_row = first
        self._rebuild()

    def _forget(self) -> None:
        self.loader.cancel()
        self._forerunner.cancel()
        self._soon.stop()
        self._ahead = None
        self.page, self.hidden, self._gains, self.first_row = None, frozenset(), {}, 0
        self.page_changed.emit()

    def _choose_for_file(self) -> None:
        """The remembered montage if the file suits it. A fallback is not remembered."""
        self.montage_name = self._preferences.now.montage
        if (recording := self._session.recording) and self.montage_name != AS_RECORDED:
            wanted, default = (
                self._montages.get(self.montage_name),
                default_montage(recording.channels),
            )
            applies = default or self._montages.is_own(self.montage_name)
            if not (wanted and applies and suits(wanted, recording.channels)):
                self.montage_name = default.name if default else AS_RECORDED
        self._rebuild()

    def _montages_changed(self) -> None:
        if self.montage_name in self._montages.names:
            self._rebuild()
        else:
            self._choose_for_file()

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if names & {"uv_per_mm", "low_hz", "high_hz", "notch_hz"}:
            self._rebuild()

    def _rebuild(self) -> None:
        session, rows = self._session, []
        if opened := session.opened:
            montage, uv_per_mm = (
                self._montages.get(self.montage_name),
                self._preferences.now.uv_per_mm,
            )
            rows = make_rows(opened.recording, montage, uv_per_mm, opened.swings, session.bad)
            self._soon.start()
        gains = self._gains
        self.all_rows = [
            replace(r, per_mm=r.per_mm / gains.get(r.derivation.name, 1)) for r in rows
        ]
        self.first_row = max(min(self.first_row, self.spare_rows), 0)
        self.rows_changed.emit()

    def _load(self) -> None:
        if not (recording := self._session.recording):
            return
        span, now = self._viewport.span, self._preferences.now
        rows = tuple(self.rows[self.first_row : self.first_row + self._room])
        columns = round(self._viewport.width_px * self._pixel_ratio)
        wanted = _Request(
            recording, recording.duration_s, rows, span, now.filters, now.uv_per_mm, columns
        )
        if self._ahead and self._ahead[0] == wanted:
            self.loader.cancel()
            self._take(*self._ahead)
        else:
            self.loader.submit(
                lambda _: wanted.read(), partial(self._take, wanted), interrupt=False
            )

    def _take(self, request: _Request, page: Page) -> None:
        before, self.page = self.page, page
        self._read_ahead(request, page.span.start_s - before.span.start_s if before else 0)
        self.page_changed.emit()

    def _read_ahead(self, last: _Request, moved_s: float) -> None:
        """After a page turn, another the same way is likely. It is read while this one is drawn."""
        span = last.span
        if span.duration_s / 2 <= abs(moved_s) <= span.duration_s <= _LONGEST_AHEAD_S:
            start_s = span.start_s + moved_s
            following = replace(last, span=Span(start_s, start_s + self._viewport.page_s))
            self._forerunner.submit(lambda _: (following, following.read()), self._keep_ahead)

    def _keep_ahead(self, ahead: tuple[_Request, Page]) -> None:
        self._ahead = ahead
