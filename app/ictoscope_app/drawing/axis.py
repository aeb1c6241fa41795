"""The grid, the clock times and the gaps of a stretch of a recording."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text, date_text, tick_step_s, ticks
from ictoscope.span import Span
from ictoscope.wording import duration
from ictoscope_app.drawing.primitives import (
    CENTRE,
    RIGHT,
    Frame,
    pen,
    small_text,
    text,
    text_width,
)
from ictoscope_app.drawing.theme import Theme

AXIS_PX = 20


def paint_grid(painter: QPainter, frame: Frame, recording: Recording, theme: Theme) -> None:
    """A line on each second of the clock, or on fewer where they would crowd the traces."""
    step_s = tick_step_s(max(1, 14 / frame.px_per_s))
    times_s = ticks(recording, frame.span.start_s, frame.span.end_s, step_s)
    painter.setPen(pen(theme.grid))
    painter.drawLines([frame.upright(time_s) for time_s in times_s])


def paint_axis(
    painter: QPainter, frame: Frame, recording: Recording, theme: Theme, day: str = ""
) -> None:
    """`day` is written in place of the date, and then no date is written anywhere."""
    rect = frame.rect
    painter.setPen(pen(theme.rule))
    painter.drawLine(QLineF(rect.topLeft(), rect.topRight()))
    with small_text(painter):
        width = text_width(painter, "00:00:00.0")
        step_s = tick_step_s(1.35 * width / frame.px_per_s)
        for time_s in ticks(recording, frame.span.start_s, frame.span.end_s, step_s):
            x = frame.x(time_s)
            painter.setPen(pen(theme.faint_ink))
            painter.drawLine(QLineF(x, rect.top(), x, rect.top() + 3))
            label = tick_text(recording, time_s, step_s, dated=not day)
            half = text_width(painter, label) / 2
            if rect.left() - 4 <= x - half and x + half <= rect.right():
                box = QRectF(x - half, rect.top() + 3, 2 * half, rect.height() - 3)
                text(painter, box, label, theme.faint_ink, CENTRE)
        day = day or date_text(recording, frame.span.start_s) or "Elapsed"
        text(painter, frame.gutter().adjusted(0, 3, 0, 0), day, theme.faint_ink, RIGHT)


def tick_text(recording: Recording, time_s: float, step_s: float, *, dated: bool = True) -> str:
    """As fine as ticks `step_s` apart need. Among minutes, midnight is given as its date."""
    words = clock_text(recording, time_s, 1 if step_s < 1 else 0)
    if step_s < 60 or not recording.start:
        return words
    if dated and words == "00:00:00":
        return date_text(recording, time_s + 1).rpartition(" ")[0]
    return words.removesuffix(":00")


def paint_gaps(
    painter: QPainter, frame: Frame, recording: Recording, theme: Theme, *, named: bool = False
) -> None:
    """Hatch the time in which nothing was recorded, and shade what lies past the end."""
    segments, shown = recording.segments, recording.segments_in(frame.span)
    drawn_to = -1e9
    for index in range(max(shown.start, 1), min(shown.stop + 1, len(segments))):
        gap = Span(segments[index - 1].end_s, segments[index].start_s)
        band = frame.band(gap, least_px=2)
        if band.right() < drawn_to + 1 or not frame.rect.intersects(band):
            continue
        drawn_to = band.right()
        painter.fillRect(band, theme.panel if band.width() > 6 else theme.rule)
        _hatch(painter, band, theme)
        if named and band.width() > 70:
            words = f"Not recorded for {duration(gap.duration_s)}"
            words = words if text_width(painter, words) < band.width() - 12 else "Pause"
            box = QRectF(0, 0, text_width(painter, words) + 12, 22)
            box.moveCenter(band.center())
            painter.fillRect(box, theme.panel)
            text(painter, box, words, theme.faint_ink, CENTRE)
    if frame.span.end_s > recording.duration_s:
        after = frame.band(Span(recording.duration_s, frame.span.end_s))
        painter.fillRect(after, theme.panel)
        if named and after.width() > 120:
            text(painter, after, "End of recording", theme.faint_ink, CENTRE)


def _hatch(painter: QPainter, rect: QRectF, theme: Theme) -> None:
    engine = painter.paintEngine()
    if engine.type() == engine.Type.Raster:
        painter.fillRect(rect, QBrush(theme.rule, Qt.BrushStyle.BDiagPattern))
        return
    # A pattern is made of the device's pixels, which on paper blur into a seizure's tint.
    # The lines are cut by hand, since Qt's SVG writer does not come back out of a nested clip.
    lines = []
    for x in range(round(rect.left() - rect.height()) + 1, int(rect.right()), 8):
        first, last = max(x, rect.left()), min(x + rect.height(), rect.right())
        lines.append(QLineF(first, rect.bottom() - (first - x), last, rect.bottom() - (last - x)))
    painter.setPen(pen(theme.rule))
    painter.drawLines(lines)
