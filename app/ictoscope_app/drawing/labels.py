"""The labels of a page's marks. Each stands at its own line, however many there are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from ictoscope_app.drawing.marks import SIGNS, Mark, colour_of
from ictoscope_app.drawing.primitives import Frame, pen, small_text, text, text_width
from ictoscope_app.drawing.theme import Theme, faded

_TIERS, _TIER_PX = 3, 18
_WIDEST_PX, _NARROWEST_PX, _BETWEEN_PX = 340, 44, 3


@dataclass(slots=True)
class Label:
    mark: Mark
    tier: int
    left: float
    right: float
    hidden: int = 0  # marks beside it that found no room


def words_of(mark: Mark) -> str:
    return f"{SIGNS.get(mark.look, '')} {mark.label}".strip()


def laid_out(strip: Frame, marks: Sequence[Mark], width_of: Callable[[str], float]) -> list[Label]:
    """A label with no room goes a tier down. With no tier left, an earlier one is cut short."""
    rect = strip.rect
    labels: list[Label] = []
    last: list[Label] = []
    for mark in sorted(
        marks, key=lambda m: (max(m.span.start_s, strip.span.start_s), m.look.value)
    ):
        x = min(max(strip.x(mark.span.start_s), rect.left()), rect.right())
        width = min(width_of(words_of(mark)) + 10, _WIDEST_PX)
        # At the page's right edge a label ends at its line.
        left = x - width if rect.right() - x < min(width, 2 * _NARROWEST_PX) else x
        tier = next(
            (i for i, each in enumerate(last) if each.right + _BETWEEN_PX <= left), len(last)
        )
        if tier == _TIERS:
            before = min(last, key=lambda each: each.left)
            left = max(left, min(before.left + _NARROWEST_PX + _BETWEEN_PX, x))
            if left - _BETWEEN_PX - before.left < _NARROWEST_PX:
                labels[-1].hidden += 1
                continue
            before.right, tier = left - _BETWEEN_PX, before.tier
        labels.append(Label(mark, tier, left, x if left < x else min(x + width, rect.right())))
        last[tier : tier + 1] = labels[-1:]
    return labels


def paint_labels(painter: QPainter, strip: Frame, marks: Sequence[Mark], theme: Theme) -> None:
    """The lower tiers reach into the page, so the traces are to be drawn after them."""
    rect = strip.rect
    for mark in marks:
        band = strip.band(mark.span).intersected(rect)
        painter.setPen(pen(colour_of(mark.look, theme), 2))
        painter.drawLine(QLineF(band.left(), rect.bottom() - 1, band.right(), rect.bottom() - 1))
    with small_text(painter):
        for each in laid_out(strip, marks, lambda words: text_width(painter, words)):
            top = rect.top() + 2 + each.tier * _TIER_PX + 2 * bool(each.tier)
            box = QRectF(each.left, top, each.right - each.left, _TIER_PX - 2)
            colour = colour_of(each.mark.look, theme)
            painter.fillRect(box, theme.paper)
            painter.fillRect(box, faded(colour, 0.35 if each.mark.selected else 0.16))
            more = f"+{each.hidden} " if each.hidden else ""
            text(painter, box.adjusted(5, 0, -2, 0), more + words_of(each.mark), theme.ink)
