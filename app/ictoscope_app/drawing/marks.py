"""Events and annotations on a page: how each looks, and its tint behind the traces."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ictoscope.review.annotation import SEIZURE, Annotation, Status
from ictoscope.review.seizure_types import ILAE, type_of
from ictoscope.span import Span
from ictoscope_app.drawing.primitives import Frame, pen
from ictoscope_app.drawing.theme import Theme, faded

LABELS_PX = 20


class Look(Enum):
    """They differ in their edges and their sign as well as in colour."""

    CANDIDATE = auto()
    CONFIRMED = auto()
    REJECTED = auto()
    NOTE = auto()  # any other annotation of a reader
    MARKER = auto()  # the file's own annotation


SIGNS = {Look.CANDIDATE: "?", Look.CONFIRMED: "✓", Look.REJECTED: "✕"}
_EDGES = {Look.CANDIDATE: Qt.PenStyle.DashLine, Look.REJECTED: Qt.PenStyle.DotLine}
_TINTS = {Look.CANDIDATE: 0.09, Look.CONFIRMED: 0.11, Look.REJECTED: 0.05, Look.NOTE: 0.07}


@dataclass(frozen=True, slots=True)
class Mark:
    span: Span
    look: Look
    label: str
    selected: bool = False


def look_of(annotation: Annotation) -> Look:
    return Look[annotation.status.name] if annotation.kind == SEIZURE else Look.NOTE


def title_of(annotation: Annotation) -> str:
    """Such as "Focal seizure", "Rejected" or "Spike"."""
    words, status = annotation.kind, annotation.status
    if status is not Status.CONFIRMED:
        words = status if words == SEIZURE else f"{words} ({status})"
    elif words == SEIZURE and (known := type_of(annotation)):
        words = f"{known} seizure" if known in ILAE else f"seizure, {known}"
    return words[:1].upper() + words[1:]


def author_of(annotation: Annotation) -> str:
    return "consensus" if annotation.consensus else annotation.rater


def credit(annotation: Annotation, reader: str) -> str:
    """Such as " (AB)", to follow the title of a mark that is not the `reader`'s own."""
    author = author_of(annotation)
    return "" if author in ("", reader) else f" ({author})"


def mark_of(
    annotation: Annotation, reader: str = "", *, selected: bool = False, overruled: bool = False
) -> Mark:
    label = title_of(annotation) + credit(annotation, reader)
    label += ", overruled" if overruled else ""
    label += f": {annotation.note}" if annotation.note else ""
    look = Look.REJECTED if overruled else look_of(annotation)
    return Mark(annotation.span, look, label, selected)


def colour_of(look: Look, theme: Theme) -> QColor:
    return {
        Look.CANDIDATE: theme.candidate,
        Look.CONFIRMED: theme.confirmed,
        Look.REJECTED: theme.faint_ink,
        Look.NOTE: theme.accent,
        Look.MARKER: theme.marker,
    }[look]


def paint_tints(painter: QPainter, frame: Frame, marks: Sequence[Mark], theme: Theme) -> None:
    for mark in marks:
        colour = colour_of(mark.look, theme)
        if mark.look in _TINTS:
            painter.fillRect(frame.band(mark.span), faded(colour, _TINTS[mark.look]))
        width = 2 if mark.selected else 1
        colour = faded(colour, 0.45) if mark.look is Look.MARKER else colour
        painter.setPen(pen(colour, width, _EDGES.get(mark.look, Qt.PenStyle.SolidLine)))
        for time_s in {mark.span.start_s, mark.span.end_s}:
            if frame.span.start_s <= time_s <= frame.span.end_s:
                painter.drawLine(frame.upright(time_s))
                if mark.selected and mark.look not in (Look.CANDIDATE, Look.MARKER):
                    handle = QRectF(0, 0, 6, 28)
                    handle.moveCenter(frame.upright(time_s).center())
                    painter.fillRect(handle, colour)
