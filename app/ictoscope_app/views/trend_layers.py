"""What runs through all rows of the trend panel: seizures, gaps, the page and the pointer."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush

from ictoscope.arrays import Floats
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plots import PlotView, pg, thin_pen
from ictoscope_app.views.trend_parts import Bars
from ictoscope_app.views.trend_strips import event_columns

_LEAST_PAGE_PX = 3


class Layers:
    """One behind the rows, where a tint changes no colour of a spectrogram, and one before them."""

    def __init__(self, view: PlotView, bench: Workbench) -> None:
        self._bench, theme = bench, view.theme
        self.boxes = behind, before = [pg.ViewBox(enableMenu=False) for _ in range(2)]
        for box, depth in zip(self.boxes, (-1000, 1000), strict=True):
            view.scene().addItem(box)
            box.setZValue(depth)
            box.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)
        self._tints = {
            look: Bars(behind, faded(colour_of(look, theme), 0.13))
            for look in (Look.CANDIDATE, Look.CONFIRMED)
        }
        self._gaps = SpanIndex[Span]([], lambda gap: gap)
        hatch = QBrush(theme.rule, Qt.BrushStyle.BDiagPattern)
        self.gaps = [Bars(before, theme.panel, thin_pen(theme.rule)), Bars(before, hatch)]
        # A halo sets the page off from a spectrogram.
        self._halo = Bars(before, QBrush(), thin_pen(theme.paper, 3))
        self.page = Bars(before, faded(theme.accent, 0.1), thin_pen(theme.accent))
        self.pointer = pg.InfiniteLine(pen=thin_pen(theme.faint_ink, 1, Qt.PenStyle.DashLine))
        self.pointer.hide()
        before.addItem(self.pointer, ignoreBounds=True)

    def place(self, rect: QRectF) -> None:
        for box in self.boxes:
            box.setGeometry(rect)

    def find_gaps(self) -> None:
        recording = self._bench.session.recording
        self._gaps = SpanIndex(recording.gaps if recording else (), lambda gap: gap)

    def draw(self, edges_s: Floats) -> None:
        for look, bars in self._tints.items():
            bars.on_columns(edges_s, event_columns(self._bench, look, edges_s), least=1)
        # Only columns that are mostly gap, or many short pauses would hide a whole day.
        mostly = self._gaps.covered_s(edges_s[:-1], edges_s[1:]) > np.diff(edges_s) / 2
        for bars in self.gaps:
            bars.on_columns(edges_s, mostly, -0.01, 1.01, least=1)

    def draw_page(self, column_s: float) -> None:
        if not (page := self._bench.display.page):
            return
        spare_s = max(_LEAST_PAGE_PX * column_s - page.span.duration_s, 0) / 2
        start_s, end_s = np.array([[page.span.start_s - spare_s], [page.span.end_s + spare_s]])
        for bars in (self._halo, self.page):
            bars.over(start_s, end_s, -0.02, 1.02)
