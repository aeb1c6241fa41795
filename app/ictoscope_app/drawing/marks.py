"""Events and annotations on a page: a tint behind the traces, and a label above them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ictoscope.review.annotation import SEIZURE, Annotation, OnsetType, Status
from ictoscope.span import Span
from ictoscope_app.drawing.primitives import Frame, pen, small_text, text, text_width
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
    if annotation.status is Status.CONFIRMED and annotation.kind != SEIZURE:
        return Look.NOTE
    return Look[annotation.status.name]


def title_of(annotation: Annotation) -> str:
    """Such as "Focal seizure", "Rejected" or "Spike"."""
    if annotation.status is not Status.CONFIRMED:
        return annotation.status.capitalize()
    if annotation.kind == SEIZURE and annotation.onset_type is not OnsetType.UNKNOWN:
        return f"{annotation.onset_type.capitalize()} seizure"
    return annotation.kind[:1].upper() + annotation.kind[1:]


def mark_of(annotation: Annotation, reader: str = "", *, selected: bool = False) -> Mark:
    """A mark that is not the `reader`'s own says whose it is."""
    whose = "consensus" if annotation.consensus else annotation.rater
    label = title_of(annotation) + (f" ({whose})" if whose not in ("", reader) else "")
    label += f": {annotation.note}" if annotation.note else ""
    return Mark(annotation.span, look_of(annotation), label, selected)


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
                if mark.selected and mark.look is not Look.CANDIDATE:
                    handle = QRectF(0, 0, 6, 28)
                    handle.moveCenter(frame.upright(time_s).center())
                    painter.fillRect(handle, colour)


def paint_labels(painter: QPainter, strip: Frame, marks: Sequence[Mark], theme: Theme) -> None:
    """Each label at its mark's start, or just after the label before it."""
    rect, free_x = strip.rect, strip.rect.left()
    ordered = sorted(
        marks, key=lambda mark: (max(mark.span.start_s, strip.span.start_s), mark.look.value)
    )
    for mark in ordered:
        band = strip.band(mark.span)
        painter.setPen(pen(colour_of(mark.look, theme), 2))
        painter.drawLine(QLineF(band.left(), rect.bottom() - 1, band.right(), rect.bottom() - 1))
    with small_text(painter):
        for mark in ordered:
            words = f"{SIGNS.get(mark.look, '')} {mark.label}".strip()
            width = min(text_width(painter, words) + 10, 340)
            wanted_x = min(max(strip.x(mark.span.start_s), rect.left()), rect.right() - width)
            if free_x > min(wanted_x + 360, rect.right() - 30):
                continue
            left = max(wanted_x, free_x)
            box = QRectF(left, rect.top() + 2, min(width, rect.right() - left), rect.height() - 4)
            painter.fillRect(box, theme.paper)
            painter.fillRect(
                box, faded(colour_of(mark.look, theme), 0.35 if mark.selected else 0.16)
            )
            text(painter, box.adjusted(5, 0, -2, 0), words, theme.ink)
            free_x = box.right() + 3
