"""The review queue's panel."""

from typing import Any

from PySide6.QtCore import (
    QRectF,
    QSignalBlocker,
    QSize,
    QStringListModel,
    Qt,
)
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QListView,
    QPushButton,
    QSlider,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from ictoscope.review.annotation import Status
from ictoscope.wording import counted
from ictoscope_app.drawing.marks import SIGNS, Look, colour_of
from ictoscope_app.drawing.primitives import CENTRE, RIGHT, small_text, text
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.review.queue_lines import lines_of
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import Index
from ictoscope_app.views.widgets.plain_text import label, tooltip

_ROW_PX = 68
_COUNTED = {Look.CANDIDATE: "to review", Look.CONFIRMED: "confirmed", Look.REJECTED: "rejected"}
_NOTHING_FOUND = "The model proposes nothing at this sensitivity. That does not rule out seizures."


class _Rows(QStringListModel):
    """Blank strings hold the count, which a list asks for too often for Python to answer."""

    def __init__(self, bench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        self._bench = bench

    def recount(self) -> None:
        had, has = self.rowCount(), len(self._bench.queue.order)
        if has > had:
            self.insertRows(had, has - had)
        elif has < had:
            self.removeRows(has, had - has)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if index.row() >= len(self._bench.queue.order):  # it is being removed
            return None
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return ", ".join(filter(None, [self.look(index).name.lower(), *self.lines(index)]))
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip("\n".join(filter(None, self.lines(index))))
        return None

    def look(self, index: Index) -> Look:
        return self._bench.queue.look(self._bench.queue.order[index.row()])

    def lines(self, index: Index) -> tuple[str, ...]:
        queue = self._bench.queue
        return lines_of(self._bench, queue.rows.items[queue.order[index.row()]])


class _RowPainter(QStyledItemDelegate):
    def __init__(self, bench: Workbench, rows: _Rows) -> None:
        super().__init__(rows)
        self._bench, self._rows = bench, rows

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(120, _ROW_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, queue, look = self._bench.theme, self._bench.queue, self._rows.look(index)
        rect = QRectF(option.rect)
        if queue.order[index.row()] == queue.current:
            painter.fillRect(rect, faded(theme.accent, 0.14))
            painter.fillRect(QRectF(rect.left(), rect.top(), 3, rect.height()), theme.accent)
        painter.fillRect(QRectF(rect.left(), rect.bottom() - 1, rect.width(), 1), theme.grid)
        when, sure, *details = self._rows.lines(index)
        top = rect.top() + 3
        line = QRectF(rect.left() + 28, top, rect.width() - 36, 18)
        sign = QRectF(rect.left() + 4, top, 22, 18)
        text(painter, sign, SIGNS[look], colour_of(look, theme), CENTRE)
        ink = theme.faint_ink if look is Look.REJECTED else theme.ink
        text(painter, line, when, ink)
        with small_text(painter):
            text(painter, line, sure.removeprefix("score "), theme.faint_ink, RIGHT)
            for number, detail in enumerate(details[:3]):
                colour = theme.faint_ink if number else ink
                text(painter, line.translated(0, 16 + 14 * number), detail, colour)


class QueuePanel(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.heading, self.summary = label(bold=True), label(wrap=True, faint=True)
        self.order = QComboBox()
        self.order.setAccessibleName("Order of the candidates")
        self.order.addItems(["By time", "By score"])
        self.order.activated.connect(lambda index: bench.queue.sort(by_confidence=index == 1))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMinimum(2)
        self.slider.setMaximum(98)
        self.slider.setPageStep(5)
        self.slider.setAccessibleName("Detection sensitivity")
        self.slider.valueChanged.connect(lambda v: bench.detections.set_threshold(1 - v / 100))

        self.notes = QCheckBox("With the file’s event notes")
        self.notes.setToolTip("Its seizure notes and button presses join the queue")
        self.notes.clicked.connect(lambda on: bench.preferences.change(queue_notes=on))

        self._rows = _Rows(bench, self)
        self._was_in_view: object = None
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Candidates")
        self.list.setFrameShape(QFrame.Shape.StyledPanel)
        self.list.setModel(self._rows)
        self.list.setItemDelegate(_RowPainter(bench, self._rows))
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setSelectionMode(QListView.SelectionMode.NoSelection)
        for signal in (self.list.clicked, self.list.activated):
            signal.connect(lambda index: bench.queue.choose(bench.queue.order[index.row()]))

        self.buttons = [QPushButton("✓ Confirm   Y"), QPushButton("✕ Reject   N")]
        for button, status in zip(self.buttons, (Status.CONFIRMED, Status.REJECTED), strict=True):
            button.setMinimumHeight(30)
            button.setToolTip("Answer the candidate in view, and go on to the next")
            button.clicked.connect(lambda _=False, status=status: bench.queue.answer(status))
        for widget in (self.order, self.slider, self.notes, self.list, *self.buttons):
            # A click leaves the keys with the traces.
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)

        column = QVBoxLayout(self)
        column.addLayout(row_of(self.heading, None, self.order))
        column.addLayout(row_of(label("Fewer", faint=True), self.slider, label("More", faint=True)))
        column.addWidget(self.notes)
        column.addWidget(self.list, 1)
        column.addWidget(self.summary)
        column.addLayout(row_of(*self.buttons))

        bench.queue.reset.connect(self._reset)
        bench.queue.current_changed.connect(self._follow)
        bench.descriptions.changed.connect(self.list.viewport().update)
        bench.detections.worker.busy_changed.connect(self._refresh)
        self._reset()

    def _reset(self) -> None:
        self._rows.recount()
        self._refresh()

    def _follow(self) -> None:
        queue = self._bench.queue
        if queue.current is not None:
            self.list.setCurrentIndex(self._rows.index(queue.order.index(queue.current)))
        self._refresh()

    def _refresh(self) -> None:
        queue, detections = self._bench.queue, self._bench.detections
        total, current = len(queue.order), queue.current
        place = "" if current is None else f"{queue.order.index(current) + 1} of {total:,}"
        blind = self._bench.preferences.now.blind
        only_open = queue.count(Look.CANDIDATE) == total
        count = counted(total, "candidate" if only_open else "event")
        self.heading.setText("Reading blind" if blind else place or count)
        self.notes.setVisible(bool(self._bench.file_notes.calls.items))
        self.notes.setChecked(self._bench.preferences.now.queue_notes)
        self.summary.setText(self._summary())
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(100 * (1 - detections.threshold)))
        own = detections.model.rule.threshold if detections.model else detections.threshold
        self.slider.setToolTip(
            f"Sensitivity: candidates score {detections.threshold:.2f} or more."
            f" The model’s own threshold is {own:.2f}."
        )
        self.slider.setEnabled(detections.model is not None and not blind)
        for button in self.buttons:
            button.setEnabled(total > 0 and not blind)
        # Detection adds rows far below, again and again, while the reader pages.
        if (in_view := self._in_view()) != self._was_in_view:
            self._was_in_view = in_view
            self.list.viewport().update()

    def _in_view(self) -> object:
        """All that the visible rows are drawn from, and where they begin."""
        if not self.list.isVisible():
            return None
        queue, area = self._bench.queue, self.list.rect()
        first = max(self.list.indexAt(area.topLeft()).row(), 0)
        positions = queue.order[first : first + area.height() // _ROW_PX + 2]
        shown = [(queue.rows.items[p], queue.look(p)) for p in positions]
        return first, queue.current, shown, self._bench.file_notes.calls

    def _summary(self) -> str:
        queue, detections = self._bench.queue, self._bench.detections
        if self._bench.preferences.now.blind:
            return "Blind mode hides the detections, the file’s notes and the other raters’ marks."
        more = ""
        if not detections.complete:
            more = " More may come." if detections.running else " Detection is incomplete."
        if not queue.order:
            return _NOTHING_FOUND if detections.complete else f"None so far.{more}"
        counts = [f"{n:,} {words}" for look, words in _COUNTED.items() if (n := queue.count(look))]
        unbegun = queue.current is None and queue.count(Look.CANDIDATE)
        return f"{', '.join(counts)}.{more}{' Press J for the first.' if unbegun else ''}"
