"""The whole recording at a glance: spectrograms, score, events, what was read, and the page."""

from typing import ClassVar

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import moment_text
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis, paint_gaps
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.primitives import CENTRE, GUTTER_PX, Frame, pen, small_text, text
from ictoscope_app.drawing.scales import SCALE_PX, paint_level, paint_scale
from ictoscope_app.drawing.theme import faded
from ictoscope_app.drawing.timeline import column_edges_s, column_rects, paint_columns, paint_score
from ictoscope_app.drawing.trends import HEIGHTS_PX, paint_name, paint_trend, spectrogram_place
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trends.readout import power_readout, readout
from ictoscope_app.views.trends.strips import (
    EVENT_PLACES,
    EVENTS_PX,
    STRIPS,
    chosen,
    event_columns,
    go_to_click,
)

_TOP_PX, _BETWEEN_PX, _SEEN_PX = 5, 4, 4


class Overview(QWidget):
    # The trends that it has room for. The others need the trend panel.
    HEIGHTS_PX: ClassVar = {"spectrogram": HEIGHTS_PX["spectrogram"], "score": 26}
    pointed = Signal(str)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(mouseTracking=True, accessibleName="Overview of the whole recording")
        self._bench = bench
        # Each strip is kept as a picture, so that a page turn or an edit repaints few or none.
        self._pictures: dict[str, QPixmap] = {}
        self._page = QRectF()  # where the page was last marked
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        bench.display.page_changed.connect(self._page_changed)
        bench.session.replaced.connect(self._redraw)
        bench.session.grown.connect(self._redraw)
        bench.preferences.changed.connect(self._preferences_changed)
        bench.trends.changed.connect(lambda: self._forget("spectrogram"))
        bench.trends.zoom.changed.connect(self.update)
        bench.detections.events_changed.connect(lambda: self._forget("score"))
        bench.queue.reset.connect(lambda: self._forget("events"))
        self._redraw()

    def frame(self) -> Frame | None:
        if not (recording := self._bench.session.recording):
            return None
        rect = QRectF(self.rect()).adjusted(GUTTER_PX, _TOP_PX, -SCALE_PX, -AXIS_PX)
        return Frame(rect, Span(0, recording.duration_s))

    def strip_frames(self) -> dict[str, Frame]:
        """Where each strip lies, from the top."""
        if not (frame := self.frame()):
            return {}
        frames, top = {}, frame.rect.top()
        for name, height in self._heights_px().items():
            frames[name] = frame.strip(top, height)
            top += height + _BETWEEN_PX
        return frames

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        bench, frame, recording = self._bench, self.frame(), self._bench.session.recording
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), bench.theme.paper)
            if not (frame and recording):
                return
            painter.fillRect(QRectF(0, 0, self.width(), 1), bench.theme.rule)
            axis = frame.strip(frame.rect.bottom(), AXIS_PX)
            for name, strip in {"axis": axis, **self.strip_frames()}.items():
                picture = self._pictures.get(name)
                if not picture or picture.devicePixelRatio() != self.devicePixelRatioF():
                    picture = self._pictures[name] = self._picture(name, strip, recording)
                painter.drawPixmap(0, round(strip.rect.top()), picture)
            edges_s = column_edges_s(frame)
            strip = frame.strip(frame.rect.bottom() - _SEEN_PX, _SEEN_PX)
            for rect in column_rects(strip, bench.reading.seen.touched(edges_s[:-1], edges_s[1:])):
                painter.fillRect(rect, faded(bench.theme.accent, 0.55))
            if bench.preferences.now.trend_panel and bench.trends.zoom.zoomed:
                zoomed = frame.band(bench.trends.zoom.span, least_px=7)
                painter.fillRect(zoomed, faded(bench.theme.ink, 0.1))
                painter.setPen(pen(bench.theme.faint_ink))
                painter.drawRect(zoomed.adjusted(0, -4, 0, 0))
            page = self._page_in(frame)
            painter.fillRect(page, faded(bench.theme.accent, 0.18))
            if busy := self.strip_frames().get("spectrogram"):  # a halo sets the page off
                painter.setPen(pen(bench.theme.paper, 3))
                painter.drawRect(page.intersected(busy.rect))
            painter.setPen(pen(bench.theme.accent, 1.5))
            painter.drawRect(page.adjusted(0, -2, 0, 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        frame, recording = self.frame(), self._bench.session.recording
        if frame and recording:
            time_s = min(max(frame.time_s(event.position().x()), 0), recording.duration_s)
            words = self._readout(event.position())
            self.pointed.emit(f"{moment_text(recording, time_s)}   {words}".strip())
            if event.button() == Qt.MouseButton.LeftButton:
                go_to_click(self._bench, time_s, frame.px_per_s)
            elif event.buttons() & Qt.MouseButton.LeftButton:
                self._bench.viewport.centre_on(time_s)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def _page_in(self, frame: Frame) -> QRectF:
        page = self._bench.display.page
        return frame.band(page.span, least_px=3).intersected(frame.rect) if page else QRectF()

    def _page_changed(self) -> None:
        before, frame = self._page, self.frame()
        self._page = self._page_in(frame) if frame else QRectF()
        for page in (before, self._page):
            self.update(round(page.left()) - 4, 0, round(page.width()) + 8, self.height())

    def _readout(self, point: QPointF) -> str:
        """The value at a point of a strip or, beside it, what the strip means."""
        for name, strip in self.strip_frames().items():
            rect, trends = strip.rect, self._bench.trends.trends
            if name not in STRIPS or not rect.top() <= point.y() < rect.bottom():
                continue
            if not rect.left() <= point.x() < rect.right():
                return f"{STRIPS[name].meaning}. T opens the trend panel."
            column = Span(strip.time_s(point.x()), strip.time_s(point.x() + 0.99))
            if name == "score":
                return readout(self._bench, name, column, None)
            if trends:
                return power_readout(trends, column, *spectrogram_place(strip, trends, point.y()))
        return ""

    def _heights_px(self) -> dict[str, int]:
        """Below the trend panel it needs only the events."""
        now = self._bench.preferences.now
        names = [] if now.trend_panel else [name for name in chosen(now) if name in self.HEIGHTS_PX]
        return {name: self.HEIGHTS_PX[name] for name in names} | {"events": EVENTS_PX}

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if names & {"trends", "trend_panel", "blind", "theme"}:
            self._redraw()

    def _redraw(self) -> None:
        strips_px = sum(height + _BETWEEN_PX for height in self._heights_px().values())
        self.setFixedHeight(_TOP_PX + strips_px - _BETWEEN_PX + _SEEN_PX + AXIS_PX)
        self._pictures.clear()
        self._page_changed()
        self.update()

    def _forget(self, name: str) -> None:
        self._pictures.pop(name, None)
        self.update()

    def _picture(self, name: str, strip: Frame, recording: Recording) -> QPixmap:
        theme, ratio = self._bench.theme, self.devicePixelRatioF()
        pixmap = QPixmap(QSize(self.width(), round(strip.rect.height()) + 1) * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(theme.paper)
        strip = strip.strip(0, strip.rect.height())
        with QPainter(pixmap) as painter:
            painter.setFont(self.font())
            if name == "axis":
                paint_axis(painter, strip, recording, theme)
            elif name == "events":
                self._paint_events(painter, strip, recording)
            elif name == "score":
                self._paint_score(painter, strip, recording)
            else:
                self._paint_spectrogram(painter, strip, recording)
        return pixmap

    def _paint_spectrogram(self, painter: QPainter, frame: Frame, recording: Recording) -> None:
        state, theme = self._bench.trends, self._bench.theme
        if state.trends:
            paint_trend(painter, frame, "spectrogram", state.trends, theme)
            paint_gaps(painter, frame, recording, theme)  # bins may reach into them
            return
        paint_name(painter, frame, "spectrogram", theme)
        painter.fillRect(frame.rect, theme.panel)
        with small_text(painter):
            text(painter, frame.rect, state.why_none, theme.faint_ink, CENTRE)

    def _paint_score(self, painter: QPainter, frame: Frame, recording: Recording) -> None:
        detections, theme = self._bench.detections, self._bench.theme
        paint_gaps(painter, frame, recording, theme)
        paint_name(painter, frame, "score", theme)
        paint_level(painter, frame, 0, theme.grid)
        paint_scale(painter, frame, [(1, "1"), (0, "0")], theme)
        if scores := detections.scores:
            paint_score(painter, frame, scores, detections.threshold, theme)

    def _paint_events(self, painter: QPainter, frame: Frame, recording: Recording) -> None:
        bench, edges_s = self._bench, column_edges_s(frame)
        paint_name(painter, frame, "events", bench.theme)
        paint_gaps(painter, frame, recording, bench.theme)
        for look, (top, height) in EVENT_PLACES.items():
            strip, colour = frame.strip(top, height), colour_of(look, bench.theme)
            columns = event_columns(bench, look, edges_s)
            paint_columns(painter, strip, columns, colour, hollow=look is Look.CANDIDATE)
