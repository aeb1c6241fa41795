"""The timeline, the trends and the summary's charts."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from ictoscope.findings.trends import Trends
from ictoscope.reporting.burden import HOUR_S, hourly
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import indexed
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis, paint_gaps
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.primitives import (
    CENTRE,
    GUTTER_PX,
    Frame,
    pen,
    small_text,
    text,
    text_width,
)
from ictoscope_app.drawing.scales import SCALE_PX, paint_level, paint_scale
from ictoscope_app.drawing.theme import LIGHT
from ictoscope_app.drawing.timeline import column_edges_s, paint_columns, paint_score
from ictoscope_app.drawing.trends import HEIGHTS_PX, paint_burden, paint_name, paint_trend
from ictoscope_app.report.document import FIGURE_PX, Figure
from ictoscope_app.report.lettering import printable

_BETWEEN_PX, _NUMBERS_PX = 6, 14
_MOST_KINDS = 5
_PLOT_PX = FIGURE_PX - GUTTER_PX - SCALE_PX

_Strip = tuple[float, Callable[[QPainter, Frame], None]]  # its height, and what paints it


def timeline(facts: Facts, day: str, name_of_kind: Callable[[str], str]) -> Figure:
    """Each sort of event has a row of its own, so none is told by colour alone."""
    rows = [
        ("confirmed", Look.CONFIRMED, [each.mark for each in facts.seizures]),
        ("unreviewed", Look.CANDIDATE, facts.candidates[Status.CANDIDATE]),
        ("rejected", Look.REJECTED, facts.candidates[Status.REJECTED]),
    ]
    kinds = islice(facts.others.kinds.items(), _MOST_KINDS)
    rows += [(name_of_kind(kind), Look.NOTE, marks) for kind, marks in kinds]
    strips: list[_Strip] = [(13, partial(_paint_events, *row)) for row in rows]
    if facts.seizures and facts.recording.duration_s > HOUR_S:
        edges_s, shares = hourly((each.mark.span for each in facts.seizures), facts.recording)
        strips.append((30, lambda p, frame: paint_burden(p, frame, edges_s, shares, LIGHT)))
    return _over_recording("A timeline of the events", facts, day, strips)


def trend_figure(facts: Facts, trends: Trends | None, day: str) -> Figure:
    marks = [each.mark for each in facts.seizures]
    strips: list[_Strip] = [(13, partial(_paint_events, "confirmed", Look.CONFIRMED, marks))]
    if trends:
        strips += [
            (height * 1.15, partial(_paint_trend, name, trends))
            for name, height in HEIGHTS_PX.items()
            if name != "asymmetry" or trends.paired
        ]
    if facts.results.scores:
        strips.append((34, partial(_paint_score, facts)))
    return _over_recording("The trends of the whole recording", facts, day, strips)


def bars(
    description: str, labels: Sequence[str], series: Sequence[tuple[str, Sequence[float]]]
) -> Figure:
    """The first series is a count, and is drawn large. A second says how much was recorded."""
    heights = [90, 30][: len(series)]

    def paint(painter: QPainter) -> None:
        top, pitch = float(_NUMBERS_PX), _PLOT_PX / len(labels)
        colours = (LIGHT.confirmed, LIGHT.rule)
        for (name, values), height, colour in zip(series, heights, colours, strict=False):
            frame = Frame(QRectF(GUTTER_PX, top, _PLOT_PX, height), Span(0, len(labels)))
            _paint_bars(painter, frame, name, values, colour)
            top += height + _NUMBERS_PX + 4
        with small_text(painter):
            width = max(text_width(painter, label) for label in labels) + 6
            for place in range(0, len(labels), int(np.ceil(width / pitch))):
                box = QRectF(GUTTER_PX + (place + 0.5) * pitch - width / 2, top - 16, width, 16)
                text(painter, box, labels[place], LIGHT.faint_ink, CENTRE)

    height = sum(heights) + (len(heights) + 1) * (_NUMBERS_PX + 4)
    return Figure(description, FIGURE_PX, height, paint)


def _paint_bars(
    painter: QPainter, frame: Frame, name: str, values: Sequence[float], colour: QColor
) -> None:
    rect, most = frame.rect, max(values) or 1
    paint_name(painter, frame, name, LIGHT)
    paint_level(painter, frame, 0, LIGHT.faint_ink)
    labels = [f"{value:.0f}" if value >= 10 else f"{value:.2g}" for value in values]
    with small_text(painter):
        numbered = max(text_width(painter, label) for label in labels) <= frame.px_per_s + 2
        for place in np.flatnonzero(values).tolist():
            height, width = max(values[place] / most * rect.height(), 1), frame.px_per_s
            bar = QRectF(0, rect.bottom() - height, min(0.8 * width, 48), height)
            bar.moveLeft(frame.x(place + 0.5) - bar.width() / 2)
            painter.fillRect(bar, colour)
            if numbered:
                box = QRectF(frame.x(place) - 4, bar.top() - _NUMBERS_PX, width + 8, _NUMBERS_PX)
                text(painter, box, labels[place], LIGHT.ink, CENTRE)
    if not numbered:
        paint_scale(painter, frame, [(1, f"{most:.3g}"), (0, "0")], LIGHT)


def _over_recording(description: str, facts: Facts, day: str, strips: list[_Strip]) -> Figure:
    recording = facts.recording
    height = sum(own + _BETWEEN_PX for own, _ in strips) + _NUMBERS_PX
    whole = Frame(QRectF(GUTTER_PX, _NUMBERS_PX, _PLOT_PX, 0), Span(0, recording.duration_s))

    def paint(painter: QPainter) -> None:
        _paint_numbers(painter, whole, facts)
        top = whole.rect.top()
        for own, paint_strip in strips:
            paint_strip(painter, whole.strip(top, own))
            paint_gaps(painter, whole.strip(top, own), recording, LIGHT)
            top += own + _BETWEEN_PX
        paint_axis(painter, whole.strip(top, AXIS_PX), recording, LIGHT, day)

    return Figure(description, FIGURE_PX, height + AXIS_PX, paint)


def _paint_numbers(painter: QPainter, frame: Frame, facts: Facts) -> None:
    """Each seizure's number above it, where there is room."""
    free_x = 0.0
    with small_text(painter):
        for each in facts.seizures:
            width = text_width(painter, str(each.number))
            left = frame.band(each.mark.span).center().x() - width / 2
            if left >= free_x:
                box = QRectF(left, 0, width, _NUMBERS_PX)
                text(painter, box, str(each.number), LIGHT.ink, CENTRE)
                free_x = left + width + 4


def _paint_events(
    name: str, look: Look, marks: Sequence[Annotation], painter: QPainter, frame: Frame
) -> None:
    paint_name(painter, frame, printable(name), LIGHT)
    middle, edges_s = frame.rect.center().y(), column_edges_s(frame)
    painter.setPen(pen(LIGHT.grid))
    painter.drawLine(QLineF(frame.rect.left(), middle, frame.rect.right(), middle))
    columns = indexed(marks).touched(edges_s[:-1], edges_s[1:])
    paint_columns(painter, frame, columns, colour_of(look, LIGHT), hollow=look is Look.CANDIDATE)


def _paint_trend(name: str, trends: Trends, painter: QPainter, frame: Frame) -> None:
    paint_trend(painter, frame, name, trends, LIGHT)


def _paint_score(facts: Facts, painter: QPainter, frame: Frame) -> None:
    assert facts.results.scores
    paint_name(painter, frame, "score", LIGHT)
    paint_score(painter, frame, facts.results.scores, facts.results.threshold, LIGHT)
    paint_scale(painter, frame, [(1, "1"), (0, "0")], LIGHT)
