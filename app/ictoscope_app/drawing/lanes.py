"""One lane for each band, in which a bar rises with the band's score."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from ictoscope.analysis.scores import Scores, Stretch
from ictoscope.features.wavelets import Band
from ictoscope.recording.base import Recording
from ictoscope.span import Span
from ictoscope_app.drawing.axis import paint_gaps, paint_grid
from ictoscope_app.drawing.primitives import RIGHT, Frame, clipped, pen, small_text, text
from ictoscope_app.drawing.theme import BAND_COLOURS, Theme, faded

LANE_PX = 15
_LEVELS = np.array([0.5, 0.57, 0.64, 0.72, 0.8])  # a bar begins at even odds


def paint_lanes(
    painter: QPainter,
    frame: Frame,
    recording: Recording,
    scores: Scores | None,
    bands: Sequence[Band],
    theme: Theme,
    unscored: str = "",
    *,
    names: bool = True,
) -> None:
    """`unscored` is written across the time that has no scores."""
    with clipped(painter, frame.rect):
        paint_grid(painter, frame, recording, theme)
        paint_gaps(painter, frame, recording, theme)
    stretches = list(scores.within(frame.span)) if scores else []
    with small_text(painter):
        for index, band in enumerate(bands):
            lane = frame.strip(frame.rect.top() + index * LANE_PX, LANE_PX)
            painter.setPen(pen(theme.grid))
            painter.drawLine(QLineF(lane.rect.bottomLeft(), lane.rect.bottomRight()))
            if names:
                gutter = lane.gutter()
                swatch = QRectF(gutter.right() - 8, gutter.top() + 4, 8, 8)
                painter.fillRect(swatch, BAND_COLOURS[band.name])
                text(painter, gutter.adjusted(0, 0, -13, 0), band.name, theme.ink, RIGHT)
            if scores and band.name in scores.track_names:
                for stretch in stretches:
                    _paint_bars(painter, lane, scores, stretch, band.name)
            elif scores:
                words = "Not available at this sampling rate"
                text(painter, lane.rect.adjusted(8, 0, 0, 0), words, theme.faint_ink)
        done_s = scores.done_s if scores else 0.0
        if not (scores and scores.complete) and done_s < frame.span.end_s:
            rest = frame.band(Span(done_s, frame.span.end_s)).intersected(frame.rect)
            painter.fillRect(rest, theme.panel)
            text(painter, rest.adjusted(8, 0, -8, 0), unscored, theme.faint_ink)


def _paint_bars(
    painter: QPainter, lane: Frame, scores: Scores, stretch: Stretch, band: str
) -> None:
    levels = _LEVELS.searchsorted(stretch.tracks[:, scores.track_names.index(band)], side="right")
    rect, step_px = lane.rect, scores.step_s * lane.px_per_s
    x = lane.x(stretch.start_s)
    for level, steps in groupby(levels.tolist()):
        left, x = round(x), x + len(list(steps)) * step_px
        if level:
            share = level / len(_LEVELS)
            height = round(share * (LANE_PX - 2))
            bar = QRectF(left, rect.bottom() - height, max(round(x) - left, 1), height)
            painter.fillRect(bar & rect, faded(BAND_COLOURS[band], 0.35 + 0.65 * share))
