"""One lane for each band: the left side's bar rises from its middle, and the right side's falls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from ictoscope.analysis.scores import Scores
from ictoscope.arrays import Floats
from ictoscope.features.band_rhythms import highest_hz
from ictoscope.features.wavelets import BANDS, Band
from ictoscope.findings.bands.finder import STEP_S
from ictoscope.findings.bands.marks import Marked, is_judged
from ictoscope.recording.base import Recording
from ictoscope.recording.page import Page
from ictoscope.recording.traces import rate_of
from ictoscope.span import Span
from ictoscope_app.drawing.axis import paint_gaps, paint_grid
from ictoscope_app.drawing.overlays import paint_letter
from ictoscope_app.drawing.primitives import (
    CENTRE,
    RIGHT,
    TINY_PX,
    Frame,
    clipped,
    pen,
    small_text,
    text,
)
from ictoscope_app.drawing.theme import BAND_COLOURS, Theme, faded

LANE_PX = 20

_HALF_PX = LANE_PX // 2 - 1
_ONE_CHANNEL = 0.55  # of the full height, so that a focal rhythm is plain to see
_SIDELESS = 0.2  # the most that the midline adds to either side, where the sides are drawn
_SCORE_LEVELS = np.array([0.5, 0.57, 0.64, 0.72, 0.8])  # a bar begins at even odds
_TOO_SLOW = "Not available at this sampling rate"


@dataclass(frozen=True, slots=True)
class Bars:
    start_s: float
    step_s: float
    heights: Floats  # (steps, bands, 2), from 0 to 1: above the middle, and below it


@dataclass(frozen=True, slots=True)
class Lanes:
    """`missing` says why, for each band that has no bars to give."""

    bars: Sequence[Bars]
    sided: bool
    missing: dict[str, str]


def lanes_of(
    recording: Recording, page: Page, marked: Sequence[Marked], scores: Scores | None
) -> Lanes:
    """A model that scores the bands itself is shown in place of the marks."""
    if scores and scores.track_kind == "bands":
        return _score_lanes(scores, page.span)
    return _rhythm_lanes(recording, page, marked)


def _rhythm_lanes(recording: Recording, page: Page, marked: Sequence[Marked]) -> Lanes:
    """A bar grows with the share of its side's rows that are marked."""
    rows = marked[0].rows if marked else page.rows
    judged = np.array([is_judged(row) for row in rows], bool)
    sides = np.array([row.side or "" for row in rows], str)
    left, right = judged & (sides == "left"), judged & (sides == "right")
    sided = bool(left.any() or right.any())

    def bars(part: Marked) -> Bars:
        own = part.bands[:, None] == np.arange(len(BANDS))[:, None]
        counts = [own[..., some].sum(axis=-1) for some in (left, right, judged & ~left & ~right)]
        above, below, both = (
            np.where(count, _ONE_CHANNEL + (1 - _ONE_CHANNEL) * count / max(some.sum(), 1), 0)
            for count, some in zip(counts, (left, right, judged), strict=True)
        )
        both = both.clip(max=_SIDELESS if sided else 1)[..., None]
        return Bars(part.start_s, STEP_S, np.maximum(np.stack([above, below], axis=-1), both))

    rates_hz = [rate_of(recording, row.derivation) for row in rows if is_judged(row)]
    why = _TOO_SLOW if rates_hz else "No usable EEG channel is shown"
    most_hz = highest_hz(max(rates_hz, default=0))
    missing = {band.name: why for band in BANDS if band.low_hz >= most_hz}
    return Lanes([bars(part) for part in marked], sided, missing)


def _score_lanes(scores: Scores, span: Span) -> Lanes:
    places = [place for place, band in enumerate(BANDS) if band.name in scores.track_names]

    def bars() -> Iterator[Bars]:
        for stretch in scores.within(span):
            heights = np.zeros((len(stretch.tracks), len(BANDS), 2))
            columns = [scores.track_names.index(BANDS[place].name) for place in places]
            levels = _SCORE_LEVELS.searchsorted(stretch.tracks[:, columns], side="right")
            heights[:, places] = levels[..., None] / len(_SCORE_LEVELS)
            yield Bars(stretch.start_s, scores.step_s, heights)

    unscored = "" if scores.complete or scores.done_s >= span.end_s else "Not analysed yet"
    missing = {
        band.name: unscored if place in places else _TOO_SLOW for place, band in enumerate(BANDS)
    }
    return Lanes(list(bars()), False, {name: why for name, why in missing.items() if why})


def paint_lanes(
    painter: QPainter,
    frame: Frame,
    recording: Recording,
    lanes: Lanes,
    bands: Sequence[Band],
    theme: Theme,
    *,
    names: bool = True,
) -> None:
    with clipped(painter, frame.rect):
        paint_grid(painter, frame, recording, theme)
        paint_gaps(painter, frame, recording, theme)
    with small_text(painter):
        for index, band in enumerate(bands):
            lane = frame.strip(frame.rect.top() + index * LANE_PX, LANE_PX)
            if lanes.sided:
                painter.fillRect(lane.rect.adjusted(0, LANE_PX / 2, 0, 0), faded(theme.grid, 0.5))
            painter.setPen(pen(theme.rule))
            painter.drawLine(QLineF(lane.rect.bottomLeft(), lane.rect.bottomRight()))
            if names:
                _paint_name(painter, lane.gutter(), band, lanes.sided, theme)
            for bars in lanes.bars:
                _paint_bars(painter, lane, bars, band)
            if why := lanes.missing.get(band.name):
                text(painter, lane.rect.adjusted(8, 0, 0, 0), why, theme.faint_ink)


def _paint_name(painter: QPainter, gutter: QRectF, band: Band, sided: bool, theme: Theme) -> None:
    paint_letter(painter, QPointF(gutter.right() - 22, gutter.top() + 4), band.name)
    text(painter, gutter.adjusted(0, 0, -26, 0), band.name, theme.ink, RIGHT)
    if sided:
        half = QRectF(gutter.right() - 9, gutter.top(), 12, LANE_PX / 2 + 1)
        with small_text(painter, TINY_PX):
            text(painter, half, "L", theme.left, CENTRE)
            text(painter, half.translated(0, LANE_PX / 2 - 1), "R", theme.right, CENTRE)


def _paint_bars(painter: QPainter, lane: Frame, bars: Bars, band: Band) -> None:
    heights = (bars.heights[:, BANDS.index(band)] * _HALF_PX).round()
    x, middle = lane.x(bars.start_s), lane.rect.center().y()
    for (above, below), steps in groupby(heights.tolist()):
        left, x = round(x), x + len(list(steps)) * bars.step_s * lane.px_per_s
        if above or below:
            bar = QRectF(left, middle - above, max(round(x) - left, 1), above + below)
            painter.fillRect(bar & lane.rect, BAND_COLOURS[band.name])
