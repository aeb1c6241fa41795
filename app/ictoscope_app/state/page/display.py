"""The rows on show, and the page of samples that fills them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.features.wavelets import BANDS, Band
from ictoscope.findings.bands.marks import RowMarker, is_judged
from ictoscope.recording.montages.coverage import all_derivations
from ictoscope.recording.montages.derivation import Derivation, default_montage, suits
from ictoscope.recording.montages.montage import AS_RECORDED
from ictoscope.recording.page import Page, Row, make_rows
from ictoscope.recording.traces import rate_of
from ictoscope_app.drawing.surface import DrawnPage, Surface
from ictoscope_app.jobs.pages import PageRequest
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.montages import Montages
from ictoscope_app.state.page.stock import PageStock
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_SETTINGS = {"uv_per_mm", "low_hz", "high_hz", "notch_hz", "hidden_bands", "blind"}
_LONGEST_HOLD_MS = 1500
_LARGE_PAGE_SAMPLES, _REST_MS = 300_000, 120
_MOST_MARKED = 40  # rows
_MOST_UNASKED = 12  # further scalp rows; a dense cap's would crowd the montage off the page


class Display(QObject):
    """Views draw `page` and not the viewport, so that traces, labels and times always agree."""

    rows_changed = Signal()
    page_changed = Signal()
    first_page_shown = Signal()  # of a recording; what must not delay it begins now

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
        self.loader, self.stock = Worker(self, "page"), PageStock(self, viewport)
        self.montage_name = preferences.now.montage
        self.all_rows: list[Row] = []
        self.hidden: frozenset[str] = frozenset()
        self._further: bool | None = None  # the reader's choice
        self._dense = False
        self.drawn: DrawnPage | None = None
        self._waiting: DrawnPage | None = None  # a first page, until `release`
        self._held = QTimer(self, singleShot=True, interval=_LONGEST_HOLD_MS)
        self._held.timeout.connect(self.release)
        self.first_row, self._room, self.surface = 0, 40, Surface()
        self._gains: dict[str, float] = {}
        self._marker: RowMarker | None = None
        self.discriminants: BandDiscriminants | None = None  # None for the default model's
        # One change often brings others, and they need only one read.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._load)
        self._marks_owed = False  # the page comes without its bands, which follow after a rest
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(partial(self._load, at_rest=True))

        session.leaving.connect(self._forget)
        session.replaced.connect(self._begin)
        session.bad_changed.connect(self._rebuild)
        montages.changed.connect(self._montages_changed)
        viewport.changed.connect(self._soon.start)
        preferences.on_change(_SETTINGS, self._rebuild)

    @property
    def page(self) -> Page | None:
        return self.drawn.page if self.drawn else None

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.all_rows if row.derivation.name not in self.hidden]

    @property
    def spare_rows(self) -> int:
        """How many rows do not fit in the view."""
        return max(len(self.rows) - self._room, 0)

    @property
    def shows_further(self) -> bool:
        """Whether the EEG that is analysed beyond the longitudinal montage is drawn below."""
        unasked = not (self._dense or self._montages.is_own(self.montage_name))
        return unasked if self._further is None else self._further

    @property
    def bands(self) -> list[Band]:
        """Those that have a lane."""
        now = self._preferences.now
        return [band for band in BANDS if band.name not in now.hidden_bands and not now.blind]

    @property
    def overlaid(self) -> tuple[str, ...]:
        """The names of those that are marked on the traces too."""
        return tuple(band.name for band in self.bands if self._preferences.now.overlays)

    @property
    def settled(self) -> bool:
        timers = self._soon, self._held, self._rest
        return not (self.loader.busy or any(timer.isActive() for timer in timers))

    def choose_montage(self, name: str) -> None:
        self.montage_name, self.first_row = name, 0
        self._preferences.change(montage=name)
        self._rebuild()

    def set_hidden(self, names: frozenset[str]) -> None:
        self.hidden = names
        self._rebuild()

    def show_further(self, shown: bool) -> None:
        self._further = shown
        self._rebuild()

    def reveal(self, names: Sequence[str]) -> None:
        """Bring the first of a candidate's channels into view, if the rows on show lack it."""
        if not (wanted := next((d for d in self._analysed() if d.name in names[:1]), None)):
            return
        if wanted.further and not self.shows_further:
            self.show_further(True)
        drawn = [row.derivation for row in self.rows]
        same = [place for place, each in enumerate(drawn) if each.terms == wanted.terms]
        places = same or [p for p, each in enumerate(drawn) if {*each.sources} & {*wanted.sources}]
        if places and not 0 <= places[0] - self.first_row < self._room - 1:
            self.scroll_rows(places[0] - self._room // 2)

    def scale_own_gain(self, row: Row, factor: float) -> None:
        self._gains[row.derivation.name] = self._gains.get(row.derivation.name, 1) * factor
        self._rebuild()

    def set_room(self, rows: int, surface: Surface) -> None:
        if (rows, surface) != (self._room, self.surface):
            self._room, self.surface = max(rows, 1), surface
            self._rebuild()

    def mark_by(self, discriminants: BandDiscriminants | None) -> None:
        if discriminants is not self.discriminants:
            self.discriminants = discriminants
            self._soon.start()

    def release(self) -> None:
        """An analysed file's first page waits for this, so that it comes with its detections."""
        self._held.stop()
        if self._waiting:
            self._take(self._waiting)

    def scroll_rows(self, first: int) -> None:
        self.first_row = first
        self._rebuild()

    def _analysed(self) -> list[Derivation]:
        opened, bad = self._session.opened, self._session.bad
        return all_derivations(opened.recording.channels, bad, opened.copies) if opened else []

    def _forget(self) -> None:
        self.loader.cancel()
        self.stock.clear()
        self._soon.stop()
        self._rest.stop()
        self.drawn = self._waiting = self._marker = self.discriminants = None
        self.hidden, self._gains, self.first_row, self._further = frozenset(), {}, 0, None
        self.page_changed.emit()

    def _begin(self) -> None:
        opened = self._session.opened
        self._held.start() if opened and opened.analysed else self._held.stop()
        self._dense = sum(d.further and not d.contact for d in self._analysed()) > _MOST_UNASKED
        self._choose_for_file()

    def _choose_for_file(self) -> None:
        """The remembered montage if the file suits it. A fallback is not remembered."""
        self.montage_name = self._preferences.now.montage
        if (recording := self._session.recording) and self.montage_name != AS_RECORDED:
            wanted = self._montages.get(self.montage_name)
            default = default_montage(recording.channels)
            applies = default or self._montages.is_own(self.montage_name)
            if not (wanted and applies and suits(wanted, recording.channels)):
                self.montage_name = default.name if default else AS_RECORDED
        self._rebuild()

    def _montages_changed(self) -> None:
        if self.montage_name in self._montages.names:
            self._rebuild()
        else:
            self._choose_for_file()

    def _rebuild(self) -> None:
        session, rows = self._session, []
        if opened := session.opened:
            rows = make_rows(
                opened.recording,
                self._montages.get(self.montage_name),
                self._preferences.now.uv_per_mm,
                opened.swings,
                session.bad,
                further=self.shows_further,
                copies=opened.copies,
            )
            self._soon.start()
        gains = self._gains
        self.all_rows = [
            replace(r, per_mm=r.per_mm / gains.get(r.derivation.name, 1)) for r in rows
        ]
        self.first_row = max(min(self.first_row, self.spare_rows), 0)
        self.rows_changed.emit()

    def _load(self, *, at_rest: bool = False) -> None:
        if not (recording := self._session.recording):
            return
        span, now = self._viewport.span, self._preferences.now
        rows = tuple(self.rows[self.first_row : self.first_row + self._room])
        # The lanes stand for the rows that are scrolled away too, unless that would slow a page.
        marked = self.rows if len(self.rows) <= _MOST_MARKED else rows
        if not (self._marker and self._marker.serves(recording, marked)):
            self._marker = RowMarker(recording, marked)
        request = PageRequest(
            span, recording, recording.duration_s, rows, now.filters, now.uv_per_mm, self.surface,
            self._marker if self.bands else None, self.discriminants,
        )  # fmt: skip
        self._rest.stop()
        self._marks_owed = not at_rest and self._marks_would_delay(request)
        order = self.stock.ask(replace(request, marker=None) if self._marks_owed else request)
        if order.made:
            self.loader.cancel()
            self._take(order.made)
        else:
            self.loader.submit(lambda _: order.make(), self._take, interrupt=False)

    def _marks_would_delay(self, request: PageRequest) -> bool:
        """A new file's first page and a very large one come first, and their marks after them."""
        if not request.marker or self._held.isActive() or self._viewport.playing:
            return False
        rates_hz = [rate_of(request.recording, r.derivation) for r in request.rows if is_judged(r)]
        large = sum(rates_hz) * request.span.duration_s > _LARGE_PAGE_SAMPLES
        return not self.drawn or (large and not self.stock.has_made(request))

    def _take(self, drawn: DrawnPage) -> None:
        if self._held.isActive():
            self._waiting = drawn
        else:
            first, self.drawn, self._waiting = not self.drawn, drawn, None
            if self._marks_owed:
                self._rest.start(0 if first else _REST_MS)
            self.page_changed.emit()
            if first:
                self.first_page_shown.emit()
