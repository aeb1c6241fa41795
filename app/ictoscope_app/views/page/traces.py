"""The page of traces."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from ictoscope.findings.bands.marks import rhythms_at
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text, date_text
from ictoscope.review.annotation import Annotation, Status
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX
from ictoscope_app.drawing.marks import LABELS_PX, Mark
from ictoscope_app.drawing.page import PageLayout, paint_row_labels
from ictoscope_app.drawing.primitives import GUTTER_PX, PLOT_X, clipped, pen
from ictoscope_app.drawing.scales import amount
from ictoscope_app.drawing.surface import DrawnPage, Surface, draw_page
from ictoscope_app.state.page_marks import marks_on
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.page.gestures import GESTURES, Gesture, MoveEdge, Tool
from ictoscope_app.views.screen import px_per_mm

_LEAST_ROW_PX = 16
_GRIP_PX = 5
_Modifier, _Cursor = Qt.KeyboardModifier, Qt.CursorShape


class TraceView(QWidget):
    pointed = Signal(str)  # what lies under the mouse
    menu_wanted = Signal(object, QPoint)  # for this row
    zoom_wanted = Signal(int)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(mouseTracking=True, accessibleName="EEG traces")
        self._bench = bench
        self.tool = Tool.MOVE
        self.gesture: Gesture | None = None
        self._pressed = self._dragged = False
        self._marks: list[Mark] = []
        self._drawn: DrawnPage | None = None
        self._wheel_rest = 0.0
        self._labelled: object = None  # what the gutter shows, which a page turn need not redraw
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(360, 160)
        # It lies over the labels, so that the lanes below stay as wide as the traces.
        self._rows = QScrollBar(self)
        self._rows.setVisible(False)
        self._rows.setAccessibleName("Channels")
        self._rows.valueChanged.connect(bench.display.scroll_rows)

        bench.display.stock.marks_on = partial(marks_on, bench)
        bench.display.page_changed.connect(self._page_changed)
        bench.display.rows_changed.connect(self._rows_changed)
        bench.viewport.cursor_changed.connect(self.update)
        bench.preferences.changed.connect(self._measure)
        bench.session.leaving.connect(self.drop_gesture)
        for signal in (
            bench.file_notes.current_changed,
            bench.queue.reset,
            bench.queue.current_changed,
            bench.annotations.selection_changed,
            bench.marking.begun_changed,
        ):
            signal.connect(self._marks_changed)

    def page_layout(self) -> PageLayout | None:
        page = self._bench.display.page
        return (
            PageLayout(QRectF(self.rect()), page, self._bench.viewport.px_per_mm) if page else None
        )

    @property
    def dragging(self) -> bool:
        return self._pressed

    def drop_gesture(self) -> None:
        self.gesture, self._pressed = None, False
        self.update()

    def event(self, event: QEvent) -> bool:
        kinds = QEvent.Type
        if event.type() in (
            kinds.Resize,
            kinds.ScreenChangeInternal,
            kinds.DevicePixelRatioChange,
            kinds.FontChange,
        ):
            self._measure()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        bench, layout = self._bench, self.page_layout()
        with QPainter(self) as painter:
            if not (layout and self._drawn and bench.session.recording):
                painter.fillRect(self.rect(), bench.theme.paper)
                return
            painter.drawImage(0, 0, self._picture(self._drawn, bench.session.recording))
            if event.rect().left() < PLOT_X:
                paint_row_labels(painter, layout, bench.theme)
            with clipped(painter, layout.frame.rect):
                if bench.viewport.cursor_shown:
                    painter.setPen(
                        pen(bench.theme.accent, 2 if bench.video_transport.active else 1)
                    )
                    painter.drawLine(layout.frame.upright(bench.viewport.cursor_s))
                if self.gesture and self._dragged:
                    self.gesture.paint(painter, layout)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        layout, position = self.page_layout(), event.position()
        if not layout or event.button() != Qt.MouseButton.LeftButton or position.x() < GUTTER_PX:
            return
        tool = self._tool_for(event)
        if tool is not Tool.RULER and (mark := self._edge_at(layout, position)):
            self.gesture = MoveEdge(self._bench, layout, position, mark)
        else:
            self.gesture = GESTURES[tool](self._bench, layout, position)
        self._pressed, self._dragged = True, False
        self._bench.viewport.play(False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (layout := self.page_layout()):
            return
        position, area = event.position(), layout.frame.rect
        self._bench.viewport.point_at((position.x() - area.left()) / area.width())
        if self._pressed and self.gesture:
            self._dragged |= (position - self.gesture.origin).manhattanLength() > 3
            if self._dragged:
                self.gesture.drag(layout, position)
                self.update()
            return
        self.pointed.emit(self._readout(layout, position))
        on_edge = self._tool_for(event) is not Tool.RULER and self._edge_at(layout, position)
        plain = _Cursor.CrossCursor if position.x() >= GUTTER_PX else _Cursor.ArrowCursor
        self.setCursor(_Cursor.SizeHorCursor if on_edge else plain)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, layout = self.gesture, self.page_layout()
        if not (
            self._pressed and gesture and layout and event.button() == Qt.MouseButton.LeftButton
        ):
            return
        self.drop_gesture()
        if self._dragged:
            gesture.drag(layout, event.position())
            gesture.finish()
            self.gesture = gesture if gesture.stays else None
        else:
            self._select_at(layout, event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def wheelEvent(self, event: QWheelEvent) -> None:
        """By seconds; with Shift, by pages; with Ctrl, zoom; over the labels, through channels."""
        turned = event.angleDelta()
        self._wheel_rest -= (turned.y() or turned.x()) / 120
        notches, viewport = int(self._wheel_rest), self._bench.viewport
        self._wheel_rest -= notches
        if not notches:
            return
        if event.modifiers() & _Modifier.ControlModifier:
            self.zoom_wanted.emit(notches)
        elif event.modifiers() & _Modifier.ShiftModifier:
            viewport.turn(notches)
        elif event.position().x() < GUTTER_PX and self._rows.isVisible():
            self._rows.setValue(self._rows.value() + 3 * notches)
        else:
            viewport.move(notches * max(round(viewport.page_s / 15), min(1, viewport.page_s / 4)))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (layout := self.page_layout()) and (row := layout.row_at(event.pos().y())) is not None:
            self.menu_wanted.emit(layout.page.rows[row], event.globalPos())

    def _picture(self, drawn: DrawnPage, recording: Recording) -> QImage:
        """A worker has drawn it, unless the marks or the view have changed since."""
        surface = self._bench.display.surface
        if not (drawn.marks == self._marks and drawn.surface == surface):
            drawn = draw_page(recording, drawn.page, self._marks, drawn.marked, surface)
            self._drawn = drawn
        return drawn.picture

    def _tool_for(self, event: QMouseEvent) -> Tool:
        if event.modifiers() & _Modifier.ShiftModifier:
            return Tool.MARK
        return Tool.RULER if event.modifiers() & _Modifier.ControlModifier else self.tool

    def _near(self, layout: PageLayout, position: QPointF) -> tuple[Span, list[Annotation]]:
        grip = Span(*(layout.frame.time_s(position.x() + px) for px in (-_GRIP_PX, _GRIP_PX)))
        marks = self._bench.annotations.touching(grip)
        return grip, [mark for mark in marks if mark.status is not Status.CANDIDATE]

    def _edge_at(self, layout: PageLayout, position: QPointF) -> Annotation | None:
        """Another rater's mark must be selected first, so that it is not moved by accident."""
        grip, marks = self._near(layout, position)
        annotations, queue = self._bench.annotations, self._bench.queue
        own = [mark for mark in marks if mark.rater == annotations.rater]
        rows = (queue.correctable(row) for row in queue.rows.touching(grip))
        candidates = [mark for mark in rows if mark and mark.duration_s]
        for mark in [*(m for m in annotations.selected if m in marks), *own, *candidates]:
            if any(grip.start_s <= edge_s <= grip.end_s for edge_s in (mark.start_s, mark.end_s)):
                return mark
        return None

    def _select_at(self, layout: PageLayout, event: QMouseEvent) -> None:
        annotations, queue = self._bench.annotations, self._bench.queue
        grip, marks = self._near(layout, event.position())
        shortest = sorted(marks, key=lambda mark: mark.span.duration_s)[:1]
        if event.modifiers() & _Modifier.ControlModifier:
            annotations.select(dict.fromkeys([*annotations.selected, *shortest]))
            return
        if positions := queue.positions_in(grip):
            rows = queue.rows.items
            queue.choose(min(positions, key=lambda p: rows[p].span.duration_s), show=False)
        annotations.select(shortest)

    def _readout(self, layout: PageLayout, position: QPointF) -> str:
        recording, index = self._bench.session.recording, layout.row_at(position.y())
        if position.y() < LABELS_PX:  # where labels are crowded, they are cut short
            grip, _ = self._near(layout, position)
            near = (
                m
                for m in self._marks
                if m.span.start_s <= grip.end_s and grip.start_s <= m.span.end_s
            )
            return "   ·   ".join(" ".join(mark.label.split()) for mark in near)
        if not recording or index is None or position.x() < GUTTER_PX:
            return ""
        time_s, row = layout.frame.time_s(position.x()), layout.page.rows[index]
        value = layout.page.traces[index].value_at(time_s)
        size = "no signal" if value is None else amount(value, row.unit)
        words = f"{clock_text(recording, time_s, 3)}   {row.label}   {size}"
        for own, band, hz in rhythms_at(self._drawn.marked, time_s) if self._drawn else ():
            if own.derivation == row.derivation and band in self._bench.display.overlaid:
                return f"{words}   {band}, {hz:.1f} Hz"
        return words

    def _measure(self) -> None:
        bench = self._bench
        bench.viewport.set_geometry(
            self.width() - GUTTER_PX, px_per_mm(self.screen(), bench.preferences.now)
        )
        height = self.height() - LABELS_PX - AXIS_PX
        surface = Surface(
            self.width(),
            self.height(),
            bench.viewport.px_per_mm,
            self.devicePixelRatioF(),
            bench.theme,
            self.font().toString(),
            bench.display.overlaid,
        )
        bench.display.set_room(height // _LEAST_ROW_PX, surface)
        self._rows.setGeometry(0, LABELS_PX, 12, height)
        self.update()

    def _rows_changed(self) -> None:
        display = self._bench.display
        self._rows.setVisible(display.spare_rows > 0)
        self._rows.setRange(0, display.spare_rows)
        self._rows.setPageStep(len(display.rows) - display.spare_rows)
        self._rows.setValue(display.first_row)

    def _page_changed(self) -> None:
        if not self._pressed:
            self.gesture = None
        self._drawn = self._bench.display.drawn
        self._marks_changed()
        page, recording = self._bench.display.page, self._bench.session.recording
        labelled = (
            (page.rows, date_text(recording, page.span.start_s)) if page and recording else None
        )
        self.update(self.rect().adjusted(PLOT_X if labelled == self._labelled else 0, 0, 0, 0))
        self._labelled = labelled

    def _marks_changed(self) -> None:
        page = self._bench.display.page
        if (marks := marks_on(self._bench, page.span) if page else []) != self._marks:
            self._marks = marks
            self.update(self.rect().adjusted(PLOT_X, 0, 0, 0))
