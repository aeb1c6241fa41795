"""What the trend panel's rows are made of."""

import html
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPen
from PySide6.QtWidgets import QGraphicsTextItem

from ictoscope.arrays import Floats, Mask, runs
from ictoscope_app.drawing.primitives import GUTTER_PX
from ictoscope_app.drawing.theme import Theme
from ictoscope_app.drawing.trend_scales import side_colour
from ictoscope_app.views.widgets.plots import pg, thin_pen

Ticks = Sequence[tuple[float, str]]

_SPILL_PX = 3  # a name may reach into the space between two rows


class Bars(pg.BarGraphItem):  # type: ignore[misc]
    """Upright bars side by side. They draw many times faster than the area under a curve."""

    def __init__(
        self, holder: pg.PlotItem | pg.ViewBox, fill: QColor | QBrush, edge: QPen | None = None
    ) -> None:
        pen = edge or QPen(Qt.PenStyle.NoPen)
        super().__init__(x0=[], x1=[], y0=[], y1=[], pen=pen, brush=QBrush(fill))
        holder.addItem(self, ignoreBounds=True)

    def boundingRect(self) -> QRectF:  # noqa: N802
        """All of its plot. pyqtgraph's exact one would take a quarter of the time of a zoom."""
        return QRectF(self.viewRect() or QRectF())

    def between(self, edges_s: Floats, low: Floats, high: Floats) -> None:
        """One in each bin, except where either end is NaN."""
        known = ~np.isnan(low + high)
        self.setOpts(x0=edges_s[:-1][known], x1=edges_s[1:][known], y0=low[known], y1=high[known])

    def on_columns(
        self, edges_s: Floats, columns: Mask, low: float = 0, high: float = 1, least: int = 3
    ) -> None:
        """One for each run of true columns, of at least so many."""
        self.setVisible(bool(columns.any()))
        if not self.isVisible():
            return
        starts_s, ends_s = edges_s[runs(columns)].T
        spare_s = np.maximum(least * (edges_s[1] - edges_s[0]) - (ends_s - starts_s), 0) / 2
        self.setOpts(x0=starts_s - spare_s, x1=ends_s + spare_s, y0=low, y1=high)


class Name:
    """A row's title in the gutter and, where there is room, its sides in their colours."""

    def __init__(self, plot: pg.PlotItem, theme: Theme, title: str, groups: Sequence[str]) -> None:
        self._item, self._title, self._words = QGraphicsTextItem(plot), title, ""
        self._item.setFont(plot.getAxis("right").style["tickFont"])
        self._item.setDefaultTextColor(theme.faint_ink)
        self._item.document().setDocumentMargin(0)
        self._item.setTextWidth(GUTTER_PX - 8)
        self._sides = " ".join(
            f'<b style="color: {side_colour(group, theme).name()}">{html.escape(group[:12])}</b>'
            for group in groups
            if group != "all"
        )
        self._briefly = self._sides if [*groups] in (["left"], ["right"]) else title

    def say(self, words: str) -> None:
        if words != self._words:
            self._words = words
            self._item.setHtml(f'<div align="right">{words}</div>')

    def place(self, height: float) -> None:
        two_lines_px = 2 * QFontMetricsF(self._item.font()).height()
        both = self._sides and height >= two_lines_px - _SPILL_PX
        self.say(f"{self._title}<br>{self._sides}" if both else self._briefly or "&nbsp;")
        self._item.setPos(-GUTTER_PX, (height - self._item.boundingRect().height()) / 2)


class Row:
    """A plot with its scale on the right. Rows share the panel's height by their `weight`."""

    weight = 2

    def __init__(self, plot: pg.PlotItem, theme: Theme) -> None:
        self.plot, self.theme = plot, theme
        self._scale: object = None
        self.set_scale(0, 1, [])

    def set_scale(self, low: float, high: float, ticks: Ticks, if_room: Ticks = ()) -> None:
        if (scale := (low, high, ticks, if_room)) != self._scale:  # an axis is slow to redraw
            self._scale = scale
            self.plot.setYRange(low, high, padding=0)
            self.plot.getAxis("right").setTicks([list(ticks), list(if_room)])

    def add_level(self, value: float, colour: QColor) -> pg.InfiniteLine:
        line = pg.InfiniteLine(value, angle=0, pen=thin_pen(colour))
        self.plot.addItem(line, ignoreBounds=True)
        return line


class Note(Row):
    """Says why a trend is missing."""

    weight = 1

    def __init__(self, plot: pg.PlotItem, theme: Theme, words: str) -> None:
        super().__init__(plot, theme)
        self.words = pg.LabelItem(parent=plot.vb)
        self.words.item.setFont(plot.getAxis("right").style["tickFont"])
        self.words.item.setDefaultTextColor(theme.faint_ink)
        self.words.item.setPlainText(words)
        self.words.updateMin()
        self.words.anchor((0, 0.5), (0, 0.5))
