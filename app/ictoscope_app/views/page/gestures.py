"""What a drag on the traces does: move the page, measure, mark, or move a mark's edge."""

from abc import ABC, abstractmethod
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ictoscope.analysis.dominant_frequency import peak_hz
from ictoscope.review.annotation import Annotation, Status
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look, Mark, look_of, paint_tints
from ictoscope_app.drawing.page import PageLayout, paint_rows
from ictoscope_app.drawing.primitives import CENTRE, clipped, pen, text, text_width
from ictoscope_app.drawing.scales import amount
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench


class Tool(Enum):
    MOVE = auto()
    MARK = auto()
    RULER = auto()


class Gesture(ABC):
    """Positions are kept as times, so the page may be turned in the middle of a drag."""

    stays = False  # on the page, once the button is released

    def __init__(self, bench: Workbench, layout: PageLayout, position: QPointF) -> None:
        self.bench, self.origin, self.position = bench, position, position
        self.from_s = self.to_s = layout.frame.time_s(position.x())

    @property
    def span(self) -> Span:
        return Span(*sorted((self.from_s, self.to_s)))

    def drag(self, layout: PageLayout, position: QPointF) -> None:
        self.position, self.to_s = position, layout.frame.time_s(position.x())

    @abstractmethod
    def finish(self) -> None: ...

    @abstractmethod
    def paint(self, painter: QPainter, layout: PageLayout) -> None: ...


class Pan(Gesture):
    def drag(self, layout: PageLayout, position: QPointF) -> None:
        offset_s = (position.x() - layout.frame.rect.left()) / layout.frame.px_per_s
        self.bench.viewport.go_to(self.from_s - offset_s)

    def finish(self) -> None:
        pass

    def paint(self, painter: QPainter, layout: PageLayout) -> None:
        pass


class DrawMark(Gesture):
    def finish(self) -> None:
        self.bench.marking.add(self.span)

    def paint(self, painter: QPainter, layout: PageLayout) -> None:
        paint_tints(painter, layout.frame, [Mark(self.span, Look.CONFIRMED, "")], self.bench.theme)


class MoveEdge(Gesture):
    def __init__(
        self, bench: Workbench, layout: PageLayout, position: QPointF, mark: Annotation
    ) -> None:
        super().__init__(bench, layout, position)
        self._mark = mark
        self.from_s = max(mark.start_s, mark.end_s, key=lambda edge_s: abs(edge_s - self.to_s))

    @property
    def span(self) -> Span:
        return super().span if self._mark.duration_s else Span(self.to_s, self.to_s)

    def finish(self) -> None:
        bench, candidate = self.bench, self._mark.status is Status.CANDIDATE
        if candidate and (positions := bench.queue.positions_in(self._mark.span)):
            rows = bench.queue.rows.items
            bench.queue.choose(
                min(positions, key=lambda p: rows[p].span != self._mark.span), show=False
            )
        bench.annotations.select([] if candidate else [self._mark])
        bench.marking.move(self._mark, self.span)

    def paint(self, painter: QPainter, layout: PageLayout) -> None:
        moved = Mark(self.span, look_of(self._mark), "", selected=True)
        paint_tints(painter, layout.frame, [moved], self.bench.theme)


class Ruler(Gesture):
    """Measures the trace that is nearest the middle of the box, as it is filtered on the page."""

    stays = True

    def _row(self, layout: PageLayout) -> int | None:
        return layout.row_at((self.origin.y() + self.position.y()) / 2)

    def finish(self) -> None:
        pass

    def reading(self, layout: PageLayout) -> str:
        seconds = self.span.duration_s
        parts = [f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.2f} s"]
        if 0 < seconds < 2:
            parts[0] += f" (one wave at {1 / seconds:.1f} Hz)"
        if (index := self._row(layout)) is not None:
            row = layout.page.rows[index]
            samples, rate_hz = layout.page.traces[index].between(self.span)
            parts.insert(0, row.label)
            if len(samples):
                parts.append(f"{amount(float(np.ptp(samples)), row.unit)} peak to peak")
            if hz := peak_hz(samples[None], rate_hz):
                parts.append(f"mainly {hz:g} Hz")
        return "  ·  ".join(parts)

    def paint(self, painter: QPainter, layout: PageLayout) -> None:
        theme, frame = self.bench.theme, layout.frame
        corners = (
            QPointF(frame.x(self.from_s), self.origin.y()),
            QPointF(frame.x(self.to_s), self.position.y()),
        )
        box = QRectF(*corners).normalized().adjusted(0, -3, 0, 3)
        painter.fillRect(box, faded(theme.accent, 0.12))
        painter.setPen(pen(theme.accent))
        painter.drawRect(box)
        if (index := self._row(layout)) is not None:
            with clipped(painter, frame.band(self.span)):
                paint_rows(painter, layout, [index], theme.confirmed)
        words = self.reading(layout)
        tag = QRectF(0, box.top() - 28, text_width(painter, words) + 16, 24)
        tag.moveLeft(max(min(box.left(), frame.rect.right() - tag.width() - 2), frame.rect.left()))
        if tag.top() < frame.rect.top():
            tag.moveTop(box.bottom() + 4)
        painter.fillRect(tag, theme.paper)
        painter.drawRect(tag)
        text(painter, tag, words, theme.ink, CENTRE)


GESTURES: dict[Tool, type[Gesture]] = {Tool.MOVE: Pan, Tool.MARK: DrawMark, Tool.RULER: Ruler}
