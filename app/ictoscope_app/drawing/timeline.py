"""Strips over a whole recording, in which one pixel column may stand for many minutes."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from ictoscope.analysis.scores import Scores
from ictoscope.arrays import Floats, Mask, runs
from ictoscope.span import Span
from ictoscope_app.drawing.primitives import Frame, pen
from ictoscope_app.drawing.strokes import polygon
from ictoscope_app.drawing.theme import Theme, faded


def column_edges_s(frame: Frame) -> Floats:
    return np.linspace(frame.span.start_s, frame.span.end_s, max(round(frame.rect.width()), 1) + 1)


def column_rects(frame: Frame, columns: Mask, least_px: int = 1) -> list[QRectF]:
    """A rectangle for each run of true columns."""
    rect = frame.rect
    return [
        QRectF(rect.left() + first, rect.top(), max(stop - first, least_px), rect.height())
        for first, stop in runs(columns).tolist()
    ]


def paint_columns(
    painter: QPainter, frame: Frame, columns: Mask, colour: QColor, *, hollow: bool = False
) -> None:
    if rects := column_rects(frame, columns, least_px=3):
        painter.setPen(pen(colour) if hollow else Qt.PenStyle.NoPen)
        painter.setBrush(QBrush(faded(colour, 0.25) if hollow else colour))
        painter.drawRects(rects)
        painter.setBrush(Qt.BrushStyle.NoBrush)


def highest_scores(scores: Scores, edges_s: Floats) -> Floats:
    """The highest score in each column, so that a short seizure stays visible."""
    highest = np.zeros(len(edges_s) - 1)
    for start_s, overall, _ in scores.within(Span(edges_s[0], edges_s[-1])):
        low = max(int(np.searchsorted(edges_s, start_s, side="right")) - 1, 0)
        high = min(
            int(np.searchsorted(edges_s, start_s + len(overall) * scores.step_s)), len(highest)
        )
        steps = (
            ((edges_s[low:high] - start_s) / scores.step_s).astype(int).clip(0, len(overall) - 1)
        )
        highest[low:high] = np.maximum(highest[low:high], np.maximum.reduceat(overall, steps))
    return highest


def paint_score(
    painter: QPainter, frame: Frame, scores: Scores, threshold: float, theme: Theme
) -> None:
    rect, edges_s = frame.rect, column_edges_s(frame)
    xs, highest = frame.xs(edges_s).repeat(2), highest_scores(scores, edges_s)
    ys = rect.bottom() - np.pad(highest.repeat(2), 1) * (rect.height() - 1)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.faint_ink, 0.5))
    painter.drawPolygon(polygon(xs, ys))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    y = rect.bottom() - threshold * (rect.height() - 1)
    painter.setPen(pen(theme.candidate, 1, Qt.PenStyle.DotLine))
    painter.drawLine(QLineF(rect.left(), y, rect.right(), y))
