"""The whole recording at a glance: score, events, gaps, what has been read, and the page."""

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import moment_text
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis, paint_gaps
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.primitives import GUTTER_PX, RIGHT, Frame, pen, small_text, text
from ictoscope_app.drawing.theme import faded
from ictoscope_app.drawing.timeline import column_edges_s, column_rects, paint_columns, paint_score
from ictoscope_app.state.workbench import Workbench

_TOP_PX, _SCORE_PX, _EVENTS_PX, _SEEN_PX = 5, 26, 22, 4
_RIGHT_PX = 10
# Where in the events strip each look lies, as its top and height.
_PLACES = {
    Look.MARKER: (1, 3),
    Look.NOTE: (1, 6),
    Look.REJECTED: (13, 3),
    Look.CANDIDATE: (9, 10),
    Look.CONFIRMED: (7, 14),
}


class Overview(QWidget):
    pointed = Signal(str)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(mouseTracking=True, accessibleName="Overview of the whole recording")
        self._bench = bench
        self._backdrop: QPixmap | None = None  # all that a page turn or an edit leaves as it is
        self._events: QPixmap | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        bench.display.page_changed.connect(self.update)
        for signal in (
            bench.session.replaced,
            bench.detections.events_changed,
            bench.preferences.changed,
        ):
            signal.connect(self._redraw)
        for signal in (
            bench.session.markers_changed,
            bench.queue.reset,
            bench.queue.answers_changed,
        ):
            signal.connect(self._redraw_events)
        self._redraw()

    def frame(self) -> Frame | None:
        if not (recording := self._bench.session.recording):
            return None
        rect = QRectF(self.rect()).adjusted(GUTTER_PX, _TOP_PX, -_RIGHT_PX, -AXIS_PX)
        return Frame(rect, Span(0, recording.duration_s))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        bench, frame, recording = self._bench, self.frame(), self._bench.session.recording
        with QPainter(self) as painter:
            if not (frame and recording):
                painter.fillRect(self.rect(), bench.theme.paper)
                return
            self._backdrop = self._backdrop or self._paint_backdrop(frame, recording)
            self._events = self._events or self._paint_events(frame, self._backdrop)
            painter.drawPixmap(0, 0, self._events)
            edges_s, strip = (
                column_edges_s(frame),
                frame.strip(frame.rect.bottom() - _SEEN_PX, _SEEN_PX),
            )
            for rect in column_rects(strip, bench.reading.seen.touched(edges_s[:-1], edges_s[1:])):
                painter.fillRect(rect, faded(bench.theme.accent, 0.55))
            page = frame.band(bench.viewport.span, least_px=3).intersected(frame.rect)
            painter.fillRect(page, faded(bench.theme.accent, 0.18))
            painter.setPen(pen(bench.theme.accent, 1.5))
            painter.drawRect(page.adjusted(0, -2, 0, 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        frame, recording = self.frame(), self._bench.session.recording
        if frame and recording:
            time_s = min(max(frame.time_s(event.position().x()), 0), recording.duration_s)
            self.pointed.emit(moment_text(recording, time_s))
            if event.buttons() & Qt.MouseButton.LeftButton:
                self._go_to(frame, time_s, snap=event.type() == QEvent.Type.MouseButtonPress)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def _go_to(self, frame: Frame, time_s: float, *, snap: bool) -> None:
        """In a day's overview an event is narrower than a pixel, so a click near one means it."""
        bench, reach_s = self._bench, 3 / frame.px_per_s
        near = Span(time_s - reach_s, time_s + reach_s)
        if snap and 2 * reach_s > bench.viewport.page_s:
            if positions := bench.queue.positions_in(near):
                starts_s = bench.queue.candidates.starts_s
                bench.queue.choose(min(positions, key=lambda p: abs(starts_s[p] - time_s)))
                return
            if marks := bench.annotations.touching(near):
                bench.viewport.show_onset(
                    min((m.start_s for m in marks), key=lambda t: abs(t - time_s))
                )
                return
        bench.viewport.centre_on(time_s)

    def _redraw(self) -> None:
        self.setFixedHeight(_TOP_PX + self._score_px + _EVENTS_PX + _SEEN_PX + AXIS_PX)
        self._backdrop = None
        self._redraw_events()

    def _redraw_events(self) -> None:
        self._events = None
        self.update()

    @property
    def _score_px(self) -> int:
        now = self._bench.preferences.now
        return _SCORE_PX if "score" in now.trends and not now.blind else 0

    def _paint_backdrop(self, frame: Frame, recording: Recording) -> QPixmap:
        theme, detections = self._bench.theme, self._bench.detections
        pixmap = QPixmap(self.size() * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        pixmap.fill(theme.paper)
        with QPainter(pixmap) as painter:
            painter.setFont(self.font())
            painter.fillRect(QRectF(0, 0, self.width(), 1), theme.rule)
            paint_gaps(painter, frame, recording, theme)
            strip = frame.strip(frame.rect.top(), self._score_px)
            with small_text(painter):
                text(painter, _events_strip(frame).gutter(), "events", theme.faint_ink, RIGHT)
                if self._score_px:
                    text(painter, strip.gutter(), "score", theme.faint_ink, RIGHT)
            if self._score_px and (scores := detections.scores.get("candidates")):
                paint_score(painter, strip, scores, detections.threshold, theme)
            paint_axis(painter, frame.strip(frame.rect.bottom(), AXIS_PX), recording, theme)
        return pixmap

    def _paint_events(self, frame: Frame, backdrop: QPixmap) -> QPixmap:
        bench, pixmap, edges_s = self._bench, backdrop.copy(), column_edges_s(frame)
        starts_s, ends_s, groups = edges_s[:-1], edges_s[1:], bench.annotations.groups
        with QPainter(pixmap) as painter:
            for look, (top, height) in _PLACES.items():
                if look is Look.MARKER:
                    columns = bench.session.markers.touched(starts_s, ends_s)
                elif look is Look.CANDIDATE:
                    columns = bench.queue.open_between(starts_s, ends_s)
                else:
                    columns = groups[look, True].touched(starts_s, ends_s)
                    columns |= groups[look, False].touched(starts_s, ends_s)
                strip = frame.strip(_events_strip(frame).rect.top() + top, height)
                colour = colour_of(look, bench.theme)
                paint_columns(painter, strip, columns, colour, hollow=look is Look.CANDIDATE)
        return pixmap


def _events_strip(frame: Frame) -> Frame:
    return frame.strip(frame.rect.bottom() - _SEEN_PX - _EVENTS_PX, _EVENTS_PX)
