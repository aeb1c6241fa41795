"""The band lanes under the traces."""

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from ictoscope.features.wavelets import BANDS, Band
from ictoscope.recording.clock import clock_text
from ictoscope.span import Span
from ictoscope_app.drawing.lanes import LANE_PX, paint_lanes
from ictoscope_app.drawing.primitives import GUTTER_PX, PLOT_X, Frame
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import tooltip


class LaneView(QWidget):
    pointed = Signal(str)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(mouseTracking=True, accessibleName="Band lanes")
        self._bench, self._has_page = bench, False
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        bench.display.page_changed.connect(self._page_changed)
        bench.detections.scores_changed.connect(self.update)
        bench.detections.worker.busy_changed.connect(lambda _: self.update())
        bench.preferences.changed.connect(self._fit)
        self._fit()

    @property
    def bands(self) -> list[Band]:
        now = self._bench.preferences.now
        return [band for band in BANDS if band.name not in now.hidden_bands and not now.blind]

    def frame(self) -> Frame | None:
        page = self._bench.display.page
        rect = QRectF(GUTTER_PX, 0, self.width() - GUTTER_PX, len(self.bands) * LANE_PX)
        return Frame(rect, page.span) if page else None

    def paintEvent(self, event: QPaintEvent) -> None:
        bench, frame = self._bench, self.frame()
        detections, recording = bench.detections, bench.session.recording
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), bench.theme.paper)
            if frame and recording:
                waiting = "Detecting…" if detections.running else "Not analysed"
                unscored = detections.refusals.get("lanes", waiting)
                scores = detections.scores.get("lanes")
                names = event.rect().left() < PLOT_X
                paint_lanes(
                    painter,
                    frame,
                    recording,
                    scores,
                    self.bands,
                    bench.theme,
                    unscored,
                    names=names,
                )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if frame := self.frame():
            self._bench.viewport.point_at((event.position().x() - GUTTER_PX) / frame.rect.width())
        self.pointed.emit(self._readout(event.position().toPoint()))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(self._readout(event.pos())), self)
            return True
        return super().event(event)

    def _readout(self, position: QPoint) -> str:
        frame, recording = self.frame(), self._bench.session.recording
        if not (frame and recording and 0 <= position.y() < len(self.bands) * LANE_PX):
            return ""
        band = self.bands[position.y() // LANE_PX]
        named = f"{band.name}, {band.low_hz:g}–{band.high_hz:g} Hz"
        if position.x() < GUTTER_PX:
            return f"{named}: a bar rises as the band’s seizure score passes 0.5"
        time_s, scores = frame.time_s(position.x()), self._bench.detections.scores.get("lanes")
        stretch = next(scores.within(Span(time_s, time_s + 1e-3)), None) if scores else None
        score = "no score"
        if scores and stretch and band.name in scores.track_names:
            score = f"score {stretch.tracks[0, scores.track_names.index(band.name)]:.2f}"
        return f"{clock_text(recording, time_s, 1)}   {named}   {score}"

    def _page_changed(self) -> None:
        had_page, self._has_page = self._has_page, self._bench.display.page is not None
        self.update(self.rect().adjusted(PLOT_X if had_page == self._has_page else 0, 0, 0, 0))

    def _fit(self) -> None:
        self.setFixedHeight(len(self.bands) * LANE_PX + 4 if self.bands else 0)
        self.update()
