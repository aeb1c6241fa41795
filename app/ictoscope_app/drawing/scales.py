"""The scales beside small plots, and how numbers are written on the screen."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from ictoscope.arrays import Floats
from ictoscope_app.drawing.primitives import TINY_PX, Frame, pen, small_text, text
from ictoscope_app.drawing.theme import Theme

SCALE_PX = 50  # right of every strip
_LINE_PX = 11


def paint_scale(
    painter: QPainter, frame: Frame, marks: Sequence[tuple[float, str]], theme: Theme
) -> None:
    """Each mark is a share of the strip's height, and its label. Later labels give way."""
    rect, tops = frame.rect, list[float]()
    with small_text(painter, TINY_PX):
        for share, words in marks:
            y = _y(rect, share)
            painter.setPen(pen(theme.faint_ink))
            painter.drawLine(QLineF(rect.right(), y, rect.right() + 3, y))
            top = min(max(y - _LINE_PX / 2, rect.top() - 1), rect.bottom() - _LINE_PX + 1)
            if all(abs(top - other) >= _LINE_PX - 1 for other in tops):
                box = QRectF(rect.right() + 5, top, SCALE_PX - 5, _LINE_PX)
                text(painter, box, words, theme.faint_ink)
                tops.append(top)


def paint_level(painter: QPainter, frame: Frame, share: float, colour: QColor) -> None:
    rect = frame.rect
    painter.setPen(pen(colour))
    painter.drawLine(QLineF(rect.left(), _y(rect, share), rect.right(), _y(rect, share)))


def figure(value: Floats | float) -> str:
    """Two significant digits."""
    rounded = float(f"{value:.2g}")
    return (f"{rounded:,.0f}" if 10 <= abs(rounded) < 1e6 else f"{rounded:g}").replace("-", "−")


def signed(value: float) -> str:
    """A whole number, with a true minus sign."""
    return str(round(value)).replace("-", "−")


def amount(value: float, unit: str) -> str:
    """A sample's value, with its unit."""
    digits = f"{value:.1f}" if 1 <= abs(value) < 1e6 or unit == "µV" else f"{value:.3g}"
    return f"{digits.replace('-', '−')} {unit or 'units'}"


def _y(rect: QRectF, share: float) -> float:
    return rect.bottom() - 0.5 - share * (rect.height() - 1)
