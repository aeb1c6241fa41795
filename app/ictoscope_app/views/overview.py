"""The whole recording at a glance: trends, events, gaps, what has been read, and the page."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import moment_text
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis, paint_gaps
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.primitives import GUTTER_PX, Frame, pen
from ictoscope_app.drawing.scales import SCALE_PX
from ictoscope_app.drawing.theme import faded
from ictoscope_app.drawing.timeline import column_edges_s, column_rects, paint_columns
from ictoscope_app.drawing.trends import HEIGHTS_PX, paint_name
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trend_strips import STRIPS, TrendStrips

_TOP_PX, _BETWEEN_PX, _EVENTS_PX, _SEEN_PX = 5, 4, 22, 4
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
        self.strips = TrendStrips(bench)
        # Each strip is kept as a picture, so that a page turn or an edit repaints few or none.
        self._pictures: dict[str, QPixmap] = {}
        self._page = QRectF()  # where the page was last marked
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        bench.display.page_changed.connect(self._page_changed)
        bench.session.replaced.connect(self._redraw)
        bench.session.grown.connect(self._redraw)
        bench.preferences.changed.connect(self._preferences_changed)
        bench.trends.changed.connect(lambda: self._forget(*HEIGHTS_PX))
        bench.burden.changed.connect(lambda: self._forget("burden"))
        bench.detections.events_changed.connect(lambda: self._forget("score"))
        for signal in (
            bench.session.markers_changed,
            bench.queue.reset,
            bench.queue.answers_changed,
        ):
            signal.connect(lambda: self._forget("events"))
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
            edges_s, strip = (
                column_edges_s(frame),
                frame.strip(frame.rect.bottom() - _SEEN_PX, _SEEN_PX),
            )
            for rect in column_rects(strip, bench.reading.seen.touched(edges_s[:-1], edges_s[1:])):
                painter.fillRect(rect, faded(bench.theme.accent, 0.55))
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
            if event.buttons() & Qt.MouseButton.LeftButton:
                self._go_to(frame, time_s, snap=event.type() == QEvent.Type.MouseButtonPress)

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

    def _readout(self, point: QPointF) -> str:
        for name, strip in self.strip_frames().items():
            if name in STRIPS and strip.rect.top() <= point.y() < strip.rect.bottom():
                return self.strips.readout(strip, name, point)
        return ""

    def _heights_px(self) -> dict[str, int]:
        return {name: STRIPS[name].height_px for name in self.strips.shown} | {"events": _EVENTS_PX}

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if names & {"trends", "blind", "theme"}:
            self._redraw()

    def _redraw(self) -> None:
        strips_px = sum(height + _BETWEEN_PX for height in self._heights_px().values())
        self.setFixedHeight(_TOP_PX + strips_px - _BETWEEN_PX + _SEEN_PX + AXIS_PX)
        self._pictures.clear()
        self._page_changed()
        self.update()

    def _forget(self, *names: str) -> None:
        for name in names:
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
            else:
                self._paint_strip(painter, strip, name, recording)
        return pixmap

    def _paint_strip(
        self, painter: QPainter, frame: Frame, name: str, recording: Recording
    ) -> None:
        """Gaps cover values, whose bins may reach into them, but lie behind words."""
        trends, theme = self._bench.trends.trends, self._bench.theme
        paint_gaps(painter, frame, recording, theme)
        self.strips.paint(painter, frame, name)
        if trends and name in HEIGHTS_PX and (trends.paired or name != "asymmetry"):
            paint_gaps(painter, frame, recording, theme)

    def _paint_events(self, painter: QPainter, frame: Frame, recording: Recording) -> None:
        bench, edges_s = self._bench, column_edges_s(frame)
        starts_s, ends_s, groups = edges_s[:-1], edges_s[1:], bench.annotations.groups
        paint_name(painter, frame, "events", bench.theme)
        paint_gaps(painter, frame, recording, bench.theme)
        for look, (top, height) in _PLACES.items():
            if look is Look.MARKER:
                columns = bench.session.markers.touched(starts_s, ends_s)
            elif look is Look.CANDIDATE:
                columns = bench.queue.open_between(starts_s, ends_s)
            else:
                columns = groups[look, True].touched(starts_s, ends_s)
                columns |= groups[look, False].touched(starts_s, ends_s)
            strip, colour = frame.strip(top, height), colour_of(look, bench.theme)
            paint_columns(painter, strip, columns, colour, hollow=look is Look.CANDIDATE)
