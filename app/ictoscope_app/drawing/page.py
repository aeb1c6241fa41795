"""A page of EEG, true to scale."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import tick_step_s
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.page import Page, Row, round_values
from ictoscope.recording.traces import Piece, unrecorded
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis, paint_gaps, paint_grid
from ictoscope_app.drawing.labels import paint_labels
from ictoscope_app.drawing.marks import LABELS_PX, Mark, paint_tints
from ictoscope_app.drawing.overlays import Overlays, paint_overlays
from ictoscope_app.drawing.primitives import (
    CENTRE,
    GUTTER_PX,
    RIGHT,
    Frame,
    clipped,
    pen,
    small_text,
    text,
    text_width,
)
from ictoscope_app.drawing.strokes import thin_lines
from ictoscope_app.drawing.theme import Theme, faded

_CHAIN_GAP = 0.5  # rows


@dataclass(frozen=True)
class PageLayout:
    """Where everything on a page lies. `rect` includes the labels and the time axis."""

    rect: QRectF
    page: Page
    px_per_mm: float
    edge_rows: float = 0.25  # the room above the first row and below the last

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.rect.adjusted(GUTTER_PX, LABELS_PX, 0, -AXIS_PX), self.page.span)

    @cached_property
    def _places(self) -> list[float]:
        places, place = [], self.edge_rows + 0.5
        for index, row in enumerate(self.page.rows):
            if index and row.derivation.chain != self.page.rows[index - 1].derivation.chain:
                place += _CHAIN_GAP
            places.append(place + index)
        return places

    @cached_property
    def row_px(self) -> float:
        return self.frame.rect.height() / (max(self._places, default=0) + 0.5 + self.edge_rows)

    def baseline_y(self, index: int) -> float:
        return self.frame.rect.top() + self._places[index] * self.row_px

    def px_per_unit(self, row: Row) -> float:
        """Signed as y is: it grows downwards."""
        return -row.upward * self.px_per_mm / row.per_mm

    def row_at(self, y: float) -> int | None:
        rows = range(len(self.page.rows))
        return min(rows, key=lambda index: abs(self.baseline_y(index) - y), default=None)


def paint_page(
    painter: QPainter,
    layout: PageLayout,
    recording: Recording,
    marks: Sequence[Mark],
    theme: Theme,
    *,
    overlays: Overlays,
    day: str = "",
    scale_corner: QPointF | None = None,
) -> None:
    """All but the blank paper and the rows' labels.

    In a report, `day` may stand for the date, and the scale bar may lie clear of the traces.
    """
    frame, rect = layout.frame, layout.rect
    with clipped(painter, frame.rect):
        paint_grid(painter, frame, recording, theme)
        paint_tints(painter, frame, marks, theme)
        paint_gaps(painter, frame, recording, theme, named=True)
        rows_y = {row.derivation: layout.baseline_y(i) for i, row in enumerate(layout.page.rows)}
        paint_overlays(painter, frame, overlays, rows_y, layout.row_px, theme)
        _paint_traces(painter, layout, theme)
        _paint_unavailable(painter, layout, recording, theme)
    paint_labels(painter, frame.strip(rect.top(), LABELS_PX), marks, theme)
    paint_axis(painter, frame.strip(frame.rect.bottom(), AXIS_PX), recording, theme, day)
    _paint_scale(painter, layout, scale_corner or frame.rect.bottomRight() - QPointF(14, 8), theme)


def _row_colour(row: Row, theme: Theme) -> QColor:
    if row.bad or not row.derivation.terms:
        return faded(theme.faint_ink, 0.55)
    if row.derivation.kind is not Kind.EEG:
        return theme.auxiliary
    return {"left": theme.left, "right": theme.right}.get(row.side or "", theme.ink)


def _paint_traces(painter: QPainter, layout: PageLayout, theme: Theme) -> None:
    by_colour: dict[int, list[int]] = defaultdict(list)
    for index, row in enumerate(layout.page.rows):
        by_colour[_row_colour(row, theme).rgba()].append(index)
    for colour, rows in by_colour.items():
        paint_rows(painter, layout, rows, QColor.fromRgba(colour))


def paint_rows(painter: QPainter, layout: PageLayout, rows: Sequence[int], colour: QColor) -> None:
    frame, page = layout.frame, layout.page
    together: dict[int, list[tuple[int, Piece]]] = defaultdict(list)  # those with the same times
    for row in rows:
        for piece in page.traces[row].pieces:
            together[id(piece.outline_s)].append((row, piece))
    for group in together.values():
        places = [
            (page.traces[row].baseline, layout.px_per_unit(page.rows[row]), layout.baseline_y(row))
            for row, _ in group
        ]
        baselines, scales, middles_y = np.array(places, np.float32).T[..., None]
        ys = np.array([piece.outline for _, piece in group]) - baselines
        ys *= scales
        ys += middles_y
        # Far outside the page a slope no longer shows, and huge numbers upset the rasteriser.
        ys.clip(frame.rect.top() - 30_000, frame.rect.bottom() + 30_000, out=ys)
        thin_lines(painter, frame.xs(group[0][1].outline_s), ys, colour)


def _paint_unavailable(
    painter: QPainter, layout: PageLayout, recording: Recording, theme: Theme
) -> None:
    frame, page = layout.frame, layout.page
    own = [row.derivation for row in page.rows]
    blanks = [
        (index, span, "Not recorded")
        for index, spans in enumerate(unrecorded(recording, own, page.span))
        for span in spans
    ]
    words = "Not available from this file’s channels"
    blanks += [(index, page.span, words) for index, each in enumerate(own) if not each.terms]
    for index, span, words in blanks:
        left, right = frame.x(span.start_s) + 8, frame.x(span.end_s)
        with small_text(painter):
            if right - left > text_width(painter, words):
                box = QRectF(left, layout.baseline_y(index) - 8, right - left, 16)
                box.setWidth(text_width(painter, words))
                painter.fillRect(box, faded(theme.paper, 0.8))  # its neighbours may cross the row
                text(painter, box, words, theme.faint_ink)


def paint_row_labels(painter: QPainter, layout: PageLayout, theme: Theme) -> None:
    for index, row in enumerate(layout.page.rows):
        box = layout.frame.strip(layout.baseline_y(index) - 8, 16).gutter()
        remark = "bad" if row.bad else _gain_text(row)
        colour = theme.faint_ink if row.bad or not row.derivation.terms else _row_colour(row, theme)
        if remark and layout.row_px >= 24:
            with small_text(painter):
                text(painter, box.translated(0, 7), remark, theme.faint_ink, RIGHT)
            box.translate(0, -5)
        label = f"✕ {row.label}" if row.bad and layout.row_px < 24 else row.label
        text(painter, box, label, colour, RIGHT)


def _gain_text(row: Row) -> str:
    if not row.own_gain:
        return ""
    return (
        f"{row.per_mm:g} {row.unit}/mm"
        if row.unit and row.derivation.kind is not Kind.EEG
        else "own scale"
    )


def _paint_scale(painter: QPainter, layout: PageLayout, corner: QPointF, theme: Theme) -> None:
    frame, page = layout.frame, layout.page
    step_s = tick_step_s(max(40 / frame.px_per_s, 1 if page.span.duration_s > 3 else 0))
    sizes = round_values(15 * page.uv_per_mm)
    microvolts = max(size for size in sizes if size <= 15 * page.uv_per_mm)
    height = microvolts / page.uv_per_mm * layout.px_per_mm
    scaled = any(row.derivation.terms and not row.own_gain for row in page.rows)
    right, bottom = corner.x(), corner.y()
    left = right - step_s * frame.px_per_s
    painter.setPen(pen(theme.ink, 1.5))
    painter.drawLine(QLineF(left, bottom, right, bottom))
    labels = [(f"{step_s:g} s", (left + right) / 2, bottom - 10)]
    with small_text(painter):
        if scaled:
            painter.drawLine(QLineF(right, bottom, right, bottom - height))
            words = f"−{microvolts:g} µV"
            clear_y = bottom - max(height - 6, 24)  # of the other label, beside a short bar
            labels.append((words, right - text_width(painter, words) / 2 - 6, clear_y))
        for words, x, y in labels:
            box = QRectF(
                x - text_width(painter, words) / 2 - 2, y - 7, text_width(painter, words) + 4, 14
            )
            painter.fillRect(box, faded(theme.paper, 0.85))
            text(painter, box, words, theme.ink, CENTRE)
