"""What every pyqtgraph plot stands on: our colours and type, and none of pyqtgraph's own controls.

Importing pyqtgraph takes long enough to delay the first page, so import this module, and any that
uses it, only when a plot is first shown. Take `pg` from here, where it is bound to PySide6.
"""

from typing import Any

from ictoscope_app.drawing.primitives import SMALL_PX

# pyqtgraph binds to the Qt that is already imported.
import PySide6.QtWidgets  # noqa: F401  # isort: skip
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPen, QWheelEvent

from ictoscope_app.drawing.colour_map import STOPS
from ictoscope_app.drawing.theme import Theme

__all__ = ["PlotView", "pg", "power_colours", "thin_pen"]

_SIDES = ("left", "right", "top", "bottom")


class PlotView(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """A grid of plots. Give it a parent, and Qt deletes it with that; never call its `close`."""

    def __init__(self, theme: Theme, accessible_name: str) -> None:
        super().__init__()
        self.theme = theme
        self._plots: list[pg.PlotItem] = []
        self.setAccessibleName(accessible_name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # keys stay with the page
        self.ci.setContentsMargins(0, 0, 0, 0)
        self.ci.setSpacing(4)
        self.setBackground(theme.paper)

    @property
    def small_font(self) -> QFont:
        font: QFont = self.font()
        font.setPixelSize(SMALL_PX)
        return font

    def add_plot(
        self, row: int, column: int = 0, *, zoomable: bool = False, **options: Any
    ) -> pg.PlotItem:
        """`options` go to `GraphicsLayout.addPlot`, such as `colspan`, `viewBox` or `axisItems`."""
        plot = self.ci.addPlot(row, column, enableMenu=False, **options)
        plot.hideButtons()
        plot.setMouseEnabled(zoomable, zoomable)
        for side in _SIDES:
            plot.getAxis(side).enableAutoSIPrefix(False)
            plot.getAxis(side).setStyle(tickFont=self.small_font)
            plot.getAxis(side).label.setFont(self.small_font)
        self._plots.append(plot)
        self._colour(plot)
        return plot

    def clear_plots(self) -> None:
        self.ci.clear()
        for plot in self._plots:  # or the garbage collector would, in whichever thread it ran
            plot.deleteLater()
        self._plots.clear()

    def set_theme(self, theme: Theme) -> None:
        """Colours the ground and the axes. What was drawn in the plots is its owner's to redraw."""
        self.theme = theme
        self.setBackground(theme.paper)
        for plot in self._plots:
            self._colour(plot)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Where nothing zooms, the wheel scrolls whatever holds the plots."""
        if any(any(plot.vb.mouseEnabled()) for plot in self._plots):
            super().wheelEvent(event)
        else:
            event.ignore()

    def _colour(self, plot: pg.PlotItem) -> None:
        for side in _SIDES:
            plot.getAxis(side).setPen(thin_pen(self.theme.rule))
            plot.getAxis(side).setTextPen(thin_pen(self.theme.faint_ink))


def thin_pen(colour: QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Its width is in pixels at any zoom. One wider than 1 is many times slower to draw."""
    pen = QPen(colour, width, style)
    pen.setCosmetic(True)
    return pen


def power_colours() -> pg.ColorMap:
    """The colours of every spectrogram, from weak to strong."""
    return pg.ColorMap(None, [QColor(stop) for stop in STOPS])
