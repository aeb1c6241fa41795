"""The head from above, nose up, with the channels that joined an event and their order."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ictoscope.recording.electrodes import EARS, electrodes_of, place_of
from ictoscope_app.drawing.primitives import CENTRE, RIGHT, TINY_PX, pen, small_text, text
from ictoscope_app.drawing.theme import Theme

_HEAD = 1.17
_NOSE = ((-0.11, 0.99), (0, 1.12), (0.11, 0.99))  # in radii of the head
_NUMBERED = 5  # later arrivals would crowd the map
_LINE_PX, _BADGE_PX = 14, 12


def paint_spread(
    painter: QPainter,
    rect: QRectF,
    channels: Sequence[str],
    delays_s: Mapping[str, float],
    spelt: Callable[[str], str],
    theme: Theme,
) -> None:
    """A map of the scalp `channels`, if any, and a list. Those that join at once share a number."""
    ranks = {delay_s: rank for rank, delay_s in enumerate(sorted({*delays_s.values()}), start=1)}
    order = {name: ranks[delay_s] for name, delay_s in delays_s.items()}
    if channels:
        side = min(rect.height(), rect.width() * 0.52)
        _paint_head(painter, QRectF(rect.left(), rect.top(), side, side), channels, order, theme)
        rect = rect.adjusted(side + 8, 0, 0, 0)
    rect = QRectF(
        rect.left(), rect.top() + 2, min(rect.width(), 136 if channels else 220), rect.height() - 2
    )
    room = int(rect.height() // _LINE_PX)
    listed = list(order)[: room if len(order) <= room else room - 1]
    with small_text(painter):
        line = QRectF(rect.left(), rect.top(), rect.width(), _LINE_PX)
        for name in listed:
            centre = QPointF(line.left() + _BADGE_PX / 2, line.center().y())
            _paint_badge(painter, centre, order[name], theme)
            text(painter, line.adjusted(_BADGE_PX + 5, 0, -38, 0), spelt(name), theme.ink)
            delay = f"+{round(delays_s[name], 1):g} s" if delays_s[name] else "first"
            text(painter, line, delay, theme.faint_ink, RIGHT)
            line.translate(0, _LINE_PX)
        if (more := len(order) - len(listed)) or not order:
            text(painter, line, f"and {more} more" if more else "None", theme.faint_ink)


def paint_outline(painter: QPainter, centre: QPointF, radius: float, theme: Theme) -> None:
    """The head's circle, its nose, and the letters of its sides."""
    painter.setPen(pen(theme.faint_ink))
    painter.drawEllipse(centre, radius, radius)
    painter.drawPolyline([centre + QPointF(x, -y) * radius for x, y in _NOSE])
    with small_text(painter, bold=True):
        corner = QRectF(centre.x() - radius, centre.y() - 1.1 * radius, 2 * radius, 14)
        text(painter, corner, "L", theme.left)
        text(painter, corner, "R", theme.right, RIGHT)


def _paint_head(
    painter: QPainter, rect: QRectF, channels: Sequence[str], order: Mapping[str, int], theme: Theme
) -> None:
    unit = rect.width() / 2 / (_HEAD + 0.16)

    def at(x: float, y: float) -> QPointF:
        return rect.center() + QPointF(x, -y) * unit

    paint_outline(painter, rect.center(), _HEAD * unit, theme)
    lines = {}
    for name in channels:
        first, second = electrodes_of(name)
        if start := place_of(first):
            # A channel against an ear is that electrode's own.
            end = (None if second in EARS else place_of(second)) or start
            lines[name] = QLineF(at(*start), at(*end))
    last_first = [name for name in reversed(list(order)) if name in lines]
    painter.setPen(pen(theme.rule))
    painter.drawLines(list(lines.values()))
    for name in last_first:
        painter.setPen(QPen(_colour(order[name], theme), 3, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(lines[name])
    painter.setPen(QPen(theme.faint_ink, 3.5, c=Qt.PenCapStyle.RoundCap))
    painter.drawPoints([end for line in lines.values() for end in (line.p1(), line.p2())])
    for name in last_first:
        if order[name] <= _NUMBERED:
            # Two chains meet at each pole, so the numbers there stand back from it.
            poles = [each[:-1] in ("Fp", "O") for each in electrodes_of(name)]
            centre = lines[name].pointAt(0.5 + 0.18 * (poles[0] - poles[1]))
            _paint_badge(painter, centre, order[name], theme)


def _paint_badge(painter: QPainter, centre: QPointF, rank: int, theme: Theme) -> None:
    box = QRectF(0, 0, _BADGE_PX, _BADGE_PX)
    box.moveCenter(centre)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_colour(rank, theme))
    painter.drawEllipse(box)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    with small_text(painter, TINY_PX):
        painter.setPen(theme.paper if rank == 1 else theme.ink)
        painter.drawText(box, CENTRE, str(rank))


def _colour(rank: int, theme: Theme) -> QColor:
    """The first are the strongest, and later ones fade towards the paper."""
    share = 1 if rank == 1 else max(0.7 - 0.08 * rank, 0.3)
    full, none = theme.accent, theme.paper
    return QColor.fromRgbF(
        share * full.redF() + (1 - share) * none.redF(),
        share * full.greenF() + (1 - share) * none.greenF(),
        share * full.blueF() + (1 - share) * none.blueF(),
    )
