"""Which stretch of the recording is on the page."""

import math
from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from ictoscope.span import Span
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_LEAD_IN_S = 3.0
_SPEEDS = (1, 2, 5, 10, 20, 60)
_SLOW_SPEEDS, _FASTEST_VIDEO = (0.1, 0.25, 0.5), 2


class Viewport(QObject):
    changed = Signal()
    cursor_changed = Signal()
    playing_changed = Signal(bool)
    speed_changed = Signal()

    def __init__(self, parent: QObject, session: Session, preferences: Preferences) -> None:
        super().__init__(parent)
        self._session, self._preferences = session, preferences
        self.start_s = 0.0
        self.width_px, self.px_per_mm = 1200, 4.0
        self.cursor_share = 0.5  # of the page, so that it stays put while pages turn
        self.cursor_shown = False  # the mouse needs no line to show where it is
        self._watchers: set[object] = set()
        self._kept_share = self.cursor_share  # where it was put, as against pointed at in passing
        self._carry: Callable[[float], None] | None = None
        self._placed_page_s = self.page_s
        self.play_speed = 1.0  # times real time
        self._player, self._played = QTimer(self, interval=30), QElapsedTimer()
        self._player.timeout.connect(self._advance)
        session.leaving.connect(lambda: self.play(False))
        session.replaced.connect(self._resume)
        preferences.on_change({"page_s", "mm_per_s"}, self._rescale)

    @property
    def page_s(self) -> float:
        now = self._preferences.now
        return now.page_s or self.width_px / self.px_per_mm / now.mm_per_s

    @property
    def turn_s(self) -> float:
        """The page's whole seconds, so that a turn skips nothing and the grid stays still."""
        return math.floor(self.page_s + 1e-6) or self.page_s

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.start_s + self.page_s)

    @property
    def playing(self) -> bool:
        return self._player.isActive()

    @property
    def carried(self) -> bool:
        """Whether a video is moving the cursor over the page, in place of the page scrolling."""
        return self.playing and bool(self._carry) and self.play_speed <= _FASTEST_VIDEO

    @property
    def speeds(self) -> tuple[float, ...]:
        return (*_SLOW_SPEEDS, *_SPEEDS) if self._carry else _SPEEDS

    @property
    def cursor_s(self) -> float:
        """Where a key marks: under the mouse, or wherever keys have moved it."""
        return self.start_s + self.cursor_share * self.page_s

    def point_at(self, share: float, *, shown: bool = False) -> None:
        """Put the cursor at a share of the page's width. It holds while a page is on its way."""
        if self.carried and not shown:
            return
        self.cursor_share = min(max(share, 0), 1)
        if shown:
            self.keep_cursor()
        shown |= bool(self._watchers)
        if shown or self.cursor_shown:
            self.cursor_shown = shown
            self.cursor_changed.emit()

    def put_cursor(self, time_s: float) -> None:
        """Turn the page if that is needed to show it."""
        time_s = max(min(time_s, self._duration_s), 0)
        start_s = self.start_s
        if not start_s <= time_s <= self.span.end_s:
            turns = (time_s - start_s) // self.turn_s
            start_s = self._clamped(start_s + turns * self.turn_s)
        self.cursor_share = (time_s - start_s) / self.page_s  # before anyone hears of the page
        self.go_to(start_s)
        self.point_at(self.cursor_share, shown=True)

    def keep_cursor(self) -> None:
        self._kept_share = self.cursor_share

    def return_cursor(self) -> None:
        """To where it was last put, from wherever the mouse has taken it."""
        self.point_at(self._kept_share)

    def carry_by(self, carry: Callable[[float], None] | None) -> None:
        """While a video is on show, `carry` is given the seconds to play, and moves the cursor."""
        if carry != self._carry:
            self._carry = carry
            self.play(False)
            self.watch_cursor(bool(carry), watcher=self)
            self.set_speed(max(self.play_speed, 1))

    def set_speed(self, speed: float) -> None:
        self.play_speed = speed
        self.speed_changed.emit()

    def watch_cursor(self, watched: bool, watcher: object = None) -> None:
        """While a view depends on the cursor, it is always drawn, and every move is told."""
        (self._watchers.add if watched else self._watchers.discard)(watcher)
        self.point_at(self.cursor_share)

    def nudge_cursor(self, steps: float) -> None:
        time_s = self.cursor_s + steps * self.page_s / 100
        if not self.start_s <= time_s <= self.span.end_s:
            self.move(math.copysign(math.ceil(self.page_s / 4), steps))
        self.point_at((time_s - self.start_s) / self.page_s, shown=True)

    def set_geometry(self, width_px: int, px_per_mm: float) -> None:
        if (width_px, px_per_mm) != (self.width_px, self.px_per_mm):
            self.width_px, self.px_per_mm = max(width_px, 50), px_per_mm
            self._rescale()

    def go_to(self, start_s: float) -> None:
        if self._clamped(start_s) != self.start_s:
            self._place(start_s)

    def show_onset(self, time_s: float) -> None:
        """Put a moment near the left of the page, with what leads up to it."""
        lead_in_s = min(max(_LEAD_IN_S, self.page_s / 5), self.page_s / 3)
        self._show(time_s, lead_in_s)

    def centre_on(self, time_s: float) -> None:
        self._show(time_s, self.page_s / 2)

    def begin_at(self, time_s: float) -> None:
        self.go_to(time_s)
        if self._carry:
            self.put_cursor(time_s)

    def turn(self, pages: int) -> None:
        self.move(pages * self.turn_s)

    def move(self, by_s: float) -> None:
        """Move along, and over any gap that would leave the page empty."""
        start_s, recording = self.start_s + by_s, self._session.recording
        if recording and 0 < start_s < recording.duration_s:
            shown = recording.segments_in(Span(start_s, start_s + self.page_s))
            if not shown and by_s > 0:
                start_s = math.floor(recording.segments[shown.start].start_s - self.page_s / 10)
            elif not shown:
                start_s = math.ceil(recording.segments[shown.start - 1].end_s - 0.9 * self.page_s)
        self.go_to(start_s)

    def play(self, playing: bool) -> None:
        if playing != self.playing:
            self._played.start()
            if playing:
                self.keep_cursor()
            self._player.start() if playing else self._player.stop()
            self.playing_changed.emit(playing)

    @property
    def _duration_s(self) -> float:
        return self._session.recording.duration_s if self._session.recording else 0

    def _show(self, time_s: float, lead_in_s: float) -> None:
        start_s = time_s - lead_in_s
        self.go_to(round(start_s) if self.page_s >= 5 else start_s)
        if self._carry:
            self.put_cursor(time_s)

    def _advance(self) -> None:
        # After a stall, go on from where the reader was; never by more than half a page.
        by_s = min(self._played.restart() / 1000 * self.play_speed, self.page_s / 2)
        if self._carry and self.carried:
            self._carry(by_s)
            if self.cursor_s > self._duration_s - 1e-6:
                self.play(False)
            return
        self.move(by_s)
        if self.start_s >= self._clamped(math.inf):
            self.play(False)

    def _clamped(self, start_s: float) -> float:
        last_s = self._duration_s - self.page_s
        return max(min(start_s, math.ceil(last_s) if self.page_s >= 2 else last_s), 0.0)

    def _place(self, start_s: float) -> None:
        self.start_s, self._placed_page_s = self._clamped(start_s), self.page_s
        self.changed.emit()

    def _rescale(self) -> None:
        """A video keeps its moment when the page becomes longer or shorter."""
        time_s = self.start_s + self.cursor_share * self._placed_page_s
        self._place(self.start_s)
        if self._carry:
            self.put_cursor(time_s)

    def _resume(self) -> None:
        self._place(self._session.opened.position_s if self._session.opened else 0)
