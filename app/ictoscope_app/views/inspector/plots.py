"""An event beside its background: its spectrogram, and each band's sigma against tau.

This module imports pyqtgraph, so import it only when there is something to plot.
"""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from ictoscope.arrays import Floats
from ictoscope.features.wavelets import BANDS
from ictoscope.findings.inspection import INSPECTED_HZ, Inspection
from ictoscope_app.drawing.colour_map import ColourScale, decibels
from ictoscope_app.drawing.scales import figure, signed
from ictoscope_app.drawing.theme import BAND_COLOURS, Theme, faded
from ictoscope_app.views.widgets.plots import pg, power_colours, thin_pen
from ictoscope_app.views.widgets.probed_plots import ProbedPlots, RoundAxis, nearest

_BIN_HZ = float(INSPECTED_HZ[1] - INSPECTED_HZ[0])
_AXIS_PX, _TITLE_PX = 17, 14
_MOST_SHRUNK = 100  # times, by zooming a scatter plot in


class Spectrogram(ProbedPlots):
    """Times count from the event's start. The event itself lies under a bar."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Spectrogram of the selected event")
        self._inspection: Inspection | None = None
        axes = {"bottom": RoundAxis("bottom", " s"), "left": RoundAxis("left", " Hz", gap_px=16)}
        self.plot = self.add_plot(0, zoomable=True, axisItems=axes)
        self.plot.getAxis("bottom").setHeight(_AXIS_PX)
        self.plot.getAxis("left").setWidth(38)
        self.image = pg.ImageItem(colorMap=power_colours())
        self.plot.addItem(self.image)
        self._edges = pg.LinearRegionItem(
            movable=False,
            brush=QColor(0, 0, 0, 0),
            pen=thin_pen(QColor("white"), 1, Qt.PenStyle.DashLine),
        )
        self._bar = pg.LinearRegionItem(movable=False, span=(0.95, 1), pen=pg.mkPen(None))
        for item in (self._edges, self._bar):
            self.plot.addItem(item)
        self._scale = self.add_plot(0, 1, axisItems={"right": RoundAxis("right", " dB", gap_px=16)})
        self._scale.showAxes((False, False, True, True), showValues=(False, False, True, False))
        self._scale.getAxis("bottom").setTicks([])  # it only keeps the bar as high as the plot
        self._scale.getAxis("bottom").setHeight(_AXIS_PX)
        self._scale.getAxis("right").setWidth(42)
        self._scale.setFixedWidth(50)
        self._colours = pg.ImageItem(np.linspace(0, 1, 128)[None], colorMap=power_colours())
        self._scale.addItem(self._colours)
        self.ci.setContentsMargins(0, 6, 0, 0)

    def show_inspection(self, inspection: Inspection, colour: QColor) -> None:
        self._bar.setBrush(colour)
        self._bar.update()
        if inspection is self._inspection:
            return
        self._inspection, scale = inspection, ColourScale.of(inspection.power)
        first_s = inspection.shown.start_s - inspection.span.start_s
        area = QRectF(
            first_s,
            INSPECTED_HZ[0] - _BIN_HZ / 2,
            inspection.shown.duration_s,
            len(INSPECTED_HZ) * _BIN_HZ,
        )
        self.image.setImage(decibels(inspection.power), levels=(scale.low_db, scale.high_db))
        self.image.setRect(area)
        for region in (self._edges, self._bar):
            region.setRegion((0, inspection.span.duration_s))
        self.frame(self.plot, area, least=(min(4, area.width()), 4))
        levels = QRectF(0, scale.low_db, 1, scale.high_db - scale.low_db)
        self._colours.setRect(levels)
        self._scale.setRange(levels, padding=0)

    def reading(self, plot: pg.PlotItem, point: QPointF) -> str:
        if plot is not self.plot or not self._inspection:
            return ""
        power, cell = self._inspection.power, self.image.mapFromView(point)
        column, row = np.clip([int(cell.x()), int(cell.y())], 0, np.subtract(power.shape, 1))
        level = float(decibels(power[column, row]))
        value = "no value" if math.isnan(level) else f"{signed(level)} dB"
        return f"{signed(point.x())} s from the start, {INSPECTED_HZ[row]:g} Hz: {value}"


class Scatters(ProbedPlots):
    """Three plots above two, and the key. A dot is a 2 s window; both axes are logarithmic."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Each band of the selected event against the background")
        self._inspection: Inspection | None = None
        self._logs: Floats = np.zeros((0, len(BANDS), 2))  # the background's, then the event's
        self.plots, self._dots, self._titles = list[pg.PlotItem](), [], []
        self.ci.setSpacing(0)
        self.ci.setContentsMargins(0, 0, 6, 0)
        for index in range(len(BANDS)):
            row, column = divmod(index, 3)
            self._titles.append(self.ci.addLabel("", 2 * row, column, justify="right"))
            self._titles[-1].item.setFont(self.small_font)
            self.ci.layout.setRowFixedHeight(2 * row, _TITLE_PX)
            axes = {
                "bottom": RoundAxis("bottom", logarithmic=True, gap_px=26),
                "left": RoundAxis("left", logarithmic=True, gap_px=12),
            }
            self.plots.append(
                plot := self.add_plot(2 * row + 1, column, zoomable=True, axisItems=axes)
            )
            plot.getAxis("bottom").setHeight(_AXIS_PX)
            plot.getAxis("left").setWidth(24)
            self._dots.append([pg.ScatterPlotItem(size=3, pen=None) for _ in range(2)])
            for dots in self._dots[-1]:
                plot.addItem(dots)
        self._key = self.ci.addLabel("", 2, 2, rowspan=2)
        self._key.item.setFont(self.small_font)

    def show_inspection(self, inspection: Inspection) -> None:
        fresh, self._inspection, theme = inspection is not self._inspection, inspection, self.theme
        self._logs = np.log10(np.concatenate([inspection.background, inspection.during])[..., :2])
        groups = np.split(self._logs, [len(inspection.background)])
        low, high = _limits([group[..., 1] for group in groups], least=4, reach=3)
        for index, (band, plot) in enumerate(zip(BANDS, self.plots, strict=True)):
            colours = faded(theme.faint_ink, 0.35), BAND_COLOURS[band.name]
            for dots, group, colour in zip(self._dots[index], groups, colours, strict=True):
                known = group[np.isfinite(group[:, index]).all(axis=1), index]
                dots.setData(*known.T, brush=colour)
            ratio = inspection.band_ratios[index]
            remark = "" if math.isnan(ratio) else f" ×{figure(ratio)}"
            remark = ": none" if np.isnan(self._logs[:, index]).all() else remark
            self._titles[index].setText(band.name + remark, color=theme.ink)
            left, right = _limits([group[:, index, 0] for group in groups], least=10, reach=12)
            if fresh:
                area = QRectF(left, low, right - left, high - low)
                least = area.width() / _MOST_SHRUNK, area.height() / _MOST_SHRUNK
                self.frame(plot, area, least=least, beyond=2)
        lines = ["→ larger (σ)", "↓ spikier (τ)", "colour: event"]
        if len(inspection.background):
            lines.append(f"grey: {self._beside}")
        self._key.setText("<br>".join(lines), color=theme.faint_ink)

    def reading(self, plot: pg.PlotItem, point: QPointF) -> str:
        index = self.plots.index(plot)
        if not self._inspection or (dot := nearest(plot, self._logs[:, index], point)) is None:
            return ""
        sigma, tau = 10 ** self._logs[dot, index]
        when = self._beside if dot < len(self._inspection.background) else "during"
        return f"{BANDS[index].name.capitalize()} {when} it: σ {figure(sigma)}, τ {figure(tau)}"

    @property
    def _beside(self) -> str:
        return "before" if self._inspection and self._inspection.background_before else "after"


def _limits(groups: list[Floats], *, least: float, reach: float) -> tuple[float, float]:
    """A range of logarithms over a factor of `least` or more.

    A dropout can lie many decades away, so it follows no group beyond `reach` times its median.
    """
    ends = []
    for logs in groups:
        if (known := logs[np.isfinite(logs)]).size:
            near = known[abs(known - np.sort(known)[len(known) // 2]) <= math.log10(reach)]
            ends += [float(near.min()), float(near.max())]
    low, high = min(ends, default=0), max(ends, default=0)
    half = max(1.1 * (high - low), math.log10(least)) / 2
    return (low + high) / 2 - half, (low + high) / 2 + half
