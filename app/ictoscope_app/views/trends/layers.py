"""What runs through all rows of the trend panel: seizures and gaps."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush

from ictoscope.arrays import Floats
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trends.parts import Bars
from ictoscope_app.views.trends.strips import event_columns
from ictoscope_app.views.widgets.plots import PlotView, pg, thin_pen

_MOST_PAUSES = 0.05  # of the columns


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
        self._hatching = [Bars(before, theme.panel, thin_pen(theme.rule)), Bars(before, hatch)]

    def place(self, rect: QRectF) -> None:
        for box in self.boxes:
            box.setGeometry(rect)

    def find_gaps(self) -> None:
        recording = self._bench.session.recording
        self._gaps = SpanIndex(recording.gaps if recording else (), lambda gap: gap)

    def draw(self, edges_s: Floats) -> None:
        for look, bars in self._tints.items():
            bars.on_columns(edges_s, event_columns(self._bench, look, edges_s), least=1)
        shares = self._gaps.covered_s(edges_s[:-1], edges_s[1:]) / np.diff(edges_s)
        touched, mostly = shares > 1e-6, shares > 0.5
        # A pause shorter than a column is shown too, unless there are enough to hide the trends.
        columns = touched if (touched & ~mostly).mean() < _MOST_PAUSES else mostly
        for bars in self._hatching:
            bars.on_columns(edges_s, columns, -0.01, 1.01, least=1)
