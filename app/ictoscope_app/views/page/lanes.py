"""The band lanes under the traces."""

from statistics import median

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from ictoscope.analysis.scores import Scores
from ictoscope.features.wavelets import Band
from ictoscope.findings.bands.marks import rhythms_at
from ictoscope.recording.clock import clock_text
from ictoscope.span import Span
from ictoscope.wording import listed
from ictoscope_app.drawing.lanes import LANE_PX, lanes_of, paint_lanes
from ictoscope_app.drawing.primitives import GUTTER_PX, PLOT_X, Frame
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import tooltip

_MARKED = "rhythms that stand out, on the left above the line and on the right below it"
_SCORED = "a bar grows as the model’s score for the band passes 0.5"


class LaneView(QWidget):
    pointed = Signal(str)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(mouseTracking=True, accessibleName="Band lanes")
        self._bench = bench
        self._named: object = None  # what the gutter shows, which a page turn need not redraw
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        bench.display.page_changed.connect(self._page_changed)
        bench.detections.scores_changed.connect(self.update)
        bench.preferences.changed.connect(self._fit)
        self._fit()

    @property
    def bands(self) -> list[Band]:
        return self._bench.display.bands

    @property
    def band_scores(self) -> Scores | None:
        scores = self._bench.detections.scores
        return scores if scores and scores.track_kind == "bands" else None

    def frame(self) -> Frame | None:
        page = self._bench.display.page
        rect = QRectF(GUTTER_PX, 0, self.width() - GUTTER_PX, len(self.bands) * LANE_PX)
        return Frame(rect, page.span) if page else None

    def paintEvent(self, event: QPaintEvent) -> None:
        bench, frame = self._bench, self.frame()
        drawn, recording = bench.display.drawn, bench.session.recording
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), bench.theme.paper)
            if frame and drawn and recording:
                lanes = lanes_of(recording, drawn.page, drawn.marked, self.band_scores)
                names = event.rect().left() < PLOT_X
                paint_lanes(painter, frame, recording, lanes, self.bands, bench.theme, names=names)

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
        scores, time_s = self.band_scores, frame.time_s(position.x())
        if position.x() < GUTTER_PX:
            return f"{named}: {_SCORED if scores else _MARKED}"
        found = _score(scores, band, time_s) if scores else self._rhythm(band, time_s)
        return f"{clock_text(recording, time_s, 1)}   {named}   {found}"

    def _rhythm(self, band: Band, time_s: float) -> str:
        drawn = self._bench.display.drawn
        found = rhythms_at(drawn.marked, time_s) if drawn else []
        if not (hz := {row.label: hz for row, own, hz in found if own == band.name}):
            return "nothing stands out"
        return f"{median(hz.values()):.1f} Hz in {listed(list(hz))}"

    def _page_changed(self) -> None:
        page = self._bench.display.page
        before, self._named = self._named, page and page.rows
        self.update(self.rect().adjusted(PLOT_X if before == self._named else 0, 0, 0, 0))

    def _fit(self) -> None:
        self.setFixedHeight(len(self.bands) * LANE_PX + 4 if self.bands else 0)
        self.update()


def _score(scores: Scores, band: Band, time_s: float) -> str:
    stretch = next(scores.within(Span(time_s, time_s + 1e-3)), None)
    if not (stretch and band.name in scores.track_names):
        return "no score"
    return f"score {stretch.tracks[0, scores.track_names.index(band.name)]:.2f}"
