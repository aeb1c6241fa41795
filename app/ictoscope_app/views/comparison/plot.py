"""Seizures found against false alarms, for two models. This module imports pyqtgraph."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPen

from ictoscope.arrays import Floats
from ictoscope.evaluation.retraining import Comparison, Tally
from ictoscope.recording.page import round_up
from ictoscope.wording import counted
from ictoscope_app.drawing.theme import Theme
from ictoscope_app.views.widgets.plots import pg, thin_pen
from ictoscope_app.views.widgets.probed_plots import ProbedPlots, nearest

_MARGIN = 0.08  # of each axis, so that a mark at its end is whole
_MOST_TICKS = 5


class _Point(NamedTuple):
    model: str
    threshold: float | None  # None is the model's own
    tally: Tally


class ComparisonPlot(ProbedPlots):
    """The two differ in shape and stroke too, and a small square shows within a large ring."""

    def __init__(self, theme: Theme, comparison: Comparison, *, old_has_seen: bool) -> None:
        super().__init__(theme, "Seizures found against false alarms an hour")
        self.points: list[_Point] = []
        self.plot = plot = self.add_plot(0)
        self.ci.setContentsMargins(4, 6, 10, 2)
        self.legend = pg.LegendItem(offset=(-1, -1), labelTextColor=theme.ink, verSpacing=-4)
        self.legend.setParentItem(plot.vb)
        self.legend.setEnabled(False)  # a click on it would hide a model
        if comparison.old:
            look = {"symbol": "o", "symbolSize": 16, "symbolBrush": None}
            ink = thin_pen(theme.faint_ink, 1.5, Qt.PenStyle.DashLine)
            name = "In use (leaky test)" if old_has_seen else "In use"
            self._add(name, comparison.old, comparison.old_curve, ink, look)
        look = {"symbol": "s", "symbolSize": 9, "symbolBrush": theme.accent}
        name = "New (leaky test)" if comparison.leaky else "New"
        self._add(name, comparison.new, comparison.new_curve, thin_pen(theme.accent, 1.5), look)

        seizures, most = comparison.new.seizures, max(_places(self.points)[:, 0].max(), 1)
        step = max(int(round_up(seizures / _MOST_TICKS)), 1)
        counts = [*range(0, seizures - step // 2, step), seizures]
        plot.getAxis("left").setTicks([[(count, str(count)) for count in counts]])
        plot.setLabel("left", f"Seizures found, of {seizures}")
        plot.getAxis("bottom").setTicks([_rate_ticks(comparison.new.recorded_s / 3600, most)])
        plot.setLabel("bottom", "False alarms an hour")
        whole = 1 + 2 * _MARGIN
        area = QRectF(-_MARGIN * most, -_MARGIN * seizures, whole * most, whole * seizures)
        self.frame(plot, area, least=(area.width(), area.height()))

    def reading(self, plot: pg.PlotItem, point: QPointF) -> str:
        places = _places(self.points)
        if (index := nearest(plot, places, point)) is None:
            return ""
        here = [self.points[i] for i in np.flatnonzero((places == places[index]).all(axis=1))]
        models = []
        for model in dict.fromkeys(each.model for each in here):
            own = [each.threshold for each in here if each.model == model]
            ends = [pick(filter(None, own), default=None) for pick in (min, max)]
            at = " to ".join(f"{end:g}" for end in dict.fromkeys(ends) if end)
            models.append(f"{model} at {at or 'its own threshold'}")
        tally = here[0].tally
        return (
            f"{tally.found} of {tally.seizures} found, with"
            f" {counted(tally.false_alarms, 'false alarm')} ({tally.false_alarms_per_hour:.1f} an"
            f" hour). {'; '.join(models)}."
        )

    def _add(
        self,
        model: str,
        own: Tally,
        curve: Mapping[float, Tally],
        ink: QPen,
        look: dict[str, object],
    ) -> None:
        line = [_Point(model, threshold, tally) for threshold, tally in curve.items()]
        mark = [_Point(model, None, own)]
        self.points += line + mark
        dots = {"symbol": "o", "symbolSize": 4, "symbolPen": None, "symbolBrush": ink.color()}
        self.plot.plot(*_places(line).T, pen=ink, antialias=True, **dots)
        edge = thin_pen(ink.color(), 2)
        shown = self.plot.plot(*_places(mark).T, pen=ink, symbolPen=edge, antialias=True, **look)
        self.legend.addItem(shown, model)


def _places(points: list[_Point]) -> Floats:
    pairs = [(_across(each.tally.false_alarms), each.tally.found) for each in points]
    return np.array(pairs, float).reshape(-1, 2)


def _across(false_alarms: float) -> float:
    """Logarithmic, with a place for none: a low threshold's many must not hide the first few."""
    return math.log10(1 + false_alarms)


def _rate_ticks(hours: float, most: float) -> list[tuple[float, str]]:
    ticks = [(0.0, "0")]
    for rate in (first * 10.0**power for power in range(-3, 4) for first in (1, 3)):
        if ticks[-1][0] + most / 12 < (place := _across(rate * hours)) <= (1 + _MARGIN) * most:
            ticks.append((place, f"{rate:g}"))
    return ticks
