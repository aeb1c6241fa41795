"""Small plots that zoom, and say what lies under the mouse. This module imports pyqtgraph."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Signal
from PySide6.QtGui import QMouseEvent

from ictoscope.arrays import Floats
from ictoscope.recording.page import round_up
from ictoscope_app.drawing.theme import Theme
from ictoscope_app.views.widgets.plots import PlotView, pg

ZOOMING = "The wheel zooms, a drag moves, and a double click shows the whole again."
_NEAR_PX = 12


class ProbedPlots(PlotView):
    pointed = Signal(str)  # what `reading` gives; empty when the mouse leaves

    def __init__(self, theme: Theme, accessible_name: str) -> None:
        super().__init__(theme, accessible_name)
        self._frames: dict[pg.PlotItem, QRectF] = {}

    def reading(self, plot: pg.PlotItem, point: QPointF) -> str:
        """What lies at a point, which is in the plot's own units."""
        raise NotImplementedError

    def frame(
        self, plot: pg.PlotItem, area: QRectF, least: tuple[float, float], beyond: float = 0
    ) -> None:
        """Show `area`. The plot zooms in to the size `least`, and out to `beyond` on each side."""
        self._frames[plot] = area
        plot.setLimits(
            xMin=area.left() - beyond,
            xMax=area.right() + beyond,
            yMin=area.top() - beyond,
            yMax=area.bottom() + beyond,
            minXRange=least[0],
            minYRange=least[1],
        )
        plot.setRange(area, padding=0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = self.mapToScene(event.position().toPoint())
        under = (p for p in self._frames if p.vb.mapRectToScene(p.vb.rect()).contains(point))
        plot = next(under, None)
        self.pointed.emit(self.reading(plot, plot.vb.mapSceneToView(point)) if plot else "")

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        for plot, area in self._frames.items():
            plot.setRange(area, padding=0)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.pointed.emit("")


class RoundAxis(pg.AxisItem):  # type: ignore[misc]
    """Few ticks, at round numbers. On a small plot, pyqtgraph's own crowd or go unlabelled."""

    def __init__(
        self, side: str, unit: str = "", *, logarithmic: bool = False, gap_px: float = 40
    ) -> None:
        """With `logarithmic`, what is plotted is the logarithm of what the ticks say."""
        super().__init__(side, maxTickLength=-3)
        self._unit, self._logarithmic, self._gap_px = unit, logarithmic, gap_px
        self.setStyle(hideOverlappingLabels=False, tickTextOffset=2, tickAlpha=255)

    def tickValues(  # noqa: N802
        self, low: float, high: float, size_px: float
    ) -> list[tuple[float, list[float]]]:
        if not (size_px > 0 and high > low):
            return []
        gap = self._gap_px * (high - low) / size_px
        if not self._logarithmic:
            return [(gap, _multiples(low, high, round_up(gap)))]
        if gap > 0.5:
            return [(gap, _multiples(low, high, math.ceil(gap)))]
        if high - low < 0.5:  # so close that it is all but linear
            values = _multiples(10**low, 10**high, round_up(10**high - 10 ** (high - gap)))
        else:
            firsts = (1, 3) if gap > 0.3 else (1, 2, 5)
            values = [f * 10.0**e for e in range(math.floor(low), math.ceil(high)) for f in firsts]
        return [(gap, [at for at in map(math.log10, values) if low <= at <= high])]

    def tickStrings(self, values: Sequence[float], *_: float) -> list[str]:  # noqa: N802
        numbers = (10**value if self._logarithmic else value for value in values)
        return [f"{number:g}{self._unit}".replace("-", "−") for number in numbers]


def nearest(plot: pg.PlotItem, points: Floats, point: QPointF) -> int | None:
    """Which of `points`, (points, 2), the mouse is on, if any. NaN is nowhere."""
    away = (points - (point.x(), point.y())) / plot.vb.viewPixelSize()
    away_px = np.nan_to_num(np.hypot(*away.T), nan=np.inf)
    return int(away_px.argmin()) if (away_px <= _NEAR_PX).any() else None


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
