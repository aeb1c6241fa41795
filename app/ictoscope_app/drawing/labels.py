"""The labels of a page's marks. Each stands at its own line, however many there are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from ictoscope_app.drawing.marks import SIGNS, Mark, colour_of
from ictoscope_app.drawing.primitives import Frame, pen, small_text, text, text_width
from ictoscope_app.drawing.theme import Theme, faded

_TIERS, _TIER_PX = 3, 18
_WIDEST_PX, _ROOMY_PX, _NARROWEST_PX, _BETWEEN_PX = 340, 130, 44, 3


@dataclass(slots=True)
class Label:
    mark: Mark
    x: float  # of its line
    tier: int
    left: float
    right: float
    hidden: int = 0  # marks beside it that found no room

    def end_if_cut_to(self, width: float) -> float:
        """One that ends at its line cannot be cut."""
        return self.right if self.left < self.x else min(self.right, self.left + width)


def _words_of(mark: Mark) -> str:
    return f"{SIGNS.get(mark.look, '')} {mark.label}".strip()


def laid_out(strip: Frame, marks: Sequence[Mark], width_of: Callable[[str], float]) -> list[Label]:
    rect = strip.rect
    labels: list[Label] = []
    last: list[Label] = []  # of each tier
    for mark in sorted(
        marks, key=lambda m: (max(m.span.start_s, strip.span.start_s), m.look.value)
    ):
        x = min(max(strip.x(mark.span.start_s), rect.left()), rect.right())
        width = min(width_of(_words_of(mark)) + 10, _WIDEST_PX)
        if last and last[0].x == x <= last[0].left and last[0].right + width < rect.right():
            # Marks with one line, such as two raters' of one candidate, stand side by side.
            left, right = last[0].right + _BETWEEN_PX, last[0].right + width
        elif rect.right() - x < min(width, _ROOMY_PX):
            left, right = max(x - width, rect.left()), x
        else:
            left, right = x, min(x + width, rect.right())
        # A run of spikes or notes must leave room for a seizure's label.
        tiers = _TIERS + (mark.look in SIGNS)
        if (tier := _tier_for(left, last[:tiers], tiers)) is None:
            labels[-1].hidden += 1
            continue
        if tier < len(last):
            last[tier].right = min(last[tier].right, left - _BETWEEN_PX)
        labels.append(Label(mark, x, tier, left, right))
        last[tier : tier + 1] = labels[-1:]
    return labels


def _tier_for(left: float, last: Sequence[Label], tiers: int) -> int | None:
    """The label before may be cut short: a little to spare a tier, and much if none is left."""
    for least_px in (_ROOMY_PX, _NARROWEST_PX):
        for tier, before in enumerate(last):
            if before.end_if_cut_to(least_px) + _BETWEEN_PX <= left:
                return tier
        if len(last) < tiers:
            return len(last)
    return None


def paint_labels(painter: QPainter, strip: Frame, marks: Sequence[Mark], theme: Theme) -> None:
    """The lower tiers lie over the first trace, which shows through them."""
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
            painter.fillRect(box, faded(theme.paper, 0.78))
            painter.fillRect(box, faded(colour, 0.35 if each.mark.selected else 0.16))
            more = f"+{each.hidden} " if each.hidden else ""
            text(painter, box.adjusted(5, 0, -2, 0), more + _words_of(each.mark), theme.ink)
