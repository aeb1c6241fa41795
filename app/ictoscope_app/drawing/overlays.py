"""A band's colour behind each stretch of a trace in which its rhythm stands out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter, qGray

from ictoscope.findings.bands.marks import Marked
from ictoscope.recording.montages.derivation import Derivation
from ictoscope_app.drawing.primitives import CENTRE, Frame, small_text, text
from ictoscope_app.drawing.theme import BAND_COLOURS, DARK, LIGHT, Theme, faded

_TAG = QSizeF(11, 13)
_LETTERS = {"delta": "δ", "theta": "θ", "alpha": "α", "beta": "β", "gamma": "γ"}  # noqa: RUF001
_ROW_SHARE, _TALLEST_PX = 0.8, 90
_OPACITY = 0.28
_LEAST_LETTERED_PX = 40


@dataclass(frozen=True, slots=True)
class Overlays:
    """What is marked on a page, and the names of the bands to draw."""

    marked: Sequence[Marked] = ()
    bands: tuple[str, ...] = ()


def paint_overlays(
    painter: QPainter,
    frame: Frame,
    overlays: Overlays,
    baselines_y: Mapping[Derivation, float],
    row_px: float,
    theme: Theme,
) -> None:
    """It goes before the traces, so that nothing hides a wave."""
    height = round(min(_ROW_SHARE * row_px, _TALLEST_PX))
    with small_text(painter):
        for run in (run for part in overlays.marked for run in part.runs()):
            if run.band in overlays.bands and run.row.derivation in baselines_y:
                left, right = (round(frame.x(s)) for s in (run.span.start_s, run.span.end_s))
                top = round(baselines_y[run.row.derivation] - height / 2)
                box = QRectF(left, top, max(right - left, 1), height) & frame.rect
                painter.fillRect(box, theme.paper)  # or an event's tint would muddy the colour
                painter.fillRect(box, faded(BAND_COLOURS[run.band], _OPACITY))
                if box.width() >= _LEAST_LETTERED_PX:
                    paint_letter(painter, box.topLeft(), run.band)


def paint_letter(painter: QPainter, corner: QPointF, band: str) -> None:
    """Colour alone fails in grey print, and for some readers."""
    tag = QRectF(corner, _TAG)
    painter.fillRect(tag, BAND_COLOURS[band])
    ink = DARK.ink if qGray(BAND_COLOURS[band].rgb()) < 110 else LIGHT.ink
    text(painter, tag.adjusted(-4, -1, 4, -1), _LETTERS[band], ink, CENTRE)
