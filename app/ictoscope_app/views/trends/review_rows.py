"""The rows of the trend panel that show the review: events, the score and the burden."""

import numpy as np
from PySide6.QtCore import Qt

from ictoscope.arrays import Floats
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.theme import Theme, faded
from ictoscope_app.drawing.timeline import highest_scores
from ictoscope_app.drawing.trend_scales import burden_top
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trends.parts import Bars, Row
from ictoscope_app.views.trends.strips import EVENT_PLACES, EVENTS_PX, event_columns
from ictoscope_app.views.widgets.plots import pg, thin_pen


class ReviewRow(Row):
    def draw(self, bench: Workbench, edges_s: Floats) -> None:
        """`edges_s` are those of the pixel columns."""


class Events(ReviewRow):
    def __init__(self, plot: pg.PlotItem, theme: Theme) -> None:
        super().__init__(plot, theme)
        self.set_scale(-EVENTS_PX, 0, [])
        self.bars = {}
        for look in EVENT_PLACES:
            colour, hollow = colour_of(look, theme), look is Look.CANDIDATE
            fill, edge = (faded(colour, 0.25), thin_pen(colour)) if hollow else (colour, None)
            self.bars[look] = Bars(plot, fill, edge)

    def draw(self, bench: Workbench, edges_s: Floats) -> None:
        for look, (top, height) in EVENT_PLACES.items():
            columns = event_columns(bench, look, edges_s)
            self.bars[look].on_columns(edges_s, columns, -top - height, -top)


class Score(ReviewRow):
    def __init__(self, plot: pg.PlotItem, theme: Theme) -> None:
        super().__init__(plot, theme)
        self.bars = Bars(plot, faded(theme.faint_ink, 0.5))
        self.threshold = self.add_level(0, theme.candidate)
        self.threshold.setPen(thin_pen(theme.candidate, 1, Qt.PenStyle.DotLine))
        self.set_scale(0, 1, [(0.5, "0.5")])

    def draw(self, bench: Workbench, edges_s: Floats) -> None:
        scores, zeros = bench.detections.scores, np.zeros(len(edges_s) - 1)
        self.bars.between(edges_s, zeros, highest_scores(scores, edges_s) if scores else zeros)
        self.threshold.setVisible(scores is not None)
        self.threshold.setValue(bench.detections.threshold if scores else 0)


class Burden(ReviewRow):
    def __init__(self, plot: pg.PlotItem, theme: Theme) -> None:
        super().__init__(plot, theme)
        # Pale, so that a wide bar is not taken for one long seizure.
        self.bars = Bars(plot, faded(theme.confirmed, 0.22), thin_pen(theme.confirmed))

    def draw(self, bench: Workbench, edges_s: Floats) -> None:
        shares = bench.burden.shares
        top = burden_top(shares)
        self.set_scale(0, 1.04 * top, [(top / 2, f"{50 * top:g} %")])
        self.bars.between(bench.burden.edges_s, 0 * shares, np.where(shares > 0, shares, np.nan))


REVIEW_ROWS: dict[str, type[ReviewRow]] = {"events": Events, "score": Score, "burden": Burden}
