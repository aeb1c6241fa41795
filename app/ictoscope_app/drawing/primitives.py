"""The time scale, and the few strokes that every plot is made of."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from ictoscope.arrays import Floats
from ictoscope.span import Span

GUTTER_PX = 92  # left of every plot, for labels
PLOT_X = GUTTER_PX - 6  # from here on, what is drawn changes with the page
SMALL_PX, TINY_PX = 11, 9  # of type: in pixels, so that it fits the plots on every system
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True, slots=True)
class Frame:
    """A rectangle whose width stands for a stretch of time."""

    rect: QRectF
    span: Span

    @property
    def px_per_s(self) -> float:
        return self.rect.width() / self.span.duration_s

    def x(self, time_s: float) -> float:
        return self.rect.left() + (time_s - self.span.start_s) * self.px_per_s

    def xs(self, times_s: Floats) -> Floats:
        return self.rect.left() + (times_s - self.span.start_s) * self.px_per_s

    def time_s(self, x: float) -> float:
        return self.span.start_s + (x - self.rect.left()) / self.px_per_s

    def band(self, span: Span, least_px: float = 0) -> QRectF:
        """The full-height part that `span` takes, cut off just outside the frame."""
        left = max(self.x(span.start_s), self.rect.left() - 4)
        right = min(self.x(span.end_s), self.rect.right() + 4)
        spare = max(least_px - (right - left), 0) / 2
        return QRectF(left - spare, self.rect.top(), right - left + 2 * spare, self.rect.height())

    def upright(self, time_s: float) -> QLineF:
        x = self.x(time_s)
        return QLineF(x, self.rect.top(), x, self.rect.bottom())

    def strip(self, top: float, height: float) -> "Frame":
        return Frame(QRectF(self.rect.left(), top, self.rect.width(), height), self.span)

    def gutter(self) -> QRectF:
        rect = self.rect
        return QRectF(rect.left() - GUTTER_PX + 4, rect.top(), GUTTER_PX - 12, rect.height())


@contextmanager
def clipped(painter: QPainter, rect: QRectF) -> Iterator[None]:
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    try:
        yield
    finally:
        painter.restore()


@contextmanager
def small_text(painter: QPainter, px: int = SMALL_PX, *, bold: bool = False) -> Iterator[None]:
    before, font = painter.font(), painter.font()
    font.setPixelSize(px)
    font.setBold(bold)
    painter.setFont(font)
    try:
        yield
    finally:
        painter.setFont(before)


def text(
    painter: QPainter, rect: QRectF, words: str, colour: QColor, align: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, cut short with an ellipsis if it does not fit."""
    line, metrics = _one_line(words), QFontMetricsF(painter.font())
    if metrics.horizontalAdvance(line) > rect.width():
        line = metrics.elidedText(line, Qt.TextElideMode.ElideRight, rect.width())
    painter.setPen(colour)
    painter.drawText(rect, align | Qt.TextFlag.TextDontClip, line)


def text_width(painter: QPainter, words: str) -> float:
    return QFontMetricsF(painter.font()).horizontalAdvance(_one_line(words)) + 2


def pen(colour: QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.FlatCap)


def _one_line(words: str) -> str:
    return " ".join(words[:300].split())
