"""A voltage map: the head from above in colours and contours, and its scale."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPen

from ictoscope.arrays import Floats
from ictoscope.findings.fields import VoltageMap, seen_from_above
from ictoscope.recording.electrodes import TEN_TWENTY
from ictoscope.recording.montages.positions import placed
from ictoscope_app.drawing.primitives import CENTRE, RIGHT, TINY_PX, pen, small_text, text
from ictoscope_app.drawing.scales import figure
from ictoscope_app.drawing.scalp import paint_outline
from ictoscope_app.drawing.theme import Theme

BAR_PX = 28  # the scale, with its numbers
_CONTOURS = 5  # on either side of zero
_CONTOUR_OPACITY = 0.3
_MOST_NAMED = 26  # electrodes; of a denser cap, only the 10-20 ones are named
_ROOM = 1.13  # for the nose, and for the names of electrodes on the rim


def _head_rect(rect: QRectF) -> QRectF:
    """The square that the head's circle fills, at the top of `rect`."""
    side = min(rect.width(), rect.height() - BAR_PX)
    head = QRectF(0, 0, side / _ROOM, side / _ROOM)
    head.moveCenter(QPointF(rect.center().x(), rect.top() + side / 2))
    return head


def paint_map(
    painter: QPainter,
    rect: QRectF,
    found: VoltageMap,
    limit: float,
    spelt: Callable[[str], str],
    theme: Theme,
) -> None:
    """The colours run from minus `limit` to plus `limit`."""
    head, outline = _head_rect(rect), QPainterPath()
    outline.addEllipse(head)
    painter.fillPath(outline, theme.paper)
    painter.fillPath(outline, QBrush(theme.rule, Qt.BrushStyle.BDiagPattern))
    painter.drawImage(head, _image(found.grid / limit, theme))
    paint_outline(painter, head.center(), head.width() / 2, theme)
    _paint_electrodes(painter, head, found, spelt, theme)

    bar = QRectF(head.left(), head.center().y() + head.height() * _ROOM / 2 + 2, head.width(), 9)
    painter.drawImage(bar, _image(np.linspace([-1, -1], [1, 1], 256).T, theme))
    numbers, unit = bar.adjusted(0, 11, 0, 16), " µV" if found.in_microvolts else ""
    with small_text(painter):
        text(painter, numbers, f"{figure(-limit)}{unit}", theme.ink)
        text(painter, numbers, "0", theme.ink, CENTRE)
        text(painter, numbers, f"+{figure(limit)}{unit}", theme.ink, RIGHT)


def _paint_electrodes(
    painter: QPainter, head: QRectF, found: VoltageMap, spelt: Callable[[str], str], theme: Theme
) -> None:
    """The most negative and the most positive bear their signs, so that colour is not needed."""
    voltages = found.voltages
    names = placed([*voltages, *found.left_out])
    signs = {
        min(voltages, key=voltages.__getitem__): -1,
        max(voltages, key=voltages.__getitem__): 1,
    }
    for name, (right, front) in zip(names, seen_from_above(names).tolist(), strict=True):
        at = head.center() + QPointF(right, -front) * (head.width() / 2)
        if name in signs:
            _paint_sign(painter, at, signs[name], theme)
        elif name in voltages:
            painter.setPen(QPen(theme.ink, 3.5, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoint(at)
        else:
            painter.setPen(pen(theme.ink, 1.2))
            for slope in (QPointF(3, 3), QPointF(3, -3)):
                painter.drawLine(at - slope, at + slope)
        if len(names) <= _MOST_NAMED or name in TEN_TWENTY:
            with small_text(painter, TINY_PX):
                below = QRectF(at.x() - 20, at.y() + (6 if name in signs else 3), 40, 11)
                text(painter, below, spelt(name), theme.ink, CENTRE)


def _paint_sign(painter: QPainter, at: QPointF, sign: int, theme: Theme) -> None:
    painter.setPen(pen(theme.ink))
    painter.setBrush(theme.paper)
    painter.drawEllipse(at, 6, 6)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(pen(theme.ink, 1.5))
    for arm in (QPointF(3.5, 0), QPointF(0, 3.5))[: 1 + (sign > 0)]:
        painter.drawLine(at - arm, at + arm)


def _image(shares: Floats, theme: Theme) -> QImage:
    """Of `shares` from -1 to 1, with a contour at each step. NaN is transparent."""
    known, steps = ~np.isnan(shares), shares * _CONTOURS
    stops = np.array([_rgb(each) for each in (theme.negative, theme.panel, theme.positive)])
    colours = np.dstack([np.interp(np.nan_to_num(shares), (-1, 0, 1), own) for own in stops.T])
    # The distance to the nearest contour, in pixels, gives a smooth line of even width.
    away_px = abs(steps - steps.round()) / np.hypot(*np.gradient(steps)).clip(1e-6)
    line = _CONTOUR_OPACITY * np.nan_to_num(1 - away_px).clip(0, 1)[..., None]
    colours += line * (_rgb(theme.ink) - colours)
    pixels = np.dstack([colours, 255 * known]).round().astype(np.uint8).tobytes()
    height, width = shares.shape
    return QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()


def _rgb(colour: QColor) -> Floats:
    return np.array([colour.red(), colour.green(), colour.blue()], float)
