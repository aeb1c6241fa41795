"""Which stretch of the recording the trend panel shows."""

from PySide6.QtCore import QObject, Signal

from ictoscope.span import Span
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.session import Session

_SHORTEST_S = 60


class TrendZoom(QObject):
    """It moves along when the page is turned out of it."""

    changed = Signal()

    def __init__(self, parent: QObject, session: Session, display: Display) -> None:
        super().__init__(parent)
        self._session, self._display = session, display
        self._part: Span | None = None  # None is the whole, however it grows
        self._followed_s: float | None = None
        session.replaced.connect(self.show_whole)
        display.page_changed.connect(self._follow_page)

    @property
    def zoomed(self) -> bool:
        return self._part is not None

    @property
    def span(self) -> Span:
        return self._part or Span(0, self._duration_s or 1)

    @property
    def page_middle_s(self) -> float | None:
        if not (page := self._display.page):
            return None
        return (page.span.start_s + min(page.span.end_s, self._duration_s)) / 2

    def show_whole(self) -> None:
        self._show(0, self._duration_s)

    def scale(self, factor: float, about_s: float) -> None:
        """Show `factor` times as much, with `about_s` staying in its place."""
        span = self.span
        length_s = max(span.duration_s * factor, _SHORTEST_S)
        self._show(about_s - (about_s - span.start_s) * length_s / span.duration_s, length_s)

    def scale_around_page(self, factor: float) -> None:
        """Or around its own middle, once it has been moved away from the page."""
        span, middle_s = self.span, self.page_middle_s
        if middle_s is None or not span.start_s <= middle_s <= span.end_s:
            middle_s = span.start_s + span.duration_s / 2
        length_s = max(span.duration_s * factor, _SHORTEST_S)
        self._show(middle_s - length_s / 2, length_s)

    def move(self, shares: float) -> None:
        """By so many of its own lengths."""
        span = self.span
        self._show(span.start_s + shares * span.duration_s, span.duration_s)

    @property
    def _duration_s(self) -> float:
        return self._session.recording.duration_s if self._session.recording else 0.0

    def _show(self, start_s: float, length_s: float) -> None:
        spare_s = self._duration_s - length_s
        start_s = min(max(start_s, 0), spare_s)
        part = Span(start_s, start_s + length_s) if spare_s > 1e-6 else None
        if part != self._part:
            self._part = part
            self.changed.emit()

    def _follow_page(self) -> None:
        span, middle_s = self.span, self.page_middle_s
        turned, self._followed_s = middle_s != self._followed_s, middle_s
        if turned and middle_s is not None and not span.start_s <= middle_s <= span.end_s:
            self._show(middle_s - span.duration_s / 2, span.duration_s)
